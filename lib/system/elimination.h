/* Solves each block's local row for one of its unknowns, the pivot, and substitutes that into the other rows.
 * The reduced matrix has no fill, one pattern for every active set, and each block's unknowns side by
 * side. */
#ifndef NCP_SYSTEM_ELIMINATION_H
#define NCP_SYSTEM_ELIMINATION_H

#include "system/blocks.h"

/* A column of the reduced matrix is its block's column at place `kept`, less `multiple` times that at
 * `pivot`. */
typedef struct {
    double multiple;
    ncp_index first; /* of the block in `members` */
    unsigned char width, kept, pivot;
} ncp_reduced_column;

typedef struct {
    const ncp_matrix *full;
    /* Unless these are NULL, `full` lacks the values of each row whose ratio is 0, and they are those of
     * `plain`, which has the same pattern. */
    const ncp_matrix *plain;
    const double *ratio;

    ncp_matrix reduced;
    double *rhs, *weight, *solution; /* of the reduced system */

    ncp_blocks blocks;
    ncp_index *kept_row; /* the full row behind each reduced one */
    ncp_index *order;    /* each block's places in `members`: the kept ones, then the pivot */
    ncp_reduced_column *column;
    int width; /* of every block, or 0 if they differ */
    /* The positions of each row's entries, rearranged block by block. NULL if they are in that order. */
    ncp_index *source;
    double *size;  /* of each full column: its sum of magnitudes over the kept rows */
    int uses_left; /* of those sizes */
    double *work;  /* a number for each full column */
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
