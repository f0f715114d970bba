/* Iterative refinement, for factors whose pivots were not chosen for stability. */
#ifndef NCP_LINEAR_REFINEMENT_H
#define NCP_LINEAR_REFINEMENT_H

#include "linear/linear.h"

typedef struct {
    const ncp_matrix *matrix;
    /* Solves with the factors alone. */
    void (*substitute)(void *state, bool transposed, const double *b, double *x);
    void *state;
    double *residual, *correction, *terms;
} ncp_refinement;

/* Takes the three vectors. The caller checks the arena. */
void ncp_refinement_allocate(ncp_refinement *refinement, ncp_arena *arena);

/* Solves and refines. False if x then neither meets the request's tolerance nor solves a system close to this
 * one: the factors are unstable. */
bool ncp_solve_refined(const ncp_refinement *refinement, const ncp_linear_request *request, const double *b,
                       double *x);

#endif
