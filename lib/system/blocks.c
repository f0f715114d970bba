#include "system/blocks.h"

#include <string.h>

static bool same_pattern(const ncp_matrix *by_column, ncp_index a, ncp_index b) {
    const ncp_index length = by_column->start[a + 1] - by_column->start[a];
    return length == by_column->start[b + 1] - by_column->start[b] &&
           memcmp(by_column->column + by_column->start[a], by_column->column + by_column->start[b],
                  (size_t)length * sizeof(ncp_index)) == 0;
}

/* A local row has exactly the columns of its block, so only blocks that have one need to be looked for. */
static bool is_local(const ncp_matrix *matrix, const ncp_matrix *by_column, ncp_index i) {
    enum { WIDEST_BLOCK = 16 }; /* bounds the comparisons for each row */
    const ncp_index *columns = matrix->column + matrix->start[i];
    const ncp_index width = matrix->start[i + 1] - matrix->start[i];
    if (width < 2 || width > WIDEST_BLOCK)
        return false;
    for (ncp_index k = 1; k < width; k++)
        if (!same_pattern(by_column, columns[0], columns[k]))
            return false;
    return true;
}

static void list_blocks(ncp_blocks *blocks, const ncp_matrix *matrix, const ncp_index *row_of_column) {
    ncp_matrix *members = &blocks->members;
    for (ncp_index j = 0; j < matrix->columns; j++) {
        const ncp_index i = row_of_column[j];
        if (i >= 0 && matrix->column[matrix->start[i]] != j)
            continue;
        const ncp_index width = i >= 0 ? matrix->start[i + 1] - matrix->start[i] : 1;
        const ncp_index first = members->start[members->rows];
        memcpy(members->column + first, i >= 0 ? matrix->column + matrix->start[i] : &j,
               (size_t)width * sizeof j);
        blocks->local_row[members->rows] = i;
        blocks->local_rows += i >= 0;
        members->start[++members->rows] = first + width;
    }
}

/* Gives each column the local row of its block, or -1, and returns the number of blocks that have one. */
static ncp_index find_local_rows(const ncp_matrix *matrix, const ncp_matrix *by_column,
                                 ncp_index *row_of_column) {
    ncp_index count = 0;
    for (ncp_index j = 0; j < matrix->columns; j++)
        row_of_column[j] = -1;
    /* Where a block has several local rows the last wins, and pairs come last. */
    for (ncp_index i = 0; i < matrix->rows; i++) {
        if (!is_local(matrix, by_column, i))
            continue;
        count += row_of_column[matrix->column[matrix->start[i]]] < 0;
        for (ncp_index k = matrix->start[i]; k < matrix->start[i + 1]; k++)
            row_of_column[matrix->column[k]] = i;
    }
    return count;
}

bool ncp_blocks_find(ncp_blocks *blocks, const ncp_matrix *matrix, double least, ncp_arena *arena) {
    const ncp_index size = matrix->columns;
    *blocks = (ncp_blocks){.members = {.columns = size}};
    ncp_arena scratch = {0};
    ncp_index *row_of_column = NCP_TAKE(&scratch, ncp_index, size);
    ncp_matrix by_column;
    if (!ncp_matrix_transpose_pattern(matrix, &scratch, &by_column, NULL))
        arena->failed = true;
    const bool enough = !arena->failed && find_local_rows(matrix, &by_column, row_of_column) >= least;
    if (enough) {
        blocks->members.start = NCP_TAKE(arena, ncp_index, size + 1);
        blocks->members.column = NCP_TAKE(arena, ncp_index, size);
        blocks->local_row = NCP_TAKE(arena, ncp_index, size);
    }
    if (enough && !arena->failed)
        list_blocks(blocks, matrix, row_of_column);
    ncp_arena_release(&scratch);
    return enough && !arena->failed;
}
