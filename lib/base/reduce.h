/* Every sum, maximum and decision over all rows passes through here, so that all the processes of a
 * distributed solver take the same way through the code. In a serial solver these change nothing. */
#ifndef NCP_BASE_REDUCE_H
#define NCP_BASE_REDUCE_H

#include "base/context.h"

static inline bool ncp_distributed(const ncp_context *context) {
    return context->distribution.reduce != NULL;
}

/* In place: adds the first `sums` values over all processes, and takes the largest of the next `maxima`. */
static inline void ncp_reduce(ncp_context *context, double *values, int sums, int maxima) {
    if (!ncp_distributed(context))
        return;
    context->stats.reductions++;
    context->distribution.reduce(values, sums, maxima, context->distribution.user);
}

static inline double ncp_global_sum(ncp_context *context, double value) {
    ncp_reduce(context, &value, 1, 0);
    return value;
}

static inline double ncp_global_max(ncp_context *context, double value) {
    ncp_reduce(context, &value, 0, 1);
    return value;
}

static inline bool ncp_global_any(ncp_context *context, bool condition) {
    return ncp_global_max(context, condition) > 0;
}

ncp_status ncp_agree_across(ncp_context *context, ncp_status status, double *maximum);

/* The gravest status of any process. The largest of *maximum, unless NULL, travels with it. */
static inline ncp_status ncp_agree(ncp_context *context, ncp_status status, double *maximum) {
    return ncp_distributed(context) ? ncp_agree_across(context, status, maximum) : status;
}

#endif
