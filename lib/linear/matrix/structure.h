/* The shape of a square matrix, found once: its blocks, a strong diagonal, and an order with a narrow
 * band. */
#ifndef NCP_LINEAR_STRUCTURE_H
#define NCP_LINEAR_STRUCTURE_H

#include "linear/matrix/matrix.h"

#include <ncp/ncp.h>

/* The ordered matrix consists of full blocks. A node is one row and column of blocks, such as a cell with its
 * equations and unknowns, which keep the caller's order. */
typedef struct {
    int block; /* rows of a node */
    ncp_index nodes;
    ncp_index *row, *column;             /* those of the matrix, by their place in the ordered one */
    ncp_index *row_place, *column_place; /* the inverses */
    ncp_index lower, upper;              /* bandwidths, in rows */
    ncp_index width;                     /* the bandwidth in nodes, not counting dense rows and columns */
} ncp_structure;

/* Fails with NCP_NO_MEMORY, or with NCP_SINGULAR if no values could make the matrix regular. */
ncp_status ncp_structure_find(ncp_structure *structure, const ncp_matrix *matrix, ncp_arena *arena);

#endif
