/* Takes the fixed unknowns out of a Newton system.
 *
 * A row whose only nonzero is d_j, as a pair at its bound has, fixes x_j = b_j / d_j. With X for those
 * unknowns and F for the free ones, what remains for the KSP is
 *
 *     A_FF x_F = b_F - A_FX x_X,
 *
 * which is symmetric if the Jacobian is. The KSP's matrix has a set of members that includes F. A fixed
 * member gets a row and a column of the identity, so that small changes of F leave the pattern as it is. */
#ifndef NCP_PETSC_LINEAR_FREE_SET_H
#define NCP_PETSC_LINEAR_FREE_SET_H

#include "petsc/linear/block_matrix.h"
#include "petsc/linear/rows.h"

typedef struct {
    ncp_layout *layout;
    ncp_block_matrix matrix;
    double scale;     /* of its entries, a power of two */
    bool may_shrink;  /* on this rank the members may be fewer than all unknowns */
    bool may_reorder; /* rows may change places to keep zeros off the diagonal */

    PetscInt *place;  /* for each row, the unknown on whose diagonal it stands */
    PetscInt *member; /* for each row of `matrix`, the row of the Newton matrix */
    PetscInt *slot;   /* in `matrix`, for each entry of those rows in turn */
    double *diagonal; /* of each member when the latest preconditioner was built; 0 for a fixed one */
    /* These have an entry for each own unknown and each ghost. */
    double *pivot;  /* d_j of a fixed unknown, else 0 */
    double *number; /* its column in `matrix`, or NCP_NO_SLOT */
    double *work;
} ncp_free_set;

/* `diagonal` is that of ncp_petsc_problem. */
PetscErrorCode ncp_petsc_free_set_create(ncp_free_set *set, ncp_layout *layout, const ncp_int *diagonal);
PetscErrorCode ncp_petsc_free_set_destroy(ncp_free_set *set);

/* The rest is collective. This writes `matrix`, and makes it anew if it is missing or its members do not fit.
 * `lags`: the preconditioner is kept unless the change is at least NCP_MATRIX_NEW_ROWS. */
PetscErrorCode ncp_petsc_free_set_reduce_matrix(ncp_free_set *set, const ncp_local_rows *a, bool lags,
                                                ncp_matrix_change *change);

/* The KSP's right-hand side for A x = b or A' x = b, and then x from the KSP's solution. */
void ncp_petsc_free_set_reduce_rhs(const ncp_free_set *set, const ncp_local_rows *a, const double *b,
                                   bool transposed, double *rhs);
void ncp_petsc_free_set_expand(const ncp_free_set *set, const ncp_local_rows *a, const double *b,
                               bool transposed, const double *solution, double *x);

#endif
