/* Projected Newton with descent on the energy, after Bertsekas. Where g' is symmetric, g is the gradient of
 * an energy E, and the solutions are its stationary points within the bounds. Descent on E ends at one even
 * where E is not convex, which descent on the residual does not. E itself is unknown, but along a move s
 *
 *     E(x + s) - E(x) = integral of g(x + t s) . s  =  (g(x) + 4 g(x + s/2) + g(x + s)) . s / 6
 *
 * by Simpson's rule. Where Newton's step does not lead downhill, the diagonal is shifted until the matrix is
 * positive definite. */
#include "base/reduce.h"
#include "base/simd.h"
#include "method/budget.h"
#include "method/interior/front.h"
#include "method/methods.h"
#include "method/stagnation.h"
#include "method/stopping/stopping.h"

/* Each retreat halves the step. After this many, a shifted matrix gives a better direction. */
static const double MOST_RETREATS = 10;
/* Shifts are shares of each row's sum of magnitudes, so at 1 the matrix is diagonally dominant. */
static const double LEAST_SHIFT = 1e-3;
/* Each try costs a linear solve, so five reach that. */
static const double SHIFT_GROWTH = 4;
/* The direction is now the gradient's, and more only shortens it. */
static const double LARGEST_SHIFT = 100;
/* A step is doubled only while this share of the slope is left at its end. */
static const double STILL_STEEP = 0.25;
/* The energy falls in every step, also while a crack runs and the residual stays high. This only ends
 * descents that have no bottom. */
static const double PATIENCE = 200;
/* On a large problem, a step in which no pair changes sides, so that no crack runs, counts this many times.
 */
static const double WITHOUT_CHANGES = 4;
/* Even a rough solve of a definite system leads downhill, so more digits are lost on a step whose active set
 * is still wrong. */
static const double ROUGH_FORCING = 0.03;

typedef struct {
    ncp_run *run;
    double shift;
    bool needs_definite; /* a step has failed to lead downhill */
    double length;
    double least_residual;
    uint64_t checked_version; /* of the latest Jacobian that proved symmetric */
} descent;

/* The slopes of the energy along the move to the trial point, at its two ends. */
typedef struct {
    double first, last;
} slopes;

NCP_SIMD_CLONES static slopes slopes_to_trial(const ncp_run *run) {
    const ptrdiff_t size = run->problem->size;
    const ncp_point from = *run->current;
    const ncp_point to = *run->trial;
    double first = 0;
    double last = 0;
#pragma omp simd reduction(+ : first, last)
    for (ptrdiff_t j = 0; j < size; j++) {
        first += from.g[j] * (to.x[j] - from.x[j]);
        last += to.g[j] * (to.x[j] - from.x[j]);
    }
    double sums[2] = {first, last};
    ncp_reduce(run->context, sums, 2, 0);
    return (slopes){sums[0], sums[1]};
}

/* From the current point to the trial point. On a linear problem the trapezoidal rule is exact. */
static ncp_status find_energy_change(ncp_run *run, slopes ends, double *change) {
    ncp_problem *problem = run->problem;
    *change = (ends.first + ends.last) / 2;
    if (ncp_seems_linear(problem))
        return NCP_OK;
    ncp_point *middle = &run->spare;
    for (ncp_index j = 0; j < problem->size; j++)
        middle->x[j] = (run->current->x[j] + run->trial->x[j]) / 2;
    NCP_TRY(ncp_evaluate(problem, middle));
    double slope = 0;
    for (ncp_index j = 0; j < problem->size; j++)
        slope += middle->g[j] * (run->trial->x[j] - run->current->x[j]);
    *change = (ends.first + 4 * ncp_global_sum(run->context, slope) + ends.last) / 6;
    return NCP_OK;
}

/* NCP_STALLED if the energy does not fall enough. A step that halves the least residual so far is taken in
 * any case, so that a start next to a saddle point or a maximum ends there. */
static ncp_status try_length(descent *it, slopes *ends, double *change) {
    ncp_run *run = it->run;
    NCP_TRY(ncp_run_try(run, it->length, true));
    *change = 0;
    *ends = (slopes){0};
    if (run->trial->residual <= run->target ||
        (it->shift == 0 && run->trial->residual < it->least_residual / 2))
        return NCP_OK;
    *ends = slopes_to_trial(run);
    if (!(ends->first < 0))
        return NCP_STALLED;
    NCP_TRY(find_energy_change(run, *ends, change));
    return *change <= NCP_ARMIJO * ends->first ? NCP_OK : NCP_STALLED;
}

/* A shifted step is too short along directions of negative curvature, so it doubles while the energy falls.
 */
static ncp_status extend(descent *it, slopes ends, double change) {
    for (int k = 0; k < MOST_RETREATS && ends.last < STILL_STEEP * ends.first; k++) {
        const double change_before = change;
        it->length *= 2;
        const ncp_status status = try_length(it, &ends, &change);
        if (status != NCP_OK && !ncp_gave_up(status))
            return status;
        if (status != NCP_OK || !(change < change_before)) {
            it->length /= 2;
            return ncp_run_try(it->run, it->length, true);
        }
    }
    return NCP_OK;
}

static ncp_status search(descent *it) {
    ncp_status status = NCP_STALLED;
    for (int k = 0; k <= MOST_RETREATS && ncp_gave_up(status); k++) {
        slopes ends = {0};
        double change = 0;
        it->length = ldexp(1, -k);
        status = try_length(it, &ends, &change);
        if (status == NCP_OK && k == 0 && it->shift > 0)
            status = extend(it, ends, change);
        if (status == NCP_OK)
            status = ncp_run_linearize_trial(it->run);
        if (status == NCP_STALLED && !(ends.first < 0) && !it->needs_definite)
            break;
    }
    return status;
}

/* A solve on few free pairs costs less than the evaluations of a further step, so it is tighter. */
static double forcing_term(const ncp_run *run) {
    const double wanted =
        ncp_min(ncp_run_expected_fall(run), ncp_min(ncp_run_free_share(run) / 10, ROUGH_FORCING));
    return ncp_forcing_term(run, ncp_max(wanted, NCP_USUAL_FORCING));
}

static ncp_status find_direction(const descent *it) {
    ncp_run *run = it->run;
    const ncp_matrix *g = &run->problem->g_jacobian;
    for (ncp_index i = 0; it->shift > 0 && i < g->rows; i++) {
        if (run->rows.ratio[i] == NCP_F_ROW)
            continue;
        double norm = 0;
        for (ncp_index k = g->start[i]; k < g->start[i + 1]; k++)
            norm += fabs(g->value[k]);
        run->rows.ratio[i] =
            it->shift * (norm > 0 ? norm : fabs(run->current->g[i]) / run->scaling->typical[i]);
    }
    const ncp_step_request request = {
        .tolerance = forcing_term(run), .shifted = it->shift > 0, .definite = it->needs_definite};
    return ncp_run_solve_rows(run, request);
}

static ncp_status take_step(descent *it) {
    ncp_run *run = it->run;
    it->shift = it->shift > LEAST_SHIFT ? it->shift / SHIFT_GROWTH : 0;
    for (;;) {
        NCP_TRY(ncp_run_linearize(run));
        ncp_status status = find_direction(it);
        if (status == NCP_OK)
            status = search(it);
        if (!ncp_gave_up(status) || it->shift > LARGEST_SHIFT)
            return status;
        it->needs_definite = true;
        run->memory.nonconvex = run->memory.nonconvex || status == NCP_SINGULAR;
        it->shift = ncp_max(it->shift * SHIFT_GROWTH, LEAST_SHIFT);
    }
}

/* From outside the bounds, as after they have moved, the energy may have to rise. A full step spreads the
 * move over the free unknowns, where a projection would leave a kink. */
static ncp_status step_inside(descent *it) {
    ncp_run *run = it->run;
    it->length = 1;
    NCP_TRY(ncp_run_linearize(run));
    const ncp_status status = find_direction(it);
    if (status != NCP_SINGULAR)
        NCP_TRY(status);
    else
        ncp_fill(run->step, run->problem->size, 0);
    return ncp_run_try_in_domain(run, &it->length, true);
}

/* A Jacobian may be symmetric at the start by chance, so each new one is checked. */
static bool is_still_symmetric(descent *it) {
    ncp_run *run = it->run;
    if (ncp_global_any(run->context, it->checked_version != run->problem->jacobian_version))
        run->structure.symmetric = ncp_is_symmetric(run->problem);
    it->checked_version = run->problem->jacobian_version;
    return run->structure.symmetric;
}

ncp_status ncp_energy_descent(ncp_run *run) {
    descent it = {.run = run,
                  .least_residual = run->current->residual,
                  .needs_definite = run->memory.nonconvex,
                  .checked_version = run->problem->jacobian_version};
    ncp_stagnation stagnation = {0};
    ncp_front front = {0};
    bool may_be_outside = true;
    while (!ncp_run_solved(run)) {
        /* Once the residual is small, the energy's change is lost in round-off. */
        if (run->verdict.residual != NCP_UNSOLVED || !is_still_symmetric(&it)) {
            run->method = NCP_METHOD_PROJECTED_NEWTON;
            return ncp_projected_newton(run);
        }
        const double before = run->current->residual;
        NCP_TRY(may_be_outside && !ncp_is_within_bounds(run->problem, run->current->x) ? step_inside(&it)
                                                                                       : take_step(&it));
        run->active.after_full_step = it.length == 1 && it.shift == 0;
        NCP_TRY(ncp_run_accept(run, it.length));
        it.needs_definite = it.needs_definite || run->current->residual > before / 2;
        it.least_residual = ncp_min(it.least_residual, run->current->residual);
        if (ncp_run_solved(run))
            break;
        ncp_front_news news = NCP_FRONT_QUIET;
        if (!run->memory.nonconvex)
            NCP_TRY(ncp_follow_front(&front, run, it.length, &news));
        may_be_outside = news == NCP_FRONT_JUMPED;
        const double idleness = run->active.changes > 0 || ncp_run_is_small(run) ? 1 : WITHOUT_CHANGES;
        ncp_stagnation_add(&stagnation, run->current->residual, news == NCP_FRONT_QUIET ? idleness : 0);
        if (stagnation.idle >= PATIENCE)
            return NCP_STALLED;
    }
    return NCP_OK;
}
