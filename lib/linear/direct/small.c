/* With F the free rows and N those of the identity, the system is
 *
 *     x_N = b_N,        A_FF x_F = b_F - A_FN b_N.
 *
 * The second part is solved by Gaussian elimination with partial pivoting, P W A_FF = L U. Each size has its
 * own copy of the code, without loops. */
#include "linear/direct/small.h"

#include "base/numbers.h"
#include "linear/direct/null_vector.h"
#include "linear/matrix/vector.h"

#include <string.h>

enum { MOST = NCP_MOST_SMALL_ROWS };

/* Puts the free rows first. Returns whether the matrix differs from the factorised one. */
static bool sort_rows(ncp_small_solver *self, const ncp_shifted_matrix *a) {
    const int n = a->base->rows;
    bool differs = !self->factored || self->version != a->version;
    int free_count = 0;
    for (int i = 0, last = n - 1; i < n; i++) {
        const double shift = a->shift ? a->shift[i] : 0;
        const bool is_free = shift < INFINITY;
        differs |= shift != self->shift[i];
        self->shift[i] = shift;
        self->order[free_count] = self->order[last] = i;
        free_count += is_free;
        last -= !is_free;
    }
    self->free_count = free_count;
    self->version = a->version;
    return differs;
}

/* Row i as a dense array, which is `room` unless the matrix stores all of the row. */
static inline const double *dense_row(const ncp_matrix *a, int i, double room[MOST]) {
    if (a->start[i + 1] - a->start[i] == a->rows)
        return a->value + a->start[i];
    memset(room, 0, MOST * sizeof *room);
    for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++)
        room[a->column[k]] = a->value[k];
    return room;
}

NCP_KERNEL void load(const int m, ncp_small_solver *restrict self, const ncp_matrix *a,
                     const double *weight) {
    for (int p = 0; p < m; p++) {
        const int i = self->order[p];
        double room[MOST];
        const double *row = dense_row(a, i, room);
        const double w = self->weight[p] = ncp_weight_of(weight, i);
        NCP_UNROLL
        for (int q = 0; q < m; q++)
            self->lu[p][q] = self->a[p][q] = w * row[self->order[q]];
        self->lu[p][p] = self->a[p][p] += w * self->shift[i];
        NCP_SHORT_LOOP
        for (int q = m; q < a->rows; q++)
            self->a[p][q] = w * row[self->order[q]];
        self->pivot_row[p] = p;
    }
}

/* A zero pivot shows later, as a solution that is not finite. */
NCP_KERNEL void factor(const int m, ncp_small_solver *restrict self) {
    double(*lu)[MOST] = self->lu;
    NCP_UNROLL
    for (int k = 0; k < m; k++) {
        int best = k;
        NCP_UNROLL
        for (int i = k + 1; i < m; i++)
            if (fabs(lu[i][k]) > fabs(lu[best][k]))
                best = i;
        if (best != k) {
            for (int j = 0; j < m; j++)
                ncp_swap(&lu[k][j], &lu[best][j]);
            const int row = self->pivot_row[k];
            self->pivot_row[k] = self->pivot_row[best];
            self->pivot_row[best] = row;
        }
        NCP_UNROLL
        for (int i = k + 1; i < m; i++) {
            const double multiplier = lu[i][k] /= lu[k][k];
            NCP_UNROLL
            for (int j = k + 1; j < m; j++)
                lu[i][j] -= multiplier * lu[k][j];
        }
    }
}

/* Whether y is finite, and some row shows that it is no null vector. */
NCP_KERNEL bool is_regular(const int m, const ncp_small_solver *self, const double *y) {
    double size = 0;
    NCP_UNROLL
    for (int q = 0; q < m; q++)
        size += fabs(y[q]);
    for (int p = 0; p < m; p++) {
        double sum = 0;
        double magnitude = 0;
        NCP_UNROLL
        for (int q = 0; q < m; q++) {
            const double term = fabs(y[q]) > NCP_LARGE_ENTRY * size ? self->a[p][q] * y[q] : 0;
            sum += term;
            magnitude += fabs(term);
        }
        if (fabs(sum) > NCP_LAST_DIGITS * magnitude)
            return true;
    }
    return size == 0;
}

NCP_KERNEL bool substitute(const int m, const ncp_small_solver *self, int n, const double *b,
                           double *restrict x) {
    double side[MOST] = {0};
    NCP_UNROLL
    for (int p = 0; p < m; p++)
        side[p] = self->weight[p] * b[self->order[p]];
    bool finite = true;
    NCP_SHORT_LOOP
    for (int q = m; q < n; q++) {
        const double known = x[self->order[q]] = b[self->order[q]];
        finite &= isfinite(known) != 0;
        NCP_UNROLL
        for (int p = 0; p < m; p++)
            side[p] -= self->a[p][q] * known;
    }
    double y[MOST] = {0};
    NCP_UNROLL
    for (int i = 0; i < m; i++) {
        y[i] = side[self->pivot_row[i]];
        NCP_UNROLL
        for (int j = 0; j < i; j++)
            y[i] -= self->lu[i][j] * y[j];
    }
    NCP_UNROLL
    for (int i = m - 1; i >= 0; i--) {
        NCP_UNROLL
        for (int j = m - 1; j > i; j--)
            y[i] -= self->lu[i][j] * y[j];
        x[self->order[i]] = y[i] /= self->lu[i][i];
    }
    return finite && is_regular(m, self, y);
}

NCP_KERNEL bool solve(const int m, ncp_small_solver *self, const ncp_matrix *a, bool differs,
                      const double *weight, const double *b, double *x) {
    if (differs) {
        load(m, self, a, weight);
        factor(m, self);
    }
    return substitute(m, self, a->rows, b, x);
}

bool ncp_small_solve(ncp_small_solver *solver, const ncp_shifted_matrix *a, const ncp_linear_request *request,
                     const double *b, double *x, ncp_stats *stats) {
    if (a->base->rows > MOST || request->definite || request->transposed)
        return false;
    const bool differs = sort_rows(solver, a);
#define SOLVE(m) (solver->free_count == (m) && solve(m, solver, a->base, differs, request->weight, b, x))
    solver->factored = SOLVE(0) || SOLVE(1) || SOLVE(2) || SOLVE(3) || SOLVE(4) || SOLVE(5) || SOLVE(6) ||
                       SOLVE(7) || SOLVE(MOST);
    stats->linear_solver = "dense";
    stats->factorizations += differs && solver->factored;
    return solver->factored;
}
