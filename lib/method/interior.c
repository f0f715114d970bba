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
/* A leap starts near the boundary, and widens its margin until the first step is long. After a long step it
 * hands over to Newton-min if the undecided pairs are a band no wider than HANDOVER fronts. */
static const double LEAP_ACCURACY = 0.1;
static const double LEAP_MARGIN = 0.3;
static const double WIDENING = 10;
static const int MOST_WIDENINGS = 8;
static const double LONG_STEP = 0.5;
static const double HANDOVER = 3;

typedef struct {
    ncp_barriers barriers;
    double accuracy; /* of the linear solves */
    double front;    /* pairs that a creeping Newton step changed, or 0 */
    bool decided;    /* whether the latest step was Newton-min's */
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
    it->decided =
        it->front > 0 && it->length >= LONG_STEP && ncp_barriers_undecided(barriers) <= HANDOVER * it->front;
    if (it->decided) {
        *longest = INFINITY;
        return ncp_barriers_decide(barriers, it->accuracy);
    }
    const double predicted = ncp_min(1, *longest);
    const double fall = ncp_barriers_gap(barriers, predicted) / gap;
    ncp_barriers_aim(barriers, ncp_clamp(fall * fall * fall, LEAST_CENTRING, 1) * gap, predicted);
    return ncp_barriers_solve(barriers, it->shift, it->accuracy, longest);
}

static void raise_shift(path *it) {
    it->shift = ncp_clamp(SHIFT_GROWTH * it->shift, FIRST_SHIFT, LARGEST_SHIFT);
}

static ncp_status find_first_leap(path *it, double *longest) {
    double margin = LEAP_MARGIN;
    for (int k = 0; k <= MOST_WIDENINGS && *longest < LONG_STEP; k++) {
        ncp_barriers_start_near(&it->barriers, margin);
        NCP_TRY(predict_and_correct(it, longest));
        margin *= WIDENING;
    }
    return NCP_OK;
}

static ncp_status take_step(path *it) {
    ncp_run *run = it->barriers.run;
    NCP_TRY(ncp_run_linearize(run));
    double longest = 0;
    const bool first_leap = it->front > 0 && it->length == 0;
    ncp_status status = first_leap ? find_first_leap(it, &longest) : predict_and_correct(it, &longest);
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

static ncp_status follow(path *it) {
    ncp_run *run = it->barriers.run;
    double record = INFINITY;

    for (int steps = 0, idle = 0; !ncp_run_solved(run) && !it->decided; steps++) {
        if (steps >= MOST_STEPS || idle >= PATIENCE)
            return NCP_STALLED;
        NCP_TRY(take_step(it));
        const double error = ncp_barriers_error(&it->barriers);
        idle = error < PROGRESS * record ? 0 : idle + 1;
        record = idle == 0 ? error : record;
    }
    return NCP_OK;
}

/* From far inside the bounds or, if Newton's method has left a `front` of that many pairs, from where it is.
 */
static ncp_status start_and_follow(ncp_run *run, double front) {
    run->context->stats.method = "interior";
    path it = {.front = front, .accuracy = front > 0 ? LEAP_ACCURACY : ACCURACY};
    ncp_status status = ncp_barriers_create(&it.barriers, run);
    if (status == NCP_OK) {
        if (front == 0)
            ncp_barriers_start_far(&it.barriers, MARGIN);
        status = follow(&it);
    }
    ncp_arena_release(&it.barriers.arena);
    return status;
}

ncp_status ncp_leap(ncp_run *run, double front) {
    return start_and_follow(run, front);
}

/* Where the path ends short of a solution, the line search is often near enough to finish. */
ncp_status ncp_interior(ncp_run *run) {
    NCP_TRY(move_inside(run));
    const ncp_status status = start_and_follow(run, 0);
    return ncp_is_setback(status) ? ncp_line_search(run) : status;
}
