/* The minimiser of |A x - b|^2 + d^2 |x|^2 solves the augmented system
 *
 *     [ d I    A  ] [ s ]   [ b ]
 *     [ A'   -d I ] [ x ] = [ 0 ],      s = (b - A x) / d.
 *
 * Unlike A'A it is as sparse as A, whatever its rows and columns. It is quasi-definite, so L D L' exists in
 * every symmetric order. */
#include "linear/direct/least_squares.h"

#include "linear/direct/supernodal.h"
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
    ncp_matrix augmented; /* the pattern of its lower triangle, x first: row n + i is row i of A, then d */
    ncp_supernodal factors;
    double d;         /* of those factors */
    double *solution; /* x, then s */
    double *residual;
    double *ordered; /* the residual in the order of the factors */
};

static void write_pattern(const ncp_least_squares *self) {
    const ncp_matrix *a = self->matrix;
    const ncp_index n = a->rows;
    ncp_index count = 0;
    for (ncp_index i = 0; i < 2 * n; i++) {
        if (i >= n)
            for (ncp_index k = a->start[i - n]; k < a->start[i - n + 1]; k++)
                self->augmented.column[count++] = a->column[k];
        self->augmented.column[count++] = i;
        self->augmented.start[i + 1] = count;
    }
}

ncp_status ncp_least_squares_create(ncp_least_squares **solver, const ncp_matrix *matrix) {
    const int64_t size = 2 * (int64_t)matrix->rows;
    const int64_t entries = size + ncp_matrix_entries(matrix);
    ncp_arena arena = {0};
    ncp_least_squares *self = entries <= NCP_INDEX_MAX ? NCP_TAKE(&arena, ncp_least_squares, 1) : NULL;
    *solver = NULL;
    if (!self)
        return NCP_NO_MEMORY;
    self->matrix = matrix;
    self->augmented = (ncp_matrix){.rows = (ncp_index)size, .columns = (ncp_index)size};
    self->augmented.start = NCP_TAKE(&arena, ncp_index, size + 1);
    self->augmented.column = NCP_TAKE(&arena, ncp_index, entries);
    self->solution = NCP_TAKE(&arena, double, size);
    self->residual = NCP_TAKE(&arena, double, size);
    self->ordered = NCP_TAKE(&arena, double, size);
    if (!arena.failed)
        write_pattern(self);
    if (arena.failed || ncp_supernodal_create(&self->factors, &self->augmented, &arena) != NCP_OK) {
        ncp_arena_release(&arena);
        return NCP_NO_MEMORY;
    }
    self->arena = arena;
    *solver = self;
    return NCP_OK;
}

void ncp_least_squares_destroy(ncp_least_squares *solver) {
    if (solver)
        ncp_arena_release(&solver->arena);
}

static bool factor(ncp_least_squares *self, double d) {
    const ncp_matrix *a = self->matrix;
    const ncp_index *position = self->factors.symbolic.position;
    ncp_supernodal_clear(&self->factors, true);
    double *value = self->factors.lower;
    for (ncp_index j = 0; j < a->rows; j++)
        value[*position++] = -d;
    for (ncp_index i = 0; i < a->rows; i++) {
        for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++)
            value[*position++] = a->value[k];
        value[*position++] = d;
    }
    return ncp_supernodal_factor(&self->factors, false);
}

/* Replaces the residual by the correction that it calls for. */
static void substitute(const ncp_least_squares *self) {
    const ncp_symbolic *symbolic = &self->factors.symbolic;
    for (ncp_index p = 0; p < symbolic->size; p++)
        self->ordered[p] = self->residual[symbolic->row_at[p]];
    ncp_supernodal_solve(&self->factors, false, self->ordered);
    for (ncp_index p = 0; p < symbolic->size; p++)
        self->residual[symbolic->row_at[p]] = self->ordered[p];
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

double ncp_least_squares_operations(const ncp_least_squares *solver) {
    return solver->factors.symbolic.operations;
}

ncp_status ncp_least_squares_solve(ncp_least_squares *solver, double damping, const double *b, double *x) {
    solver->d = sqrt(damping);
    return factor(solver, solver->d) ? ncp_least_squares_solve_again(solver, b, x) : NCP_SINGULAR;
}

ncp_status ncp_least_squares_solve_again(ncp_least_squares *solver, const double *b, double *x) {
    const ncp_index n = solver->matrix->rows;
    memset(solver->solution, 0, 2 * (size_t)n * sizeof(double));
    double change = INFINITY;
    for (int k = 0; k < MOST_SOLVES && !(change <= SETTLED); k++) {
        compute_residual(solver, solver->d, b);
        substitute(solver);
        const double *step = solver->residual;
        ncp_add_multiple(n, 1, step, solver->solution);
        ncp_add_multiple(n, 1, step + n, solver->solution + n);
        /* Where the minimiser is 0, x is the round-off of s. */
        const double size = ncp_dot(n, solver->solution, solver->solution) +
                            DBL_EPSILON * DBL_EPSILON / (SETTLED * SETTLED) *
                                ncp_dot(n, solver->solution + n, solver->solution + n);
        change = sqrt(ncp_dot(n, step, step) / (size + DBL_MIN));
    }
    memcpy(x, solver->solution, (size_t)n * sizeof *x);
    return change <= UNSETTLED ? ncp_singular_unless_finite(n, x) : NCP_SINGULAR;
}
