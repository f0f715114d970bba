/* The state that all methods share during a solve, and the moves that they make on it. */
#ifndef NCP_METHOD_RUN_H
#define NCP_METHOD_RUN_H

#include "problem/evaluate.h"
#include "problem/jacobian.h"
#include "system/damped.h"
#include "system/system.h"

/* The caller's own parts; a NULL first callback means that there is none. */
typedef struct {
    ncp_monitor monitor;
    void *monitor_user;
    ncp_c_function c_function;
    ncp_linear_solver linear_solver;
} ncp_hooks;

typedef struct {
    ncp_problem *problem;
    ncp_context *context;
    ncp_hooks hooks;

    /* Kept from solve to solve. */
    ncp_arena arena;
    ncp_point points[3];
    ncp_rows rows; /* after each accepted point, those of Newton-min */
    ncp_active_set active;
    double *start, *step;
    double *saved;         /* a vector that a method keeps from step to step */
    ncp_system *system[2]; /* without and with room to shift the equations; made when first needed */
    ncp_damped *damped;    /* likewise */
    ncp_scaling automatic; /* written by ncp_run_rescale() */

    /* Of this solve. `best` may be `current`, and is NULL until a point has been evaluated. */
    ncp_point *current, *trial, *best;
    const ncp_scaling *scaling; /* the units that the method in use works in */
    double target, start_residual, began;
    int visits_to_floor;
    bool stop_requested;
} ncp_run;

/* Makes the workspace for a prepared problem, unless it is there. */
ncp_status ncp_run_prepare(ncp_run *run);
void ncp_run_release(ncp_run *run);

/* Makes system[shifted], unless it is there. Release the systems when the linear solver changes. */
ncp_status ncp_run_need_system(ncp_run *run, bool shifted);
void ncp_run_release_systems(ncp_run *run);

static inline bool ncp_run_solved(const ncp_run *run) {
    return run->current->residual <= run->target;
}

/* The caller's C-function or that of the option, or else built-in number `usual`. */
const ncp_c_function *ncp_run_c_function(const ncp_run *run, int usual);

/* Whether the work so far is small enough to spend more on a long shot. It counts work, not time, so that
 * runs repeat. */
bool ncp_run_is_cheap(ncp_run *run);

/* Begins an iteration: checks the limits, and evaluates the Jacobians at the current point. */
ncp_status ncp_run_linearize(ncp_run *run);

/* Solves the rows for the step, to a relative `tolerance`. `shifted` says that rows of H have a ratio. */
ncp_status ncp_run_solve_rows(ncp_run *run, double tolerance, bool shifted);

/* Evaluates the trial point current + length * step, moved inside the bounds if `project` or keep_bounds says
 * so. */
ncp_status ncp_run_try(ncp_run *run, double length, bool project);

/* A trial point can be accepted if it is a solution, or if its Jacobians are defined. */
ncp_status ncp_run_check_trial(ncp_run *run);

/* Both of those, shortening *length until the point is in the domain. */
ncp_status ncp_run_try_in_domain(ncp_run *run, double *length);

/* Makes the evaluated trial point the current one, without counting an iteration. */
void ncp_run_jump(ncp_run *run);

/* Makes x, which may be the trial point's, the current point, without counting an iteration. */
ncp_status ncp_run_move(ncp_run *run, const double *x);

/* Goes on in units that balance the Jacobians at the current point and, `with_values`, its values too. */
ncp_status ncp_run_rescale(ncp_run *run, bool with_values);

/* Tells the log and the monitor of the current point. */
void ncp_run_report(ncp_run *run, double length);

/* Ends an iteration at the trial point. NCP_ROUNDOFF if no iteration can do better. */
ncp_status ncp_run_accept(ncp_run *run, double length);

#endif
