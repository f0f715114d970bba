#include "method/stopping/stopping.h"

#include "base/reduce.h"
#include "base/simd.h"
#include "method/stopping/roundoff.h"
#include "method/stopping/zeros.h"

/* The backward error may be this many times the tolerance, so rows of size 0.01 cost no further step. */
static const double ALLOWANCE = 100;
/* A tighter tolerance than the default speaks of small units, not of a wish for more digits. */
static const double FINEST_ERROR = 1e-6;
/* A tolerance from here on asks for little work, and gets no second test. */
static const double LOOSE_TOLERANCE = 1e-3;
/* The forward error exceeds the backward error even where the problem is well conditioned. */
static const double FORWARD_ALLOWANCE = 10;
/* Even at a fivefold root, each of Newton's steps is less than this share of the one before. */
static const double WANDERING = 0.85;

static const ncp_verdict UNSOLVED = {.residual = NCP_UNSOLVED, .error = INFINITY};

static double allowed_error(const ncp_run *run) {
    const ncp_settings *settings = &run->context->settings;
    const double looser = ncp_max(settings->tolerance, settings->relative_tolerance);
    return looser >= LOOSE_TOLERANCE ? INFINITY : ncp_max(ALLOWANCE * looser, FINEST_ERROR);
}

NCP_SIMD_CLONES static double largest_violation(const ncp_problem *problem, const double *x) {
    const ptrdiff_t size = problem->size;
    const double *lower = problem->lower;
    const double *upper = problem->upper;
    double outside = 0;
#pragma omp simd reduction(max : outside)
    for (ptrdiff_t j = problem->equations; j < size; j++)
        outside = ncp_max(outside, ncp_max(lower[j] - x[j], x[j] - upper[j]));
    return outside;
}

bool ncp_is_within_bounds(const ncp_problem *problem, const double *x) {
    return !ncp_is_box(problem) || !ncp_global_any(problem->context, largest_violation(problem, x) > 0);
}

/* The relative tolerance is a share of a residual that was mostly G's, so it excuses G alone. F must meet the
 * absolute tolerance, or be at its bound to round-off. */
static bool is_within_tolerance(const ncp_run *run, const ncp_point *point) {
    const ncp_problem *problem = run->problem;
    const double tolerance = run->context->settings.tolerance;
    if (point->residual <= tolerance || !(point->residual <= run->target))
        return point->residual <= tolerance;
    const double *x = ncp_with_ghosts(problem, point->x);
    bool wrong = false;
    for (ncp_index i = problem->equations; i < problem->size && !wrong; i++) {
        const double f = point->f[i];
        const double g = problem->scaling.g_weight[i] * point->g[i];
        const double slack = ncp_max(tolerance / problem->scaling.f_weight[i],
                                     NCP_ROUNDOFF_SHARE * ncp_term_size(&problem->f_jacobian, i, x, f));
        wrong = f - problem->lower[i] < -slack || f - problem->upper[i] > slack ||
                (g > run->target && f - problem->lower[i] > slack) ||
                (g < -run->target && f - problem->upper[i] < -slack);
    }
    return !ncp_global_any(run->context, wrong);
}

/* If the error falls by the ratio q in each step, what is left after a step d is d q / (1 - q). */
NCP_SIMD_CLONES static double predict_error(const ncp_run *run) {
    const ptrdiff_t size = run->problem->size;
    const double *from = run->current->x;
    const double *to = run->trial->x;
    double step = 0;
    double length = 0;
#pragma omp simd reduction(max : step, length)
    for (ptrdiff_t j = 0; j < size; j++) {
        step = ncp_max(step, fabs(to[j] - from[j]));
        length = ncp_max(length, fabs(to[j]));
    }
    double norms[2] = {step, length};
    ncp_reduce(run->context, norms, 0, 2);
    const double before = run->current->residual;
    const double after = run->trial->residual;
    const double left = norms[0] * (after < before / 2 ? after / (before - after) : 1);
    return left < norms[1] ? left / norms[1] : left > 0;
}

static ncp_verdict weigh(const ncp_run *run, int residual, double backward, double forward) {
    const double allowed = allowed_error(run);
    return (ncp_verdict){.residual = residual,
                         .backward_error = backward,
                         .error = ncp_max(backward, forward),
                         .certain = backward <= allowed && forward <= FORWARD_ALLOWANCE * allowed};
}

/* Steps that do not shrink, between points with a small backward error, wander among solutions that are not
 * unique, or in round-off. More of them would gain nothing. */
static ncp_verdict weigh_step(const ncp_run *run, int residual, double backward, double forward) {
    ncp_verdict verdict = weigh(run, residual, backward, forward);
    const bool wanders = run->previous_residual > 0 && forward > WANDERING * run->verdict.error;
    verdict.certain = verdict.certain || (wanders && backward <= allowed_error(run));
    return verdict;
}

static double backward_error(ncp_run *run, const ncp_point *point) {
    return ncp_backward_error(&run->gauge, run->problem, point, ncp_min(allowed_error(run), LOOSE_TOLERANCE));
}

ncp_verdict ncp_judge_start(ncp_run *run) {
    const ncp_point *point = run->trial;
    if (!is_within_tolerance(run, point))
        return UNSOLVED;
    const double backward = point->residual > 0 ? backward_error(run, point) : 0;
    /* Nothing is known yet of the condition number. That of a diffusion on n nodes is n^2 at most. */
    const double rows = ncp_global_sum(run->context, run->problem->size);
    return weigh(run, NCP_WITHIN_TOLERANCE, backward,
                 backward > NCP_ROUNDOFF_SHARE ? ncp_min(rows * rows * backward, 1) : 0);
}

ncp_verdict ncp_judge_again(const ncp_run *run, double error) {
    return is_within_tolerance(run, run->trial) ? weigh(run, NCP_WITHIN_TOLERANCE, 0, error) : UNSOLVED;
}

/* The zeros stand only if all the rows like them better. */
static ncp_status try_zeros(ncp_run *run, double forward, ncp_verdict *verdict) {
    ncp_point *zeroed = &run->spare;
    if (!ncp_zero_vanishing_unknowns(run, allowed_error(run), zeroed))
        return NCP_OK;
    const ncp_status status = ncp_evaluate(run->problem, zeroed);
    if (status != NCP_OK || !is_within_tolerance(run, zeroed))
        return status == NCP_DOMAIN ? NCP_OK : status;
    const ncp_verdict at_zeros =
        weigh(run, NCP_WITHIN_TOLERANCE, backward_error(run, zeroed), zeroed->residual > 0 ? forward : 0);
    if (at_zeros.error < verdict->error) {
        const ncp_point doubtful = *run->trial;
        *run->trial = *zeroed;
        *zeroed = doubtful;
        *verdict = at_zeros;
    }
    return NCP_OK;
}

/* Round-off is looked for once a step has failed to halve the best residual. */
static ncp_status judge_roundoff(ncp_run *run, ncp_verdict *verdict) {
    const ncp_point *point = run->trial;
    if (point->residual < run->best->residual / 2 || !ncp_is_within_roundoff(run, point))
        return NCP_OK;
    bool ran_away = false;
    NCP_TRY(ncp_check_runaway(run, &ran_away));
    if (ran_away)
        return NCP_OK;
    if (!ncp_is_within_bounds(run->problem, point->x))
        return NCP_ROUNDOFF;
    *verdict = weigh_step(run, NCP_WITHIN_ROUNDOFF, backward_error(run, point), predict_error(run));
    /* The best point came by a good step, so nobody asked whether it was within round-off already. */
    if (run->best_verdict.residual == NCP_UNSOLVED && run->best->residual < point->residual &&
        ncp_is_within_bounds(run->problem, run->best->x) && ncp_is_within_roundoff(run, run->best))
        run->best_verdict = *verdict;
    return NCP_OK;
}

ncp_status ncp_judge_step(ncp_run *run, ncp_verdict *verdict) {
    const ncp_point *point = run->trial;
    *verdict = UNSOLVED;
    if (!is_within_tolerance(run, point))
        return judge_roundoff(run, verdict);
    const double backward = point->residual > 0 ? backward_error(run, point) : 0;
    const double forward = point->residual > 0 ? predict_error(run) : 0;
    *verdict = weigh_step(run, NCP_WITHIN_TOLERANCE, backward, forward);
    return backward > allowed_error(run) ? try_zeros(run, forward, verdict) : NCP_OK;
}

bool ncp_lessens_doubt(const ncp_run *run) {
    /* A backward error in doubt has left the scaling of the current point in the gauge. */
    return run->verdict.backward_error <= allowed_error(run) ||
           ncp_largest_residual_in(run->problem, &run->gauge.relative, run->trial) <
               run->verdict.backward_error / 2;
}

bool ncp_beats_best(const ncp_run *run) {
    const ncp_verdict *now = &run->verdict;
    const ncp_verdict *best = &run->best_verdict;
    if (now->certain != best->certain)
        return now->certain;
    if (now->certain && now->residual != best->residual)
        return now->residual > best->residual;
    /* Estimates of the error are too rough to rank two points that differ by less than a factor of two. */
    if (!now->certain && (now->error < best->error / 2 || best->error < now->error / 2))
        return now->error < best->error;
    return run->current->residual < run->best->residual;
}
