/* A square Mat of dense blocks whose entries we write in place, since MatSetValues() would cost more than
 * several Krylov steps. It is AIJ for blocks of size 1, and BAIJ with column-major blocks otherwise. */
#ifndef NCP_PETSC_LINEAR_BLOCK_MATRIX_H
#define NCP_PETSC_LINEAR_BLOCK_MATRIX_H

#include "petsc/layout.h"

/* Calls kernel(size, ...) with a constant for the usual sizes, so that the compiler unrolls its loops. */
#define NCP_BLOCK_KERNEL static inline __attribute__((always_inline))
#define NCP_WITH_BLOCK_SIZE(size, kernel, ...)                                                               \
    ((size) == 1 ? kernel(1, __VA_ARGS__) : (size) == 2 ? kernel(2, __VA_ARGS__) : kernel(size, __VA_ARGS__))

/* CSR of blocks, with sorted columns. */
typedef struct {
    PetscInt *start, *column;
    double *value;
} ncp_block_rows;

typedef struct {
    MPI_Comm comm;
    PetscInt size;               /* of a block */
    PetscInt first, rows, total; /* this rank has the block rows first <= i < first + rows */
    /* PETSc keeps a rank's own columns, counted from `first`, apart from the others, which count from 0. */
    ncp_block_rows own, foreign;
    PetscInt *lent_columns; /* a copy of foreign.column, which MPIAIJ renumbers */
    Mat mat;
} ncp_block_matrix;

/* Collective. Shares out the rows, so that the caller can number the columns. */
PetscErrorCode ncp_petsc_block_matrix_create(ncp_block_matrix *matrix, MPI_Comm comm, PetscInt size,
                                             PetscInt rows);

/* Accepts a zeroed struct, and leaves one. */
PetscErrorCode ncp_petsc_block_matrix_destroy(ncp_block_matrix *matrix);

/* A slot is the position of a block: k for own.value, -2 - k for foreign.value. */
enum { NCP_NO_SLOT = -1 };

/* Collective. Makes the Mat, of zeros, with the diagonal and the blocks that a CSR pattern lists. `slot`
 * brings their global columns, in any order and with repeats, and gets their slots. NCP_NO_SLOT is skipped.
 */
PetscErrorCode ncp_petsc_block_matrix_set_pattern(ncp_block_matrix *matrix, const PetscInt *start,
                                                  PetscInt *slot);

static inline double *ncp_block_at(const ncp_block_matrix *matrix, PetscInt slot) {
    const ptrdiff_t area = (ptrdiff_t)matrix->size * matrix->size;
    return slot >= 0 ? matrix->own.value + area * slot : matrix->foreign.value + area * (-2 - slot);
}

static inline void ncp_block_row_zero(const ncp_block_matrix *matrix, PetscInt i) {
    const ptrdiff_t area = (ptrdiff_t)matrix->size * matrix->size;
    for (ptrdiff_t k = area * matrix->own.start[i]; k < area * matrix->own.start[i + 1]; k++)
        matrix->own.value[k] = 0;
    for (ptrdiff_t k = area * matrix->foreign.start[i]; k < area * matrix->foreign.start[i + 1]; k++)
        matrix->foreign.value[k] = 0;
}

/* Collective. Tells PETSc that the entries have been written. */
PetscErrorCode ncp_petsc_block_matrix_assemble(const ncp_block_matrix *matrix);

/* Collective. Writes the entries to an AIJ matrix, which it makes if *copy is NULL. */
PetscErrorCode ncp_petsc_block_matrix_copy_to_aij(const ncp_block_matrix *matrix, Mat *copy);

#endif
