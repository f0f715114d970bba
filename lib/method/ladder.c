/* The policy of method=auto: each rung starts afresh, until one solves the problem. */
#include "method/methods.h"

typedef struct {
    ncp_status (*method)(ncp_run *run);
    enum { START, START_IN_BOUNDS, BEST } from;
    enum { CALLERS_UNITS, AUTOMATIC_UNITS } units;
} rung;

/* These follow the watchdog. Why the last one fails at the best point is the verdict on the whole solve. */
static const rung LADDER[] = {
    {ncp_capped_newton, START, CALLERS_UNITS},           /* overshoot */
    {ncp_line_search, START_IN_BOUNDS, AUTOMATIC_UNITS}, /* cycles, singular matrices */
    {ncp_interior, START_IN_BOUNDS, AUTOMATIC_UNITS},    /* degeneracy */
    {ncp_proximal, START_IN_BOUNDS, AUTOMATIC_UNITS},    /* minima of the merit */
    {ncp_restarts, START, AUTOMATIC_UNITS},              /* a bad start */
    {ncp_polish, BEST, CALLERS_UNITS},                   /* the last digits */
};

static ncp_status go_to_origin(ncp_run *run, const rung *it) {
    if (it->from == START_IN_BOUNDS) {
        ncp_copy(run->trial->x, run->start, run->problem->size);
        ncp_project(run->problem, run->trial->x);
        const ncp_status status = ncp_run_move(run, run->trial->x);
        if (status != NCP_DOMAIN)
            return status;
    }
    return ncp_run_move(run, it->from == BEST ? run->best->x : run->start);
}

static ncp_status climb(ncp_run *run, const rung *it) {
    run->scaling = &run->problem->scaling;
    run->visits_to_floor = 0;
    NCP_TRY(go_to_origin(run, it));
    if (ncp_run_solved(run))
        return NCP_OK;
    if (it->units == AUTOMATIC_UNITS)
        NCP_TRY(ncp_run_rescale(run, true));
    return it->method(run);
}

ncp_status ncp_ladder(ncp_run *run) {
    ncp_status status = ncp_watchdog(run);
    for (size_t k = 0; k < sizeof LADDER / sizeof *LADDER && ncp_is_worth_another_try(run, status); k++)
        status = climb(run, &LADDER[k]);
    return status;
}
