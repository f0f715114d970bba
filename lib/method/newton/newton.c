/* method=newton: Ben Gharbia and Jaffré's algorithm. With Phi the equations of H and of the C-function, and V
 * an element of its B-subdifferential,
 *
 *     V d = -Phi(x),        x <- x + d.
 *
 * Steps are full and linear solves exact. Only the callbacks' domain shortens a step. */
#include "base/reduce.h"
#include "method/methods.h"
#include "system/c_function.h"

/* An iterate that agrees with an earlier one to this share has returned. Round-off keeps it from being exact.
 */
static const double SAME = 1e-9;

/* Brent's scheme: one remembered iterate, replaced at doubling intervals, finds a cycle of any length. */
typedef struct {
    double residual;
    ncp_int age, interval;
} cycle_watch;

void ncp_apply_c_function(ncp_run *run) {
    const ncp_c_function *phi = ncp_run_c_function(run, NCP_C_MIN);
    if (phi != &ncp_c_functions[NCP_C_MIN])
        (void)ncp_rows_reformulate(&run->rows, run->problem, run->scaling, run->current, phi, NULL);
}

static bool has_returned(const cycle_watch *watch, const ncp_run *run) {
    const ncp_point *point = run->current;
    if (watch->interval == 0 || fabs(point->residual - watch->residual) > SAME * point->residual)
        return false;
    double norms[2] = {0}; /* of the difference, and of x */
    for (ncp_index j = 0; j < run->problem->size; j++) {
        norms[0] = ncp_max(norms[0], fabs(point->x[j] - run->saved[j]));
        norms[1] = ncp_max(norms[1], fabs(point->x[j]));
    }
    ncp_reduce(run->context, norms, 0, 2);
    return norms[0] <= SAME * norms[1];
}

static ncp_status watch_for_cycle(cycle_watch *watch, ncp_run *run) {
    watch->age++;
    if (run->verdict.residual == NCP_UNSOLVED && has_returned(watch, run))
        return watch->age > 1 ? NCP_CYCLE : NCP_STALLED;
    if (watch->age >= watch->interval) {
        *watch = (cycle_watch){.residual = run->current->residual, .interval = 2 * watch->age};
        ncp_copy(run->saved, run->current->x, run->problem->size);
    }
    return NCP_OK;
}

ncp_status ncp_newton(ncp_run *run) {
    cycle_watch watch = {0};
    while (!ncp_run_solved(run)) {
        double length = 1;
        NCP_TRY(ncp_run_linearize(run));
        ncp_apply_c_function(run);
        NCP_TRY(ncp_run_solve_rows(run, (ncp_step_request){0}));
        NCP_TRY(ncp_run_try_in_domain(run, &length, false));
        NCP_TRY(ncp_run_accept(run, length));
        NCP_TRY(watch_for_cycle(&watch, run));
    }
    return NCP_OK;
}
