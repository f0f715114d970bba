/* The methods. Each iterates from the current point in the run's scaling, and returns NCP_OK once the problem
 * is solved. After a setback another method may still succeed; any other status ends the solve. */
#ifndef NCP_METHOD_METHODS_H
#define NCP_METHOD_METHODS_H

#include "method/roundoff.h"

static inline bool ncp_is_setback(ncp_status status) {
    return status == NCP_DOMAIN || status == NCP_SINGULAR || status == NCP_CYCLE || status == NCP_STALLED;
}

static inline bool ncp_is_worth_another_try(const ncp_run *run, ncp_status status) {
    return ncp_is_setback(status) || (status == NCP_ROUNDOFF && ncp_floor_is_doubtful(run));
}

/* The values of the option `method`. */
ncp_status ncp_newton(ncp_run *run);
ncp_status ncp_ladder(ncp_run *run);

/* The rungs of the ladder. */
ncp_status ncp_watchdog(ncp_run *run);
ncp_status ncp_capped_newton(ncp_run *run);
ncp_status ncp_line_search(ncp_run *run);
ncp_status ncp_interior(ncp_run *run);
ncp_status ncp_proximal(ncp_run *run);
ncp_status ncp_restarts(ncp_run *run);
ncp_status ncp_polish(ncp_run *run);

/* Parts of one method that another uses. */

/* The semi-smooth Newton step at the current point, for the chosen C-function or else min. */
ncp_status ncp_newton_step(ncp_run *run, double tolerance);

/* The line search on a perturbed problem. NCP_OK also once that problem's merit has fallen by the factor
 * `fall`. */
ncp_status ncp_descend(ncp_run *run, const ncp_perturbation *perturbation, double fall, int most_steps);

/* NCP_OK also once the free boundary is near its place. `front` is how many pairs a creeping step changed. */
ncp_status ncp_leap(ncp_run *run, double front);

#endif
