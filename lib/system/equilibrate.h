/* Finds units in which the rows and unknowns of a problem are comparable, whatever units the caller chose. */
#ifndef NCP_SYSTEM_EQUILIBRATE_H
#define NCP_SYSTEM_EQUILIBRATE_H

#include "problem/problem.h"

/* From the Jacobians and, unless it is NULL, the values at their `point`. False if there is no memory. */
bool ncp_equilibrate(ncp_scaling *scaling, const ncp_problem *problem, const ncp_point *point);

/* For the default F, where row i belongs to unknown i: the row's weight is the unknown's size, so a symmetric
 * or monotone Jacobian stays so. Only each row's largest entry counts, so a slope that vanishes does no harm.
 */
void ncp_equilibrate_symmetrically(ncp_scaling *scaling, const ncp_problem *problem);

#endif
