/* Keeps the problem's Jacobians up to date, and notices when they have not changed. */
#ifndef NCP_PROBLEM_JACOBIAN_H
#define NCP_PROBLEM_JACOBIAN_H

#include "problem/problem.h"

/* Makes the Jacobians those at an evaluated point, whose values stay as they are. Fails with NCP_DOMAIN,
 * NCP_STOPPED or, in differences, NCP_TIME_LIMIT. */
ncp_status ncp_evaluate_jacobians(ncp_problem *problem, ncp_point *point);

/* Spares the callbacks in a long serial solve of a problem that has proved linear: true if the Jacobians,
 * which are those at `from`, have kept repeating and predict the values at `to`. They then count as those at
 * `to`. */
bool ncp_carry_jacobians(ncp_problem *problem, const ncp_point *from, const ncp_point *to);

#endif
