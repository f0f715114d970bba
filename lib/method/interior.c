/* Mehrotra's predictor-corrector method from far inside the bounds, with no merit test. */
#include "method/interior.h"

#include "method/methods.h"

/* The start's distance from the bounds, in the run's scaling. */
static const double MARGIN = 1;
/* The share of the way to the boundary that a step takes. */
static const double TO_BOUNDARY = 0.99;
static const double LEAST_CENTRING = 1e-6;
static const double SHIFT = 1e-6;
static const double ACCURACY = 1e-6;

/* It gives up after PATIENCE steps that do not bring the error below PROGRESS times its record. */
static const double PROGRESS = 0.8;
static const int PATIENCE = 15;
static const int MOST_STEPS = 150;

ncp_status ncp_path_predict(ncp_path *path) {
    NCP_TRY(ncp_run_linearize(path->barriers.run));
    ncp_barriers_aim(&path->barriers, 0, 0);
    path->shift = 0;
    const ncp_status status = ncp_barriers_solve(&path->barriers, 0, path->forcing, &path->longest);
    if (status != NCP_SINGULAR)
        return status;
    path->shift = SHIFT;
    return ncp_barriers_solve(&path->barriers, SHIFT, path->forcing, &path->longest);
}

ncp_status ncp_path_correct(ncp_path *path) {
    ncp_barriers *barriers = &path->barriers;
    const double gap = ncp_barriers_gap(barriers, 0);
    if (!(gap > 0))
        return NCP_OK;
    const double predicted = ncp_min(1, path->longest);
    const double fall = ncp_barriers_gap(barriers, predicted) / gap;
    ncp_barriers_aim(barriers, ncp_clamp(fall * fall * fall, LEAST_CENTRING, 1) * gap, predicted);
    return ncp_barriers_solve(barriers, path->shift, path->forcing, &path->longest);
}

ncp_status ncp_path_advance(ncp_path *path) {
    ncp_run *run = path->barriers.run;
    path->length = ncp_min(1, TO_BOUNDARY * path->longest);
    NCP_TRY(ncp_run_try_in_domain(run, &path->length, false));
    ncp_barriers_advance(&path->barriers, path->length);
    NCP_TRY(ncp_run_accept(run, path->length));
    const double error = ncp_barriers_error(&path->barriers);
    path->idle = path->steps == 0 || error < PROGRESS * path->record ? 0 : path->idle + 1;
    path->record = path->idle == 0 ? error : path->record;
    path->steps++;
    return ncp_run_solved(run) || (path->idle < PATIENCE && path->steps < MOST_STEPS) ? NCP_OK : NCP_STALLED;
}

static ncp_status move_inside(ncp_run *run) {
    const ncp_problem *problem = run->problem;
    if (!ncp_is_box(problem))
        return NCP_OK;
    double *x = run->trial->x;
    for (ncp_index j = 0; j < problem->size; j++) {
        const double margin =
            ncp_min(MARGIN / run->scaling->f_weight[j], (problem->upper[j] - problem->lower[j]) / 4);
        x[j] = ncp_clamp(run->current->x[j], problem->lower[j] + margin, problem->upper[j] - margin);
    }
    return ncp_run_move(run, x, true);
}

static ncp_status follow(ncp_path *path, ncp_run *run) {
    NCP_TRY(ncp_barriers_create(&path->barriers, run));
    ncp_barriers_start_far(&path->barriers, MARGIN);
    while (!ncp_run_solved(run)) {
        if (ncp_barriers_miss_a_bound(&path->barriers)) {
            ncp_arena_release(&path->barriers.arena);
            NCP_TRY(move_inside(run));
            NCP_TRY(ncp_barriers_create(&path->barriers, run));
            ncp_barriers_start_far(&path->barriers, MARGIN);
        }
        NCP_TRY(ncp_path_predict(path));
        NCP_TRY(ncp_path_correct(path));
        NCP_TRY(ncp_path_advance(path));
    }
    return NCP_OK;
}

ncp_status ncp_interior_point(ncp_run *run) {
    NCP_TRY(move_inside(run));
    ncp_path path = {.forcing = ACCURACY};
    const ncp_status status = follow(&path, run);
    ncp_arena_release(&path.barriers.arena);
    /* Where the path ends short of a solution, the line search is often near enough to finish. */
    return ncp_gave_up(status) ? ncp_line_search(run) : status;
}
