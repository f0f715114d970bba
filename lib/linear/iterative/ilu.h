/* Incomplete block LU that changes only the diagonal blocks:
 *
 *     M = (D + L) D^-1 (D + U),     D_j = C_j - sum over k < j of ((1 - w) L_jk + w S_k) D_k^-1 U_kj,
 *
 * where S_k is the sum of column k of L. With a relaxation w of 0, M has A's diagonal blocks, and is a good
 * smoother. With w = 1 it has A's column sums, so it conserves what the equations conserve, and alone it
 * needs far fewer steps on diffusion. */
#ifndef NCP_LINEAR_ILU_H
#define NCP_LINEAR_ILU_H

#include "linear/iterative/level.h"

/* The relaxation that suits the level's values if it has no coarse levels. */
double ncp_ilu_relaxation(const ncp_level *level);

/* Writes the inverses of the pivots D. That of a large block is kept while the cell's own block hardly
 * changes. False if a cell's own block is singular too where its pivot is. */
bool ncp_ilu_factor(ncp_level *level, double relaxation);

#endif
