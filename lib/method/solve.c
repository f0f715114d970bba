#include "method/solve.h"

#include "base/machine.h"
#include "method/diagnosis.h"
#include "method/methods.h"
#include "method/start.h"

const char *const ncp_method_choices[] = {"auto", "newton", NULL};
static ncp_status (*const METHODS[])(ncp_run *) = {ncp_ladder, ncp_newton};

/* The two parts may be estimates, which must leave room in the whole. */
static void settle_times(ncp_stats *stats, double seconds) {
    stats->seconds = seconds;
    const double parts = stats->callback_seconds + stats->linear_seconds;
    const double share = parts > seconds ? 0.99 * seconds / parts : 1;
    stats->callback_seconds *= share;
    stats->linear_seconds *= share;
}

ncp_status ncp_run_solve(ncp_run *run, double *x) {
    ncp_context *context = run->context;
    run->began = ncp_now();
    context->stats.method = "newton";
    run->active.favours_free = METHODS[context->settings.method] == ncp_ladder;
    ncp_status status = ncp_start(run, x);
    if (status == NCP_OK && !ncp_run_solved(run))
        status = METHODS[context->settings.method](run);
    run->current = run->best;
    if (run->best) {
        ncp_copy(x, run->best->x, run->problem->size);
        status = ncp_conclude(run, status);
    }
    /* The caller may read what its callbacks computed last. */
    if (status == NCP_ROUNDOFF && run->best) {
        const ncp_status revisited = ncp_revisit(run->problem, run->best);
        status = revisited == NCP_OK ? status : revisited;
    }
    settle_times(&context->stats, ncp_now() - run->began);
    return status;
}
