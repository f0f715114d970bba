/* Limits the long shots, which rarely succeed and cost much on a large problem. */
#ifndef NCP_METHOD_BUDGET_H
#define NCP_METHOD_BUDGET_H

#include "method/run.h"

static inline double ncp_run_entries(ncp_run *run) {
    const ncp_problem *problem = run->problem;
    return ncp_global_sum(run->context, (double)ncp_matrix_entries(&problem->f_jacobian) +
                                            ncp_matrix_entries(&problem->g_jacobian));
}

/* Whether an iteration costs next to nothing: up to here, its fixed costs are as large as those by entry. */
#define NCP_FEW_ENTRIES 2000

static inline bool ncp_run_is_small(ncp_run *run) {
    return ncp_run_entries(run) <= NCP_FEW_ENTRIES;
}

/* Whether the solve's work so far is small. It counts iterations times Jacobian entries, not time, so that
 * runs repeat: 5,000 iterations of a small problem, or 100 of one with 100,000 entries. */
static inline bool ncp_run_is_cheap(ncp_run *run) {
    const double budget = 1e7;
    return (double)run->context->stats.iterations * ncp_max(ncp_run_entries(run), NCP_FEW_ENTRIES) < budget;
}

/* False once an answer is in hand, though in doubt, and the search for a certain one has had its due: a
 * hundred iterations on a small problem. But if the residual was small from the start or has not fallen by
 * three digits, the rows are small by nature and the work has only begun. */
static inline bool ncp_run_is_worth_going_on(ncp_run *run) {
    const bool has_answer = run->best_verdict.residual != NCP_UNSOLVED && run->start_residual > run->target &&
                            run->best->residual < 1e-3 * run->start_residual;
    return !has_answer ||
           (run->context->stats.iterations - run->first_answer <= 100 && ncp_run_is_small(run));
}

#endif
