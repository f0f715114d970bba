/* The moves of an iteration, in their order: linearise, solve for a step, try a point, accept it. */
#ifndef NCP_METHOD_STEP_H
#define NCP_METHOD_STEP_H

#include "method/run.h"

/* Begins an iteration: checks the limits, and evaluates the Jacobians at the current point. */
ncp_status ncp_run_linearize(ncp_run *run);

/* Makes the rows those of Newton-min at the current point, in the run's scaling. */
void ncp_run_select_rows(ncp_run *run);

/* The share of all rows that are free in the active set. */
double ncp_run_free_share(const ncp_run *run);

/* The sum of the rows' residuals at the current point, in the run's scaling. While a front advances it falls,
 * although the largest residual stays as it is. */
double ncp_run_total_residual(const ncp_run *run);

typedef struct {
    double tolerance; /* relative; 0 asks for an exact solve */
    bool shifted;     /* rows of H have a ratio too */
    bool definite;    /* NCP_SINGULAR is wanted if the symmetric matrix is not positive definite */
} ncp_step_request;

/* The share of the residual that an exact Newton step should leave, so that a linear solve need do no better:
 * the square of the latest such share once the active set has settled, and 1 before (Eisenstat and Walker).
 */
double ncp_run_expected_fall(const ncp_run *run);

/* The relative tolerance for the linear solve of an inexact Newton step: `wanted`, or a looser one if that
 * already ends the solve with a digit to spare. */
double ncp_forcing_term(const ncp_run *run, double wanted);

/* With fewer than three digits, the errors of a step that no search guards mislead the next active set. */
#define NCP_USUAL_FORCING 1e-3

/* A search accepts this share of the fall that the slope promises (Armijo). Any small one does. */
#define NCP_ARMIJO 1e-4

/* Solves the rows for the step. */
ncp_status ncp_run_solve_rows(ncp_run *run, ncp_step_request request);

/* Evaluates the trial point current + length * step. It is moved inside the bounds if `project` or
 * keep_bounds says so, or if it would otherwise pass for a solution outside them. */
ncp_status ncp_run_try(ncp_run *run, double length, bool project);

/* Evaluates the Jacobians at the trial point, unless its residual may end the solve. Only then is it known to
 * be in the domain. */
ncp_status ncp_run_linearize_trial(ncp_run *run);

/* Both of those, halving *length until the point is in the domain. */
ncp_status ncp_run_try_in_domain(ncp_run *run, double *length, bool project);

/* Between trying a point under keep_bounds and accepting it: replaces the step by what the projection has cut
 * off, for the next choice of the active set. */
void ncp_run_note_overshoot(ncp_run *run, double length);

/* Ends an iteration at the trial point. NCP_ROUNDOFF if its residual is round-off, and NCP_STALLED if the
 * method has spent enough on points with a small residual that are not certain. */
ncp_status ncp_run_accept(ncp_run *run, double length);

/* Makes the evaluated trial point the current one, with this verdict, without counting an iteration. */
void ncp_run_jump(ncp_run *run, ncp_verdict verdict);

/* Likewise for x, which may be the trial point's. With `project` it is first moved inside the bounds. */
ncp_status ncp_run_move(ncp_run *run, const double *x, bool project);

/* Goes on in units that balance the Jacobians at the current point and, `with_values`, its values too. */
ncp_status ncp_run_rescale(ncp_run *run, bool with_values);

/* Tells the log and the monitor of the current point. */
void ncp_run_report(ncp_run *run, double length);

/* NCP_OK unless the monitor, max_iterations or time_limit ends the solve. */
ncp_status ncp_run_check_limits(ncp_run *run);

#endif
