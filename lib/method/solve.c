#include "method/solve.h"

#include "method/diagnosis.h"
#include "method/start.h"
#include "method/step.h"
#include "method/stopping/stopping.h"
#include "method/strategy.h"

#include <string.h>

/* The two parts may be estimates, which must leave room in the whole. */
static void settle_times(ncp_stats *stats, double seconds) {
    stats->seconds = seconds;
    const double parts = stats->callback_seconds + stats->linear_seconds;
    const double share = parts > seconds ? 0.99 * seconds / parts : 1;
    stats->callback_seconds *= share;
    stats->linear_seconds *= share;
}

/* After a failure the best point may lie outside the bounds. Its projection takes its place, if the callbacks
 * can still be called and are defined there. */
static ncp_status confine_best(ncp_run *run, ncp_status status) {
    if (status == NCP_STOPPED || status == NCP_NO_MEMORY || run->best_verdict.residual != NCP_UNSOLVED ||
        ncp_is_within_bounds(run->problem, run->best->x))
        return status;
    ncp_copy(run->trial->x, run->best->x, run->problem->size);
    ncp_project(run->problem, run->trial->x);
    char cause[NCP_MESSAGE_SIZE];
    memcpy(cause, run->context->message, sizeof cause);
    const ncp_status evaluated = ncp_evaluate(run->problem, run->trial);
    if (evaluated == NCP_STOPPED)
        return evaluated;
    memcpy(run->context->message, cause, sizeof cause);
    if (evaluated == NCP_OK)
        run->best = run->trial;
    return status;
}

/* Makes the best point the answer. One that is in doubt stands if nothing better has turned up. */
static ncp_status finish(ncp_run *run, ncp_status status, double *x) {
    status = confine_best(run, status);
    const ncp_verdict verdict = run->best_verdict;
    const bool stopped = status == NCP_STOPPED && !verdict.certain;
    if (verdict.residual != NCP_UNSOLVED && !stopped) {
        /* The caller may read what its callbacks computed last. */
        status = ncp_revisit(run->problem, run->best);
        if (status == NCP_OK && verdict.residual == NCP_WITHIN_ROUNDOFF)
            status = NCP_ROUNDOFF;
    }
    run->current = run->best;
    run->solved = status == NCP_OK && verdict.residual == NCP_WITHIN_TOLERANCE;
    run->context->stats.error_estimate = verdict.error;
    ncp_copy(x, run->best->x, run->problem->size);
    return ncp_conclude(run, status);
}

ncp_status ncp_run_solve(ncp_run *run, double *x) {
    ncp_context *context = run->context;
    /* Only an affine problem can be solved in so short a time that the clock matters. */
    if (!ncp_is_affine(run->problem))
        context->solve_watch = (ncp_stopwatch){0};
    ncp_stopwatch_start(&context->solve_watch);
    context->stats.method = ncp_method_choices[context->settings.method];
    ncp_status status = ncp_start(run, x);
    if (status == NCP_OK && !ncp_run_solved(run))
        status = ncp_run_methods(run);
    if (run->best)
        status = finish(run, status, x);
    settle_times(&context->stats, ncp_stopwatch_stop(&context->solve_watch));
    return status;
}
