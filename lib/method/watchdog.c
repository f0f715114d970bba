/* Newton's method with full, inexact steps and no merit test, given up when it makes no progress. */
#include "method/cycle.h"
#include "method/methods.h"

enum { PATIENCE = 8 };

static double forcing_term(const ncp_run *run) {
    return ncp_clamp(0.1 * run->target / run->current->residual, 1e-3, 0.1);
}

ncp_status ncp_watchdog(ncp_run *run) {
    ncp_cycle_watch cycle = {0};
    double record = run->current->residual;
    for (int idle = 0; !ncp_run_solved(run); idle++) {
        if (idle > PATIENCE)
            return NCP_STALLED;
        double length = 1;
        NCP_TRY(ncp_newton_step(run, forcing_term(run)));
        NCP_TRY(ncp_run_try_in_domain(run, &length));
        NCP_TRY(ncp_run_accept(run, length));
        NCP_TRY(ncp_watch_cycle(&cycle, run));
        if (run->current->residual < record) {
            record = run->current->residual;
            idle = 0;
        }
    }
    return NCP_OK;
}
