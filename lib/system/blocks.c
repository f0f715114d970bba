#include "system/blocks.h"

#include <string.h>

/* Each elimination takes a pass over the matrix and removes one row from a block, which gains little on
 * blocks wider than this. */
enum { WIDEST_BLOCK = 16 };

static bool has_local_width(const ncp_matrix *matrix, ncp_index i) {
    const ncp_index width = matrix->start[i + 1] - matrix->start[i];
    return width >= 2 && width <= WIDEST_BLOCK;
}

/* A local row has exactly the columns of its block. */
static bool is_local(const ncp_matrix *matrix, const ncp_index *group, ncp_index i) {
    if (!has_local_width(matrix, i))
        return false;
    for (ncp_index k = matrix->start[i] + 1; k < matrix->start[i + 1]; k++)
        if (group[matrix->column[k]] != group[matrix->column[k - 1]])
            return false;
    return true;
}

/* A quick bound on the local rows, whose columns must all begin in the same row. */
static ncp_index count_candidates(const ncp_matrix *matrix, ncp_index *first_row) {
    ncp_index count = 0;
    for (ncp_index i = 0; i < matrix->rows; i++)
        count += has_local_width(matrix, i);
    if (count == 0)
        return 0;
    for (ncp_index i = matrix->rows - 1; i >= 0; i--)
        for (ncp_index k = matrix->start[i]; k < matrix->start[i + 1]; k++)
            first_row[matrix->column[k]] = i;
    count = 0;
    for (ncp_index i = 0; i < matrix->rows; i++)
        count += is_local(matrix, first_row, i);
    return count;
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
static ncp_index find_local_rows(const ncp_matrix *matrix, const ncp_index *group, ncp_index *row_of_column) {
    ncp_index count = 0;
    for (ncp_index j = 0; j < matrix->columns; j++)
        row_of_column[j] = -1;
    /* Where a block has several local rows the last wins, and pairs come last. */
    for (ncp_index i = 0; i < matrix->rows; i++) {
        if (!is_local(matrix, group, i))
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
    ncp_index *group = NCP_TAKE(&scratch, ncp_index, size);
    bool enough = !scratch.failed && count_candidates(matrix, group) >= least;
    if (scratch.failed || (enough && !ncp_matrix_group_columns(matrix, group)))
        arena->failed = true;
    enough = enough && !arena->failed && find_local_rows(matrix, group, row_of_column) >= least;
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
