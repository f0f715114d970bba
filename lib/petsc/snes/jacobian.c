#include "petsc/snes/jacobian.h"

/* The Jacobian as an AIJ matrix, for the caller to destroy; NULL before its first assembly. Where the
 * operator is matrix-free, the preconditioner's matrix stands for it. */
static PetscErrorCode get_entries(SNES snes, Mat *matrix) {
    Mat source = NULL;
    PetscBool yes = PETSC_FALSE;
    Mat candidates[2] = {NULL};
    *matrix = NULL;
    PetscCall(SNESGetJacobian(snes, &candidates[0], &candidates[1], NULL, NULL));
    for (int k = 0; k < 2 && !source; k++) {
        PetscCall(PetscObjectTypeCompareAny((PetscObject)candidates[k], &yes, MATMFFD, MATSHELL, ""));
        source = yes ? NULL : candidates[k];
    }
    PetscCheck(source, PetscObjectComm((PetscObject)snes), PETSC_ERR_SUP,
               "-snes_type ncp needs the Jacobian's entries: assemble a matrix, or use -snes_fd_color");
    PetscCall(MatAssembled(source, &yes));
    if (!yes)
        return 0;
    PetscCall(PetscObjectTypeCompareAny((PetscObject)source, &yes, MATSEQAIJ, MATMPIAIJ, ""));
    if (!yes)
        return MatConvert(source, MATAIJ, MAT_INITIAL_MATRIX, matrix);
    *matrix = source;
    return PetscObjectReference((PetscObject)source);
}

PetscErrorCode ncp_snes_free_pattern(ncp_snes_pattern *pattern) {
    pattern->mat = 0;
    return PetscFree2(pattern->start, pattern->column);
}

/* Appends row i of `grown`: the union of the old row and `count` sorted columns. */
static void merge_row(const ncp_snes_pattern *old, PetscInt i, PetscInt count, const PetscInt *column,
                      const ncp_snes_pattern *grown) {
    ncp_int next = grown->start[i];
    ncp_int k = old->start ? old->start[i] : 0;
    const ncp_int end = old->start ? old->start[i + 1] : 0;
    for (PetscInt c = 0; c < count || k < end;) {
        const ncp_int least =
            c < count && (k == end || column[c] < old->column[k]) ? column[c] : old->column[k];
        grown->column[next++] = least;
        c += c < count && column[c] == least;
        k += k < end && old->column[k] == least;
    }
    grown->start[i + 1] = next;
}

PetscErrorCode ncp_snes_grow_pattern(SNES snes, ncp_snes_pattern *pattern) {
    const ncp_layout *layout = &ncp_snes_of(snes)->solver->layout;
    Mat matrix = NULL;
    MatInfo info = {.nz_used = layout->own};
    ncp_snes_pattern grown = {0};
    PetscCall(get_entries(snes, &matrix));
    if (matrix)
        PetscCall(MatGetInfo(matrix, MAT_LOCAL, &info));
    const ncp_int room = (ncp_int)info.nz_used + (pattern->start ? pattern->start[layout->own] : 0);
    PetscCall(PetscCalloc2(layout->own + 1, &grown.start, room + 1, &grown.column));
    for (PetscInt i = 0; i < layout->own; i++) {
        const PetscInt row = layout->first + i;
        const PetscInt *column = &row;
        PetscInt count = 1;
        if (matrix)
            PetscCall(MatGetRow(matrix, row, &count, &column, NULL));
        merge_row(pattern, i, count, column, &grown);
        if (matrix)
            PetscCall(MatRestoreRow(matrix, row, &count, &column, NULL));
    }
    PetscCall(ncp_snes_free_pattern(pattern));
    *pattern = grown;
    return MatDestroy(&matrix);
}

/* For any pattern. `exact`: the matrix has the pattern's places and no others. */
static PetscErrorCode read_rows(Mat matrix, const ncp_layout *layout, const ncp_snes_pattern *pattern,
                                double *entries, bool *outgrown, bool *exact) {
    *exact = true;
    PetscCall(PetscArrayzero(entries, pattern->start[layout->own]));
    for (PetscInt i = 0; i < layout->own; i++) {
        PetscInt count = 0;
        const PetscInt *column = NULL;
        const PetscScalar *value = NULL;
        PetscCall(MatGetRow(matrix, layout->first + i, &count, &column, &value));
        ncp_int k = pattern->start[i];
        *exact = *exact && count == pattern->start[i + 1] - k;
        for (PetscInt c = 0; c < count; c++) {
            while (k < pattern->start[i + 1] && pattern->column[k] < column[c])
                k++;
            const bool found = k < pattern->start[i + 1] && pattern->column[k] == column[c];
            if (found)
                entries[k] = value[c];
            *exact = *exact && found;
            *outgrown = *outgrown || (!found && value[c] != 0);
        }
        PetscCall(MatRestoreRow(matrix, layout->first + i, &count, &column, &value));
    }
    return 0;
}

/* For a matrix with exactly the pattern's places. MPIAIJ keeps the rank's own columns and the others in two
 * arrays, each in the pattern's order. */
static PetscErrorCode read_arrays(Mat matrix, const ncp_layout *layout, const ncp_snes_pattern *pattern,
                                  double *entries) {
    const ncp_int count = pattern->start[layout->own];
    PetscBool is_split = PETSC_FALSE;
    Mat own = matrix;
    Mat foreign = NULL;
    const PetscScalar *own_values = NULL;
    const PetscScalar *foreign_values = NULL;
    PetscCall(PetscObjectTypeCompare((PetscObject)matrix, MATMPIAIJ, &is_split));
    if (is_split)
        PetscCall(MatMPIAIJGetSeqAIJ(matrix, &own, &foreign, NULL));
    PetscCall(MatSeqAIJGetArrayRead(own, &own_values));
    if (is_split) {
        PetscCall(MatSeqAIJGetArrayRead(foreign, &foreign_values));
        for (ncp_int k = 0, next_own = 0; k < count; k++)
            entries[k] = ncp_layout_owns(layout, pattern->column[k]) ? own_values[next_own++]
                                                                     : foreign_values[k - next_own];
        PetscCall(MatSeqAIJRestoreArrayRead(foreign, &foreign_values));
    } else {
        PetscCall(PetscArraycpy(entries, own_values, count));
    }
    return MatSeqAIJRestoreArrayRead(own, &own_values);
}

PetscErrorCode ncp_snes_read_jacobian(SNES snes, ncp_snes_pattern *pattern, double *entries, bool *outgrown) {
    const ncp_layout *layout = &ncp_snes_of(snes)->solver->layout;
    Mat matrix = NULL;
    PetscObjectId id = 0;
    PetscObjectState state = 0;
    PetscCall(get_entries(snes, &matrix));
    PetscCheck(matrix, layout->comm, PETSC_ERR_ARG_WRONGSTATE, "The Jacobian has not been assembled");
    PetscCall(PetscObjectGetId((PetscObject)matrix, &id));
    PetscCall(MatGetNonzeroState(matrix, &state));
    bool exact = id == pattern->mat && state == pattern->mat_state;
    PetscCall(exact ? read_arrays(matrix, layout, pattern, entries)
                    : read_rows(matrix, layout, pattern, entries, outgrown, &exact));
    pattern->mat = exact ? id : 0;
    pattern->mat_state = state;
    return MatDestroy(&matrix);
}
