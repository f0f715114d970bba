/* Three ways to tell which unknowns of a square matrix share a cell. */
#ifndef NCP_LINEAR_PARTITION_H
#define NCP_LINEAR_PARTITION_H

#include "linear/matrix/matrix.h"

/* A cell's matrix is inverted as a dense one, which beyond this size costs more than it saves. */
enum { NCP_LARGEST_CELL = 32 };

/* Unknown j is component[j] < block of cell[j] < cells. */
typedef struct {
    int block;
    ncp_index cells;
    ncp_index *cell;
    unsigned char *component;
} ncp_partition;

/* A square matrix in which unknown j belongs with equation row_of[j], or with equation j if that is NULL. */
typedef struct {
    const ncp_matrix *matrix;
    const ncp_index *row_of;
} ncp_paired_matrix;

static inline ncp_index ncp_paired_row(ncp_paired_matrix a, ncp_index j) {
    return a.row_of ? a.row_of[j] : j;
}

/* Each of these overwrites the partition, whose arrays the caller provides, and returns whether it found
 * cells of two or more unknowns. It takes its workspace from `scratch`, and returns false if that fails. */

/* Unknowns that occur in the same equations: a matrix of full blocks, in any numbering. */
bool ncp_partition_by_pattern(ncp_partition *partition, ncp_paired_matrix a, ncp_arena *scratch);
/* Unknowns numbered cell by cell or field by field, with any pattern inside the blocks. */
bool ncp_partition_by_numbering(ncp_partition *partition, ncp_paired_matrix a, ncp_arena *scratch);
/* Fields that diffuse separately, and are joined by entries with other signs than diffusion gives. */
bool ncp_partition_by_signs(ncp_partition *partition, ncp_paired_matrix a, ncp_arena *scratch);

/* Whether there are cells of several unknowns, and so few components are missing that blocks pay. */
static inline bool ncp_partition_is_useful(const ncp_partition *partition, ncp_index unknowns) {
    return partition->block > 1 && partition->block <= NCP_LARGEST_CELL &&
           (double)partition->block * partition->cells <= 1.5 * unknowns;
}

#endif
