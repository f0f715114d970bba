/* Solves a sequence of square systems that share one pattern. It chooses the back end, orders and analyses
 * once, and decides when old factors still serve. */
#ifndef NCP_LINEAR_LINEAR_H
#define NCP_LINEAR_LINEAR_H

#include "linear/matrix/matrix.h"

#include <ncp/ncp.h>

typedef struct ncp_linear ncp_linear;

/* The values of the option `linear_solver`, ending in NULL. Number 0 is "auto". */
extern const char *const ncp_linear_choices[];
#define NCP_LINEAR_CHOICES_IN_WORDS "auto, dense, band, ldu (or cholmod), klu, umfpack or multigrid"

/* `matrix` is borrowed, and its values are first read by the first solve. `own`, unless NULL, is the
 * caller's solver: it is copied, overrides `choice`, and gets the matrix as it is, which may then have ghost
 * columns or no rows. Each solve adds to `factorizations` and `linear_iterations` of the borrowed `stats`,
 * and sets its `linear_solver`. Fails only with NCP_NO_MEMORY, and calls none of the caller's callbacks. */
ncp_status ncp_linear_create(ncp_linear **linear, const ncp_matrix *matrix, int choice,
                             const ncp_linear_solver *own, ncp_stats *stats);
void ncp_linear_destroy(ncp_linear *linear);

/* Once the caller's `analyze` has seen the pattern's arrays, they replace the contents of this borrowed
 * arena, and so outlive the solver. */
void ncp_linear_keep_pattern_in(ncp_linear *linear, ncp_arena *arena);

/* Says that the values, all finite, have changed in rows first <= i < end and nowhere else. */
void ncp_linear_changed(ncp_linear *linear, ncp_index first, ncp_index end);

typedef struct {
    /* Enough is |W (b - A x)| <= tolerance |W b| in the 2-norm. 0 asks for the accuracy of a direct solve.
     * At any tolerance, a row whose only nonzero is on the diagonal is solved to round-off. */
    double tolerance;
    /* The diagonal of W, positive, or NULL for ones. It makes the rows comparable, also for pivoting. */
    const double *weight;
    /* Solve with A', at tolerance 0. */
    bool transposed;
    /* Apart from the rows with only a diagonal entry and their columns, A is symmetric, and x is wanted only
     * if it is positive definite too. The solve fails with NCP_SINGULAR on any proof that it is not. A Krylov
     * method may find none, and then gives an x along which the curvature is positive. */
    bool definite;
} ncp_linear_request;

/* Solves A x = b; the two vectors do not overlap. Fails with NCP_SINGULAR (also for an x that is not finite,
 * or so large that b is lost in the round-off of A x), NCP_NO_MEMORY, or NCP_STOPPED from the caller's
 * solver, and stays usable. */
ncp_status ncp_linear_solve(ncp_linear *linear, const ncp_linear_request *request, const double *b,
                            double *x);

/* The matrix as `base` plus a diagonal, except that a row whose shift is INFINITY is one of the identity. */
typedef struct {
    const ncp_matrix *base;
    const double *shift;
    uint64_t version; /* changes whenever the values of `base` do */
    /* Writes that matrix into the solver's own, and calls ncp_linear_changed(). */
    void (*assemble)(void *user);
    void *user;
} ncp_shifted_matrix;

/* Like ncp_linear_solve(), but the solver's matrix is assembled only if a direct solver needs it. A solver
 * must get all its systems in one of the two ways, and always with the same base. */
ncp_status ncp_linear_solve_shifted(ncp_linear *linear, const ncp_shifted_matrix *a,
                                    const ncp_linear_request *request, const double *b, double *x);

#endif
