/* Whether the iterative solver gets a matrix before the direct ones, and for how long. */
#ifndef NCP_LINEAR_ITERATIVE_PLAN_H
#define NCP_LINEAR_ITERATIVE_PLAN_H

#include "linear/iterative/iterative.h"
#include "linear/policy/pause.h"

/* Starts zeroed but for the first two members. */
typedef struct {
    bool possible; /* false once it is known that a direct solver is better */
    bool forced;   /* the caller chose it, so it is never passed over to save time */
    ncp_arena arena;
    ncp_cells cells;
    ncp_iterative *solver;
    double direct_time; /* the estimate for a factorisation and solve */
    bool ordered;       /* that estimate has been checked against the true fill */
    double time;        /* of all iterative solves, estimated from their steps */
    double credit;
    uint64_t version; /* of the values that the solver has seen */
    ncp_pause pause;
} ncp_iterative_plan;

/* Offers the iterative solver a system whose matrix is `a`, which the first call analyses. */
ncp_iterative_outcome ncp_iterative_plan_solve(ncp_iterative_plan *plan, const ncp_shifted_matrix *a,
                                               ncp_stats *stats, const ncp_linear_request *request,
                                               const double *b, double *x);

void ncp_iterative_plan_release(ncp_iterative_plan *plan);

#endif
