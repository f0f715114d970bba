/* The state of the SNES type "ncp", which poses a SNES's function, Jacobian and bounds as a box problem.
 *
 * A SNES type cannot be written without PETSc's private header. We take from it only what has no public
 * function: `data`, `ops`, the three flags that describe a type, the bounds (xl, xu, usersetbounds), the
 * test's context (cnvP), the two domain errors, the default of max_its, what a type must report (xnorm,
 * ynorm, linear_its, numLinearSolveFailures) and SNESLogConvergenceHistory(). */
#ifndef NCP_PETSC_SNES_STATE_H
#define NCP_PETSC_SNES_STATE_H

#include "petsc/share.h"

#include <petsc/private/snesimpl.h>

enum { NCP_SNES_MOST_OPTIONS = 32, NCP_SNES_VALUE_SIZE = 128 };

typedef struct {
    /* The values of -snes_ncp_NAME, in the order of ncp_describe_option(); empty where none is given. */
    char value[NCP_SNES_MOST_OPTIONS][NCP_SNES_VALUE_SIZE];
    PetscBool log, vi_monitor;
    bool given;        /* the core has these values */
    bool replace_test; /* one of libncp's tolerances is among them, and takes the place of the SNES's test */
    double most_iterations; /* max_iterations, which the core would count anew in each of its runs */
} ncp_snes_options;

/* Every place in which the Jacobian has had an entry, in sorted CSR with global columns. */
typedef struct {
    ncp_int *start, *column;
    /* The Mat that was last seen to have exactly these places, and the state of its pattern then. */
    PetscObjectId mat;
    PetscObjectState mat_state;
} ncp_snes_pattern;

/* Of the SNESSolve() in progress, which may take several runs of the core. */
typedef struct {
    Vec solution, function;        /* the SNES's */
    bool has_values;               /* `function` holds F(solution) */
    bool has_jacobian;             /* and the SNES's matrices hold F'(solution) */
    bool starts_run;               /* the core has not yet evaluated a point in this run */
    bool outgrown;                 /* on this rank the Jacobian has an entry outside the pattern */
    PetscErrorCode error;          /* the first that the program's callbacks gave on this rank */
    SNESConvergedReason undefined; /* why the latest point outside the domain was so */

    PetscInt iterates;                /* those that the monitors have seen */
    double first_norm, largest_entry; /* the first iterate's residual norm; the latest one's largest entry */
    /* What the SNES says of the latest iterate while the core goes on, as iterate.h explains. */
    SNESConvergedReason pending_success, pending_limit;
    bool confirmed; /* the core has called an iterate a solution */
} ncp_snes_progress;

typedef struct {
    ncp_snes_options options;
    /* From the set-up until a reset: the latest iterate, and the core's x. */
    Vec iterate, point;
    /* From the first solve until a reset. */
    ncp_petsc *solver;
    ncp_snes_pattern pattern;
    ncp_snes_progress progress;
} ncp_snes;

static inline ncp_snes *ncp_snes_of(SNES snes) {
    return snes->data;
}

/* Turns a refusal by the solver into PETSc's error. */
#define NCP_SNES_CALL(snes, solver, call)                                                                    \
    PetscCheck((call) == NCP_OK, PetscObjectComm((PetscObject)(snes)), PETSC_ERR_ARG_WRONG, "%s",            \
               ncp_petsc_message(solver))

#endif
