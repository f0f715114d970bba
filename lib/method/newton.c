/* Ben Gharbia and Jaffré's algorithm: full steps and exact linear solves. Only the domain shortens a step. */
#include "method/cycle.h"
#include "method/methods.h"
#include "system/c_function.h"

ncp_status ncp_newton_step(ncp_run *run, double tolerance) {
    NCP_TRY(ncp_run_linearize(run));
    const ncp_c_function *phi = ncp_run_c_function(run, NCP_C_MIN);
    if (phi != &ncp_c_functions[NCP_C_MIN])
        (void)ncp_rows_reformulate(&run->rows, run->problem, run->scaling, run->current, phi, NULL);
    return ncp_run_solve_rows(run, tolerance, false);
}

ncp_status ncp_newton(ncp_run *run) {
    ncp_cycle_watch cycle = {0};
    while (!ncp_run_solved(run)) {
        double length = 1;
        NCP_TRY(ncp_newton_step(run, 0));
        NCP_TRY(ncp_run_try_in_domain(run, &length));
        NCP_TRY(ncp_run_accept(run, length));
        NCP_TRY(ncp_watch_cycle(&cycle, run));
    }
    return NCP_OK;
}
