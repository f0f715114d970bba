/* The methods. Each iterates from the current point, and returns NCP_OK once the problem is solved. */
#ifndef NCP_METHOD_METHODS_H
#define NCP_METHOD_METHODS_H

#include "method/run.h"

/* The semi-smooth Newton step at the current point, for the chosen C-function or else min. */
ncp_status ncp_newton_step(ncp_run *run, double tolerance);

ncp_status ncp_newton(ncp_run *run);
ncp_status ncp_watchdog(ncp_run *run);

#endif
