/* Incomplete block LU of a rank's own columns, in which only the pivots D differ from the matrix:
 *
 *     M = (D + L) D^-1 (D + U),     D_i = A_ii - sum over j < i of A_ij D_j^-1 A_ji,
 *
 * with L and U the matrix's own triangles. On five- and seven-point stencils that is ILU(0). PETSc's ILU(0)
 * copies the matrix, and took a quarter of the time of a Newton step. */
#ifndef NCP_PETSC_LINEAR_SMOOTHER_H
#define NCP_PETSC_LINEAR_SMOOTHER_H

#include "petsc/linear/block_matrix.h"

enum { NCP_SMOOTHER_LARGEST_BLOCK = 8 };

typedef struct {
    const ncp_block_matrix *matrix;
    PetscInt *diagonal; /* the slot of each A_ii */
    PetscInt *mirror;   /* for the slot of A_ij with j < i, that of A_ji or NCP_NO_SLOT */
    double *inverse;    /* of each pivot; not finite if that is singular */
} ncp_smoother;

PetscErrorCode ncp_petsc_smoother_create(ncp_smoother *smoother, const ncp_block_matrix *matrix);
PetscErrorCode ncp_petsc_smoother_destroy(ncp_smoother *smoother);

void ncp_petsc_smoother_factor(const ncp_smoother *smoother);

/* z += M^-1 (r - product), which overwrites `product`. */
void ncp_petsc_smoother_apply(const ncp_smoother *smoother, const double *r, double *product, double *z);

#endif
