/* The iterative solver: a Krylov method on the free unknowns, preconditioned by incomplete factors, and by
 * coarse levels too where those pay. */
#ifndef NCP_LINEAR_ITERATIVE_H
#define NCP_LINEAR_ITERATIVE_H

#include "linear/linear.h"
#include "linear/matrix/cells.h"

typedef struct ncp_iterative ncp_iterative;

/* Roughly the nanoseconds of one step without coarse levels, on the scale of the direct solvers' estimates.
 */
double ncp_iterative_step_time(double unknowns, double entries);

/* The matrix, its cells and the statistics are borrowed. NULL if the arena has failed. */
ncp_iterative *ncp_iterative_create(const ncp_matrix *matrix, const ncp_cells *cells, ncp_stats *stats,
                                    ncp_arena *arena);
/* Frees what is not in the arena. The solver stays usable. */
void ncp_iterative_release(ncp_iterative *solver);

/* Says that the matrix has new values. */
void ncp_iterative_changed(ncp_iterative *solver);

typedef enum {
    NCP_ITERATIVE_SOLVED,
    NCP_ITERATIVE_INDEFINITE, /* and the request wants only a definite matrix */
    NCP_ITERATIVE_GAVE_UP,
    NCP_ITERATIVE_NO_MEMORY
} ncp_iterative_outcome;

/* Solves with the matrix plus `shift`, which is as in ncp_shifted_matrix or NULL, if that promises to take
 * less than
 * `*time` nanoseconds. With INFINITY it tries hard, and uses the coarse levels from the start. Writes the
 * time that its steps should have taken. */
ncp_iterative_outcome ncp_iterative_solve(ncp_iterative *solver, const double *shift,
                                          const ncp_linear_request *request, double *time, const double *b,
                                          double *x);

#endif
