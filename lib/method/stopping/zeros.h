/* A row whose terms all vanish at the solution, such as x^2 = 0 or "the velocity is 0", keeps a backward
 * error near 1 however close x comes. Exact zeros in their place end the doubt. If they stand for traces that
 * matter, some row refuses them. */
#ifndef NCP_METHOD_STOPPING_ZEROS_H
#define NCP_METHOD_STOPPING_ZEROS_H

#include "method/run.h"

/* Writes to zeroed->x the trial point with such zeros, and with pairs on their bounds, in the rows whose
 * backward error is above `allowed`. The gauge holds that point's scaling. Returns whether anything has
 * changed. */
bool ncp_zero_vanishing_unknowns(const ncp_run *run, double allowed, ncp_point *zeroed);

#endif
