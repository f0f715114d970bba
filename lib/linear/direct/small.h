/* Solves systems of a few unknowns, on which assembling a matrix and calling LAPACK would take longer than
 * the arithmetic. */
#ifndef NCP_LINEAR_SMALL_H
#define NCP_LINEAR_SMALL_H

#include "linear/linear.h"

enum { NCP_MOST_SMALL_ROWS = 8 };

/* Starts zeroed. The rows that are not those of the identity are called free. */
typedef struct {
    bool factored;
    uint64_t version;                  /* of the matrix that the factors belong to, */
    double shift[NCP_MOST_SMALL_ROWS]; /* and its shifts */
    int free_count;
    int order[NCP_MOST_SMALL_ROWS];                     /* the free rows, and then the others */
    double a[NCP_MOST_SMALL_ROWS][NCP_MOST_SMALL_ROWS]; /* the free rows, in that order and weighted */
    double weight[NCP_MOST_SMALL_ROWS];
    double lu[NCP_MOST_SMALL_ROWS][NCP_MOST_SMALL_ROWS];
    int pivot_row[NCP_MOST_SMALL_ROWS];
} ncp_small_solver;

/* Solves A x = b, and counts a factorisation unless A is the same as in the previous call. False if a back
 * end is needed: for more rows, for a definite or transposed request, or because A may be singular. */
bool ncp_small_solve(ncp_small_solver *solver, const ncp_shifted_matrix *a, const ncp_linear_request *request,
                     const double *b, double *x, ncp_stats *stats);

#endif
