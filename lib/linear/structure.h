/* The shape of a square matrix, found once: its blocks, a strong diagonal, and an order with a narrow band.
 */
#ifndef NCP_LINEAR_STRUCTURE_H
#define NCP_LINEAR_STRUCTURE_H

#include "linear/matrix.h"

#include <ncp/ncp.h>

typedef struct {
    ncp_index *row, *column; /* those of the matrix, by their place in the ordered matrix */
    ncp_index *column_place; /* the inverse of `column` */
    ncp_index lower, upper;  /* the bandwidths of the ordered matrix */
} ncp_structure;

/* Fails with NCP_NO_MEMORY, or with NCP_SINGULAR if no values could make the matrix regular. */
ncp_status ncp_structure_find(ncp_structure *structure, const ncp_matrix *matrix, ncp_arena *arena);

#endif
