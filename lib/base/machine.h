/* The two things that the library asks of the operating system. */
#ifndef NCP_BASE_MACHINE_H
#define NCP_BASE_MACHINE_H

#include <stdbool.h>

/* Seconds on a clock that never goes back. */
double ncp_now(void);

/* Whether the machine has this much memory at all. A system that overcommits grants more, then kills the
 * host. */
bool ncp_machine_holds(double bytes);

#endif
