/* Limits the long shots, which rarely succeed and cost much on a large problem. */
#ifndef NCP_METHOD_BUDGET_H
#define NCP_METHOD_BUDGET_H

#include "method/run.h"

/* Whether the solve's work so far is small. It counts iterations times Jacobian entries, not time, so that
 * runs repeat: 5,000 iterations of a small problem, or 100 of one with 100,000 entries. */
static inline bool ncp_run_is_cheap(ncp_run *run) {
    const double budget = 1e7;
    const double least_entries = 2000;
    const ncp_problem *problem = run->problem;
    const double entries = ncp_global_sum(run->context, (double)ncp_matrix_entries(&problem->f_jacobian) +
                                                            ncp_matrix_entries(&problem->g_jacobian));
    return (double)run->context->stats.iterations * ncp_max(entries, least_entries) < budget;
}

#endif
