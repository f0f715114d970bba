/* Dense LU with partial pivoting, P W A = L U: by LAPACK, or unrolled where its calls would cost more than
 * the arithmetic. */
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

NCP_KERNEL void load(dense *self, const int n, const double *weight) {
    const ncp_matrix *a = self->matrix;
    double *restrict lu = self->lu;
    const bool full = ncp_matrix_entries(a) == n * n;
    if (!full)
        memset(lu, 0, (size_t)(n * n) * sizeof *lu);
    for (int i = 0; i < n; i++) {
        const double w = self->weight[i] = ncp_weight_of(weight, i);
        if (full) {
            NCP_UNROLL
            for (int j = 0; j < n; j++)
                lu[j * n + i] = w * a->value[i * n + j];
        } else {
            for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++)
                lu[a->column[k] * n + i] = w * a->value[k];
        }
    }
}

NCP_KERNEL ncp_status factor_unrolled(dense *self, const int n, const double *weight) {
    load(self, n, weight);
    double *restrict lu = self->lu;
    NCP_UNROLL
    for (int k = 0; k < n; k++) {
        int best = k;
        NCP_UNROLL
        for (int i = k + 1; i < n; i++)
            if (fabs(lu[k * n + i]) > fabs(lu[k * n + best]))
                best = i;
        self->pivot[k] = best + 1;
        if (best != k)
            for (int j = 0; j < n; j++)
                ncp_swap(&lu[j * n + k], &lu[j * n + best]);
        if (lu[k * n + k] == 0)
            return NCP_SINGULAR;
        NCP_UNROLL
        for (int i = k + 1; i < n; i++) {
            const double multiplier = lu[k * n + i] /= lu[k * n + k];
            NCP_UNROLL
            for (int j = k + 1; j < n; j++)
                lu[j * n + i] -= multiplier * lu[j * n + k];
        }
    }
    return NCP_OK;
}

NCP_KERNEL ncp_status solve_unrolled(const dense *self, const int n, const double *b, double *restrict x) {
    const double *restrict lu = self->lu;
    NCP_UNROLL
    for (int i = 0; i < n; i++)
        x[i] = self->weight[i] * b[i];
    NCP_UNROLL
    for (int k = 0; k < n; k++)
        if (self->pivot[k] != k + 1)
            ncp_swap(&x[k], &x[self->pivot[k] - 1]);
    NCP_UNROLL
    for (int i = 1; i < n; i++) {
        NCP_UNROLL
        for (int j = 0; j < i; j++)
            x[i] -= lu[j * n + i] * x[j];
    }
    NCP_UNROLL
    for (int i = n - 1; i >= 0; i--) {
        NCP_UNROLL
        for (int j = n - 1; j > i; j--)
            x[i] -= lu[j * n + i] * x[j];
        x[i] /= lu[i * n + i];
    }
    return ncp_singular_unless_finite(n, x);
}

#define RETURN_IF_UNROLLED(kernel, self, ...)                                                                \
    switch ((self)->matrix->rows) {                                                                          \
    case 0:                                                                                                  \
        return NCP_OK;                                                                                       \
    case 1:                                                                                                  \
        return kernel(self, 1, __VA_ARGS__);                                                                 \
    case 2:                                                                                                  \
        return kernel(self, 2, __VA_ARGS__);                                                                 \
    case 3:                                                                                                  \
        return kernel(self, 3, __VA_ARGS__);                                                                 \
    case 4:                                                                                                  \
        return kernel(self, 4, __VA_ARGS__);                                                                 \
    case 5:                                                                                                  \
        return kernel(self, 5, __VA_ARGS__);                                                                 \
    case 6:                                                                                                  \
        return kernel(self, 6, __VA_ARGS__);                                                                 \
    case 7:                                                                                                  \
        return kernel(self, 7, __VA_ARGS__);                                                                 \
    case 8:                                                                                                  \
        return kernel(self, 8, __VA_ARGS__);                                                                 \
    default:                                                                                                 \
        break;                                                                                               \
    }

static ncp_status dense_factor(void *state, ncp_row_range changed, const ncp_linear_request *request) {
    (void)changed;
    dense *self = state;
    RETURN_IF_UNROLLED(factor_unrolled, self, request->weight)
    const int n = self->matrix->rows;
    int info = 0;
    load(self, n, request->weight);
    dgetrf_(&n, &n, self->lu, &n, self->pivot, &info);
    return info == 0 ? NCP_OK : NCP_SINGULAR;
}

static ncp_status dense_solve(void *state, const ncp_linear_request *request, const double *b, double *x) {
    const dense *self = state;
    const bool transposed = request->transposed;
    const int n = self->matrix->rows;
    if (!transposed || n == 0)
        RETURN_IF_UNROLLED(solve_unrolled, self, b, x)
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
