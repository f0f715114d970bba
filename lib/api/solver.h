/* The object behind the public handle. */
#ifndef NCP_API_SOLVER_H
#define NCP_API_SOLVER_H

#include "method/sensitivity.h"
#include "problem/workspace.h"

struct ncp_solver {
    ncp_context context;
    ncp_problem problem;
    ncp_run run;
    ncp_solution solution;
    ncp_c_function given_c_function; /* the hook wraps it if its sign is the opposite of min's */
    bool busy;                       /* a callback of this solver may be running */
    bool holds_solution;             /* the run's current point solves the problem as it stands */
};

/* Begins each call that changes the solver: clears the message, or refuses a NULL or busy solver. */
ncp_status ncp_enter(ncp_solver *solver);

ncp_status ncp_check_part(ncp_solver *solver, ncp_part part);

/* Refuses an array, with an entry for each row of the part, that is not finite. */
ncp_status ncp_check_rows(ncp_solver *solver, const char *name, ncp_part part, const double *values);

/* Drops all that was derived from the problem's structure. */
void ncp_forget_structure(ncp_solver *solver);

#endif
