/* The minimiser of |A x - b|^2 + d^2 |x|^2 solves the augmented system
 *
 *     [ d I    A  ] [ s ]   [ b ]
 *     [ A'   -d I ] [ x ] = [ 0 ],      s = (b - A x) / d.
 *
 * Unlike A'A it is as sparse as A, whatever its rows and columns. It is quasi-definite, so L D L' exists in
 * every symmetric order. */
#include "linear/direct/least_squares.h"

#include "linear/direct/suitesparse.h"
#include "linear/matrix/vector.h"

#include <float.h>
#include <string.h>

/* Without pivoting the error of one solve is about eps |A|^2 / d^2. Each refinement multiplies it by that. */
enum { MOST_SOLVES = 6 };
/* A correction of x below this share of x ends the refinement; above the second, x cannot be trusted. */
static const double SETTLED = 1e-10;
static const double UNSETTLED = 1e-2;

struct ncp_least_squares {
    ncp_arena arena;
    const ncp_matrix *matrix;
    ncp_cholmod cholmod;
    cholmod_sparse augmented; /* its upper triangle by columns, x first: column n + i is row i of A, then d */
    double *solution;         /* x, then s */
    double *residual;
};

static void write_pattern(ncp_least_squares *self) {
    const ncp_matrix *a = self->matrix;
    const SuiteSparse_long n = a->rows;
    SuiteSparse_long *start = self->augmented.p;
    SuiteSparse_long *row = self->augmented.i;
    SuiteSparse_long count = 0;
    for (SuiteSparse_long j = 0; j < 2 * n; j++) {
        if (j >= n)
            for (ncp_index k = a->start[j - n]; k < a->start[j - n + 1]; k++)
                row[count++] = a->column[k];
        row[count++] = j;
        start[j + 1] = count;
    }
}

ncp_status ncp_least_squares_create(ncp_least_squares **solver, const ncp_matrix *matrix) {
    ncp_arena arena = {0};
    ncp_least_squares *self = NCP_TAKE(&arena, ncp_least_squares, 1);
    *solver = NULL;
    if (!self)
        return NCP_NO_MEMORY;
    const size_t size = 2 * (size_t)matrix->rows;
    self->matrix = matrix;
    self->augmented = ncp_cholmod_take_symmetric(&arena, size, size + (size_t)ncp_matrix_entries(matrix));
    self->solution = NCP_TAKE(&arena, double, size);
    self->residual = NCP_TAKE(&arena, double, size);
    self->arena = arena;
    ncp_cholmod_start(&self->cholmod);
    self->cholmod.common.supernodal = CHOLMOD_SIMPLICIAL; /* the supernodal code has no L D L' */
    if (!arena.failed)
        write_pattern(self);
    if (arena.failed || ncp_cholmod_analyze(&self->cholmod, &self->augmented, NULL) != NCP_OK) {
        ncp_least_squares_destroy(self);
        return NCP_NO_MEMORY;
    }
    *solver = self;
    return NCP_OK;
}

void ncp_least_squares_destroy(ncp_least_squares *solver) {
    if (!solver)
        return;
    ncp_cholmod_finish(&solver->cholmod);
    ncp_arena_release(&solver->arena);
}

static ncp_status factor(ncp_least_squares *self, double d) {
    const ncp_matrix *a = self->matrix;
    double *value = self->augmented.x;
    for (ncp_index j = 0; j < a->rows; j++)
        *value++ = -d;
    for (ncp_index i = 0; i < a->rows; i++) {
        for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++)
            *value++ = a->value[k];
        *value++ = d;
    }
    return ncp_cholmod_factor(&self->cholmod, &self->augmented);
}

static void compute_residual(ncp_least_squares *self, double d, const double *b) {
    const ncp_index n = self->matrix->rows;
    const double *x = self->solution;
    const double *s = self->solution + n;
    double *r = self->residual;
    for (ncp_index j = 0; j < n; j++)
        r[j] = -d * x[j];
    ncp_matrix_add_transposed_product(self->matrix, s, r);
    ncp_matrix_multiply(self->matrix, x, r + n);
    for (ncp_index i = 0; i < n; i++) {
        r[i] = -r[i];
        r[n + i] = b[i] - d * s[i] - r[n + i];
    }
}

ncp_status ncp_least_squares_solve(ncp_least_squares *solver, double damping, const double *b, double *x) {
    const ncp_index n = solver->matrix->rows;
    const double d = sqrt(damping);
    ncp_status status = factor(solver, d);
    memset(solver->solution, 0, 2 * (size_t)n * sizeof(double));
    double change = INFINITY;
    for (int k = 0; status == NCP_OK && k < MOST_SOLVES && !(change <= SETTLED); k++) {
        compute_residual(solver, d, b);
        const double *step = ncp_cholmod_solve(&solver->cholmod, solver->residual);
        if (!step)
            return NCP_NO_MEMORY;
        ncp_add_multiple(n, 1, step, solver->solution);
        ncp_add_multiple(n, 1, step + n, solver->solution + n);
        /* Where the minimiser is 0, x is the round-off of s. */
        const double size = ncp_dot(n, solver->solution, solver->solution) +
                            DBL_EPSILON * DBL_EPSILON / (SETTLED * SETTLED) *
                                ncp_dot(n, solver->solution + n, solver->solution + n);
        change = sqrt(ncp_dot(n, step, step) / (size + DBL_MIN));
    }
    if (status != NCP_OK)
        return status;
    memcpy(x, solver->solution, (size_t)n * sizeof *x);
    return change <= UNSETTLED ? ncp_singular_unless_finite(n, x) : NCP_SINGULAR;
}
