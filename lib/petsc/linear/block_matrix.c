#include "petsc/linear/block_matrix.h"

PetscErrorCode ncp_petsc_block_matrix_create(ncp_block_matrix *matrix, MPI_Comm comm, PetscInt size,
                                             PetscInt rows) {
    *matrix = (ncp_block_matrix){.comm = comm, .size = size, .rows = rows};
    PetscCallMPI(MPI_Scan(&rows, &matrix->first, 1, MPIU_INT, MPI_SUM, comm));
    PetscCallMPI(MPI_Allreduce(&rows, &matrix->total, 1, MPIU_INT, MPI_SUM, comm));
    matrix->first -= rows;
    return 0;
}

PetscErrorCode ncp_petsc_block_matrix_destroy(ncp_block_matrix *matrix) {
    PetscCall(MatDestroy(&matrix->mat));
    *matrix = (ncp_block_matrix){0};
    return 0;
}

/* The Mat may outlive this struct inside a KSP, so it owns the arrays and frees them. */
static PetscErrorCode give_to_mat(Mat mat, const char *name, void *array) {
    PetscContainer container = NULL;
    PetscCall(PetscContainerCreate(PETSC_COMM_SELF, &container));
    PetscCall(PetscContainerSetPointer(container, array));
    PetscCall(NCP_CONTAINER_FREES_POINTER(container));
    PetscCall(PetscObjectCompose((PetscObject)mat, name, (PetscObject)container));
    return PetscContainerDestroy(&container);
}

static bool is_own(const ncp_block_matrix *matrix, PetscInt column) {
    return column >= matrix->first && column < matrix->first + matrix->rows;
}

/* Writes the distinct columns of a row and its diagonal in increasing order. */
static PetscErrorCode sort_row(PetscInt diagonal, const PetscInt *column, PetscInt length, PetscInt *sorted,
                               PetscInt *count) {
    bool increasing = true;
    bool has_diagonal = false;
    PetscInt n = 0;
    for (PetscInt k = 0; k < length; k++) {
        if (column[k] == NCP_NO_SLOT || (n > 0 && column[k] == sorted[n - 1]))
            continue;
        increasing = increasing && (n == 0 || column[k] > sorted[n - 1]);
        has_diagonal = has_diagonal || column[k] == diagonal;
        sorted[n++] = column[k];
    }
    *count = n;
    if (increasing && has_diagonal)
        return 0;
    sorted[(*count)++] = diagonal;
    return PetscSortRemoveDupsInt(count, sorted);
}

/* Appends row i to both parts, and turns its `length` columns into slots. */
static PetscErrorCode add_row(const ncp_block_matrix *matrix, PetscInt i, PetscInt length, PetscInt *slot,
                              PetscInt *sorted, PetscInt *slot_of_sorted) {
    PetscInt count = 0;
    PetscInt own = matrix->own.start[i];
    PetscInt foreign = matrix->foreign.start[i];
    PetscCall(sort_row(matrix->first + i, slot, length, sorted, &count));
    for (PetscInt c = 0; c < count; c++)
        if (is_own(matrix, sorted[c])) {
            slot_of_sorted[c] = own;
            matrix->own.column[own++] = sorted[c] - matrix->first;
        } else {
            slot_of_sorted[c] = -2 - foreign;
            matrix->foreign.column[foreign++] = sorted[c];
        }
    matrix->own.start[i + 1] = own;
    matrix->foreign.start[i + 1] = foreign;
    for (PetscInt k = 0, c = 0; k < length; k++) {
        if (slot[k] == NCP_NO_SLOT)
            continue;
        if (c == count || sorted[c] != slot[k])
            PetscCall(PetscFindInt(slot[k], count, sorted, &c));
        slot[k] = slot_of_sorted[c++];
    }
    return 0;
}

/* All index arrays come in one allocation, which begins at own.start. */
static PetscErrorCode make_pattern(ncp_block_matrix *matrix, const PetscInt *start, PetscInt *slot) {
    const size_t rows = (size_t)matrix->rows;
    size_t own = rows;
    size_t foreign = 0;
    PetscInt longest = 0;
    for (PetscInt k = 0; k < start[rows]; k++) {
        own += is_own(matrix, slot[k]);
        foreign += slot[k] != NCP_NO_SLOT && !is_own(matrix, slot[k]);
    }
    for (size_t i = 0; i < rows; i++)
        longest = PetscMax(longest, start[i + 1] - start[i]);
    PetscCall(PetscMalloc1(2 * (rows + 1) + own + 2 * foreign, &matrix->own.start));
    matrix->foreign.start = matrix->own.start + rows + 1;
    matrix->own.column = matrix->foreign.start + rows + 1;
    matrix->foreign.column = matrix->own.column + own;
    matrix->lent_columns = matrix->foreign.column + foreign;
    matrix->own.start[0] = matrix->foreign.start[0] = 0;
    PetscInt *sorted = NULL;
    PetscInt *slot_of_sorted = NULL;
    PetscCall(PetscMalloc2(longest + 1, &sorted, longest + 1, &slot_of_sorted));
    for (PetscInt i = 0; i < matrix->rows; i++)
        PetscCall(add_row(matrix, i, start[i + 1] - start[i], slot + start[i], sorted, slot_of_sorted));
    return PetscFree2(sorted, slot_of_sorted);
}

static PetscErrorCode make_aij(ncp_block_matrix *matrix, bool serial) {
    ncp_block_rows *own = &matrix->own;
    ncp_block_rows *foreign = &matrix->foreign;
    const PetscInt rows = matrix->rows;
    PetscCall(PetscCalloc1((size_t)own->start[rows] + (size_t)foreign->start[rows] + 1, &own->value));
    foreign->value = own->value + own->start[rows];
    PetscCall(PetscArraycpy(matrix->lent_columns, foreign->column, foreign->start[rows]));
    if (serial)
        PetscCall(MatCreateSeqAIJWithArrays(matrix->comm, rows, rows, own->start, own->column, own->value,
                                            &matrix->mat));
    else
        PetscCall(MatCreateMPIAIJWithSplitArrays(matrix->comm, rows, rows, matrix->total, matrix->total,
                                                 own->start, own->column, own->value, foreign->start,
                                                 matrix->lent_columns, foreign->value, &matrix->mat));
    return give_to_mat(matrix->mat, "libncp values", own->value);
}

static PetscErrorCode preallocate(const ncp_block_matrix *matrix, MatType type, Mat *made) {
    const PetscInt rows = matrix->rows;
    PetscInt *own_length = NULL;
    PetscInt *foreign_length = NULL;
    PetscCall(PetscMalloc2(rows, &own_length, rows, &foreign_length));
    for (PetscInt i = 0; i < rows; i++) {
        own_length[i] = matrix->own.start[i + 1] - matrix->own.start[i];
        foreign_length[i] = matrix->foreign.start[i + 1] - matrix->foreign.start[i];
    }
    PetscCall(MatCreate(matrix->comm, made));
    PetscCall(MatSetSizes(*made, matrix->size * rows, matrix->size * rows, PETSC_DETERMINE, PETSC_DETERMINE));
    PetscCall(MatSetType(*made, type));
    PetscCall(MatXAIJSetPreallocation(*made, matrix->size, own_length, foreign_length, NULL, NULL));
    PetscCall(MatSetOption(*made, MAT_ROW_ORIENTED, PETSC_FALSE));
    return PetscFree2(own_length, foreign_length);
}

/* Sets one part's blocks in `target`: to its values or, before it has any, to zeros. */
static PetscErrorCode insert_part(const ncp_block_matrix *matrix, const ncp_block_rows *part, PetscInt offset,
                                  Mat target) {
    const size_t area = (size_t)matrix->size * (size_t)matrix->size;
    PetscInt longest = 0;
    PetscInt *column = NULL;
    double *zeros = NULL;
    for (PetscInt i = 0; i < matrix->rows; i++)
        longest = PetscMax(longest, part->start[i + 1] - part->start[i]);
    PetscCall(PetscCalloc2(longest, &column, area * (size_t)longest, &zeros));
    for (PetscInt i = 0; i < matrix->rows; i++) {
        const PetscInt row = matrix->first + i;
        const PetscInt length = part->start[i + 1] - part->start[i];
        for (PetscInt k = 0; k < length; k++)
            column[k] = offset + part->column[part->start[i] + k];
        PetscCall(MatSetValuesBlocked(target, 1, &row, length, column,
                                      part->value ? part->value + area * (size_t)part->start[i] : zeros,
                                      INSERT_VALUES));
    }
    return PetscFree2(column, zeros);
}

static PetscErrorCode insert_blocks(const ncp_block_matrix *matrix, Mat target) {
    PetscCall(insert_part(matrix, &matrix->own, matrix->first, target));
    PetscCall(insert_part(matrix, &matrix->foreign, 0, target));
    PetscCall(MatAssemblyBegin(target, MAT_FINAL_ASSEMBLY));
    return MatAssemblyEnd(target, MAT_FINAL_ASSEMBLY);
}

/* MatConvert() will not do: it takes an MPIBAIJ matrix apart, which moves the arrays that we write. */
PetscErrorCode ncp_petsc_block_matrix_copy_to_aij(const ncp_block_matrix *matrix, Mat *copy) {
    if (!*copy)
        PetscCall(preallocate(matrix, MATAIJ, copy));
    return insert_blocks(matrix, *copy);
}

/* The array stays where it is, since the pattern never changes. */
static PetscErrorCode find_values(Mat sequential, double **value) {
    double *lent = NULL;
    PetscCall(MatSeqBAIJGetArray(sequential, &lent));
    *value = lent;
    return MatSeqBAIJRestoreArray(sequential, &lent);
}

/* MPIBAIJ cannot be made from arrays, so here PETSc allocates the values. */
static PetscErrorCode make_baij(ncp_block_matrix *matrix, bool serial) {
    PetscCall(preallocate(matrix, MATBAIJ, &matrix->mat));
    PetscCall(insert_blocks(matrix, matrix->mat));
    Mat own = matrix->mat;
    Mat foreign = NULL;
    if (!serial) {
        PetscCall(MatMPIBAIJGetSeqBAIJ(matrix->mat, &own, &foreign, NULL));
        PetscCall(find_values(foreign, &matrix->foreign.value));
    }
    return find_values(own, &matrix->own.value);
}

PetscErrorCode ncp_petsc_block_matrix_set_pattern(ncp_block_matrix *matrix, const PetscInt *start,
                                                  PetscInt *slot) {
    PetscMPIInt ranks = 0;
    PetscCallMPI(MPI_Comm_size(matrix->comm, &ranks));
    PetscCall(make_pattern(matrix, start, slot));
    PetscCall((matrix->size == 1 ? make_aij : make_baij)(matrix, ranks == 1));
    PetscCall(give_to_mat(matrix->mat, "libncp pattern", matrix->own.start));
    /* These two spare each assembly its communication. */
    PetscCall(MatSetOption(matrix->mat, MAT_NO_OFF_PROC_ENTRIES, PETSC_TRUE));
    return MatSetOption(matrix->mat, MAT_NEW_NONZERO_LOCATION_ERR, PETSC_TRUE);
}

PetscErrorCode ncp_petsc_block_matrix_assemble(const ncp_block_matrix *matrix) {
    PetscCall(MatAssemblyBegin(matrix->mat, MAT_FINAL_ASSEMBLY));
    return MatAssemblyEnd(matrix->mat, MAT_FINAL_ASSEMBLY);
}
