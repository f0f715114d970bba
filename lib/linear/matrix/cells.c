#include "linear/matrix/cells.h"

#include "linear/matrix/ordering.h"
#include "linear/matrix/vector.h"

#include <stdlib.h>

static bool find_partition(ncp_partition *partition, ncp_paired_matrix a) {
    static bool (*const WAYS[])(ncp_partition *, ncp_paired_matrix, ncp_arena *) = {
        ncp_partition_by_pattern, ncp_partition_by_numbering, ncp_partition_by_signs};
    for (size_t way = 0; way < sizeof WAYS / sizeof *WAYS; way++) {
        ncp_arena scratch = {0};
        const bool found = WAYS[way](partition, a, &scratch);
        const bool has_memory = !scratch.failed;
        ncp_arena_release(&scratch);
        if (found || !has_memory)
            return has_memory;
    }
    partition->block = 1;
    partition->cells = a.matrix->rows;
    for (ncp_index j = 0; j < a.matrix->rows; j++) {
        partition->cell[j] = j;
        partition->component[j] = 0;
    }
    return true;
}

/* A matching may pair a cell's equations with its unknowns in a different way in each cell, so they go back
 * to the caller's order, which is usually the same in all. */
static void sort_equations(ncp_index *row, int block) {
    for (int k = 1; k < block; k++)
        for (int l = 0; l < k; l++)
            if (row[k] >= 0 && row[l] > row[k]) {
                const ncp_index later = row[l];
                row[l] = row[k];
                row[k] = later;
            }
}

static void list_members(const ncp_cells *cells, ncp_paired_matrix a) {
    const ptrdiff_t b = cells->of.block;
    for (ptrdiff_t place = 0; place < b * cells->of.cells; place++)
        cells->row[place] = cells->column[place] = -1;
    for (ncp_index j = 0; j < a.matrix->rows; j++) {
        const ptrdiff_t place = b * cells->of.cell[j] + cells->of.component[j];
        cells->column[place] = j;
        cells->row[place] = ncp_paired_row(a, j);
    }
    for (ptrdiff_t c = 0; a.row_of && c < cells->of.cells; c++)
        sort_equations(cells->row + b * c, (int)b);
}

/* The pattern of the blocks, with unsorted rows. It also finds whether the cells are cross-coupled. */
static bool find_block_pattern(ncp_cells *cells, const ncp_matrix *a, ncp_matrix *blocks,
                               ncp_arena *scratch) {
    const ncp_partition of = cells->of;
    *blocks = (ncp_matrix){.rows = of.cells, .columns = of.cells};
    blocks->start = NCP_TAKE(scratch, ncp_index, of.cells + 1);
    blocks->column = NCP_RESERVE(scratch, ncp_index, ncp_matrix_entries(a));
    ncp_index *listed_until = NCP_TAKE(scratch, ncp_index, of.cells);
    bool crossed = false;
    for (ncp_index c = 0, count = 0; !scratch->failed && c < of.cells; c++) {
        const ncp_index first = count;
        for (int k = 0; k < of.block; k++) {
            const ncp_index i = cells->row[(ptrdiff_t)of.block * c + k];
            for (ncp_index e = i < 0 ? 0 : a->start[i], end = i < 0 ? 0 : a->start[i + 1]; e < end; e++) {
                const ncp_index other = of.cell[a->column[e]];
                crossed = crossed || (other != c && of.component[a->column[e]] != k);
                if (listed_until[other] <= first) {
                    blocks->column[count++] = other;
                    listed_until[other] = count;
                }
            }
        }
        blocks->start[c + 1] = count;
    }
    cells->cross_coupled = crossed;
    return !scratch->failed;
}

static bool order_cells(ncp_cells *cells, ncp_paired_matrix a, ncp_arena *scratch) {
    ncp_index *order = NCP_RESERVE(scratch, ncp_index, cells->of.cells);
    ncp_index *place = NCP_RESERVE(scratch, ncp_index, cells->of.cells);
    ncp_matrix blocks = *a.matrix;
    const bool has_blocks = cells->of.block > 1;
    if (scratch->failed || (has_blocks && !find_block_pattern(cells, a.matrix, &blocks, scratch)))
        return false;
    for (ncp_index c = 0; c < cells->of.cells; c++)
        place[c] = has_blocks ? c : cells->row[c];
    cells->width = ncp_order_for_sweeps(&blocks, place, order);
    if (cells->width < 0)
        return false;
    for (ncp_index c = 0; c < cells->of.cells; c++)
        place[order[c]] = c;
    for (ncp_index j = 0; j < a.matrix->rows; j++)
        cells->of.cell[j] = place[cells->of.cell[j]];
    return true;
}

bool ncp_cells_find(ncp_cells *cells, const ncp_matrix *matrix, const ncp_index *row_of, ncp_arena *arena) {
    const ncp_paired_matrix a = {matrix, row_of};
    *cells = (ncp_cells){0};
    cells->of.cell = NCP_RESERVE(arena, ncp_index, matrix->rows);
    cells->of.component = NCP_RESERVE(arena, unsigned char, matrix->rows);
    if (arena->failed || !find_partition(&cells->of, a))
        return false;
    const size_t places = (size_t)cells->of.block * (size_t)cells->of.cells;
    cells->column = NCP_RESERVE(arena, ncp_index, places);
    cells->row = row_of ? NCP_RESERVE(arena, ncp_index, places) : cells->column;
    if (arena->failed)
        return false;
    list_members(cells, a);
    ncp_arena scratch = {0};
    const bool ordered = order_cells(cells, a, &scratch);
    ncp_arena_release(&scratch);
    list_members(cells, a);
    return ordered;
}
