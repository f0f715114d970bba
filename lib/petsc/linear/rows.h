/* What passes between the core's Newton matrix and the smaller one that the KSP gets. */
#ifndef NCP_PETSC_LINEAR_ROWS_H
#define NCP_PETSC_LINEAR_ROWS_H

#include "petsc/layout.h"

/* This rank's rows of the Newton matrix, borrowed from the core: CSR with sorted columns, of which those from
 * `rows` on are ghosts. */
typedef struct {
    PetscInt rows;
    const ncp_int *start, *column;
    const double *value;
} ncp_local_rows;

/* What new values of those rows have done to the KSP's matrix. It is the same on all ranks. */
typedef enum {
    NCP_MATRIX_SAME,
    NCP_MATRIX_NEW_VALUES,
    NCP_MATRIX_NEW_ROWS, /* rows have changed so much that an old preconditioner is of no use */
    NCP_MATRIX_NEW_MAT   /* it is another Mat, perhaps of another size */
} ncp_matrix_change;

#endif
