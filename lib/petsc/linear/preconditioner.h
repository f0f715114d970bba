/* What a preconditioner that the program chose needs, or allows, of a matrix that we make. */
#ifndef NCP_PETSC_LINEAR_PRECONDITIONER_H
#define NCP_PETSC_LINEAR_PRECONDITIONER_H

#include "petsc/layout.h"

/* Makes it ready for an AIJ matrix, though it has read its options for one like `model`. */
PetscErrorCode ncp_petsc_preconditioner_expect_aij(PC pc, Mat model);

/* PCMG must form its coarse matrices from ours: a discretisation on a coarser grid knows no active set. */
PetscErrorCode ncp_petsc_preconditioner_use_galerkin(PC pc);

/* Whether it knows nothing on this rank of the unknowns' numbers or meaning, so that some may be left out. */
PetscErrorCode ncp_petsc_preconditioner_takes_any_size(PC pc, bool *takes);

PetscErrorCode ncp_petsc_preconditioner_is_klu(PC pc, bool *is_klu);

#endif
