/* L D L' of a principal block of a dense symmetric matrix M, kept up to date as rows join and leave. */
#ifndef NCP_METHOD_CHOLESKY_UPDATE_H
#define NCP_METHOD_CHOLESKY_UPDATE_H

#include "linear/matrix/matrix.h"

typedef struct {
    ncp_index n;
    const double *matrix; /* M, n by n, with a positive diagonal */
    ncp_index size;
    ncp_index *member; /* the block's rows of M, with room for n + 1 */
    double *l;         /* by columns, n apart, with D on the diagonal */
    double *inverse;   /* of D */
    double *work;
} ncp_block_cholesky;

/* The caller checks the arena, and then sets `matrix`. */
void ncp_block_cholesky_allocate(ncp_block_cholesky *block, ncp_index n, ncp_arena *arena);

/* The caller has written `count` candidates behind the members. Those join that are independent of the rows
 * before them. */
void ncp_block_cholesky_extend(ncp_block_cholesky *block, ncp_index count);

/* Makes a dependent row join, with its pivot raised to at least round-off. Returns the true pivot as a share
 * of the row's diagonal entry. */
double ncp_block_cholesky_force(ncp_block_cholesky *block, ncp_index row);

/* Removes member number k. The later ones move up. */
void ncp_block_cholesky_remove(ncp_block_cholesky *block, ncp_index k);

/* Overwrites y, which has an entry for each member, with the block's inverse times y. */
void ncp_block_cholesky_solve(const ncp_block_cholesky *block, double *y);

/* Below this share of its diagonal entry a pivot is round-off. */
#define NCP_ZERO_PIVOT 1e-13

#endif
