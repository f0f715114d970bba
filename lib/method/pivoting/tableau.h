/* Principal pivoting on a dense box problem whose matrix is symmetric, positive semidefinite, and has a
 * positive diagonal. */
#ifndef NCP_METHOD_TABLEAU_H
#define NCP_METHOD_TABLEAU_H

#include "method/pivoting/linearization.h"

/* A power of two. Beyond it the tableau no longer fits the caches, and a blocked factorisation is faster. */
enum { NCP_LARGEST_TABLEAU = 512 };

/* The vectors and the tableau's rows are padded with zeros to `stride` entries. */
typedef struct {
    ptrdiff_t stride;
    double *entries;   /* a row for each free unknown */
    ncp_index *member; /* which unknown that is */
    double *x, *g, *lower, *upper;
    double *free;   /* 1 for a free unknown, and else 0 */
    double *weight; /* 1 / m_ii */
} ncp_tableau;

/* For problems of this size. The caller checks the arena. */
void ncp_tableau_allocate(ncp_tableau *tableau, ncp_index size, ncp_arena *arena);

/* Writes the step from f to a solution. False if there is none, or if the matrix proves indefinite. */
bool ncp_tableau_solve(const ncp_tableau *tableau, const ncp_linearization *problem, double *step);

#endif
