/* The state that all methods share during a solve. step.h has the moves that they make on it. */
#ifndef NCP_METHOD_RUN_H
#define NCP_METHOD_RUN_H

#include "method/names.h"
#include "method/stopping/backward_error.h"
#include "method/structure.h"
#include "problem/evaluate.h"
#include "problem/jacobian.h"
#include "system/damped.h"
#include "system/system.h"

/* The caller's own parts; a NULL first callback means that there is none. */
typedef struct {
    ncp_monitor monitor;
    void *monitor_user;
    ncp_step_limiter step_limiter;
    void *step_limiter_user;
    ncp_c_function c_function;
    ncp_linear_solver linear_solver;
} ncp_hooks;

/* What the stopping test says of a point. */
typedef struct {
    enum { NCP_UNSOLVED, NCP_WITHIN_ROUNDOFF, NCP_WITHIN_TOLERANCE } residual;
    double error;          /* estimate of the relative error in x; INFINITY if unsolved */
    double backward_error; /* which is part of that */
    bool certain;          /* the estimate is small enough to stop */
} ncp_verdict;

/* What method=auto remembers of the earlier solves. */
typedef struct {
    ncp_method winner; /* the latest that succeeded after others had failed */
    double credit;     /* iterations that it may take before those others are tried again */
    bool nonconvex;    /* a symmetric Newton matrix was not positive definite */
} ncp_memory;

typedef struct {
    ncp_problem *problem;
    ncp_context *context;
    ncp_hooks hooks;

    /* Kept from solve to solve. */
    ncp_arena arena;
    ncp_point points[3];
    ncp_point spare; /* for the stopping test */
    ncp_rows rows;   /* after each accepted point, those of Newton-min */
    ncp_active_set active;
    double *start, *step;
    double *saved;                 /* a vector that a method keeps from step to step */
    ncp_system *system[2];         /* without and with room to shift the equations; made when first needed */
    ncp_damped *damped;            /* likewise */
    struct ncp_lemke_space *lemke; /* likewise, in the arena */
    struct ncp_principal_space *principal;
    ncp_scaling automatic; /* written by ncp_run_rescale() */
    ncp_error_gauge gauge;
    ncp_problem_structure structure;
    bool structure_is_in_question; /* a method that it called for has failed */
    ncp_memory memory;

    /* Of this solve. `best` may be `current`, and is NULL until a point has been evaluated. */
    ncp_point *current, *trial, *best;
    ncp_method method; /* the one in use */
    ncp_verdict verdict, best_verdict;
    const ncp_scaling *scaling; /* the units that the method in use works in */
    double target;              /* for the residual: the larger of the two tolerances */
    double start_residual;
    double previous_residual; /* before the latest step; 0 if no step has led to the current point */
    int doubts;           /* iterates of the method in use that had a small residual, but were not certain */
    ncp_int first_answer; /* the iteration at which a residual was first small */
    bool solved;          /* the current point is within the tolerance, and certain */
    bool overshot;        /* `step` holds how far the latest step would have gone past the bounds */
    bool stop_requested;
} ncp_run;

/* Makes the workspace for a prepared problem, unless it is there. */
ncp_status ncp_run_prepare(ncp_run *run);
void ncp_run_release(ncp_run *run);

/* Makes system[shifted], unless it is there. Release the systems when the linear solver changes. */
ncp_status ncp_run_need_system(ncp_run *run, bool shifted);
void ncp_run_release_systems(ncp_run *run);

static inline bool ncp_run_solved(const ncp_run *run) {
    return run->solved;
}

/* Reads the structure from the present Jacobians, unless it is known. */
static inline const ncp_problem_structure *ncp_run_structure(ncp_run *run) {
    if (!run->structure.known)
        run->structure = ncp_read_structure(run->problem);
    return &run->structure;
}

/* Whether the current point has a small residual, yet may be far from a solution. */
static inline bool ncp_run_in_doubt(const ncp_run *run) {
    return run->verdict.residual != NCP_UNSOLVED && !run->verdict.certain;
}

/* The caller's C-function or that of the option, or else built-in number `usual`. */
const ncp_c_function *ncp_run_c_function(const ncp_run *run, int usual);

#endif
