/* Newton-min with a limit on each unknown's change, like the chopping of reservoir simulators:
 *
 *     d_j <- median(-share_j size_j, d_j, share_j size_j),        x <- x + d.
 *
 * A cell with a wild step, as next to a dry one or at the inflection of a flux, then holds back no other.
 * Each share adapts by the signs of its unknown's steps alone, as in Riedmiller and Braun's Rprop. The
 * caller's step limiter, if there is one, takes the place of that rule. */
#include "base/reduce.h"
#include "method/methods.h"
#include "method/stagnation.h"

/* The first share, and the most of a pair's range that counts as its size: a saturation moves by 0.1 at
 * first. */
static const double FIRST_SHARE = 0.3;
static const double SHARE_OF_RANGE = 0.3;
/* A share halves when a large step turns back, and grows, up to 1, when one is cut in the old direction. */
static const double ON_REVERSAL = 0.5;
static const double ON_CUT = 1.5;
/* From here a share recovers within the patience. */
static const double LEAST_SHARE = 1e-3;
/* Idle steps before it gives up. A front may have to cross many cells, one a step. */
static const double PATIENCE = 30;
/* Limits that come from the physics are a better hope than the methods that follow. */
static const double LIMITER_PATIENCE = 60;

static double size_of_unknown(const ncp_run *run, ncp_index j) {
    const ncp_problem *problem = run->problem;
    const double x = run->current->x[j];
    /* An unknown that has passed near zero must not need dozens of doublings to come back. */
    const double least = ncp_max(run->scaling->typical[j], LEAST_SHARE * fabs(run->start[j]));
    const double size = ncp_max(fabs(x), least);
    const double range = problem->upper[j] - problem->lower[j];
    const bool is_inside =
        ncp_is_box(problem) && range > 0 && problem->lower[j] <= x && x <= problem->upper[j];
    return is_inside ? ncp_min(size, SHARE_OF_RANGE * range) : size;
}

/* `wanted` is the step over the unknown's size, and `share` has the sign of the previous step. */
static double adapt_share(double share, double wanted) {
    const double old = fabs(share);
    if (fabs(wanted) > old / 2 && signbit(share) != signbit(wanted))
        return ncp_max(old * ON_REVERSAL, LEAST_SHARE);
    return fabs(wanted) > old ? ncp_min(old * ON_CUT, 1) : old;
}

/* Returns whether it cut any unknown's step. */
static bool limit_step(ncp_run *run, bool is_first) {
    double *shares = run->saved;
    bool cut = false;
    for (ncp_index j = 0; j < run->problem->size; j++) {
        const double size = size_of_unknown(run, j);
        const double wanted = run->step[j] / size;
        const double share = adapt_share(is_first ? copysign(FIRST_SHARE, wanted) : shares[j], wanted);
        shares[j] = copysign(share, wanted);
        cut = cut || fabs(wanted) > share;
        run->step[j] = ncp_clamp(run->step[j], -share * size, share * size);
    }
    return ncp_global_any(run->context, cut);
}

/* The trial point lends its array for the end of the step. Unknowns that stay there keep the step's digits.
 */
static ncp_status call_limiter(ncp_run *run, ncp_int count) {
    const double *x = run->current->x;
    double *next = run->trial->x;
    for (ncp_index j = 0; j < run->problem->size; j++)
        next[j] = x[j] + run->step[j];
    ncp_status status = NCP_OK;
    if (run->hooks.step_limiter(x, next, count, run->hooks.step_limiter_user) != 0)
        status = ncp_fail(run->context, NCP_STOPPED, "The step limiter asked to stop.");
    for (ncp_index j = 0; j < run->problem->size; j++)
        if (next[j] != x[j] + run->step[j])
            run->step[j] = next[j] - x[j];
    return ncp_agree(run->context, status, NULL);
}

ncp_status ncp_limited_newton(ncp_run *run) {
    const bool has_limiter = run->hooks.step_limiter != NULL;
    ncp_stagnation stagnation = {0};
    for (ncp_int count = 0; !ncp_run_solved(run); count++) {
        if (stagnation.idle >= (has_limiter ? LIMITER_PATIENCE : PATIENCE))
            return NCP_STALLED;
        NCP_TRY(ncp_find_newton_step(run));
        if (has_limiter)
            NCP_TRY(call_limiter(run, count));
        const bool cut = has_limiter || limit_step(run, count == 0);
        double length = 1;
        NCP_TRY(ncp_take_newton_step(run, false, !cut, &length));
        ncp_stagnation_add(&stagnation, ncp_run_total_residual(run),
                           run->current->residual < run->previous_residual / 2 ? 0.5 : 1);
    }
    return NCP_OK;
}
