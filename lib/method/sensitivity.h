/* The active set at a solution, and the derivatives of that solution. With the active set held, H = 0 and
 * each pair's row stay true as a parameter moves, so A dx = -(those rows' partial derivatives) for the Newton
 * matrix A at the solution. */
#ifndef NCP_METHOD_SENSITIVITY_H
#define NCP_METHOD_SENSITIVITY_H

#include "method/run.h"

/* What is known of the latest solution; each part is found when it is first needed. */
typedef struct {
    signed char *side; /* an ncp_side for each row that is a pair */
    bool has_sides;
    ncp_index degenerate; /* the first pair, as a row, that could as well be on another side; or -1 */
    bool is_regular;      /* A has passed its test, and the run's automatic scaling balances it */
} ncp_solution;

/* All three are for a run whose current point is a solution, and are collective. */

/* Chooses the sides by comparing F's distance to its bounds with G, each relative to its own terms. It uses
 * the Jacobians at hand, and calls no callback for H, F or G. */
void ncp_find_sides(ncp_run *run, ncp_solution *solution);

/* The arrays of pointers go by ncp_part, and may hold NULL. */
ncp_status ncp_run_sensitivity(ncp_run *run, ncp_solution *solution, const double *const partial[3],
                               double *dx);
ncp_status ncp_run_adjoint(ncp_run *run, ncp_solution *solution, const double *gradient,
                           double *const weight[3]);

#endif
