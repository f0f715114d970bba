/* Band LU with partial pivoting, on the ordered matrix. It works by rows and follows where each ends, so it
 * pays only for the fill that exchanges really cause. */
#include "linear/backend.h"
#include "linear/matrix/vector.h"

#include <string.h>

typedef struct {
    const ncp_matrix *matrix;
    const ncp_structure *structure;
    ncp_index n, lower, stride;
    double *lu;       /* row i holds `stride` columns from i - lower on; the diagonal is kept inverted */
    ncp_index *end;   /* the column after the last nonzero of each row */
    ncp_index *pivot; /* the row that step k exchanged with row k */
    double *weight;   /* the W of the factors, in their order */
    double *work;
} band;

/* Indexed by column. */
static double *row_of(const band *self, ncp_index i) {
    return self->lu + (ptrdiff_t)i * (self->stride - 1) + self->lower;
}

static ncp_index rows_end(const band *self, ncp_index k) {
    return k + 1 + ncp_index_min(self->lower, self->n - k - 1);
}

static ncp_status band_analyze(void *state, const ncp_linear_context *context, ncp_arena *arena) {
    band *self = state;
    const ncp_structure *structure = &context->structure;
    const ncp_index n = context->matrix->rows;
    const int64_t stride = 2 * (int64_t)structure->lower + structure->upper + 1;
    if (stride > NCP_INDEX_MAX / n)
        return NCP_NO_MEMORY;
    *self = (band){.matrix = context->matrix,
                   .structure = structure,
                   .n = n,
                   .lower = structure->lower,
                   .stride = (ncp_index)stride};
    self->lu = NCP_RESERVE(arena, double, n *stride);
    self->end = NCP_RESERVE(arena, ncp_index, n);
    self->pivot = NCP_RESERVE(arena, ncp_index, n);
    self->weight = NCP_RESERVE(arena, double, n);
    self->work = NCP_RESERVE(arena, double, n);
    return arena->failed ? NCP_NO_MEMORY : NCP_OK;
}

static void load(band *self, const double *weight) {
    const ncp_matrix *a = self->matrix;
    memset(self->lu, 0, (size_t)self->n * (size_t)self->stride * sizeof *self->lu);
    for (ncp_index i = 0; i < self->n; i++) {
        const ncp_index source = self->structure->row[i];
        const double w = self->weight[i] = ncp_weight_of(weight, source);
        double *row = row_of(self, i);
        ncp_index last = 0;
        for (ncp_index k = a->start[source]; k < a->start[source + 1]; k++) {
            const ncp_index j = self->structure->column_place[a->column[k]];
            row[j] = w * a->value[k];
            last = ncp_index_max(last, a->value[k] != 0 ? j : 0);
        }
        self->end[i] = last + 1;
    }
}

static void exchange_for_largest(band *self, ncp_index k) {
    ncp_index best = k;
    for (ncp_index i = k + 1; i < rows_end(self, k); i++)
        if (fabs(row_of(self, i)[k]) > fabs(row_of(self, best)[k]))
            best = i;
    self->pivot[k] = best;
    if (best == k)
        return;
    const ncp_index end = self->end[k];
    for (ncp_index j = k; j < ncp_index_max(end, self->end[best]); j++)
        ncp_swap(&row_of(self, k)[j], &row_of(self, best)[j]);
    self->end[k] = self->end[best];
    self->end[best] = end;
}

static ncp_status band_factor(void *state, ncp_row_range changed, const ncp_linear_request *request) {
    (void)changed;
    band *self = state;
    load(self, request->weight);
    for (ncp_index k = 0; k < self->n; k++) {
        exchange_for_largest(self, k);
        double *top = row_of(self, k);
        if (top[k] == 0)
            return NCP_SINGULAR;
        const double inverse = top[k] = 1 / top[k];
        const ncp_index end = self->end[k];
        for (ncp_index i = k + 1; i < rows_end(self, k); i++) {
            double *row = row_of(self, i);
            if (row[k] == 0)
                continue;
            row[k] *= inverse;
            ncp_add_multiple(end - k - 1, -row[k], top + k + 1, row + k + 1);
            self->end[i] = ncp_index_max(self->end[i], end);
        }
    }
    return NCP_OK;
}

static void substitute(const band *self, const double *b, double *x) {
    double *y = self->work;
    for (ncp_index i = 0; i < self->n; i++)
        y[i] = self->weight[i] * b[self->structure->row[i]];
    for (ncp_index k = 0; k < self->n; k++) {
        ncp_swap(&y[k], &y[self->pivot[k]]);
        const double known = y[k];
        for (ncp_index i = k + 1; i < rows_end(self, k); i++)
            y[i] -= row_of(self, i)[k] * known;
    }
    for (ncp_index k = self->n - 1; k >= 0; k--) {
        const double *row = row_of(self, k);
        double sum = y[k];
        for (ncp_index j = self->end[k] - 1; j > k; j--)
            sum -= row[j] * y[j];
        x[self->structure->column[k]] = y[k] = sum * row[k];
    }
}

static void substitute_transposed(const band *self, const double *b, double *x) {
    double *y = self->work;
    for (ncp_index j = 0; j < self->n; j++)
        y[j] = b[self->structure->column[j]];
    for (ncp_index k = 0; k < self->n; k++) {
        const double *row = row_of(self, k);
        y[k] *= row[k];
        ncp_add_multiple(self->end[k] - k - 1, -y[k], row + k + 1, y + k + 1);
    }
    for (ncp_index k = self->n - 1; k >= 0; k--) {
        for (ncp_index i = k + 1; i < rows_end(self, k); i++)
            y[k] -= row_of(self, i)[k] * y[i];
        ncp_swap(&y[k], &y[self->pivot[k]]);
    }
    for (ncp_index i = 0; i < self->n; i++)
        x[self->structure->row[i]] = self->weight[i] * y[i];
}

static ncp_status band_solve(void *state, const ncp_linear_request *request, const double *b, double *x) {
    const band *self = state;
    (request->transposed ? substitute_transposed : substitute)(self, b, x);
    return ncp_singular_unless_finite(self->n, x);
}

const ncp_backend ncp_band_backend = {.name = "band",
                                      .size = sizeof(band),
                                      .transposes = true,
                                      .analyze = band_analyze,
                                      .factor = band_factor,
                                      .solve = band_solve};
