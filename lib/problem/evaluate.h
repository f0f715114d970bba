/* Calls the caller's callbacks, in the promised order, and checks what they give. Both evaluations fail with
 * NCP_DOMAIN or NCP_STOPPED. */
#ifndef NCP_PROBLEM_EVALUATE_H
#define NCP_PROBLEM_EVALUATE_H

#include "problem/problem.h"

/* Fills f, g and the residual from point->x. On failure the residual is infinite. */
ncp_status ncp_evaluate(ncp_problem *problem, ncp_point *point);

/* Makes the problem's Jacobians those at an evaluated point, whose values stay as they are. */
ncp_status ncp_evaluate_jacobians(ncp_problem *problem, ncp_point *point);

/* |y| + sum of |J_ij x_j|, for the value y of row i and its Jacobian: the size of the terms that were added
 * to give y. Its round-off is about DBL_EPSILON times this. */
double ncp_term_size(const ncp_matrix *jacobian, ncp_index i, const double *x, double y);

#endif
