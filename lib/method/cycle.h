/* Notices that a Newton iteration has come back to where it was. */
#ifndef NCP_METHOD_CYCLE_H
#define NCP_METHOD_CYCLE_H

#include "method/run.h"

/* Brent's scheme: one remembered iterate, replaced at doubling intervals, finds a cycle of any length. */
typedef struct {
    double fingerprint, residual;
    ncp_int age, interval;
} ncp_cycle_watch;

/* For a watch that starts zeroed, after each iteration. NCP_CYCLE, or NCP_STALLED if the iterate stands
 * still. */
ncp_status ncp_watch_cycle(ncp_cycle_watch *watch, const ncp_run *run);

#endif
