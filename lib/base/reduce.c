#include "base/reduce.h"

ncp_status ncp_agree_across(ncp_context *context, ncp_status status, double *maximum) {
    /* Among failures, the lower the number the graver. */
    enum { PAST_ALL_STATUSES = 100 };
    double values[2] = {status == NCP_OK ? 0 : PAST_ALL_STATUSES - (int)status, maximum ? *maximum : 0};
    ncp_reduce(context, values, 0, 2);
    if (maximum)
        *maximum = values[1];
    const ncp_status gravest = values[0] > 0 ? (ncp_status)(PAST_ALL_STATUSES - (int)values[0]) : NCP_OK;
    if (gravest == status)
        return status;
    (void)ncp_fail(context, gravest, "The cause is on another process.");
    context->stats.cause_is_local = false;
    return gravest;
}
