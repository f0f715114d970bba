/* The first point of a solve. */
#ifndef NCP_METHOD_START_H
#define NCP_METHOD_START_H

#include "method/run.h"

/* Makes x the current point or, if the callbacks are undefined there, a point nearby inside the bounds. */
ncp_status ncp_start(ncp_run *run, const double *x);

#endif
