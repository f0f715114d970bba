/* What the library asks of the operating system. */
#ifndef NCP_BASE_MACHINE_H
#define NCP_BASE_MACHINE_H

#include <stdbool.h>
#include <stddef.h>

/* Seconds on a clock that never goes back. */
double ncp_now(void);

/* Whether the machine has this much memory at all. A system that overcommits grants more, then kills the
 * host. */
bool ncp_machine_holds(double bytes);

/* Asks for huge pages inside a large new block, where the system has them. The first touch of ordinary pages
 * can be a third of a large solve. */
void ncp_prefer_huge_pages(void *block, size_t bytes);

#endif
