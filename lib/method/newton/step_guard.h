/* Guards Newton steps unknown by unknown, for scalar transport laws. With m the previous move,
 *
 *     d_j <- -m_j / 2                                  if d_j would undo more than half of m_j,
 *     d_j <- median(-c max|x|, d_j, c max|x|)          otherwise.
 *
 * Newton's method cycles in the few cells that sit at an inflection or a kink of their flux. The last two
 * iterates then bracket the cell's root, and the first rule is a bisection. The second is for a dry cell,
 * whose linearisation has no outflow: it would take a flood that grows from step to step. */
#ifndef NCP_METHOD_NEWTON_STEP_GUARD_H
#define NCP_METHOD_NEWTON_STEP_GUARD_H

#include "method/run.h"

/* Starts zeroed, and again after any move that was no guarded step. */
typedef struct {
    bool is_engaged;         /* some step has failed to lower the residual */
    bool has_previous_point; /* in run->saved */
} ncp_step_guard;

/* Call it on each step before it is taken. Returns whether it has cut any unknown's step. */
bool ncp_guard_step(ncp_step_guard *guard, ncp_run *run);

#endif
