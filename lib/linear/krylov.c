#include "linear/krylov.h"

#include "linear/vector.h"

#include <float.h>

/* A residual of this share of |A| |x| + |b| is what a direct solve leaves. */
static const double ROUND_OFF = 2 * DBL_EPSILON;
/* Round-off excuses no more than this share of b: on a singular matrix x grows until it would excuse all. */
static const double LARGEST_EXCUSE = 1e-8;

typedef struct {
    const ncp_krylov *space;
    ncp_krylov_attempt *attempt;
    ncp_index n;
    const double *weight;
    double initial, target; /* norms of W r */
    /* The Hessenberg matrix by columns, made triangular by rotations, and the right-hand side that they give.
     */
    double triangle[NCP_KRYLOV_RESTART][NCP_KRYLOV_RESTART + 1];
    double cosine[NCP_KRYLOV_RESTART], sine[NCP_KRYLOV_RESTART];
    double side[NCP_KRYLOV_RESTART + 1];
} gmres;

bool ncp_krylov_allocate(ncp_krylov *krylov, const ncp_matrix *matrix, ncp_arena *arena) {
    const size_t n = (size_t)matrix->rows;
    krylov->matrix = matrix;
    krylov->basis = NCP_TAKE(arena, double, (NCP_KRYLOV_RESTART + 1) * n);
    krylov->directions = NCP_TAKE(arena, double, NCP_KRYLOV_RESTART *n);
    krylov->ones = NCP_TAKE(arena, double, n);
    for (size_t i = 0; !arena->failed && i < n; i++)
        krylov->ones[i] = 1;
    return !arena->failed;
}

static double *basis_vector(const gmres *self, int k) {
    return self->space->basis + (ptrdiff_t)k * self->n;
}

static double *direction(const gmres *self, int k) {
    return self->space->directions + (ptrdiff_t)k * self->n;
}

/* Writes W (b - A x) as the first basis vector and returns its norm. Raises the target to the round-off. */
static double restart(gmres *self, const double *b, const double *x) {
    const ncp_matrix *a = self->space->matrix;
    double *r = basis_vector(self, 0);
    double magnitudes = 0;
    for (ncp_index i = 0; i < self->n; i++) {
        double sum = b[i];
        double magnitude = fabs(sum);
        for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++) {
            const double term = a->value[k] * x[a->column[k]];
            sum -= term;
            magnitude += fabs(term);
        }
        r[i] = self->weight[i] * sum;
        magnitudes += (self->weight[i] * magnitude) * (self->weight[i] * magnitude);
    }
    self->target = fmax(self->target, fmin(ROUND_OFF * sqrt(magnitudes), LARGEST_EXCUSE * self->initial));
    return isfinite(magnitudes) ? sqrt(ncp_dot(self->n, r, r)) : NAN;
}

/* Normalises basis vector k, whose norm is given, and makes the next from it. Writes column k. */
static ncp_status extend_basis(gmres *self, int k, double norm) {
    static const ncp_linear_request roughly = {.tolerance = 1};
    double *latest = basis_vector(self, k);
    double *next = basis_vector(self, k + 1);
    const double scale = 1 / norm;
    for (ncp_index i = 0; i < self->n; i++) {
        latest[i] *= scale;
        next[i] = latest[i] / self->weight[i];
    }
    const ncp_status status =
        self->attempt->backend->solve(self->attempt->state, &roughly, next, direction(self, k));
    if (status != NCP_OK)
        return status;
    ncp_matrix_multiply(self->space->matrix, direction(self, k), next);
    for (ncp_index i = 0; i < self->n; i++)
        next[i] *= self->weight[i];
    double *column = self->triangle[k];
    for (int j = 0; j <= k; j++) {
        column[j] = ncp_dot(self->n, basis_vector(self, j), next);
        ncp_add_multiple(self->n, -column[j], basis_vector(self, j), next);
    }
    column[k + 1] = sqrt(ncp_dot(self->n, next, next));
    return NCP_OK;
}

static void rotate(const gmres *self, int j, double *pair) {
    const double first = pair[0];
    pair[0] = self->cosine[j] * first + self->sine[j] * pair[1];
    pair[1] = self->cosine[j] * pair[1] - self->sine[j] * first;
}

/* Returns the norm of the least residual over the directions up to k. */
static double triangulate(gmres *self, int k) {
    double *column = self->triangle[k];
    for (int j = 0; j < k; j++)
        rotate(self, j, column + j);
    const double length = hypot(column[k], column[k + 1]);
    self->cosine[k] = column[k] / length;
    self->sine[k] = column[k + 1] / length;
    column[k] = length;
    self->side[k + 1] = 0;
    rotate(self, k, self->side + k);
    return fabs(self->side[k + 1]);
}

/* Convergence often starts slowly, so the first third of the steps is free; from then on the residual must
 * have fallen at half the rate that is needed. */
static bool is_promising(const gmres *self, double residual) {
    const double used = (double)self->attempt->steps / self->attempt->most_steps;
    const double allowed =
        used < 1.0 / 3 ? INFINITY : self->initial * pow(self->target / self->initial, used / 2);
    return used < 1 && residual < allowed;
}

/* Improves x by the steps up to the next restart. */
static ncp_status iterate(gmres *self, double residual, double *x) {
    double norm = self->side[0] = residual;
    int k = 0;
    for (; k < NCP_KRYLOV_RESTART && !(residual <= self->target); k++) {
        const ncp_status status = is_promising(self, residual) ? extend_basis(self, k, norm) : NCP_SINGULAR;
        if (status != NCP_OK)
            return status;
        self->attempt->steps++;
        norm = self->triangle[k][k + 1];
        residual = triangulate(self, k);
    }
    while (k-- > 0) {
        const double amount = self->side[k] / self->triangle[k][k];
        ncp_add_multiple(k, -amount, self->triangle[k], self->side);
        ncp_add_multiple(self->n, amount, direction(self, k), x);
    }
    return NCP_OK;
}

ncp_status ncp_krylov_solve(const ncp_krylov *krylov, ncp_krylov_attempt *attempt,
                            const ncp_linear_request *request, const double *b, double *x) {
    gmres self = {.space = krylov,
                  .attempt = attempt,
                  .n = krylov->matrix->rows,
                  .weight = request->weight ? request->weight : krylov->ones};
    double *r = basis_vector(&self, 0);
    bool zero = true;
    for (ncp_index i = 0; i < self.n; i++) {
        x[i] = 0;
        r[i] = self.weight[i] * b[i];
        zero &= b[i] == 0;
    }
    const double squared = ncp_dot(self.n, r, r);
    if (!isnormal(squared * ROUND_OFF * ROUND_OFF)) /* the norms to come would leave the range of a double */
        return zero ? NCP_OK : NCP_SINGULAR;
    double residual = self.initial = sqrt(squared);
    self.target = fmax(request->tolerance, ROUND_OFF) * residual;
    while (!(residual <= self.target)) {
        const ncp_status status = iterate(&self, residual, x);
        if (status != NCP_OK)
            return status;
        residual = restart(&self, b, x);
    }
    return NCP_OK;
}
