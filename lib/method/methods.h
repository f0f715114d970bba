/* The methods. Each iterates from the current point in the run's scaling, and returns NCP_OK once the problem
 * is solved. strategy.c has the table that says when each is used. */
#ifndef NCP_METHOD_METHODS_H
#define NCP_METHOD_METHODS_H

#include "method/step.h"

/* Whether a method has given up, so that another may still succeed. Any other failure ends the solve. */
static inline bool ncp_gave_up(ncp_status status) {
    return status == NCP_DOMAIN || status == NCP_SINGULAR || status == NCP_CYCLE || status == NCP_STALLED;
}

ncp_status ncp_newton(ncp_run *run);
ncp_status ncp_active_set_newton(ncp_run *run);
ncp_status ncp_projected_newton(ncp_run *run);
ncp_status ncp_limited_newton(ncp_run *run);
ncp_status ncp_proximal_newton(ncp_run *run);
ncp_status ncp_energy_descent(ncp_run *run);
ncp_status ncp_interior_point(ncp_run *run);
ncp_status ncp_cold_interior_point(ncp_run *run);
ncp_status ncp_line_search(ncp_run *run);
ncp_status ncp_proximal_point(ncp_run *run);
ncp_status ncp_restarts(ncp_run *run);

/* Newton steps from the best point, for the last digits or to confirm that there are no more. */
ncp_status ncp_polish(ncp_run *run);

/* Parts of one method that another uses. */

/* Makes the rows those of the chosen C-function, unless that is min. */
void ncp_apply_c_function(ncp_run *run);

/* Begins an iteration, and finds the inexact step of Newton-min or of the chosen C-function. */
ncp_status ncp_find_newton_step(ncp_run *run);

/* Ends that iteration at the share *length of the step, or less where the domain ends. `is_exact` says that
 * the step solves the free rows' linearisation, with no cut. */
ncp_status ncp_take_newton_step(ncp_run *run, bool projected, bool is_exact, double *length);

/* The line search on a perturbed problem. NCP_OK also once that problem's merit has fallen by the factor
 * `fall`. */
ncp_status ncp_descend(ncp_run *run, const ncp_perturbation *perturbation, double fall, int most_steps);

#endif
