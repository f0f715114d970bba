#include "linear/matrix/cells.h"

#include "linear/matrix/ordering.h"
#include "linear/matrix/vector.h"

#include <stdlib.h>

/* Filling the blocks with zeros may multiply the entries by this much. A cell of 32 species with sparse
 * reactions needs 5, while the false cells that a network yields need 40 or more. */
static const double MOST_PADDING = 12;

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

/* Makes the pattern of the blocks, with unsorted rows, and sets `full` and `entries`. */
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
    if (scratch->failed)
        return false;
    const double b = of.block;
    cells->full = crossed || of.block <= 2;
    cells->entries = b * b * of.cells + (cells->full ? b * b : b) * (ncp_matrix_entries(blocks) - of.cells);
    return true;
}

/* Renumbers the cells for the sweeps of an incomplete factorisation. */
static bool order_cells(ncp_cells *cells, ncp_paired_matrix a, const ncp_matrix *blocks, ncp_arena *scratch) {
    ncp_index *order = NCP_RESERVE(scratch, ncp_index, cells->of.cells);
    ncp_index *place = NCP_RESERVE(scratch, ncp_index, cells->of.cells);
    if (scratch->failed)
        return false;
    for (ncp_index c = 0; c < cells->of.cells; c++)
        place[c] = cells->of.block > 1 ? c : cells->row[c];
    cells->width = ncp_order_for_sweeps(blocks, place, order);
    if (cells->width < 0)
        return false;
    for (ncp_index c = 0; c < cells->of.cells; c++)
        place[order[c]] = c;
    for (ncp_index j = 0; j < a.matrix->rows; j++)
        cells->of.cell[j] = place[cells->of.cell[j]];
    list_members(cells, a);
    return true;
}

/* Completes the cells from their partition. Fails with NCP_SINGULAR if their blocks would be mostly zeros. */
static ncp_status complete(ncp_cells *cells, ncp_paired_matrix a, ncp_arena *arena, ncp_arena *scratch) {
    const size_t places = (size_t)cells->of.block * (size_t)cells->of.cells;
    cells->column = NCP_RESERVE(arena, ncp_index, places);
    cells->row = a.row_of ? NCP_RESERVE(arena, ncp_index, places) : cells->column;
    if (arena->failed)
        return NCP_NO_MEMORY;
    list_members(cells, a);
    ncp_matrix blocks = *a.matrix;
    cells->full = true;
    cells->entries = ncp_matrix_entries(a.matrix);
    if (cells->of.block > 1 && !find_block_pattern(cells, a.matrix, &blocks, scratch))
        return NCP_NO_MEMORY;
    if (cells->entries > MOST_PADDING * ncp_matrix_entries(a.matrix))
        return NCP_SINGULAR;
    return order_cells(cells, a, &blocks, scratch) ? NCP_OK : NCP_NO_MEMORY;
}

static bool partition_singly(ncp_partition *partition, ncp_paired_matrix a, ncp_arena *scratch) {
    (void)scratch;
    partition->block = 1;
    partition->cells = a.matrix->rows;
    for (ncp_index j = 0; j < a.matrix->rows; j++) {
        partition->cell[j] = j;
        partition->component[j] = 0;
    }
    return true;
}

bool ncp_cells_find(ncp_cells *cells, const ncp_matrix *matrix, const ncp_index *row_of, ncp_arena *arena) {
    /* The surest comes first, and the last always applies. */
    static bool (*const PARTITIONERS[])(ncp_partition *, ncp_paired_matrix, ncp_arena *) = {
        ncp_partition_by_pattern, ncp_partition_by_numbering, ncp_partition_by_signs, partition_singly};
    const ncp_paired_matrix a = {matrix, row_of};
    *cells = (ncp_cells){0};
    cells->of.cell = NCP_RESERVE(arena, ncp_index, matrix->rows);
    cells->of.component = NCP_RESERVE(arena, unsigned char, matrix->rows);
    ncp_status status = arena->failed ? NCP_NO_MEMORY : NCP_SINGULAR;
    for (int k = 0; status == NCP_SINGULAR; k++) {
        ncp_arena scratch = {0};
        const bool found = PARTITIONERS[k](&cells->of, a, &scratch);
        if (scratch.failed)
            status = NCP_NO_MEMORY;
        ncp_arena_release(&scratch);
        if (found && status != NCP_NO_MEMORY)
            status = complete(cells, a, arena, &scratch);
        ncp_arena_release(&scratch);
    }
    return status == NCP_OK;
}
