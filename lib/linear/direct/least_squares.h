/* Regularised least squares, for steps where the matrix is singular. */
#ifndef NCP_LINEAR_LEAST_SQUARES_H
#define NCP_LINEAR_LEAST_SQUARES_H

#include "linear/matrix/matrix.h"

#include <ncp/ncp.h>

typedef struct ncp_least_squares ncp_least_squares;

/* Analyses the pattern of `matrix`, which is borrowed. Fails only with NCP_NO_MEMORY. */
ncp_status ncp_least_squares_create(ncp_least_squares **solver, const ncp_matrix *matrix);
void ncp_least_squares_destroy(ncp_least_squares *solver);

/* Minimises |A x - b|^2 + damping |x|^2 for the matrix's present values, with damping > 0. Dense rows of A do
 * not fill the factor. Fails with NCP_SINGULAR if the damping is lost in round-off. */
ncp_status ncp_least_squares_solve(ncp_least_squares *solver, double damping, const double *b, double *x);

/* The same for another b, with the factors of the latest successful solve. */
ncp_status ncp_least_squares_solve_again(ncp_least_squares *solver, const double *b, double *x);

/* The multiplications of one factorisation. */
double ncp_least_squares_operations(const ncp_least_squares *solver);

#endif
