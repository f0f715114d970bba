/* Aggregation multigrid across ranks, as a PCSHELL on PETSc's matrices and direct solver.
 *
 * P copies each aggregate's unknowns to its nodes, and the coarse matrix is P' A P: sums of blocks, also of
 * those between ranks. The first matrix decides the aggregates, so a later one costs those sums and the
 * factors, a few Krylov steps in all, where the set-up of GAMG or hypre costs more than the solve. */
#ifndef NCP_PETSC_LINEAR_MULTIGRID_H
#define NCP_PETSC_LINEAR_MULTIGRID_H

#include "petsc/linear/block_matrix.h"

/* Makes `pc` this preconditioner, for the Mat that `matrix` has at each set-up. */
PetscErrorCode ncp_petsc_multigrid_install(PC pc, const ncp_block_matrix *matrix);

/* Whether `pc` is still that, and not another that the caller or an option chose. */
PetscErrorCode ncp_petsc_multigrid_is_installed(PC pc, bool *installed);

#endif
