/* The preconditioners. Each writes an approximate solution z of A z = r, and the product A z. */
#ifndef NCP_LINEAR_CYCLE_H
#define NCP_LINEAR_CYCLE_H

#include "linear/iterative/level.h"

/* z = M^-1 r with the level's incomplete factors. */
void ncp_cycle_one_level(const ncp_level *level, const double *r, double *z, double *product);

/* A multigrid cycle over the level and those below it. */
void ncp_cycle_all_levels(const ncp_level *level, const double *r, double *z, double *product);

#endif
