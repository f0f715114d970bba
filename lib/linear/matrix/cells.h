/* Groups the unknowns and equations of a square matrix into cells, such as the species of one finite volume
 * or the displacements of one mesh node, and orders the cells so that neighbours are close. */
#ifndef NCP_LINEAR_CELLS_H
#define NCP_LINEAR_CELLS_H

#include "linear/matrix/partition.h"

/* Component k of cell c is unknown column[block * c + k] with equation row[block * c + k]. Both are -1 where
 * a cell lacks that component. Without any grouping, each unknown is a cell. */
typedef struct {
    ncp_partition of; /* the cell and component of each unknown */
    ncp_index *row, *column;
    /* Whether the blocks that couple two cells are full. Otherwise they are diagonal, as when species diffuse
     * separately and react locally. Blocks of one or two unknowns always count as full. */
    bool full;
    double entries;  /* that the matrix has with the zeros that fill its blocks */
    ncp_index width; /* the bandwidth in cells, not counting dense rows and columns */
} ncp_cells;

/* Unknown j belongs with equation row_of[j], or with equation j if `row_of` is NULL. False for lack of
 * memory. */
bool ncp_cells_find(ncp_cells *cells, const ncp_matrix *matrix, const ncp_index *row_of, ncp_arena *arena);

#endif
