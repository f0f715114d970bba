/* Inexact Newton-min with no merit test, in four variants. Each step holds the active pairs at their bounds
 * and solves the other rows:
 *
 *     (g' + shift) d = -g   on the free pairs,        x <- x + d.
 *
 * The residual may rise a hundredfold on the way to a solution, so backtracking would only cost iterations.
 *
 *  - Plain: the primal-dual active set method of Hintermüller, Ito and Kunisch.
 *  - Projected: x + d is moved inside the bounds, outside which a transport law often means nothing.
 *  - Limited: each unknown's change is cut to that unknown's size, like the chopping of reservoir simulators.
 *    One cell with a wild step then holds back no other.
 *  - Proximal: each diagonal grows by a small share of itself. That leaves the null space of redundant rows
 *    alone, and changes the rest of the step by only that share. */
#include "base/reduce.h"
#include "method/front.h"
#include "method/methods.h"
#include "method/stagnation.h"

/* Idle steps before it gives up. Limited steps may need many to cross a long way. */
static const double PATIENCE = 8;
static const double LIMITED_PATIENCE = 30;
/* A step that halves a residual still above the record counts as half an idle step: it is on its way back. */
static const double RECOVERING = 0.5;
/* A step that ends 1e6 times above the record counts as 3 idle steps: runs rarely recover from there. */
static const double FAR_ABOVE = 1e6;
static const double DIVERGING = 3;
/* The share of its size by which a limited step may change an unknown. */
static const double LIMIT = 1;
/* The proximal share: large beside the round-off in a redundant row, small enough to gain two digits a step.
 */
static const double SHIFT = 1e-2;
static const double SHIFT_UP = 2;
static const double SHIFT_DOWN = 0.5;
static const double LEAST_SHIFT = 1e-6;
static const double MOST_SHIFT = 1;
static const double PROXIMAL_PATIENCE = 15;

/* A linear solve gains the digits that the tolerance needs, within these limits. */
static const double TIGHTEST_FORCING = 1e-3;
static const double LOOSEST_FORCING = 0.1;

typedef struct {
    bool projected, limited;
    double shift; /* 0 unless proximal */
    double patience;
} variant;

double ncp_forcing_term(const ncp_run *run) {
    if (run->current->residual <= run->target)
        return TIGHTEST_FORCING;
    return ncp_clamp(0.1 * run->target / run->current->residual, TIGHTEST_FORCING, LOOSEST_FORCING);
}

/* The slope of row i in its own unknown. Where that is zero, the slope once the row's other unknowns have
 * followed their own rows: - sum of g'_ij g'_ji / g'_jj. Failing that, the ratio of the units. */
static double own_slope(const ncp_run *run, ncp_index i) {
    const ncp_problem *problem = run->problem;
    const ncp_matrix *g = &problem->g_jacobian;
    const bool has_own_unknown = ncp_is_box(problem) || i < problem->equations;
    const double diagonal = has_own_unknown ? ncp_matrix_entry(g, i, i) : 0;
    double slope = diagonal;
    for (ncp_index k = g->start[i]; has_own_unknown && diagonal == 0 && k < g->start[i + 1]; k++) {
        const ncp_index j = g->column[k];
        const double pivot = j < problem->size ? ncp_matrix_entry(g, j, j) : 0;
        if (fabs(pivot) * NCP_LARGEST_RATIO > fabs(g->value[k]))
            slope -= g->value[k] / pivot * ncp_matrix_entry(g, j, i);
    }
    return slope != 0 ? slope : run->scaling->f_weight[i] / run->scaling->g_weight[i];
}

static void shift_free_rows(ncp_run *run, double shift) {
    for (ncp_index i = 0; i < run->problem->size; i++)
        if (run->rows.ratio[i] != NCP_F_ROW && ncp_is_shiftable(run->problem, i))
            run->rows.ratio[i] += shift * own_slope(run, i);
}

static ncp_status solve_for_step(ncp_run *run, const variant *kind) {
    ncp_apply_c_function(run);
    if (kind->shift > 0)
        shift_free_rows(run, kind->shift);
    return ncp_run_solve_rows(
        run, (ncp_step_request){.tolerance = ncp_forcing_term(run), .shifted = kind->shift > 0});
}

/* Where favouring free pairs makes the matrix singular, min itself chooses for the rest of the solve. */
static ncp_status find_step(ncp_run *run, const variant *kind) {
    NCP_TRY(ncp_run_linearize(run));
    if (ncp_run_in_doubt(run)) {
        ncp_relative_scaling(&run->gauge, run->problem, run->current);
        run->scaling = &run->gauge.relative;
        ncp_run_select_rows(run);
    }
    const ncp_status status = solve_for_step(run, kind);
    if (status != NCP_SINGULAR || !run->active.favours_free)
        return status;
    run->active.favours_free = false;
    ncp_run_select_rows(run);
    return run->active.changes > 0 ? solve_for_step(run, kind) : status;
}

/* Returns whether it cut any. */
static bool limit_step(ncp_run *run) {
    bool cut = false;
    for (ncp_index j = 0; j < run->problem->size; j++) {
        const double limit = LIMIT * ncp_max(fabs(run->current->x[j]), run->scaling->typical[j]);
        cut = cut || fabs(run->step[j]) > limit;
        run->step[j] = ncp_clamp(run->step[j], -limit, limit);
    }
    return ncp_global_any(run->context, cut);
}

static ncp_status take_step(ncp_run *run, const variant *kind, double *length) {
    NCP_TRY(find_step(run, kind));
    const bool cut = kind->limited && limit_step(run);
    NCP_TRY(ncp_run_try_in_domain(run, length, kind->projected));
    run->active.after_full_step = *length == 1 && !cut;
    return ncp_run_accept(run, *length);
}

static double idleness(const ncp_stagnation *stagnation, double residual, double before) {
    if (residual < before / 2)
        return RECOVERING;
    return residual / FAR_ABOVE > stagnation->record ? DIVERGING : 1;
}

static ncp_status iterate(ncp_run *run, variant kind) {
    ncp_stagnation stagnation = {0};
    ncp_front front = {0};
    while (!ncp_run_solved(run)) {
        const double before = run->current->residual;
        const double error_before = run->verdict.error;
        double length = 1;
        NCP_TRY(take_step(run, &kind, &length));
        if (ncp_run_solved(run))
            break;
        kind.shift *= run->current->residual > before ? SHIFT_UP : SHIFT_DOWN;
        kind.shift = kind.shift > 0 ? ncp_clamp(kind.shift, LEAST_SHIFT, MOST_SHIFT) : 0;
        ncp_front_news news = NCP_FRONT_QUIET;
        NCP_TRY(ncp_follow_front(&front, run, before, length, &news));
        if (news == NCP_FRONT_JUMPED)
            stagnation = (ncp_stagnation){0};
        else if (news == NCP_FRONT_QUIET && !(run->verdict.error < error_before / 2))
            ncp_stagnation_add(&stagnation, run->current->residual,
                               idleness(&stagnation, run->current->residual, before));
        if (stagnation.idle >= kind.patience)
            return length < 1 ? NCP_DOMAIN : NCP_STALLED;
    }
    return NCP_OK;
}

ncp_status ncp_active_set_newton(ncp_run *run) {
    return iterate(run, (variant){.patience = PATIENCE});
}

ncp_status ncp_projected_newton(ncp_run *run) {
    return iterate(run, (variant){.projected = true, .patience = PATIENCE});
}

ncp_status ncp_limited_newton(ncp_run *run) {
    return iterate(run, (variant){.limited = true, .patience = LIMITED_PATIENCE});
}

ncp_status ncp_proximal_newton(ncp_run *run) {
    return iterate(run, (variant){.shift = SHIFT, .patience = PROXIMAL_PATIENCE});
}

ncp_status ncp_polish(ncp_run *run) {
    const variant kind = {.projected = true};
    /* A residual that is all round-off may happen to round below the tolerance, so it gets a second step. */
    const int patience = 2;
    ncp_status status = NCP_OK;
    for (int idle = 0; idle < patience && !ncp_run_solved(run);) {
        const double residual = run->best->residual;
        const double error = run->best_verdict.error;
        double length = 1;
        status = take_step(run, &kind, &length);
        if (status != NCP_OK && status != NCP_ROUNDOFF)
            return status;
        const bool gained = run->best->residual < residual / 2 ||
                            (!run->best_verdict.certain && run->best_verdict.error < error / 2);
        idle = gained ? 0 : idle + 1;
        status = length < 1 ? NCP_DOMAIN : NCP_STALLED;
    }
    return ncp_run_solved(run) ? NCP_OK : status;
}
