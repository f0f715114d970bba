/* The numeric phase of A = L D U without pivoting, on the pattern of an ncp_symbolic. */
#ifndef NCP_LINEAR_SUPERNODAL_H
#define NCP_LINEAR_SUPERNODAL_H

#include "linear/direct/symbolic.h"

typedef struct {
    ncp_symbolic symbolic;
    /* The panels hold the triangles of A, each with the diagonal, and after the factorisation L D and U' D.
     * For a symmetric matrix `upper` is `lower`. */
    double *lower, *upper;
    double *room_for_upper;
    double *inverse; /* of each pivot */
    bool positive;   /* all pivots are, and none was replaced */
    /* NULL, or for each row of the matrix what replaces a pivot that is lost in round-off. */
    const double *spare_pivot;

    double *product, *scaled;
    ncp_index *local_row, *waiting, *next_waiting, *rows_done;
} ncp_supernodal;

/* Analyses the pattern of the borrowed matrix, and takes all memory from the arena. Fails only with
 * NCP_NO_MEMORY. */
ncp_status ncp_supernodal_create(ncp_supernodal *factors, const ncp_matrix *matrix, ncp_arena *arena);

/* Zeroes the panels, for the caller to write A at the symbolic positions. */
void ncp_supernodal_clear(ncp_supernodal *factors, bool symmetric);

/* False at the first pivot that is lost in round-off and has no spare. With `only_positive` there are no
 * spares, and a negative pivot fails too. */
bool ncp_supernodal_factor(ncp_supernodal *factors, bool only_positive);

/* Overwrites y, which is indexed by place, with the solution of A x = y or A' x = y. */
void ncp_supernodal_solve(const ncp_supernodal *factors, bool transposed, double *y);

#endif
