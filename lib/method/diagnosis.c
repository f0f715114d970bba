#include "method/diagnosis.h"

#include "method/null_space.h"
#include "problem/names.h"

#include <stdio.h>

/* What may be spent on a null space: a fraction of a second after a stall, which a simulator may meet at any
 * time step, and some ten seconds once a linear solve has failed. */
static const double OPERATIONS_AFTER_STALL = 1e9, OPERATIONS_AFTER_FAILED_SOLVE = 1e11;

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

/* Finishes a sentence that begins "The Newton matrix". */
static const char *describe_rank(const ncp_null_space *space) {
    return space->rank == NCP_RANK_DEFICIENT ? "is singular" : "is very ill-conditioned";
}

ncp_status ncp_explain_failed_solve(ncp_run *run, const char *where) {
    const ncp_null_space space = ncp_find_null_space(run, OPERATIONS_AFTER_FAILED_SOLVE);
    if (space.rank >= NCP_RANK_NEARLY_DEFICIENT)
        return ncp_fail(run->context, NCP_SINGULAR, "The Newton matrix%s %s.%s", where, describe_rank(&space),
                        space.culprits);
    const bool own = run->hooks.linear_solver.solve != NULL;
    const bool regular = space.rank == NCP_RANK_FULL;
    return ncp_fail(run->context, regular && !own ? NCP_STALLED : NCP_SINGULAR,
                    "The %slinear solver failed on the Newton matrix%s, %s.", own ? "caller's " : "", where,
                    regular ? "though that has full rank" : "whose rank is not known");
}

/* A stall may have its reason in the Newton matrix at the best point. */
static ncp_status explain_stall(ncp_run *run, ncp_status status) {
    const char *what =
        status == NCP_CYCLE
            ? "The active set is in a cycle."
            : "The iteration has stalled at a point that is not a solution; there may be none.";
    const ncp_problem *problem = run->problem;
    ncp_distrust_carried_jacobians(run->problem);
    const ncp_status evaluated =
        ncp_distributed(run->context) ? NCP_DOMAIN : ncp_evaluate_jacobians(run->problem, run->current);
    if (evaluated == NCP_STOPPED)
        return evaluated;
    for (ncp_index i = 0; i < problem->size; i++)
        ncp_rows_set_side(&run->rows, problem, &problem->scaling, run->current, i,
                          ncp_row_side(problem, &problem->scaling, run->current, i));
    const ncp_null_space space = ncp_find_null_space(run, evaluated == NCP_OK ? OPERATIONS_AFTER_STALL : -1);
    if (space.rank < NCP_RANK_NEARLY_DEFICIENT)
        return ncp_fail(run->context, status, "%s", what);
    return ncp_fail(run->context, status, "%s The Newton matrix there %s.%s", what, describe_rank(&space),
                    space.culprits);
}

/* Sets the first sentences of the message. The other statuses have had theirs since they arose. */
static ncp_status explain(ncp_run *run, ncp_status status) {
    ncp_context *context = run->context;
    switch (status) {
    case NCP_SINGULAR:
        return ncp_explain_failed_solve(run, "");
    case NCP_CYCLE:
    case NCP_STALLED:
        return explain_stall(run, status);
    case NCP_ROUNDOFF:
        return ncp_fail(
            context, status,
            "Round-off holds the residual above the tolerance: raise the tolerance or give scales.");
    case NCP_DOMAIN:
        return ncp_fail(context, status, "The steps lead out of the domain. %s", context->message);
    default:
        return status;
    }
}

static bool may_have_wrong_jacobians(const ncp_run *run, ncp_status status) {
    const ncp_function *function = run->problem->function;
    return (status == NCP_STALLED || status == NCP_SINGULAR) && !ncp_distributed(run->context) &&
           (function[NCP_H].jacobian || function[NCP_F].jacobian || function[NCP_G].jacobian);
}

/* Whether all processes come to this status together. */
static bool is_shared(ncp_status status) {
    return status == NCP_SINGULAR || status == NCP_CYCLE || status == NCP_STALLED || status == NCP_ROUNDOFF ||
           status == NCP_ITERATION_LIMIT;
}

ncp_status ncp_conclude(ncp_run *run, ncp_status status) {
    ncp_context *context = run->context;
    const ncp_index worst = ncp_worst_row(run->problem, run->current);
    context->stats.residual = run->current->residual;
    context->stats.worst_row = worst < 0 ? -1 : ncp_shown(context, worst);
    if (ncp_run_solved(run))
        return NCP_OK;
    status = explain(run, status == NCP_OK ? NCP_STALLED : status);
    char row[NCP_MESSAGE_SIZE / 4];
    describe_row(run, worst, row, sizeof row);
    (void)ncp_fail(context, status, "%s The largest residual, %.3g, is in %s.%s", context->message,
                   run->current->residual, row,
                   may_have_wrong_jacobians(run, status)
                       ? " If the Jacobians may be wrong, try ncp_check_jacobians()."
                       : "");
    /* Of a shared cause, the process with the worst row knows most. */
    if (is_shared(status))
        context->stats.cause_is_local = worst >= 0;
    return status;
}
