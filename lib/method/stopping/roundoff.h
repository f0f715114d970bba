/* Tells a residual that round-off holds above the tolerance from a stall at a point that is no solution. */
#ifndef NCP_METHOD_STOPPING_ROUNDOFF_H
#define NCP_METHOD_STOPPING_ROUNDOFF_H

#include "method/run.h"

#include <float.h>

/* The error of a computed value, over the size of its terms. Storing x costs half a unit in the last place of
 * each term, and each operation of a callback adds as much. */
#define NCP_ROUNDOFF_SHARE (8 * DBL_EPSILON)

/* Whether each row is within the tolerance or has a backward error of round-off. */
bool ncp_is_within_roundoff(ncp_run *run, const ncp_point *point);

/* Iterates that run off to infinity have terms so large that any residual is round-off. Call this for the
 * trial point, right after that test. It may evaluate the start again. */
ncp_status ncp_check_runaway(ncp_run *run, bool *ran_away);

#endif
