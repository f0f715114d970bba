/* Pairs rows with columns, so that a permutation puts large entries on the diagonal. */
#ifndef NCP_LINEAR_MATCHING_H
#define NCP_LINEAR_MATCHING_H

#include "linear/matrix/matrix.h"

#include <ncp/ncp.h>

/* Writes the row that each column gets. It maximises the product of the matched magnitudes, which no choice
 * of units affects, with a bias toward the given diagonal; stored zeros are the last resort. Fails with
 * NCP_NO_MEMORY, or with NCP_SINGULAR if no values could make the matrix regular. */
ncp_status ncp_match(const ncp_matrix *matrix, ncp_index *row_of);

/* Whether a row or column with so many entries is too full to be treated like the others. */
static inline bool ncp_is_dense_line(ncp_index entries, ncp_index n) {
    return (int64_t)entries * entries > 100 * (int64_t)n; /* 10 sqrt(n), as in AMD */
}

#endif
