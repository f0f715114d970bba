/* A SNES's bounds: from vectors, from a function or from its DM. */
#ifndef NCP_PETSC_SNES_BOUNDS_H
#define NCP_PETSC_SNES_BOUNDS_H

#include "petsc/snes/state.h"

/* The composed functions through which bounds arrive. */
PetscErrorCode ncp_snes_set_bounds(SNES snes, Vec lower, Vec upper);
PetscErrorCode ncp_snes_set_bounds_function(SNES snes, PetscErrorCode (*compute)(SNES, Vec, Vec));

/* Fills in snes->xl and snes->xu, unless the program has given them as vectors. */
PetscErrorCode ncp_snes_compute_bounds(SNES snes);

/* Hands those to the solver, if they differ from the ones that it has. */
PetscErrorCode ncp_snes_give_bounds(SNES snes);

#endif
