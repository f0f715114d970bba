/* Each interior-point step narrows the band in which the free boundary may lie by a factor, so the number of
 * steps hardly grows with the grid. Tapia's indicators then choose the active set. */
#include "method/front.h"

#include "base/reduce.h"
#include "method/interior.h"
#include "method/methods.h"

/* The residual at a creeping boundary is about proportional to its distance from where it belongs. So one
 * that keeps over 93% of itself promises more steps than the interior-point method takes. */
static const double CREEP_LEAST = 0.93;
static const double CREEP_MOST = 1.2;
/* One such step may be chance. */
static const double CREEP_STEPS = 2;

/* Looser linear solves cost steps, and tighter ones save none. */
static const double FORCING = 0.1;

/* The first slacks and multipliers are raised by this share of their mean, and then by tenfold amounts until
 * the first step is long. */
static const double FIRST_MARGIN = 0.3;
static const int MOST_WIDENINGS = 8;
static const double LONG_STEP = 0.5;

/* Active-set steps take over once the undecided pairs are a band of this many cells. */
static const double NARROW_BAND = 3;

static ncp_status take_first_step(ncp_path *path) {
    double margin = FIRST_MARGIN;
    for (int k = 0; k <= MOST_WIDENINGS && path->longest < LONG_STEP; k++) {
        ncp_barriers_start_near(&path->barriers, margin);
        NCP_TRY(ncp_path_predict(path));
        NCP_TRY(ncp_path_correct(path));
        margin *= 10;
    }
    return ncp_path_advance(path);
}

static ncp_status step_to_active_set(ncp_path *path) {
    ncp_run *run = path->barriers.run;
    double length = 1;
    NCP_TRY(ncp_barriers_decide(&path->barriers, FORCING));
    NCP_TRY(ncp_run_try_in_domain(run, &length, false));
    return ncp_run_accept(run, length);
}

/* `width` is the number of pairs along the boundary. */
static ncp_status narrow_band(ncp_path *path, ncp_run *run, double width) {
    NCP_TRY(ncp_run_rescale(run, false));
    NCP_TRY(ncp_barriers_create(&path->barriers, run));
    if (path->barriers.count == 0)
        return NCP_STALLED;
    NCP_TRY(take_first_step(path));
    while (!ncp_run_solved(run)) {
        NCP_TRY(ncp_path_predict(path));
        if (path->length >= LONG_STEP && ncp_barriers_undecided(&path->barriers) <= NARROW_BAND * width)
            return step_to_active_set(path);
        NCP_TRY(ncp_path_correct(path));
        NCP_TRY(ncp_path_advance(path));
    }
    return NCP_OK;
}

static ncp_status jump(ncp_run *run) {
    const ncp_scaling *scaling = run->scaling;
    const char *method = run->context->stats.method;
    ncp_copy(run->saved, run->current->x, run->problem->size);
    run->context->stats.method = "interior-point";
    ncp_path path = {.forcing = FORCING};
    const ncp_status status = narrow_band(&path, run, run->active.changes);
    ncp_arena_release(&path.barriers.arena);
    if (!ncp_run_solved(run))
        run->context->stats.method = method;
    if (!ncp_gave_up(status))
        return status;
    run->scaling = scaling;
    return ncp_run_move(run, run->saved, false);
}

ncp_status ncp_follow_front(ncp_front *front, ncp_run *run, double before, double length,
                            ncp_front_news *news) {
    const double after = run->current->residual;
    const bool crept = length == 1 && run->active.changed_residual > after / 2 &&
                       after > CREEP_LEAST * before && after / CREEP_MOST < before;
    front->creeping = crept ? front->creeping + 1 : 0;
    *news = crept && front->excused-- > 0 ? NCP_FRONT_CREEPS : NCP_FRONT_QUIET;
    if (front->creeping < CREEP_STEPS || front->has_jumped)
        return NCP_OK;
    *front = (ncp_front){.has_jumped = true, .excused = ncp_global_sum(run->context, run->problem->size)};
    *news = NCP_FRONT_JUMPED;
    return jump(run);
}
