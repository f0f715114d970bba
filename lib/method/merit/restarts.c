/* Tries three other methods again from seeded random points, for as long as that is cheap. */
#include "method/budget.h"
#include "method/methods.h"

/* Four rounds of the thirty combinations below. */
static const int MOST_ATTEMPTS = 120;

typedef enum { AROUND_START, AROUND_ZERO, AROUND_BEST } centre;

/* A distance is in units of each unknown's size. */
static const struct {
    centre around;
    double distance;
} PLACES[] = {
    {AROUND_START, 0.1}, {AROUND_ZERO, 1}, {AROUND_START, 1}, {AROUND_BEST, 0.3}, {AROUND_START, 10}};
enum { PLACE_COUNT = sizeof PLACES / sizeof *PLACES };

/* Three methods, two scalings and five places: every thirty attempts try each combination. */
static ncp_status (*const METHODS[])(ncp_run *run) = {ncp_line_search, ncp_active_set_newton,
                                                      ncp_cold_interior_point};
enum { METHOD_COUNT = sizeof METHODS / sizeof *METHODS };

/* Reflects x at the bound that it has crossed. If it then crosses the other, it lands at `share` of the way
 * between them. */
static double reflect(double x, double lower, double upper, double share) {
    x = x < lower ? 2 * lower - x : x;
    x = x > upper ? 2 * upper - x : x;
    return x < lower ? lower + share * (upper - lower) : x;
}

static ncp_status scatter(ncp_run *run, int attempt) {
    const ncp_problem *problem = run->problem;
    const centre around = PLACES[attempt % PLACE_COUNT].around;
    const double distance = PLACES[attempt % PLACE_COUNT].distance;
    const double *from = around == AROUND_BEST ? run->best->x : run->start;
    const uint64_t seed = ((uint64_t)attempt << 52U) + ((uint64_t)run->context->distribution.rank << 32U);
    double *x = run->trial->x;
    for (ncp_index j = 0; j < problem->size; j++) {
        const double middle = around == AROUND_ZERO ? 0 : from[j];
        const double size = ncp_max(fabs(middle), run->scaling->typical[j]);
        x[j] = middle + distance * size * (2 * ncp_scramble(seed + (uint64_t)j) - 1);
        if (ncp_is_box(problem))
            x[j] = reflect(x[j], problem->lower[j], problem->upper[j], ncp_scramble(~(seed + (uint64_t)j)));
    }
    ncp_project(problem, x);
    return ncp_run_move(run, x, true);
}

static ncp_status restart(ncp_run *run, int attempt) {
    const bool rescaled = attempt % 2 == 0;
    run->scaling = rescaled ? &run->automatic : &run->problem->scaling;
    run->doubts = 0;
    NCP_TRY(scatter(run, attempt));
    if (ncp_run_solved(run))
        return NCP_OK;
    if (rescaled)
        NCP_TRY(ncp_run_rescale(run, true));
    return METHODS[attempt % METHOD_COUNT](run);
}

ncp_status ncp_restarts(ncp_run *run) {
    ncp_status status = NCP_STALLED;
    for (int attempt = 0; attempt < MOST_ATTEMPTS && ncp_gave_up(status); attempt++) {
        if (!ncp_run_is_cheap(run) || !ncp_run_is_worth_going_on(run))
            break;
        status = restart(run, attempt);
    }
    return status;
}
