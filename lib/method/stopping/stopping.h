/* The stopping test, which every iterate of every method takes.
 *
 * The caller's test on the residual comes first. It depends on the units, so a point that passes it is
 * certain only if the estimate of its relative error is small too. That estimate is the larger of the
 * backward error and of what the latest step predicts for the next: its size times the ratio of the last two
 * residuals. */
#ifndef NCP_METHOD_STOPPING_STOPPING_H
#define NCP_METHOD_STOPPING_STOPPING_H

#include "method/run.h"

/* On the trial point, where a step from the current point has led. It may move the trial point, and call the
 * callbacks. */
ncp_status ncp_judge_step(ncp_run *run, ncp_verdict *verdict);

/* On a trial point that no step has led to. The Jacobians are those at that point. */
ncp_verdict ncp_judge_start(ncp_run *run);

/* On a trial point that is the answer of the previous solve, which had this estimate of its error. */
ncp_verdict ncp_judge_again(const ncp_run *run, double error);

/* With the current point in doubt: whether the trial point is much better in the rows that cause the doubt.
 */
bool ncp_lessens_doubt(const ncp_run *run);

/* Whether the current point is a better answer than the best one so far. */
bool ncp_beats_best(const ncp_run *run);

/* On all processes. Always true where F is a function. */
bool ncp_is_within_bounds(const ncp_problem *problem, const double *x);

#endif
