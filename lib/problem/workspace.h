/* Derives from the caller's description all that a solve needs: the Jacobians' storage and the differences.
 */
#ifndef NCP_PROBLEM_WORKSPACE_H
#define NCP_PROBLEM_WORKSPACE_H

#include "problem/problem.h"

/* Checks that the problem is whole, and makes the workspace. Call ncp_problem_unprepare() when its structure
 * changes. */
ncp_status ncp_problem_prepare(ncp_problem *problem);
void ncp_problem_unprepare(ncp_problem *problem);

/* Fails with NCP_NO_MEMORY if a solve with this many Jacobian entries cannot fit. `dense` is the name of a
 * part that has no pattern, or NULL. */
ncp_status ncp_check_room(const ncp_problem *problem, double entries, const char *dense);

#endif
