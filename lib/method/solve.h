/* One solve, from the caller's x to the status. */
#ifndef NCP_METHOD_SOLVE_H
#define NCP_METHOD_SOLVE_H

#include "method/run.h"

/* For a prepared run. Writes the best point to x, and the statistics and the message to the context. */
ncp_status ncp_run_solve(ncp_run *run, double *x);

#endif
