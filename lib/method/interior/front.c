/* Jumps over the way of a front: a free boundary that active-set steps move by one cell each.
 *
 * Each interior-point step narrows the band in which the free boundary may lie by a factor, so the number of
 * steps hardly grows with the grid. Tapia's indicators then choose the active set: a pair belongs at its
 * bound if the last step would have halved its slack. */
#include "method/interior/front.h"

#include "base/reduce.h"
#include "method/interior/interior.h"
#include "method/methods.h"

/* The residual at a creeping boundary is about proportional to its distance from where it belongs. So one
 * that keeps over 93% of itself promises more steps than the interior-point method takes. */
static const double CREEP_LEAST = 0.93;
/* One that grows by more than this shows another trouble. */
static const double CREEP_MOST = 1.2;
/* One such step may be chance. */
static const double CREEP_STEPS = 2;

/* Costs, where a linear solve on all pairs is 1: of a step's evaluations, and of the creeping that is borne
 * before the jump. */
static const double EVALUATION_COST = 0.03;
static const double JUMP_PRICE = 0.3;

/* Looser linear solves cost steps, and tighter ones save none. */
static const double FORCING = 0.1;

/* The warm start's margins, as shares of the mean slack and multiplier: wide, since the boundary is far off.
 */
static const double MARGIN = 0.3;

/* A step this short ends the attempt. On a problem that is convex and nearly linear there are none. */
static const double SHORT_STEP = 0.15;

/* Active-set steps take over once the undecided pairs are a band of this many cells. */
static const double NARROW_BAND = 3;

static ncp_status step_to_active_set(ncp_path *path) {
    ncp_run *run = path->barriers.run;
    double length = 1;
    NCP_TRY(ncp_barriers_decide(&path->barriers, FORCING));
    NCP_TRY(ncp_run_try_in_domain(run, &length, false));
    return ncp_run_accept(run, length);
}

/* `width` is the number of pairs along the boundary. */
static ncp_status narrow_band(ncp_path *path, ncp_run *run, double width) {
    NCP_TRY(ncp_path_rescale(run));
    const ncp_margins means = ncp_mean_magnitudes(run);
    NCP_TRY(ncp_path_start_warm(path, run, (ncp_margins){MARGIN * means.slack, MARGIN * means.multiplier}));
    while (!ncp_run_solved(run)) {
        if (path->length < SHORT_STEP)
            return NCP_STALLED;
        NCP_TRY(ncp_path_predict(path));
        if (path->length >= NCP_LONG_STEP && ncp_barriers_undecided(&path->barriers) <= NARROW_BAND * width)
            return step_to_active_set(path);
        NCP_TRY(ncp_path_correct(path));
        NCP_TRY(ncp_path_advance(path));
    }
    return NCP_OK;
}

static ncp_status jump(ncp_run *run) {
    const ncp_scaling *scaling = run->scaling;
    const ncp_method method = run->method;
    ncp_copy(run->saved, run->current->x, run->problem->size);
    run->method = NCP_METHOD_INTERIOR_POINT;
    ncp_path path = {.forcing = FORCING};
    const ncp_status status = narrow_band(&path, run, run->active.changes);
    ncp_arena_release(&path.barriers.arena);
    run->method = method;
    if (!ncp_gave_up(status))
        return status;
    run->scaling = scaling;
    return ncp_run_move(run, run->saved, false);
}

/* An interior-point step works on all pairs, and an active-set step on the free ones alone. While those are
 * few, creeping is the cheaper way. */
static bool has_paid_for_jump(ncp_front *front, ncp_run *run) {
    front->paid += ncp_run_free_share(run) + EVALUATION_COST;
    return front->paid >= JUMP_PRICE;
}

ncp_status ncp_follow_front(ncp_front *front, ncp_run *run, double length, ncp_front_news *news) {
    const double before = run->previous_residual;
    const double after = run->current->residual;
    const bool crept = length == 1 && run->active.changed_residual > after / 2 &&
                       after > CREEP_LEAST * before && after / CREEP_MOST < before;
    front->creeping = crept ? front->creeping + 1 : 0;
    /* A boundary passes each pair once, so more changes than there are pairs mean that they go to and fro. */
    front->changes += crept ? run->active.changes : 0;
    const bool advances = crept && front->changes <= ncp_global_sum(run->context, run->problem->size);
    *news = advances ? NCP_FRONT_CREEPS : NCP_FRONT_QUIET;
    if (front->creeping < CREEP_STEPS || front->has_jumped || !has_paid_for_jump(front, run))
        return NCP_OK;
    *front = (ncp_front){.has_jumped = true};
    *news = NCP_FRONT_JUMPED;
    return jump(run);
}
