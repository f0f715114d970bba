#include "linear/matrix/matrix.h"

#include <string.h>

bool ncp_matrix_allocate(ncp_matrix *matrix, ncp_arena *arena, ncp_index rows, ncp_index columns,
                         ncp_index entries) {
    *matrix = (ncp_matrix){.rows = rows, .columns = columns};
    matrix->start = NCP_TAKE(arena, ncp_index, rows + 1);
    matrix->column = NCP_TAKE(arena, ncp_index, entries);
    matrix->value = NCP_TAKE(arena, double, entries);
    return !arena->failed;
}

void ncp_matrix_multiply(const ncp_matrix *matrix, const double *x, double *y) {
    for (ncp_index i = 0; i < matrix->rows; i++) {
        double sum = 0;
        for (ncp_index k = matrix->start[i]; k < matrix->start[i + 1]; k++)
            sum += matrix->value[k] * x[matrix->column[k]];
        y[i] = sum;
    }
}

void ncp_matrix_add_transposed_product(const ncp_matrix *matrix, const double *x, double *y) {
    for (ncp_index i = 0; i < matrix->rows; i++)
        for (ncp_index k = matrix->start[i]; k < matrix->start[i + 1]; k++)
            y[matrix->column[k]] += matrix->value[k] * x[i];
}

ncp_index ncp_matrix_find(const ncp_matrix *matrix, ncp_index row, ncp_index column) {
    const ncp_index end = matrix->start[row + 1];
    ncp_index low = matrix->start[row];
    for (ncp_index high = end; low < high;) {
        const ncp_index middle = low + (high - low) / 2;
        if (matrix->column[middle] < column)
            low = middle + 1;
        else
            high = middle;
    }
    return low < end && matrix->column[low] == column ? low : -1;
}

bool ncp_matrix_transpose_pattern(const ncp_matrix *matrix, ncp_arena *arena, ncp_matrix *transposed,
                                  ncp_index **source) {
    const ncp_index entries = ncp_matrix_entries(matrix);
    ncp_index *start = NCP_TAKE(arena, ncp_index, (size_t)matrix->columns + 2);
    ncp_index *row = NCP_TAKE(arena, ncp_index, entries);
    if (source)
        *source = NCP_TAKE(arena, ncp_index, entries);
    if (arena->failed)
        return false;
    /* Counted two places up, start[j + 1] serves as column j's cursor and ends as column j + 1's start. */
    for (ncp_index k = 0; k < entries; k++)
        start[matrix->column[k] + 2]++;
    for (ncp_index j = 0; j < matrix->columns; j++)
        start[j + 2] += start[j + 1];
    for (ncp_index i = 0; i < matrix->rows; i++)
        for (ncp_index k = matrix->start[i]; k < matrix->start[i + 1]; k++) {
            const ncp_index place = start[matrix->column[k] + 1]++;
            row[place] = i;
            if (source)
                (*source)[place] = k;
        }
    *transposed =
        (ncp_matrix){.rows = matrix->columns, .columns = matrix->rows, .start = start, .column = row};
    return true;
}

static bool repeats_previous_row(const ncp_matrix *a, ncp_index i) {
    const ncp_index length = a->start[i + 1] - a->start[i];
    const ncp_index *columns = a->column + a->start[i];
    return i > 0 && length > 0 && length == a->start[i] - a->start[i - 1] && columns[0] == columns[-length] &&
           memcmp(columns, columns - length, (size_t)length * sizeof *columns) == 0;
}

/* Partition refinement: all columns start in one group, and each row splits every group into the columns that
 * it has and those that it lacks. */
bool ncp_matrix_group_columns(const ncp_matrix *matrix, ncp_index *group) {
    const ncp_matrix a = *matrix;
    ncp_arena scratch = {0};
    ncp_index *size = NCP_TAKE(&scratch, ncp_index, a.columns + 1);
    ncp_index *in_row = NCP_TAKE(&scratch, ncp_index, a.columns + 1); /* how many of the group the row has */
    ncp_index *moves_to = NCP_TAKE(&scratch, ncp_index, a.columns + 1);
    const bool has_memory = !scratch.failed;
    if (has_memory) {
        memset(group, 0, (size_t)a.columns * sizeof *group);
        size[0] = a.columns;
    }
    for (ncp_index i = 0, groups = 1; has_memory && i < a.rows; i++) {
        if (repeats_previous_row(&a, i))
            continue;
        for (ncp_index k = a.start[i]; k < a.start[i + 1]; k++)
            in_row[group[a.column[k]]]++;
        for (ncp_index k = a.start[i]; k < a.start[i + 1]; k++) {
            const ncp_index g = group[a.column[k]];
            if (in_row[g] > 0) {
                moves_to[g] = in_row[g] < size[g] ? groups++ : g;
                size[g] -= in_row[g];
                size[moves_to[g]] += in_row[g];
                in_row[g] = 0;
            }
            group[a.column[k]] = moves_to[g];
        }
    }
    ncp_arena_release(&scratch);
    return has_memory;
}
