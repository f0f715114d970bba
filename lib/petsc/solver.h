/* The distributed solver, and how its ranks come to one status. */
#ifndef NCP_PETSC_SOLVER_H
#define NCP_PETSC_SOLVER_H

#include "krylov.h"

enum { NCP_PETSC_MESSAGE_SIZE = 600 };

/* The `user` of a callback that the core sees. */
typedef struct {
    ncp_petsc *solver;
    ncp_petsc_part given; /* without its pattern */
} ncp_petsc_function;

struct ncp_petsc {
    ncp_solver *core;
    ncp_int pairs;
    PetscMPIInt rank;
    ncp_layout layout;
    ncp_krylov krylov;
    ncp_petsc_function function[3];
    double *point; /* the latest x, with its ghosts; NULL until there is a problem */
    /* What the core has, to put back when another rank refuses its own. */
    double *bounds[2], *scales[4];
    char message[NCP_PETSC_MESSAGE_SIZE];
};

/* Sets this rank's message, and returns NCP_BAD_INPUT. */
ncp_status ncp_petsc_refuse(ncp_petsc *solver, const char *format, ...) PETSC_ATTRIBUTE_FORMAT(2, 3);

/* Likewise with NCP_NO_MEMORY. */
ncp_status ncp_petsc_no_memory(ncp_petsc *solver);

/* Takes this rank's message from the core, or from PETSc. */
ncp_status ncp_petsc_from_core(ncp_petsc *solver, ncp_status status);
ncp_status ncp_petsc_from_petsc(ncp_petsc *solver, PetscErrorCode error);

/* Collective: gives every rank the status and message of the first that knows the cause of a failure. */
ncp_status ncp_petsc_agree(ncp_petsc *solver, ncp_status status);

/* Collective: whether all ranks give the same number. */
bool ncp_petsc_alike(ncp_petsc *solver, double value);

static inline ncp_int ncp_petsc_rows(const ncp_petsc *solver, ncp_part part) {
    return part == NCP_H ? solver->layout.own - solver->pairs : solver->pairs;
}

#endif
