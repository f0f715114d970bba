/* The coarse levels of aggregation multigrid. Strongly coupled cells merge into aggregates, and the next
 * level's matrix is P' A P, where P gives each unknown a share of its aggregate's correction. A coarse
 * equation is thus a sum of equations in the caller's units, in which a discretisation is conservative or
 * symmetric. */
#ifndef NCP_LINEAR_MULTIGRID_H
#define NCP_LINEAR_MULTIGRID_H

#include "linear/iterative/level.h"

/* Makes the levels below this one, with aggregates that suit its present values. False for lack of memory,
 * and then it has none. */
bool ncp_multigrid_coarsen(ncp_level *finest, ncp_arena *arena);

/* Computes the coarse matrices from the finest level's values, and the incomplete factors of all. False as
 * for ncp_ilu_factor(). */
bool ncp_multigrid_factor(ncp_level *finest);

#endif
