/* The sparsity of the three Jacobians. */
#include "internal.h"

#include <stdlib.h>

static bool allocate_pattern(csr_pattern *pattern, ncp_int rows, ncp_int entries) {
    pattern->row_start = calloc((size_t)rows + 1, sizeof(ncp_int));
    pattern->column = calloc((size_t)entries + 1, sizeof(ncp_int));
    return pattern->row_start && pattern->column;
}

/* Row i holds `width` unknowns of cell i, from the first. */
static bool build_local_pattern(csr_pattern *pattern, ncp_int cells, int width) {
    if (!allocate_pattern(pattern, cells, width * cells)) {
        return false;
    }
    for (ncp_int i = 0; i < cells; i++) {
        pattern->row_start[i + 1] = width * (i + 1);
        for (int k = 0; k < width; k++) {
            pattern->column[width * i + k] = CELL_UNKNOWNS * i + k;
        }
    }
    return true;
}

/* A cell and its neighbours in increasing order. Returns their number. */
static int sorted_stencil(const cell_grid *grid, ncp_int cell, ncp_int stencil[SIDES + 1]) {
    int count = 1;
    stencil[0] = cell;
    for (int side = 0; side < SIDES; side++) {
        ncp_int neighbour = grid_neighbour(grid, cell, side);
        if (neighbour >= 0) {
            int k = count++;
            for (; k > 0 && stencil[k - 1] > neighbour; k--) {
                stencil[k] = stencil[k - 1];
            }
            stencil[k] = neighbour;
        }
    }
    return count;
}

static void fill_balance_pattern(csr_pattern *pattern, const cell_grid *grid) {
    ncp_int entry = 0;
    for (ncp_int i = 0; i < grid->cells; i++) {
        ncp_int stencil[SIDES + 1];
        int count = sorted_stencil(grid, i, stencil);
        for (int component = 0; component < COMPONENTS; component++) {
            for (int k = 0; k < CELL_UNKNOWNS * count; k++) {
                pattern->column[entry++] = CELL_UNKNOWNS * stencil[k / CELL_UNKNOWNS] + k % CELL_UNKNOWNS;
            }
            pattern->row_start[COMPONENTS * i + component + 1] = entry;
        }
    }
}

static block_place find_block(const csr_pattern *pattern, ncp_int row_cell, ncp_int column_cell) {
    const ncp_int *row = &pattern->row_start[COMPONENTS * row_cell];
    block_place place = {.start = row[0], .row_length = row[1] - row[0]};
    while (pattern->column[place.start] != CELL_UNKNOWNS * column_cell) {
        place.start += CELL_UNKNOWNS;
    }
    return place;
}

bool model_build_patterns(hydrogen_model *model) {
    const ncp_int cells = model->grid.cells;
    csr_pattern *h = &model->patterns[NCP_H];
    ncp_int blocks = cells + 2 * model->inner_faces;
    if (!allocate_pattern(h, COMPONENTS * cells, blocks * COMPONENTS * CELL_UNKNOWNS) ||
        !build_local_pattern(&model->patterns[NCP_F], cells, SATURATION + 1) ||
        !build_local_pattern(&model->patterns[NCP_G], cells, CELL_UNKNOWNS)) {
        return false;
    }
    fill_balance_pattern(h, &model->grid);
    for (ncp_int i = 0; i < cells; i++) {
        model->cells[i].diagonal = find_block(h, i, i);
    }
    for (ncp_int f = 0; f < model->inner_faces; f++) {
        cell_face *face = &model->faces[f];
        face->inner_row_block = find_block(h, face->inner, face->outer).start;
        face->outer_row_block = face->outer < cells ? find_block(h, face->outer, face->inner).start : -1;
    }
    return true;
}
