/* Finds the structure that local elimination needs. Columns with the same pattern form a block, such as the
 * unknowns of one cell. A row that touches one block alone, such as that cell's pair, is local to it. */
#ifndef NCP_SYSTEM_BLOCKS_H
#define NCP_SYSTEM_BLOCKS_H

#include "linear/matrix/matrix.h"

typedef struct {
    ncp_matrix
        members; /* row b lists the columns of block b; blocks are in the order of their first column */
    ncp_index *local_row; /* for each block of two columns or more, one row local to it; otherwise -1 */
    ncp_index local_rows; /* how many blocks have one */
} ncp_blocks;

/* In time linear in the entries. False if fewer than `least` blocks have a local row, or if the arena has
 * failed. */
bool ncp_blocks_find(ncp_blocks *blocks, const ncp_matrix *matrix, double least, ncp_arena *arena);

#endif
