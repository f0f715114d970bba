/* Jacobians by forward differences: J_ij = (row_i(x + h_j e_j) - row_i(x)) / h_j. */
#ifndef NCP_PROBLEM_DIFFERENCES_H
#define NCP_PROBLEM_DIFFERENCES_H

#include "problem/step_search.h"

typedef struct ncp_differences {
    ncp_probe probe;
    ncp_step_search search;
} ncp_differences;

/* For the `watched` parts, by ncp_part. NULL if there is no memory. */
ncp_differences *ncp_differences_create(ncp_problem *problem, const bool watched[3], ncp_arena *arena);

/* Forgets the sizes that were found for the unknowns. Accepts NULL. */
void ncp_differences_forget_sizes(ncp_differences *differences);

/* Fills the probe's slopes and steps at an evaluated point. Fails as ncp_probe_move() does. */
ncp_status ncp_differences_measure(ncp_differences *differences, const ncp_point *point);

/* The same, and writes the slopes into the problem's Jacobians. */
ncp_status ncp_differences_fill(ncp_differences *differences, const ncp_point *point);

#endif
