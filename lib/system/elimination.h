/* Solves each block's local row for one of its unknowns, the pivot, and substitutes that into the other rows.
 * The reduced matrix has no fill, one pattern for every active set, and each block's unknowns side by
 * side. */
#ifndef NCP_SYSTEM_ELIMINATION_H
#define NCP_SYSTEM_ELIMINATION_H

#include "system/blocks.h"

typedef struct {
    const ncp_matrix *full;
    ncp_matrix reduced;
    double *rhs, *weight, *solution; /* of the reduced system */

    ncp_blocks blocks;
    ncp_index *kept_row;  /* the full row behind each reduced one */
    ncp_matrix by_column; /* for each full column, the reduced rows that it has an entry in */
    ncp_index *source;    /* the positions of those entries in the full matrix */
    ncp_index *target;    /* the positions of the reduced entries, column by column */
    ncp_index *order;     /* each block's places in `members`: the kept ones, then the pivot */
} ncp_elimination;

/* NULL if too few rows are local for it to pay, or if the arena has failed. */
ncp_elimination *ncp_elimination_create(const ncp_matrix *full, ncp_arena *arena);

/* Chooses pivots and computes the reduced matrix. False if a local row is zero. */
bool ncp_elimination_reduce_matrix(ncp_elimination *elimination);

/* Sets the reduced rhs and weight for A x = b or A' x = b. */
void ncp_elimination_reduce_rhs(ncp_elimination *elimination, const double *b, const double *weight,
                                bool transposed);

/* Gives x from the reduced solution. */
void ncp_elimination_expand(const ncp_elimination *elimination, const double *b, bool transposed, double *x);

#endif
