#include "linear/matrix/matrix.h"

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
