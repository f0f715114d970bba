/* Repeats x += (L U)^-1 (b - A x) while that halves the backward error
 *
 *     max_i |b - A x|_i / ((|A| |x| + |b|)_i + floor_i).
 *
 * Without the floor it is the least relative change of the entries that makes x exact (Oettli and Prager).
 * The floor excuses a row all of whose terms are round-off of zero, as at the dead end of a network. It is
 * the smaller of two sizes that the row would have at full load: |W b|_max / w_i, which does not depend on
 * the units of x, and |A_i|_1 |x|_max, which does not depend on those of the rows. */
#include "linear/direct/refinement.h"

#include "base/numbers.h"
#include "linear/matrix/vector.h"

#include <float.h>

/* What partial pivoting reaches on a large matrix. */
static const double SETTLED_ERROR = 1e-13;
/* Refinement that stalls above this has shown the factors to be unstable. */
static const double STABLE_ERROR = 1e-11;
/* Each costs a solve; after so many, factorising with pivots would have been cheaper. */
enum { MOST_CORRECTIONS = 10 };

void ncp_refinement_allocate(ncp_refinement *refinement, ncp_arena *arena) {
    refinement->residual = NCP_RESERVE(arena, double, refinement->matrix->rows);
    refinement->correction = NCP_RESERVE(arena, double, refinement->matrix->rows);
    refinement->terms = NCP_RESERVE(arena, double, refinement->matrix->rows);
}

/* Writes b - A x, |A| |x| + |b|, and the rows' 1-norms; or those of A'. */
static void find_residual(const ncp_refinement *self, bool transposed, const double *b, const double *x,
                          double *norm) {
    const ncp_matrix *a = self->matrix;
    for (ncp_index i = 0; i < a->rows; i++) {
        double residual = b[i];
        double terms = fabs(b[i]);
        double sum = 0;
        for (ncp_index k = a->start[i]; !transposed && k < a->start[i + 1]; k++) {
            const double term = a->value[k] * x[a->column[k]];
            residual -= term;
            terms += fabs(term);
            sum += fabs(a->value[k]);
        }
        self->residual[i] = residual;
        self->terms[i] = terms;
        norm[i] = sum;
    }
    for (ncp_index i = 0; transposed && i < a->rows; i++)
        for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++) {
            self->residual[a->column[k]] -= a->value[k] * x[i];
            self->terms[a->column[k]] += fabs(a->value[k] * x[i]);
            norm[a->column[k]] += fabs(a->value[k]);
        }
}

/* 0 if the residual meets the request's tolerance. */
static double backward_error(const ncp_refinement *self, const ncp_linear_request *request, const double *b,
                             const double *x) {
    const ncp_index n = self->matrix->rows;
    if (ncp_first_not_finite(x, n) >= 0)
        return INFINITY;
    const double *weight = request->transposed ? NULL : request->weight;
    const double *residual = self->residual;
    const double *terms = self->terms;
    double *norm = self->correction;
    find_residual(self, request->transposed, b, x, norm);
    double largest_b = 0;
    double largest_x = 0;
#pragma omp simd reduction(max : largest_b, largest_x)
    for (ncp_index i = 0; i < n; i++) {
        largest_b = ncp_max(largest_b, ncp_weight_of(weight, i) * fabs(b[i]));
        largest_x = ncp_max(largest_x, fabs(x[i]));
    }
    const double unit = 1 / (largest_b + DBL_MIN);
    double error = 0;
    double residual_squares = 0;
    double b_squares = 0;
#pragma omp simd reduction(max : error) reduction(+ : residual_squares, b_squares)
    for (ncp_index i = 0; i < n; i++) {
        const double w = ncp_weight_of(weight, i);
        const double weighted_floor = ncp_min(largest_b, w * norm[i] * largest_x);
        const double r = w * residual[i];
        error = ncp_max(error, fabs(r) / (w * terms[i] + weighted_floor + DBL_MIN));
        residual_squares += (unit * r) * (unit * r);
        b_squares += (unit * w * b[i]) * (unit * w * b[i]);
    }
    if (residual_squares < request->tolerance * request->tolerance * b_squares)
        return 0;
    return isnan(residual_squares) ? INFINITY : error;
}

bool ncp_solve_refined(const ncp_refinement *refinement, const ncp_linear_request *request, const double *b,
                       double *x) {
    refinement->substitute(refinement->state, request->transposed, b, x);
    double error = backward_error(refinement, request, b, x);
    double before = INFINITY;
    for (int k = 0; k < MOST_CORRECTIONS && error > SETTLED_ERROR && error < before / 2; k++) {
        refinement->substitute(refinement->state, request->transposed, refinement->residual,
                               refinement->correction);
        ncp_add_multiple(refinement->matrix->rows, 1, refinement->correction, x);
        before = error;
        error = backward_error(refinement, request, b, x);
    }
    return error <= STABLE_ERROR;
}
