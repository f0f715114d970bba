/* Dense LU with partial pivoting, P W A = L U, by LAPACK. */
#include "linear/backend.h"
#include "linear/direct/lapack.h"
#include "linear/matrix/vector.h"

#include <string.h>

typedef struct {
    const ncp_matrix *matrix;
    double *lu;     /* in LAPACK's form: by columns */
    int *pivot;     /* in LAPACK's form: from 1 */
    double *weight; /* the W of the factors */
} dense;

static ncp_status dense_analyze(void *state, const ncp_linear_context *context, ncp_arena *arena) {
    dense *self = state;
    const int64_t n = context->matrix->rows;
    if (n * n > NCP_INDEX_MAX)
        return NCP_NO_MEMORY;
    self->matrix = context->matrix;
    self->lu = NCP_TAKE(arena, double, n *n);
    self->pivot = NCP_TAKE(arena, int, n);
    self->weight = NCP_TAKE(arena, double, n);
    return arena->failed ? NCP_NO_MEMORY : NCP_OK;
}

static ncp_status dense_factor(void *state, ncp_row_range changed, const ncp_linear_request *request) {
    (void)changed;
    dense *self = state;
    const ncp_matrix *a = self->matrix;
    const int n = a->rows;
    memset(self->lu, 0, (size_t)n * (size_t)n * sizeof *self->lu);
    for (int i = 0; i < n; i++) {
        const double w = self->weight[i] = ncp_weight_of(request->weight, i);
        for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++)
            self->lu[a->column[k] * n + i] = w * a->value[k];
    }
    int info = 0;
    if (n > 0)
        dgetrf_(&n, &n, self->lu, &n, self->pivot, &info);
    return info == 0 ? NCP_OK : NCP_SINGULAR;
}

static ncp_status dense_solve(void *state, const ncp_linear_request *request, const double *b, double *x) {
    const dense *self = state;
    const bool transposed = request->transposed;
    const int n = self->matrix->rows;
    if (n == 0)
        return NCP_OK;
    const int sides = 1;
    int info = 0;
    for (int i = 0; i < n; i++)
        x[i] = transposed ? b[i] : self->weight[i] * b[i];
    dgetrs_(transposed ? "T" : "N", &n, &sides, self->lu, &n, self->pivot, x, &n, &info, 1);
    for (int i = 0; transposed && i < n; i++)
        x[i] *= self->weight[i];
    return ncp_singular_unless_finite(n, x);
}

const ncp_backend ncp_dense_backend = {.name = "dense",
                                       .size = sizeof(dense),
                                       .transposes = true,
                                       .analyze = dense_analyze,
                                       .factor = dense_factor,
                                       .solve = dense_solve};
