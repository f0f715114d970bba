/* Keeps the problem's Jacobians up to date, and notices when they have not changed. */
#ifndef NCP_PROBLEM_JACOBIAN_H
#define NCP_PROBLEM_JACOBIAN_H

#include "problem/linearity.h"

/* Makes the Jacobians those at an evaluated point, whose values stay as they are. Fails with NCP_DOMAIN,
 * NCP_STOPPED or, in differences, NCP_TIME_LIMIT. */
ncp_status ncp_evaluate_jacobians(ncp_problem *problem, ncp_point *point);

#endif
