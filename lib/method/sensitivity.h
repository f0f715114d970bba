/* Derivatives of the solution. With the active set held, H = 0 and each pair's row stay true as a parameter
 * moves, so A dx = -(those rows' partial derivatives) for the Newton matrix A at the solution. */
#ifndef NCP_METHOD_SENSITIVITY_H
#define NCP_METHOD_SENSITIVITY_H

#include "method/run.h"

/* For a run whose current point is a solution. The arrays of pointers go by ncp_part, and may hold NULL. */
ncp_status ncp_run_sensitivity(ncp_run *run, const double *const partial[3], double *dx);
ncp_status ncp_run_adjoint(ncp_run *run, const double *gradient, double *const weight[3]);

#endif
