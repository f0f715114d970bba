/* The SNES type "ncp": a SNES's function, Jacobian and bounds as a box problem for ncp_petsc. */
#ifndef NCP_PETSC_SNES_H
#define NCP_PETSC_SNES_H

#include "solver.h"

#include <petsc/private/snesimpl.h>

enum { NCP_SNES_MOST_OPTIONS = 32, NCP_SNES_VALUE_SIZE = 128 };

/* Every place in which the Jacobian has had an entry, in sorted CSR with global columns. */
typedef struct {
    ncp_int *start, *column;
} ncp_snes_pattern;

typedef struct {
    /* The values of -snes_ncp_NAME, in the order of ncp_describe_option(); empty where none is given. */
    char option[NCP_SNES_MOST_OPTIONS][NCP_SNES_VALUE_SIZE];
    PetscBool log, vi_monitor;

    /* From the first solve until a reset. */
    ncp_petsc *solver;
    ncp_snes_pattern pattern;

    /* Of the solve in progress, which may take several runs of the core. */
    PetscBool has_reported;
    PetscBool starts_anew; /* the monitors have not seen the start of this run */
    PetscBool outgrown;
    PetscErrorCode error;          /* the first that the program's callbacks gave on this rank */
    SNESConvergedReason undefined; /* why the latest point outside the domain was so */
} ncp_snes;

/* The value of -snes_ncp_NAME, or NULL. */
const char *ncp_snes_option(const ncp_snes *self, const char *name);

static inline bool ncp_snes_has_own_test(const ncp_snes *self) {
    return ncp_snes_option(self, "tolerance") || ncp_snes_option(self, "relative_tolerance");
}

PetscErrorCode ncp_snes_solve(SNES snes);

/* The composed functions through which bounds arrive. */
PetscErrorCode ncp_snes_set_bounds(SNES snes, Vec lower, Vec upper);
PetscErrorCode ncp_snes_set_bounds_function(SNES snes, PetscErrorCode (*compute)(SNES, Vec, Vec));

/* Fills in snes->xl and snes->xu, unless the program has given them as vectors. */
PetscErrorCode ncp_snes_compute_bounds(SNES snes);

/* Hands those to the solver. */
PetscErrorCode ncp_snes_give_bounds(SNES snes);

/* Adds the places of the Jacobian's entries to the pattern; only the diagonal before it is first
 * assembled. */
PetscErrorCode ncp_snes_grow_pattern(SNES snes, ncp_snes_pattern *pattern);
PetscErrorCode ncp_snes_free_pattern(ncp_snes_pattern *pattern);

/* Copies the Jacobian's entries to their places. `outgrown`: one that is not zero has none on this rank. */
PetscErrorCode ncp_snes_read_jacobian(SNES snes, const ncp_snes_pattern *pattern, double *entries,
                                      PetscBool *outgrown);

/* The test that stands in for SNESConvergedDefault(). */
PetscErrorCode ncp_snes_converged(SNES snes, PetscInt iteration, PetscReal x_norm, PetscReal step_norm,
                                  PetscReal norm, SNESConvergedReason *reason, void *context);

/* Makes an iterate the SNES's own, calls its monitors, and sets snes->reason if it should end there. */
PetscErrorCode ncp_snes_report(SNES snes, const ncp_progress *progress);

/* Copies x and the core's values there to the SNES's solution and function, and sets its norms. */
PetscErrorCode ncp_snes_show_point(SNES snes, const double *x);

/* Turns a refusal by the solver into PETSc's error. */
#define NCP_SNES_CALL(snes, solver, call)                                                                    \
    PetscCheck((call) == NCP_OK, PetscObjectComm((PetscObject)(snes)), PETSC_ERR_ARG_WRONG, "%s",            \
               ncp_petsc_message(solver))

#endif
