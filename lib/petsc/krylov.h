/* libncp's Newton systems in a KSP.
 *
 * A row with one entry, as a pair at its bound has, fixes an unknown. That unknown is solved for here and its
 * column is cleared, so a symmetric Jacobian gives a symmetric matrix, with one pattern for every active
 * set. */
#ifndef NCP_PETSC_KRYLOV_H
#define NCP_PETSC_KRYLOV_H

#include "layout.h"
#include "pivots.h"

typedef struct {
    ncp_layout *layout;
    KSP ksp;
    bool configured;  /* the KSP has read its options */
    bool keeps_order; /* the caller chose the preconditioner for the rows as they stand */
    PetscInt block_size;
    MatNullSpace near_null_space; /* the caller's, or NULL */
    PetscInt *place;              /* of each row in the matrix */

    ncp_local_rows rows; /* the core's */
    Mat matrix;
    bool spoilt; /* a factorisation has failed, which PETSc remembers until it gets another Mat */
    Vec rhs, solution;
    double *entries; /* those of `matrix`, in the order of `rows` */
    double *pivot;   /* for each column, the entry that fixes it, or 0 */
    double *work;    /* one for each column */

    PetscInt iterations, failures; /* of the KSP, until the caller clears them */
} ncp_krylov;

PetscErrorCode ncp_krylov_create(ncp_krylov *krylov, ncp_layout *layout);
PetscErrorCode ncp_krylov_destroy(ncp_krylov *krylov);

/* Works with a KSP that is set up for these unknowns and rows, and for a matrix like `model`. */
PetscErrorCode ncp_krylov_adopt(ncp_krylov *krylov, KSP ksp, Mat model);

ncp_linear_solver ncp_krylov_callbacks(ncp_krylov *krylov);

#endif
