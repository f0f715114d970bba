/* Times a piece of work that recurs. Reading the clock would be a quarter of a tiny solve, so while the work
 * is brief only some of its turns are timed, and each stands for those that follow it. */
#ifndef NCP_BASE_STOPWATCH_H
#define NCP_BASE_STOPWATCH_H

#include "base/machine.h"

/* Starts zeroed. */
typedef struct {
    double began, latest;
    int untimed_turns; /* still to come */
} ncp_stopwatch;

static inline void ncp_stopwatch_start(ncp_stopwatch *watch) {
    if (watch->untimed_turns == 0)
        watch->began = ncp_now();
}

/* For a turn that proves not to be brief: times the rest of it. */
static inline void ncp_stopwatch_insist(ncp_stopwatch *watch) {
    if (watch->untimed_turns > 0)
        *watch = (ncp_stopwatch){.began = ncp_now() - watch->latest};
}

/* The seconds since the start. */
static inline double ncp_stopwatch_stop(ncp_stopwatch *watch) {
    const double brief = 1e-6;
    const int stride = 31; /* a prime, so that it does not fall in step with the solves */
    if (watch->untimed_turns > 0) {
        watch->untimed_turns--;
        return watch->latest;
    }
    const double seconds = ncp_now() - watch->began;
    watch->untimed_turns = seconds < brief && watch->latest < brief ? stride - 1 : 0;
    watch->latest = seconds;
    return seconds;
}

#endif
