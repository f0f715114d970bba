/* Tells a residual that round-off holds above the tolerance from a stall at a non-solution. */
#ifndef NCP_METHOD_ROUNDOFF_H
#define NCP_METHOD_ROUNDOFF_H

#include "method/run.h"

/* After each iteration that has not solved the problem: NCP_ROUNDOFF once the iterates rest on the floor. */
ncp_status ncp_watch_roundoff(ncp_run *run, double best_before);

/* After NCP_ROUNDOFF: whether the floor is high and x far out, so that a solution elsewhere is likely. */
bool ncp_floor_is_doubtful(const ncp_run *run);

#endif
