/* How one process numbers its box of the grid. Its own cells come first, x fastest and z slowest. The ghosts
 * follow: the other processes' cells that share a face with them. */
#ifndef HYDROGEN_GRID_H
#define HYDROGEN_GRID_H

#include "case.h"

typedef struct {
    ncp_int first[AXES], count[AXES];
} cell_box;

typedef struct {
    ncp_int total[AXES]; /* cells of the whole grid */
    cell_box own;
    ncp_int cells, ghosts;
    ncp_int ghost_start[SIDES + 1]; /* the first ghost beyond each side of the box */
} cell_grid;

/* A NULL box is the whole grid. */
cell_grid grid_of_case(const hydrogen_case *c, const cell_box *own);

/* The indices in the whole grid of a cell or ghost. */
void grid_indices(const cell_grid *grid, ncp_int cell, ncp_int indices[AXES]);

/* Its number in the whole grid, x fastest. */
ncp_int grid_global_number(const cell_grid *grid, ncp_int cell);

/* The cell or ghost beyond one side of an own cell, or -1 at the edge of the domain. */
ncp_int grid_neighbour(const cell_grid *grid, ncp_int cell, int side);

#endif
