/* SNESSolve(): runs the core on the SNES's callbacks until the SNES has a reason to end. */
#ifndef NCP_PETSC_SNES_SOLVE_H
#define NCP_PETSC_SNES_SOLVE_H

#include "petsc/snes/state.h"

PetscErrorCode ncp_snes_solve(SNES snes);

#endif
