#include "method/diagnosis.h"

#include "problem/names.h"

#include <stdio.h>

/* -1 on a process that does not have it. */
static ncp_index find_worst_row(const ncp_run *run) {
    const ncp_problem *problem = run->problem;
    for (ncp_index i = 0; i < problem->size; i++)
        if (fabs(ncp_row_residual(problem, &problem->scaling, run->current, i)) == run->current->residual)
            return i;
    return -1;
}

static void describe_row(const ncp_run *run, ncp_index i, char *text, size_t size) {
    const ncp_problem *problem = run->problem;
    const ncp_point *point = run->current;
    if (i < 0)
        (void)snprintf(text, size, "a row of another process");
    else if (i < problem->equations)
        (void)snprintf(text, size, "equation %s, where H = %.3g", ncp_row_label(problem, i).text,
                       point->g[i]);
    else
        (void)snprintf(text, size, "pair %s, where F = %.3g has bounds [%g, %g] and G = %.3g",
                       ncp_row_label(problem, i).text, point->f[i], problem->lower[i], problem->upper[i],
                       point->g[i]);
}

/* The other statuses have had their message since they arose. */
static const char *describe_cause(const ncp_context *context, ncp_status status) {
    switch (status) {
    case NCP_SINGULAR:
        return "The Newton matrix is singular: rows may be redundant, or contradict each other so that there "
               "is no solution.";
    case NCP_CYCLE:
        return "The active set is in a cycle.";
    case NCP_STALLED:
        return "The iteration has stalled at a point that is not a solution; there may be none.";
    case NCP_ROUNDOFF:
        return "Round-off holds the residual above the tolerance: raise the tolerance or give scales.";
    default:
        return context->message;
    }
}

static bool may_have_wrong_jacobians(const ncp_run *run, ncp_status status) {
    const ncp_function *function = run->problem->function;
    return (status == NCP_STALLED || status == NCP_SINGULAR) && !ncp_distributed(run->context) &&
           (function[NCP_H].jacobian || function[NCP_F].jacobian || function[NCP_G].jacobian);
}

ncp_status ncp_conclude(ncp_run *run, ncp_status status) {
    ncp_context *context = run->context;
    const ncp_index worst = find_worst_row(run);
    context->stats.residual = run->current->residual;
    context->stats.worst_row = worst < 0 ? -1 : ncp_shown(context, worst);
    if (ncp_run_solved(run))
        return NCP_OK;
    char row[NCP_MESSAGE_SIZE / 2];
    describe_row(run, worst, row, sizeof row);
    status = status == NCP_OK ? NCP_STALLED : status;
    const char *cause = describe_cause(context, status);
    (void)ncp_fail(
        context, status, "%s%s The largest residual, %.3g, is in %s.%s",
        status == NCP_DOMAIN ? "The steps lead out of the domain. " : "", cause, run->current->residual, row,
        may_have_wrong_jacobians(run, status) ? " If the Jacobians may be wrong, try ncp_check_jacobians()."
                                              : "");
    /* Of a cause that all processes share, the one with the worst row knows most. */
    if (cause != context->message || status == NCP_ITERATION_LIMIT)
        context->stats.cause_is_local = worst >= 0;
    return status;
}
