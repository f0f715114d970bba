/* A few interior steps from a Newton iterate whose free boundary creeps. Each narrows the band in which the
 * boundary may lie by a factor, so their number hardly grows with the grid. */
#include "method/interior.h"
#include "method/methods.h"

/* Looser solves cost steps, and tighter ones save none. */
static const double ACCURACY = 0.1;

/* The start is near the boundary. Its margin widens until the first step is long. */
static const double FIRST_MARGIN = 0.3;
static const double WIDENING = 10;
static const int MOST_WIDENINGS = 8;
static const double LONG_STEP = 0.5;

/* Newton-min takes over after a long step, once the undecided pairs are a band of this many cells. */
static const double NARROW_BAND = 3;

static ncp_status take_first_step(ncp_path *path) {
    double margin = FIRST_MARGIN;
    for (int k = 0; k <= MOST_WIDENINGS && path->longest < LONG_STEP; k++) {
        ncp_barriers_start_near(&path->barriers, margin);
        NCP_TRY(ncp_path_predict(path));
        NCP_TRY(ncp_path_correct(path));
        margin *= WIDENING;
    }
    return ncp_path_advance(path);
}

static ncp_status land(ncp_path *path) {
    ncp_run *run = path->barriers.run;
    double length = 1;
    NCP_TRY(ncp_barriers_decide(&path->barriers, ACCURACY));
    NCP_TRY(ncp_run_try_in_domain(run, &length));
    return ncp_run_accept(run, length);
}

static ncp_status follow(ncp_path *path, ncp_run *run, double front) {
    NCP_TRY(ncp_barriers_create(&path->barriers, run));
    NCP_TRY(take_first_step(path));
    while (!ncp_run_solved(run)) {
        NCP_TRY(ncp_path_predict(path));
        if (path->length >= LONG_STEP && ncp_barriers_undecided(&path->barriers) <= NARROW_BAND * front)
            return land(path);
        NCP_TRY(ncp_path_correct(path));
        NCP_TRY(ncp_path_advance(path));
    }
    return NCP_OK;
}

ncp_status ncp_leap(ncp_run *run, double front) {
    run->context->stats.method = "interior";
    ncp_path path = {.accuracy = ACCURACY};
    const ncp_status status = follow(&path, run, front);
    ncp_arena_release(&path.barriers.arena);
    return status;
}
