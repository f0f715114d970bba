/* Mehrotra's predictor-corrector method on the conditions of barrier.h, with no merit test. With mu the mean
 * of s z, and mu' that mean at the end of the predictor, the corrector aims at
 *
 *     s z = (mu' / mu)^3 mu - ds dz.
 *
 * Every diagonal is shifted a little, which is a proximal term centred on the iterate and leaves the
 * solutions as they are. The matrix of a monotone problem is then quasi-definite, even with redundant
 * constraints, and can be factorised in any order without pivoting (Vanderbei). */
#include "method/interior/interior.h"

#include "base/reduce.h"
#include "method/methods.h"
#include "system/equilibrate.h"

/* The shift, in the run's scaling: far above round-off, and far below the pivots that carry information. */
static const double SHIFT = 1e-10;
/* The share of the way to the boundary that a step takes, which bounds the last steps' gain at 200-fold. */
static const double TO_BOUNDARY = 0.995;
/* A warm start's margin in mean residuals. Less saves no steps, since the active set has to change. */
static const double WARM_MARGIN = 3;
/* Each costs a factorisation, and makes the margin ten times as wide. */
static const int MOST_WIDENINGS = 8;
/* A cold start's distance from the bounds, in the run's scaling. */
static const double COLD_MARGIN = 1;
/* Idle steps before it gives up. Twice as many solve next to nothing more. */
static const double PATIENCE = 15;
/* After a predictor shorter than this, the corrector trusts only that share of its second-order term. */
static const double TRUSTED_PREDICTOR = 0.5;

ncp_status ncp_path_predict(ncp_path *path) {
    NCP_TRY(ncp_run_linearize(path->barriers.run));
    ncp_barriers_aim(&path->barriers, 0, 0);
    return ncp_barriers_solve(&path->barriers, SHIFT, path->forcing, &path->longest);
}

ncp_status ncp_path_correct(ncp_path *path) {
    ncp_barriers *barriers = &path->barriers;
    const double gap = ncp_barriers_gap(barriers, 0);
    if (!(gap > 0))
        return NCP_OK;
    const double fall =
        ncp_clamp(ncp_barriers_gap(barriers, ncp_min(1, path->longest)) / gap, 1 - TO_BOUNDARY, 1);
    const double centring = fall * fall * fall;
    ncp_barriers_aim(barriers, centring * gap, path->longest < TRUSTED_PREDICTOR ? path->longest : 1);
    return ncp_barriers_solve(barriers, SHIFT, path->forcing, &path->longest);
}

ncp_status ncp_path_advance(ncp_path *path) {
    ncp_run *run = path->barriers.run;
    path->length = ncp_min(1, TO_BOUNDARY * path->longest);
    NCP_TRY(ncp_run_try_in_domain(run, &path->length, false));
    ncp_barriers_advance(&path->barriers, path->length);
    NCP_TRY(ncp_run_accept(run, path->length));
    ncp_stagnation_add(&path->stagnation, ncp_barriers_error(&path->barriers), 1);
    return ncp_run_solved(run) || path->stagnation.idle < PATIENCE ? NCP_OK : NCP_STALLED;
}

/* Where row i belongs to unknown i, the products x_i g_i share a unit, such as an energy, and the central
 * path should keep it. */
ncp_status ncp_path_rescale(ncp_run *run) {
    const ncp_problem_structure *structure = ncp_run_structure(run);
    if (!structure->saddle_point && !structure->symmetric && !structure->positive_diagonal)
        return ncp_run_rescale(run, false);
    NCP_TRY(ncp_run_linearize(run));
    ncp_equilibrate_symmetrically(&run->automatic, run->problem);
    run->scaling = &run->automatic;
    return NCP_OK;
}

ncp_status ncp_path_start_warm(ncp_path *path, ncp_run *run, ncp_margins margins) {
    if (!(margins.slack > 0 && margins.multiplier > 0))
        return NCP_STALLED;
    NCP_TRY(ncp_barriers_create(&path->barriers, run));
    path->longest = 0;
    for (int k = 0; k <= MOST_WIDENINGS && path->longest < NCP_LONG_STEP; k++) {
        ncp_barriers_start_near(&path->barriers, margins);
        NCP_TRY(ncp_path_predict(path));
        NCP_TRY(ncp_path_correct(path));
        margins = (ncp_margins){10 * margins.slack, 10 * margins.multiplier};
    }
    return ncp_path_advance(path);
}

static ncp_status move_inside(ncp_run *run) {
    const ncp_problem *problem = run->problem;
    if (!ncp_is_box(problem))
        return NCP_OK;
    double *x = run->trial->x;
    for (ncp_index j = 0; j < problem->size; j++) {
        const double margin =
            ncp_min(COLD_MARGIN / run->scaling->f_weight[j], (problem->upper[j] - problem->lower[j]) / 4);
        x[j] = ncp_clamp(run->current->x[j], problem->lower[j] + margin, problem->upper[j] - margin);
    }
    return ncp_run_move(run, x, true);
}

static ncp_status start(ncp_path *path, ncp_run *run, bool warm) {
    ncp_arena_release(&path->barriers.arena);
    path->stagnation = (ncp_stagnation){0};
    if (warm) {
        NCP_TRY(ncp_path_rescale(run));
        const double margin =
            WARM_MARGIN * ncp_run_total_residual(run) / ncp_global_sum(run->context, run->problem->size);
        return ncp_path_start_warm(path, run, (ncp_margins){margin, margin});
    }
    NCP_TRY(move_inside(run));
    NCP_TRY(ncp_barriers_create(&path->barriers, run));
    ncp_barriers_start_far(&path->barriers, COLD_MARGIN);
    return NCP_OK;
}

static ncp_status follow(ncp_path *path, ncp_run *run, bool warm) {
    NCP_TRY(start(path, run, warm));
    while (!ncp_run_solved(run)) {
        if (ncp_barriers_miss_a_bound(&path->barriers)) {
            NCP_TRY(start(path, run, warm));
            continue;
        }
        NCP_TRY(ncp_path_predict(path));
        NCP_TRY(ncp_path_correct(path));
        NCP_TRY(ncp_path_advance(path));
    }
    return NCP_OK;
}

static ncp_status solve_from(ncp_run *run, bool warm) {
    ncp_path path = {0};
    const ncp_status status = follow(&path, run, warm);
    ncp_arena_release(&path.barriers.arena);
    return status;
}

ncp_status ncp_interior_point(ncp_run *run) {
    return solve_from(run, true);
}

ncp_status ncp_cold_interior_point(ncp_run *run) {
    const ncp_status status = solve_from(run, false);
    /* Where the path ends short of a solution, the line search is often near enough to finish. */
    return ncp_gave_up(status) ? ncp_line_search(run) : status;
}
