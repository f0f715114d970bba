/* The order of a rank's rows in PETSc's matrix. Its preconditioners do not pivot, and rows of H, F and G come
 * in no relation to the unknowns, so each row takes the place of an own unknown on which it depends. */
#ifndef NCP_PETSC_LINEAR_PIVOTS_H
#define NCP_PETSC_LINEAR_PIVOTS_H

#include "petsc/linear/rows.h"

/* Mends the permutation `place` where it puts a zero on the diagonal, as far as the own columns allow. */
PetscErrorCode ncp_petsc_mend_pivots(const ncp_local_rows *a, PetscInt *place, bool *moved);

#endif
