/* What every layer of one solver shares: settings, statistics, the message and the log. */
#ifndef NCP_BASE_CONTEXT_H
#define NCP_BASE_CONTEXT_H

#include "base/fp_guard.h"
#include "base/memory.h"
#include "base/stopwatch.h"

#include <ncp/ncp.h>
#include <stdbool.h>

/* Returns from the calling function unless `call` gives NCP_OK. */
#define NCP_TRY(call)                                                                                        \
    do {                                                                                                     \
        const ncp_status ncp_tried = (call);                                                                 \
        if (ncp_tried != NCP_OK)                                                                             \
            return ncp_tried;                                                                                \
    } while (0)

#if defined(__GNUC__)
#define NCP_PRINTF(format_place) __attribute__((format(printf, format_place, (format_place) + 1)))
#else
#define NCP_PRINTF(format_place)
#endif

/* One field per option. An int is the number of a choice; for false and true, 0 and 1. */
typedef struct {
    double tolerance, relative_tolerance, time_limit;
    ncp_int max_iterations;
    int method, c_function, linear_solver, keep_bounds, constant_jacobian, index_base;
} ncp_settings;

enum { NCP_MESSAGE_SIZE = 1024 };

typedef struct {
    ncp_settings settings;
    ncp_stats stats;
    ncp_stopwatch solve_watch, values_watch, jacobian_watch[3], linear_watch;
    double deadline; /* when time_limit ends the solve at hand, by ncp_now(); 0 if nothing does */
    ncp_distribution distribution; /* all zero in a serial solver */
    ncp_fp_guard fp_guard;
    ncp_arena
        analyzed_pattern; /* what the caller's `analyze` saw last, which must outlive the linear solver */
    ncp_log log;
    void *log_user;
    char message[NCP_MESSAGE_SIZE];
} ncp_context;

void ncp_clear_stats(ncp_context *context);

/* Sets the message and returns `status`. The cause counts as local, unless the message quotes the previous
 * one, which may be among the arguments, and that one's cause was not. */
ncp_status ncp_fail(ncp_context *context, ncp_status status, const char *format, ...) NCP_PRINTF(3);

/* Fails with NCP_TIME_LIMIT, on this process alone, once the deadline has passed. */
ncp_status ncp_check_deadline(ncp_context *context);

/* Sends a line to the log, if there is one. */
void ncp_say(const ncp_context *context, const char *format, ...) NCP_PRINTF(2);

/* An index as the caller counts, for a "%lld". */
static inline long long ncp_shown(const ncp_context *context, ncp_int index) {
    return (long long)index + context->settings.index_base;
}

static inline const char *ncp_part_name(ncp_part part) {
    return part == NCP_H ? "H" : part == NCP_F ? "F" : "G";
}

#endif
