/* Spares the Jacobian callbacks of a problem that has proved linear.
 *
 * The first Jacobians of a solve are always evaluated, since the caller's data may have changed. If in the
 * past they have then stayed the same, they are carried from point to point for as long as they predict the
 * values: those of the row with the largest residual, and of a sample that goes round all the rows. Wrong
 * Jacobians can only slow a solve, since its verdict rests on the values. */
#ifndef NCP_PROBLEM_LINEARITY_H
#define NCP_PROBLEM_LINEARITY_H

#include "problem/problem.h"

/* Takes note of whether the Jacobians at two points of one solve were the same. */
void ncp_note_linearity(ncp_problem *problem, bool same);

/* Whether the problem is declared linear, or its Jacobians have kept repeating on this process. */
bool ncp_seems_affine(const ncp_problem *problem);

/* True if the Jacobians, which are those at `from`, now count as those at `to`. */
bool ncp_carry_jacobians(ncp_problem *problem, const ncp_point *from, const ncp_point *to);

/* Makes the next ncp_evaluate_jacobians() call the callbacks if the Jacobians were only carried. */
void ncp_distrust_carried_jacobians(ncp_problem *problem);

#endif
