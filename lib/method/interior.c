/* Mehrotra's predictor-corrector method, with no merit test. Short steps are the mark of a problem that is
 * not monotone, and it answers them with a growing shift of the diagonal. */
#include "method/barrier.h"
#include "method/methods.h"

/* The start's distance from the bounds, in the run's scaling. */
static const double MARGIN = 1;
/* The share of the way to the boundary that a step takes. */
static const double TO_BOUNDARY = 0.99;
static const double LEAST_CENTRING = 1e-6;

static const double SHORT_STEP = 0.1;
static const double FIRST_SHIFT = 1e-6;
static const double SHIFT_GROWTH = 10;
static const double SHIFT_DECAY = 0.1;
static const double LARGEST_SHIFT = 1;

/* It gives up after PATIENCE steps that do not bring the error below PROGRESS times its record. */
static const double PROGRESS = 0.8;
static const int PATIENCE = 15;
static const int MOST_STEPS = 150;

static const double ACCURACY = 1e-6;
static const double LEAP_ACCURACY = 1e-2;
static const double HANDOVER = 1;

typedef struct {
    ncp_barriers barriers;
    double accuracy; /* of the linear solves */
    double shift;
    double length; /* of the latest step */
} path;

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
    return ncp_run_move(run, x);
}

/* The predictor aims at s z = 0. How far it gets sets the corrector's aim. */
static ncp_status predict_and_correct(path *it, double *longest) {
    ncp_barriers *barriers = &it->barriers;
    const double gap = ncp_barriers_gap(barriers, 0);
    ncp_barriers_aim(barriers, 0, 0);
    NCP_TRY(ncp_barriers_solve(barriers, it->shift, it->accuracy, longest));
    if (!(gap > 0))
        return NCP_OK;
    const double predicted = ncp_min(1, *longest);
    const double fall = ncp_barriers_gap(barriers, predicted) / gap;
    ncp_barriers_aim(barriers, ncp_clamp(fall * fall * fall, LEAST_CENTRING, 1) * gap, predicted);
    return ncp_barriers_solve(barriers, it->shift, it->accuracy, longest);
}

static void raise_shift(path *it) {
    it->shift = ncp_clamp(SHIFT_GROWTH * it->shift, FIRST_SHIFT, LARGEST_SHIFT);
}

static ncp_status take_step(path *it) {
    ncp_run *run = it->barriers.run;
    NCP_TRY(ncp_run_linearize(run));
    double longest = 0;
    ncp_status status = predict_and_correct(it, &longest);
    if (status == NCP_SINGULAR) {
        raise_shift(it);
        status = predict_and_correct(it, &longest);
    }
    NCP_TRY(status);
    it->length = ncp_min(1, TO_BOUNDARY * longest);
    NCP_TRY(ncp_run_try_in_domain(run, &it->length));
    ncp_barriers_advance(&it->barriers, it->length);
    if (it->length < SHORT_STEP)
        raise_shift(it);
    else
        it->shift *= SHIFT_DECAY;
    return ncp_run_accept(run, it->length);
}

static ncp_status follow(path *it, double front) {
    ncp_run *run = it->barriers.run;
    double record = INFINITY;
    double most_changes = 0;
    for (int steps = 0, idle = 0; !ncp_run_solved(run); steps++) {
        if (steps >= MOST_STEPS || idle >= PATIENCE)
            return NCP_STALLED;
        NCP_TRY(take_step(it));
        /* The first steps change few pairs because they are still far from every bound. */
        const double changes = run->active.changes / it->length;
        if (front > 0 && changes < most_changes && changes <= HANDOVER * front)
            return NCP_OK;
        most_changes = ncp_max(most_changes, run->active.changes);
        const double error = ncp_barriers_error(&it->barriers);
        idle = error < PROGRESS * record ? 0 : idle + 1;
        record = idle == 0 ? error : record;
    }
    return NCP_OK;
}

static ncp_status follow_from_inside(ncp_run *run, double accuracy, double front) {
    run->context->stats.method = "interior";
    NCP_TRY(move_inside(run));
    path it = {.accuracy = accuracy};
    ncp_status status = ncp_barriers_create(&it.barriers, run, MARGIN);
    if (status == NCP_OK)
        status = follow(&it, front);
    ncp_arena_release(&it.barriers.arena);
    return status;
}

ncp_status ncp_leap(ncp_run *run, double front) {
    return follow_from_inside(run, LEAP_ACCURACY, front);
}

/* Where the path ends short of a solution, the line search is often near enough to finish. */
ncp_status ncp_interior(ncp_run *run) {
    const ncp_status status = follow_from_inside(run, ACCURACY, 0);
    return ncp_is_setback(status) ? ncp_line_search(run) : status;
}
