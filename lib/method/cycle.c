#include "method/cycle.h"

ncp_status ncp_watch_cycle(ncp_cycle_watch *watch, const ncp_run *run) {
    /* On a nonlinear problem an active set may return while the iteration converges; the residual may not. */
    const double same = 1e-9;
    const double residual = run->current->residual;
    watch->age++;
    if (watch->interval > 0 && run->visits_to_floor == 0 && run->active.fingerprint == watch->fingerprint &&
        fabs(residual - watch->residual) <= same * residual && !ncp_run_solved(run))
        return watch->age > 1 ? NCP_CYCLE : NCP_STALLED;
    if (watch->age >= watch->interval)
        *watch = (ncp_cycle_watch){run->active.fingerprint, residual, 0, 2 * watch->age};
    return NCP_OK;
}
