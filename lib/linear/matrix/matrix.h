/* The sparse matrix that every layer shares. */
#ifndef NCP_LINEAR_MATRIX_H
#define NCP_LINEAR_MATRIX_H

#include "base/memory.h"

#include <stdint.h>

/* Half the width of ncp_int: sparse kernels are bound by memory traffic. */
typedef int32_t ncp_index;
#define NCP_INDEX_MAX (INT32_MAX - 1)

/* Compressed rows: row i is start[i] <= k < start[i + 1], with ascending, distinct columns.
 * The arrays belong to an arena. */
typedef struct {
    ncp_index rows, columns;
    ncp_index *start, *column;
    double *value;
} ncp_matrix;

/* The rows first <= i < end. */
typedef struct {
    ncp_index first, end;
} ncp_row_range;

static inline ncp_index ncp_matrix_entries(const ncp_matrix *matrix) {
    return matrix->start[matrix->rows];
}

/* Takes zeroed arrays from the arena; false if the arena has failed. */
bool ncp_matrix_allocate(ncp_matrix *matrix, ncp_arena *arena, ncp_index rows, ncp_index columns,
                         ncp_index entries);

/* y = A x */
void ncp_matrix_multiply(const ncp_matrix *matrix, const double *x, double *y);

/* y += A' x */
void ncp_matrix_add_transposed_product(const ncp_matrix *matrix, const double *x, double *y);

/* The position of entry (row, column), or -1. */
ncp_index ncp_matrix_find(const ncp_matrix *matrix, ncp_index row, ncp_index column);

/* The value of entry (row, column), or 0. A full row needs no search. */
static inline double ncp_matrix_entry(const ncp_matrix *matrix, ncp_index row, ncp_index column) {
    const bool is_full = matrix->start[row + 1] - matrix->start[row] == matrix->columns;
    const ncp_index place = is_full ? matrix->start[row] + column : ncp_matrix_find(matrix, row, column);
    return place >= 0 ? matrix->value[place] : 0;
}

/* The pattern of A', without values. Unless `source` is NULL, it gets the position in A of each entry.
 * The rows of A need not be sorted. False if the arena has failed. */
bool ncp_matrix_transpose_pattern(const ncp_matrix *matrix, ncp_arena *arena, ncp_matrix *transposed,
                                  ncp_index **source);

/* Gives equal numbers, all below the number of columns, to columns with equal patterns and to no others. The
 * time is linear in the entries. False for lack of memory. */
bool ncp_matrix_group_columns(const ncp_matrix *matrix, ncp_index *group);

#endif
