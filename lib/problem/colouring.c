#include "problem/colouring.h"

/* Sets used_by[c] = j for the colour c of each earlier column that shares a row with column j. */
static void mark_neighbours(const ncp_matrix *by_row, const ncp_matrix *by_column, ncp_index j,
                            const ncp_index *colour, ncp_index *used_by) {
    for (ncp_index p = by_column->start[j]; p < by_column->start[j + 1]; p++) {
        const ncp_index first = by_row->start[by_column->column[p]];
        ncp_index k = first;
        for (; by_row->column[k] < j; k++)
            used_by[colour[by_row->column[k]]] = j;
        /* After a row that has every earlier column the others add nothing: a dense pattern takes n^2 steps,
         * not n^3. */
        if (k - first == j)
            return;
    }
}

/* Greedy: each column takes the first colour that no neighbour has. */
bool ncp_colour_columns(const ncp_matrix *by_row, const ncp_matrix *by_column, ncp_arena *arena,
                        ncp_matrix *colours) {
    ncp_index *colour = NCP_TAKE(arena, ncp_index, by_row->columns);
    ncp_index *used_by = NCP_TAKE(arena, ncp_index, by_row->columns);
    if (arena->failed)
        return false;
    ncp_index count = 0;
    for (ncp_index j = 0; j < by_row->columns; j++) {
        mark_neighbours(by_row, by_column, j, colour, used_by);
        while (colour[j] < count && used_by[colour[j]] == j)
            colour[j]++;
        if (colour[j] == count)
            count++;
    }
    /* Transposing the one-row pattern that lists the colours sorts the columns by colour. */
    ncp_index ends[2] = {0, by_row->columns};
    const ncp_matrix list = {1, count, ends, colour, NULL};
    ncp_index *members = NULL;
    if (!ncp_matrix_transpose_pattern(&list, arena, colours, &members))
        return false;
    colours->column = members;
    return true;
}
