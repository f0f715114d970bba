#include "linear/iterative/gmres.h"

#include "linear/matrix/vector.h"

#include <float.h>
#include <string.h>

/* A residual of this share of |A| |x| + |b| is what a direct solve leaves. */
static const double ROUND_OFF = 2 * DBL_EPSILON;
/* Round-off excuses no more than this share of b: on a singular matrix x grows until it would excuse all. */
static const double LARGEST_EXCUSE = 1e-8;

typedef struct {
    const ncp_gmres *space;
    ncp_gmres_attempt *attempt;
    ncp_index n;
    const double *weight; /* the request's */
    ncp_index lone_rows;
    double initial, target; /* norms of W r */
    /* The Hessenberg matrix by columns, made triangular by rotations, and the right-hand side that they
     * give. */
    double triangle[NCP_GMRES_RESTART][NCP_GMRES_RESTART + 1];
    double cosine[NCP_GMRES_RESTART], sine[NCP_GMRES_RESTART];
    double side[NCP_GMRES_RESTART + 1];
} gmres;

void ncp_gmres_allocate(ncp_gmres *krylov, const ncp_linear_context *context, ncp_arena *arena) {
    const size_t n = (size_t)context->matrix->rows;
    krylov->context = context;
    krylov->basis = NCP_RESERVE(arena, double, (NCP_GMRES_RESTART + 1) * n);
    krylov->directions = NCP_RESERVE(arena, double, n *NCP_GMRES_RESTART);
    krylov->weight = NCP_TAKE(arena, double, n);
    krylov->side = NCP_TAKE(arena, double, n);
    krylov->lone = NCP_RESERVE(arena, ncp_index, n);
}

static double *basis_vector(const gmres *self, int k) {
    return self->space->basis + (ptrdiff_t)k * self->n;
}

static double *direction(const gmres *self, int k) {
    return self->space->directions + (ptrdiff_t)k * self->n;
}

/* The position of row i's diagonal entry if it has no other nonzero, or else -1. */
static ncp_index lone_entry(const ncp_matrix *a, ncp_index i) {
    ncp_index found = -1;
    for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++) {
        if (a->value[k] == 0)
            continue;
        if (a->column[k] != i)
            return -1;
        found = k;
    }
    return found;
}

/* Writes W (b - A x) as the first basis vector and returns its norm. Raises the target to the round-off, or
 * returns NaN if that is too large for the residual to mean anything. */
static double restart(gmres *self, const double *b, const double *x) {
    const ncp_matrix a = *self->space->context->matrix;
    double *r = basis_vector(self, 0);
    double magnitudes = 0;
    double squared = 0;
    for (ncp_index i = 0; i < self->n; i++) {
        double sum = b[i];
        double magnitude = fabs(sum);
        for (ncp_index k = a.start[i]; k < a.start[i + 1]; k++) {
            const double term = a.value[k] * x[a.column[k]];
            sum -= term;
            magnitude += fabs(term);
        }
        const double w = ncp_weight_of(self->weight, i);
        r[i] = w * sum;
        squared += (w * sum) * (w * sum);
        magnitudes += (w * magnitude) * (w * magnitude);
    }
    const double round_off = ROUND_OFF * sqrt(magnitudes);
    self->target = fmax(self->target, fmin(round_off, LARGEST_EXCUSE * self->initial));
    return round_off <= self->target ? sqrt(squared) : NAN;
}

/* Starts from zero but in the lone rows, which are solved at once. Returns the norm as restart() does, or NaN
 * if the norms to come would leave the range of a double. */
static double begin(gmres *self, double tolerance, const double *b, double *x) {
    const ncp_matrix *a = self->space->context->matrix;
    double *r = basis_vector(self, 0);
    double squared = 0;
    bool zero = true;
    bool moved = false;
    for (ncp_index i = 0; i < self->n; i++) {
        const double w = self->space->weight[i] = ncp_weight_of(self->weight, i);
        r[i] = w * b[i];
        squared += r[i] * r[i];
        zero &= b[i] == 0;
        x[i] = 0;
        const ncp_index k = lone_entry(a, i);
        if (k >= 0) {
            self->space->lone[self->lone_rows++] = i;
            x[i] = b[i] / a->value[k];
            moved |= x[i] != 0;
        }
    }
    self->initial = sqrt(squared);
    self->target = fmax(tolerance, ROUND_OFF) * self->initial;
    if (!zero && !isnormal(squared * ROUND_OFF * ROUND_OFF))
        return NAN;
    return moved ? restart(self, b, x) : self->initial;
}

static void keep_lone_unknowns(const gmres *self, double *change) {
    for (ncp_index k = 0; k < self->lone_rows; k++)
        change[self->space->lone[k]] = 0;
}

/* Normalises v, whose norm is given, and writes the preconditioner's answer z to it and `next` = W A z. */
static ncp_status precondition(const gmres *self, double *restrict v, double norm, double *z, double *next) {
    static const ncp_linear_request roughly = {.tolerance = 1};
    const ncp_backend *backend = self->attempt->backend;
    const double *weight = self->space->weight;
    double *restrict side = self->space->side;
    const double scale = 1 / norm;
    for (ncp_index i = 0; i < self->n; i++) {
        v[i] *= scale;
        side[i] = v[i] / weight[i];
    }
    const ncp_status status = backend->solve(self->attempt->state, &roughly, side, z);
    keep_lone_unknowns(self, z);
    ncp_matrix_multiply(self->space->context->matrix, z, next);
    for (ncp_index i = 0; i < self->n; i++)
        next[i] *= weight[i];
    return status;
}

/* Makes the next basis vector from vector k, whose norm is given. Writes column k. */
static ncp_status extend_basis(gmres *self, int k, double norm) {
    double *next = basis_vector(self, k + 1);
    const ncp_status status = precondition(self, basis_vector(self, k), norm, direction(self, k), next);
    if (status != NCP_OK)
        return status;
    double *column = self->triangle[k];
    column[0] = ncp_dot(self->n, basis_vector(self, 0), next);
    for (int j = 0; j <= k; j++)
        column[j + 1] = ncp_add_multiple_and_dot(self->n, -column[j], basis_vector(self, j), next,
                                                 basis_vector(self, j + 1));
    column[k + 1] = sqrt(column[k + 1]);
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
    for (; k < NCP_GMRES_RESTART && !(residual <= self->target); k++) {
        const ncp_status status = is_promising(self, residual) ? extend_basis(self, k, norm) : NCP_SINGULAR;
        if (status != NCP_OK)
            return status;
        self->attempt->steps++;
        norm = self->triangle[k][k + 1];
        residual = triangulate(self, k);
    }
    double *change = memset(self->space->side, 0, (size_t)self->n * sizeof *change);
    while (k-- > 0) {
        const double amount = self->side[k] / self->triangle[k][k];
        ncp_add_multiple(k, -amount, self->triangle[k], self->side);
        ncp_add_multiple(self->n, amount, direction(self, k), change);
    }
    keep_lone_unknowns(self, change);
    for (ncp_index j = 0; j < self->n; j++)
        x[j] += change[j];
    return NCP_OK;
}

ncp_status ncp_gmres_solve(const ncp_gmres *krylov, ncp_gmres_attempt *attempt,
                           const ncp_linear_request *request, const double *b, double *x) {
    gmres self = {
        .space = krylov, .attempt = attempt, .n = krylov->context->matrix->rows, .weight = request->weight};
    double residual = begin(&self, request->tolerance, b, x);
    while (!(residual <= self.target)) {
        const ncp_status status = iterate(&self, residual, x);
        if (status != NCP_OK)
            return status;
        residual = restart(&self, b, x);
    }
    return NCP_OK;
}
