/* Parts that the caller gives as A x + b. The library is then the value callback, and A the Jacobian. */
#ifndef NCP_PROBLEM_AFFINE_H
#define NCP_PROBLEM_AFFINE_H

#include "problem/problem.h"

/* Makes room for the arrays of a part with `count` entries, unless it is there, and makes the part affine.
 * False, with nothing changed, if there is no memory. */
bool ncp_affine_reserve(ncp_problem *problem, ncp_part part, ncp_index count);

/* Copies the entries of A. The version of the Jacobians changes only if they differ from the earlier ones. */
void ncp_affine_set_entries(ncp_problem *problem, ncp_part part, const double *entries);

#endif
