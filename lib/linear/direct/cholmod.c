/* Sparse Cholesky by CHOLMOD. A row with only a diagonal entry, as for an unknown at its bound, is solved by
 * itself and its column moves to the right-hand side. The other rows are coupled: only they must be symmetric
 * and positive definite, and only they are factorised, in the order that AMD gave the whole pattern. */
#include "linear/backend.h"
#include "linear/direct/suitesparse.h"
#include "linear/matrix/vector.h"

#include <float.h>

/* Mirrored entries may differ by the round-off of their assembly. */
static const double SYMMETRY_TOLERANCE = 8 * DBL_EPSILON;

enum { UNCOUPLED = -1 };

typedef struct {
    const ncp_matrix *matrix;
    ncp_cholmod cholmod;
    cholmod_sparse coupled;  /* with the rows in the matrix's order */
    bool *is_coupled;        /* in the present matrix */
    ncp_index *place;        /* of each row in the factorised one, or UNCOUPLED */
    double *diagonal;        /* of the factorised matrix */
    ncp_index *whole_order;  /* AMD's */
    SuiteSparse_long *order; /* what remains of it */
    double *side;
    bool ordered, analyzed;
} cholesky;

static ncp_status cholesky_analyze(void *state, const ncp_linear_context *context, ncp_arena *arena) {
    cholesky *self = state;
    const ncp_matrix *a = self->matrix = context->matrix;
    ncp_cholmod_start(&self->cholmod);
    self->cholmod.common.final_ll = true; /* L D L' would accept an indefinite matrix, without pivoting */
    self->coupled = ncp_cholmod_take_symmetric(arena, (size_t)a->rows, (size_t)ncp_matrix_entries(a));
    self->is_coupled = NCP_TAKE(arena, bool, a->rows);
    self->place = NCP_TAKE(arena, ncp_index, a->rows);
    self->diagonal = NCP_TAKE(arena, double, a->rows);
    self->whole_order = NCP_TAKE(arena, ncp_index, a->rows);
    self->order = NCP_TAKE(arena, SuiteSparse_long, a->rows);
    self->side = NCP_TAKE(arena, double, a->rows);
    return arena->failed ? NCP_NO_MEMORY : NCP_OK;
}

static double entry(const ncp_matrix *a, ncp_index i, ncp_index j) {
    const ncp_index k = ncp_matrix_find(a, i, j);
    return k < 0 ? 0 : a->value[k];
}

static bool cholesky_suits(void *state) {
    cholesky *self = state;
    const ncp_matrix *a = self->matrix;
    for (ncp_index i = 0; i < a->rows; i++) {
        self->is_coupled[i] = false;
        for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++)
            self->is_coupled[i] |= a->column[k] != i && a->value[k] != 0;
        if (self->is_coupled[i] ? entry(a, i, i) <= 0 : entry(a, i, i) == 0)
            return false;
    }
    for (ncp_index i = 0; i < a->rows; i++)
        for (ncp_index k = a->start[i]; self->is_coupled[i] && k < a->start[i + 1]; k++) {
            const ncp_index j = a->column[k];
            if (self->is_coupled[j] &&
                fabs(a->value[k] - entry(a, j, i)) > SYMMETRY_TOLERANCE * fabs(a->value[k]))
                return false;
        }
    return true;
}

/* The rows of the lower triangle are the columns of the upper one. */
static void load(cholesky *self) {
    const ncp_matrix *a = self->matrix;
    SuiteSparse_long *start = self->coupled.p;
    SuiteSparse_long *row = self->coupled.i;
    double *value = self->coupled.x;
    size_t rows = 0;
    for (ncp_index i = 0, count = 0; i < a->rows; i++) {
        self->diagonal[i] = entry(a, i, i);
        if (self->place[i] == UNCOUPLED)
            continue;
        for (ncp_index k = a->start[i]; k < a->start[i + 1] && a->column[k] <= i; k++)
            if (self->place[a->column[k]] != UNCOUPLED) {
                row[count] = self->place[a->column[k]];
                value[count++] = a->value[k];
            }
        start[++rows] = count;
    }
    self->coupled.nrow = self->coupled.ncol = rows;
}

static ncp_status order_whole_pattern(cholesky *self) {
    const ncp_index n = self->matrix->rows;
    for (ncp_index i = 0; i < n; i++)
        self->place[i] = i;
    load(self);
    const ncp_status status = ncp_cholmod_analyze(&self->cholmod, &self->coupled, NULL);
    self->ordered = self->analyzed = status == NCP_OK;
    for (ncp_index k = 0; self->ordered && k < n; k++)
        self->whole_order[k] = (ncp_index)((const SuiteSparse_long *)self->cholmod.factor->Perm)[k];
    return status;
}

static ncp_status cholesky_factor(void *state, ncp_row_range changed, const double *weight) {
    (void)changed;
    (void)weight;
    cholesky *self = state;
    const ncp_index n = self->matrix->rows;
    if (!self->ordered && order_whole_pattern(self) != NCP_OK)
        return NCP_NO_MEMORY;
    for (ncp_index i = 0, count = 0; i < n; i++) {
        self->analyzed &= self->is_coupled[i] == (self->place[i] != UNCOUPLED);
        self->place[i] = self->is_coupled[i] ? count++ : UNCOUPLED;
    }
    load(self);
    if (self->coupled.nrow == 0)
        return NCP_OK;
    ncp_status status = NCP_OK;
    if (!self->analyzed) {
        for (ncp_index k = 0, count = 0; k < n; k++)
            if (self->is_coupled[self->whole_order[k]])
                self->order[count++] = self->place[self->whole_order[k]];
        status = ncp_cholmod_analyze(&self->cholmod, &self->coupled, self->order);
    }
    if (status == NCP_OK)
        status = ncp_cholmod_factor(&self->cholmod, &self->coupled);
    self->analyzed = status == NCP_OK;
    return status;
}

/* Row i of A times the uncoupled part of x. */
static double uncoupled_product(const cholesky *self, ncp_index i, const double *x) {
    const ncp_matrix *a = self->matrix;
    double sum = 0;
    for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++)
        if (self->place[a->column[k]] == UNCOUPLED)
            sum += a->value[k] * x[a->column[k]];
    return sum;
}

/* In the transposed system it is the uncoupled unknowns that depend on the coupled one, x_i. */
static void pass_to_uncoupled(const cholesky *self, ncp_index i, double *x) {
    const ncp_matrix *a = self->matrix;
    for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++)
        if (self->place[a->column[k]] == UNCOUPLED)
            x[a->column[k]] -= a->value[k] * x[i] / self->diagonal[a->column[k]];
}

static ncp_status cholesky_solve(void *state, const ncp_linear_request *request, const double *b, double *x) {
    cholesky *self = state;
    const ncp_index n = self->matrix->rows;
    for (ncp_index i = 0; i < n; i++)
        x[i] = b[i] / self->diagonal[i];
    if (self->coupled.nrow == 0)
        return ncp_singular_unless_finite(n, x);
    for (ncp_index i = 0; i < n; i++)
        if (self->place[i] != UNCOUPLED)
            self->side[self->place[i]] = request->transposed ? b[i] : b[i] - uncoupled_product(self, i, x);
    const double *solution = ncp_cholmod_solve(&self->cholmod, self->side);
    if (!solution)
        return NCP_NO_MEMORY;
    for (ncp_index i = 0; i < n; i++) {
        if (self->place[i] == UNCOUPLED)
            continue;
        x[i] = solution[self->place[i]];
        if (request->transposed)
            pass_to_uncoupled(self, i, x);
    }
    return ncp_singular_unless_finite(n, x);
}

static double cholesky_cost(const void *state) {
    const cholesky *self = state;
    const cholmod_common *common = &self->cholmod.common;
    return self->coupled.nrow == 0 ? 0
                                   : ncp_cost_in_steps(common->fl, common->lnz,
                                                       2 * common->lnz + ncp_matrix_entries(self->matrix));
}

static void cholesky_release(void *state) {
    ncp_cholmod_finish(&((cholesky *)state)->cholmod);
}

const ncp_backend ncp_cholmod_backend = {.name = "cholmod",
                                         .size = sizeof(cholesky),
                                         .transposes = true,
                                         .analyze = cholesky_analyze,
                                         .suits = cholesky_suits,
                                         .factor = cholesky_factor,
                                         .solve = cholesky_solve,
                                         .factor_cost = cholesky_cost,
                                         .release = cholesky_release};
