/* Calls the caller's value callbacks, in the promised order, and checks what they give. */
#ifndef NCP_PROBLEM_EVALUATE_H
#define NCP_PROBLEM_EVALUATE_H

#include "problem/problem.h"

/* Fills f, g and the residual from point->x. Fails with NCP_DOMAIN or NCP_STOPPED, and the residual is then
 * infinite. */
ncp_status ncp_evaluate(ncp_problem *problem, ncp_point *point);

/* The first row that has the residual of an evaluated point; -1 on a process that has none. */
ncp_index ncp_worst_row(const ncp_problem *problem, const ncp_point *point);

/* Shows the value callbacks an evaluated point again, unless it is the one that they saw last. */
ncp_status ncp_revisit(ncp_problem *problem, ncp_point *point);

/* A distributed solver calls every callback even after one has failed or where it has no rows, since
 * callbacks may be collective. */
bool ncp_callback_is_due(const ncp_problem *problem, ncp_part part, ncp_callback callback, ncp_status so_far);

/* Runs one of a part's callbacks in the host's floating-point environment. */
int ncp_call(const ncp_problem *problem, ncp_part part, ncp_callback callback, const double *x, double *out);

/* The status after a callback of this `kind`, "value" or "Jacobian", has returned `code`. */
ncp_status ncp_read_return_code(ncp_context *context, int code, const char *kind, ncp_part part,
                                ncp_status so_far);

#endif
