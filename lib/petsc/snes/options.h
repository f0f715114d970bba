/* libncp's options as -snes_ncp_NAME. */
#ifndef NCP_PETSC_SNES_OPTIONS_H
#define NCP_PETSC_SNES_OPTIONS_H

#include "petsc/snes/state.h"

/* The type's `setfromoptions`. PETSc's macros need this name for the second argument. */
PetscErrorCode ncp_snes_read_options(SNES snes, ncp_option_items PetscOptionsObject);

PetscErrorCode ncp_snes_view_options(SNES snes, PetscViewer viewer);

/* Hands them to the solver, unless it has them. */
PetscErrorCode ncp_snes_give_options(SNES snes);

/* Sets the core's two tolerances, unless options have. */
void ncp_snes_give_tolerances(SNES snes, double absolute, double relative);

#endif
