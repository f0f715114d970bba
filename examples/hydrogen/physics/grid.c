#include "grid.h"

static ncp_int box_size(const cell_box *box) {
    return box->count[AXIS_X] * box->count[AXIS_Y] * box->count[AXIS_Z];
}

static ncp_int number_in_box(const cell_box *box, const ncp_int indices[AXES]) {
    ncp_int number = 0;
    for (int axis = AXES - 1; axis >= 0; axis--) {
        number = number * box->count[axis] + indices[axis] - box->first[axis];
    }
    return number;
}

/* The cells just beyond one side of the box: none at the edge of the domain. */
static cell_box ghost_layer(const cell_grid *grid, int side) {
    int axis = side / 2;
    cell_box layer = grid->own;
    layer.first[axis] += side % 2 ? layer.count[axis] : -1;
    layer.count[axis] = grid->cells > 0 && layer.first[axis] >= 0 && layer.first[axis] < grid->total[axis];
    return layer;
}

cell_grid grid_of_case(const hydrogen_case *c, const cell_box *own) {
    cell_grid grid = {0};
    for (int axis = 0; axis < AXES; axis++) {
        grid.total[axis] = grid.own.count[axis] = c->grid.cells[axis];
    }
    if (own) {
        grid.own = *own;
    }
    grid.cells = grid.ghost_start[0] = box_size(&grid.own);
    for (int side = 0; side < SIDES; side++) {
        cell_box layer = ghost_layer(&grid, side);
        grid.ghost_start[side + 1] = grid.ghost_start[side] + box_size(&layer);
    }
    grid.ghosts = grid.ghost_start[SIDES] - grid.cells;
    return grid;
}

void grid_indices(const cell_grid *grid, ncp_int cell, ncp_int indices[AXES]) {
    cell_box box = grid->own;
    if (cell >= grid->cells) {
        int side = 0;
        while (side < SIDES - 1 && cell >= grid->ghost_start[side + 1]) {
            side++;
        }
        box = ghost_layer(grid, side);
        cell -= grid->ghost_start[side];
    }
    for (int axis = 0; axis < AXES; axis++) {
        ncp_int count = box.count[axis];
        indices[axis] = box.first[axis] + (count > 1 ? cell % count : 0);
        cell = count > 1 ? cell / count : cell;
    }
}

ncp_int grid_global_number(const cell_grid *grid, ncp_int cell) {
    ncp_int at[AXES];
    grid_indices(grid, cell, at);
    return at[AXIS_X] + grid->total[AXIS_X] * (at[AXIS_Y] + grid->total[AXIS_Y] * at[AXIS_Z]);
}

ncp_int grid_neighbour(const cell_grid *grid, ncp_int cell, int side) {
    int axis = side / 2;
    ncp_int indices[AXES];
    grid_indices(grid, cell, indices);
    indices[axis] += side % 2 ? 1 : -1;
    if (indices[axis] < 0 || indices[axis] >= grid->total[axis]) {
        return -1;
    }
    ncp_int offset = indices[axis] - grid->own.first[axis];
    if (offset >= 0 && offset < grid->own.count[axis]) {
        return number_in_box(&grid->own, indices);
    }
    cell_box layer = ghost_layer(grid, side);
    return grid->ghost_start[side] + number_in_box(&layer, indices);
}
