#include "linear/matrix/structure.h"

#include "linear/matrix/block.h"
#include "linear/matrix/matching.h"
#include "linear/matrix/ordering.h"

#include <string.h>

/* Rows, or columns, in groups of one size that share a pattern: group g is member[size * g ...]. */
typedef struct {
    int size;
    ncp_index *member, *place;
} grouping;

static ncp_index row_length(const ncp_matrix *a, ncp_index i) {
    return a->start[i + 1] - a->start[i];
}

/* Appends row i and the others with its pattern, which all occur in its shortest column. */
static ncp_index append_group(const ncp_matrix *a, const ncp_matrix *transposed, ncp_index i,
                              grouping *groups, ncp_index count) {
    const ncp_index length = row_length(a, i);
    const ncp_index *columns = a->column + a->start[i];
    if (length == 0)
        return count;
    ncp_index shortest = columns[0];
    for (ncp_index k = 1; k < length; k++)
        if (row_length(transposed, columns[k]) < row_length(transposed, shortest))
            shortest = columns[k];
    for (ncp_index k = transposed->start[shortest]; k < transposed->start[shortest + 1]; k++) {
        const ncp_index other = transposed->column[k];
        if (row_length(a, other) == length &&
            memcmp(a->column + a->start[other], columns, (size_t)length * sizeof *columns) == 0) {
            groups->place[other] = count;
            groups->member[count++] = other;
        }
    }
    return count;
}

/* False unless all groups have the same size, and one that the block kernels serve. */
static bool group_rows(const ncp_matrix *a, const ncp_matrix *transposed, grouping *groups) {
    groups->size = append_group(a, transposed, 0, groups, 0);
    if (groups->size < 2 || groups->size > NCP_LARGEST_BLOCK)
        return false;
    for (ncp_index i = 1, count = groups->size; i < a->rows; i++) {
        if (groups->member[groups->place[i]] == i)
            continue;
        if (append_group(a, transposed, i, groups, count) != count + groups->size)
            return false;
        count += groups->size;
    }
    return true;
}

/* The matrix of the blocks' sizes, whose columns ascend because groups are numbered by their first
 * members. */
static void condense(const ncp_matrix *a, const grouping *rows, const grouping *columns, ncp_matrix *sizes) {
    const ptrdiff_t b = rows->size;
    ncp_index count = 0;
    for (ncp_index g = 0; g < sizes->rows; g++) {
        const ncp_index *row = rows->member + b * g;
        for (ncp_index k = a->start[row[0]]; k < a->start[row[0] + 1]; k++) {
            const ncp_index place = columns->place[a->column[k]];
            if (place % b != 0)
                continue;
            double block[NCP_BLOCK_ROOM] = {0};
            for (int j = 0; j < b; j++) {
                const ncp_index offset =
                    ncp_matrix_find(a, row[0], columns->member[place + j]) - a->start[row[0]];
                for (int i = 0; i < b; i++)
                    block[i * b + j] = a->value[a->start[row[i]] + offset];
            }
            sizes->column[count] = place / rows->size;
            sizes->value[count++] = ncp_block_size(b, block);
        }
        sizes->start[g + 1] = count;
    }
}

/* Gives the matrix of nodes, which without blocks is `a` itself. False for lack of memory. */
static bool find_nodes(const ncp_matrix *a, grouping *rows, grouping *columns, ncp_matrix *nodes,
                       ncp_arena *arena) {
    const ncp_index n = a->rows;
    *rows = (grouping){1, NCP_TAKE(arena, ncp_index, n), NCP_TAKE(arena, ncp_index, n)};
    *columns = (grouping){1, NCP_TAKE(arena, ncp_index, n), NCP_TAKE(arena, ncp_index, n)};
    ncp_matrix transposed;
    if (!ncp_matrix_transpose_pattern(a, arena, &transposed, NULL))
        return false;
    if (!group_rows(a, &transposed, rows) || !group_rows(&transposed, a, columns) ||
        rows->size != columns->size) {
        for (ncp_index i = 0; i < n; i++)
            rows->member[i] = columns->member[i] = i;
        rows->size = 1;
        *nodes = *a;
        return true;
    }
    const int b = rows->size;
    if (!ncp_matrix_allocate(nodes, arena, n / b, n / b, ncp_matrix_entries(a) / (b * b)))
        return false;
    condense(a, rows, columns, nodes);
    return true;
}

static ncp_status find_order(ncp_structure *self, const ncp_matrix *a, ncp_arena *scratch) {
    grouping rows;
    grouping columns;
    ncp_matrix nodes;
    ncp_index *row_of = NCP_TAKE(scratch, ncp_index, a->rows);
    ncp_index *order = NCP_TAKE(scratch, ncp_index, a->rows);
    if (!find_nodes(a, &rows, &columns, &nodes, scratch))
        return NCP_NO_MEMORY;
    const ncp_status status = ncp_match(&nodes, row_of);
    if (status != NCP_OK)
        return status;
    self->width = ncp_order_for_band(&nodes, row_of, order);
    if (self->width < 0)
        return NCP_NO_MEMORY;
    const int b = self->block = rows.size;
    self->nodes = nodes.rows;
    for (ncp_index node = 0, place = 0; node < nodes.rows; node++)
        for (int k = 0; k < b; k++, place++) {
            self->row[place] = rows.member[b * row_of[order[node]] + k];
            self->column[place] = columns.member[b * order[node] + k];
            self->row_place[self->row[place]] = self->column_place[self->column[place]] = place;
        }
    return NCP_OK;
}

ncp_status ncp_structure_find(ncp_structure *structure, const ncp_matrix *matrix, ncp_arena *arena) {
    *structure = (ncp_structure){0};
    structure->row = NCP_TAKE(arena, ncp_index, matrix->rows);
    structure->column = NCP_TAKE(arena, ncp_index, matrix->rows);
    structure->row_place = NCP_TAKE(arena, ncp_index, matrix->rows);
    structure->column_place = NCP_TAKE(arena, ncp_index, matrix->rows);
    ncp_arena scratch = {0};
    const ncp_status status = arena->failed ? NCP_NO_MEMORY : find_order(structure, matrix, &scratch);
    ncp_arena_release(&scratch);
    for (ncp_index i = 0; status == NCP_OK && i < matrix->rows; i++)
        for (ncp_index k = matrix->start[i]; k < matrix->start[i + 1]; k++) {
            const ncp_index offset = structure->column_place[matrix->column[k]] - structure->row_place[i];
            structure->lower = ncp_index_max(structure->lower, -offset);
            structure->upper = ncp_index_max(structure->upper, offset);
        }
    return status;
}
