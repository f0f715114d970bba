/* A whole solve: the start, the chosen method, and the account of how it ended. */
#ifndef NCP_METHOD_SOLVE_H
#define NCP_METHOD_SOLVE_H

#include "method/run.h"

/* The values of the option `method`, ending in NULL. */
extern const char *const ncp_method_choices[];

/* For a prepared run and a finite x. Leaves the returned point as the current one. */
ncp_status ncp_run_solve(ncp_run *run, double *x);

#endif
