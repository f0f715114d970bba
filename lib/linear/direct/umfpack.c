/* Sparse LU by UMFPACK, of W A with the matched entries on its diagonal.
 *
 * Its analysis takes quadratic time on a dense row, so such a row is stretched: each piece of it is summed
 * into a new unknown by a new row, and the row itself adds those unknowns to its diagonal term. */
#include "linear/backend.h"
#include "linear/matrix/matching.h"
#include "linear/matrix/vector.h"

#include <umfpack.h>

/* Beside its column's largest entry. Rows in different units make sound pivots look this small, and leaving
 * the diagonal can cost a hundred times the work. */
static const double LEAST_DIAGONAL_PIVOT = 1e-8;
/* Threshold pivoting can be unstable. A backward error above this, after refinement, shows that it was. */
static const double STABLE_BACKWARD_ERROR = 1e-11;

typedef struct {
    const ncp_matrix *matrix;
    ncp_index size;                /* with the new rows */
    ncp_index *row_of;             /* the matrix's row that each place holds */
    SuiteSparse_long *start, *row; /* by columns */
    double *value;
    ncp_index *cursor;
    double *weight; /* the W of the factors, in their order */
    double *b, *x, *work;
    SuiteSparse_long *index_work;
    void *symbolic, *numeric;
    double control[UMFPACK_CONTROL];
    double cost;
} sparse_lu;

static ncp_status status_of(SuiteSparse_long result) {
    if (result == UMFPACK_ERROR_out_of_memory || result == UMFPACK_ERROR_ordering_failed)
        return NCP_NO_MEMORY;
    return result == UMFPACK_OK ? NCP_OK : NCP_SINGULAR;
}

/* Into how many pieces row i is cut, which is also the most entries in each; 0 if it stays whole. */
static ncp_index pieces_of(const ncp_matrix *a, ncp_index i) {
    const ncp_index length = a->start[i + 1] - a->start[i];
    return ncp_is_dense_line(length, ncp_matrix_entries(a)) ? (ncp_index)sqrt(length) + 1 : 0;
}

static ncp_status lu_analyze(void *state, const ncp_linear_context *context, ncp_arena *arena) {
    sparse_lu *self = state;
    const ncp_matrix *a = self->matrix = context->matrix;
    size_t n = (size_t)a->rows;
    for (ncp_index i = 0; i < a->rows; i++)
        n += (size_t)pieces_of(a, i);
    const size_t entries = (size_t)ncp_matrix_entries(a) + 2 * (n - (size_t)a->rows);
    if (entries > NCP_INDEX_MAX)
        return NCP_NO_MEMORY;
    self->size = (ncp_index)n;
    self->row_of = NCP_TAKE(arena, ncp_index, n);
    self->start = NCP_TAKE(arena, SuiteSparse_long, n + 1);
    self->row = NCP_TAKE(arena, SuiteSparse_long, entries);
    self->value = NCP_TAKE(arena, double, entries);
    self->cursor = NCP_TAKE(arena, ncp_index, n);
    self->weight = NCP_TAKE(arena, double, n);
    self->b = NCP_TAKE(arena, double, n);
    self->x = NCP_TAKE(arena, double, n);
    self->work = NCP_TAKE(arena, double, 5 * n);
    self->index_work = NCP_TAKE(arena, SuiteSparse_long, n);
    if (arena->failed)
        return NCP_NO_MEMORY;
    for (ncp_index k = 0; k < ncp_matrix_entries(a); k++)
        self->start[a->column[k] + 1]++;
    for (ncp_index j = 0; j < self->size; j++)
        self->start[j + 1] += self->start[j] + (j < a->rows ? 0 : 2);

    return ncp_match(a, self->row_of);
}

/* The rows of a column must come in ascending order. */
static void append(sparse_lu *self, ncp_index i, ncp_index j, double value) {
    const ncp_index place = self->cursor[j]++;
    self->row[place] = i;
    self->value[place] = value;
}

static void load_new_rows(sparse_lu *self) {
    const ncp_matrix *a = self->matrix;
    for (ncp_index i = 0, next = a->rows; next < self->size; i++) {
        const ncp_index source = self->row_of[i];
        const ncp_index pieces = pieces_of(a, source);
        for (ncp_index k = a->start[source]; pieces > 0 && k < a->start[source + 1]; k++)
            if (a->column[k] != i)
                append(self, next + (k - a->start[source]) / pieces, a->column[k],
                       self->weight[i] * a->value[k]);
        for (ncp_index piece = 0; piece < pieces; piece++, next++) {
            append(self, i, next, 1);
            append(self, next, next, -1);
        }
    }
}

static void load(sparse_lu *self, const double *weight) {
    const ncp_matrix *a = self->matrix;
    for (ncp_index j = 0; j < self->size; j++)
        self->cursor[j] = (ncp_index)self->start[j];
    for (ncp_index i = 0; i < a->rows; i++) {
        const ncp_index source = self->row_of[i];
        const bool whole = pieces_of(a, source) == 0;
        self->weight[i] = ncp_weight_of(weight, source);
        for (ncp_index k = a->start[source]; k < a->start[source + 1]; k++)
            if (whole || a->column[k] == i)
                append(self, i, a->column[k], self->weight[i] * a->value[k]);
    }
    load_new_rows(self);
}

static ncp_status factor_loaded(sparse_lu *self) {
    double info[UMFPACK_INFO];
    umfpack_dl_free_numeric(&self->numeric);
    const ncp_status status = status_of(umfpack_dl_numeric(
        self->start, self->row, self->value, self->symbolic, &self->numeric, self->control, info));
    const double entries = info[UMFPACK_LNZ] + info[UMFPACK_UNZ];
    self->cost = ncp_cost_in_steps(info[UMFPACK_FLOPS], entries, entries + ncp_matrix_entries(self->matrix));
    return status;
}

static ncp_status lu_factor(void *state, ncp_row_range changed, const double *weight) {
    (void)changed;
    sparse_lu *self = state;
    const ncp_index n = self->size;
    load(self, weight);
    umfpack_dl_defaults(self->control);
    self->control[UMFPACK_SYM_PIVOT_TOLERANCE] = LEAST_DIAGONAL_PIVOT;
    self->control[UMFPACK_SCALE] = weight ? UMFPACK_SCALE_NONE : UMFPACK_SCALE_SUM;
    if (!self->symbolic) {
        const ncp_status status = status_of(umfpack_dl_symbolic(n, n, self->start, self->row, self->value,
                                                                &self->symbolic, self->control, NULL));
        if (status != NCP_OK)
            return status;
    }
    return factor_loaded(self);
}

/* From self->b to self->x. `stable` is false only if refinement has measured a large backward error. */
static ncp_status substitute(sparse_lu *self, const ncp_linear_request *request, bool *stable) {
    double info[UMFPACK_INFO];
    self->control[UMFPACK_IRSTEP] = request->tolerance > 0 ? 0 : UMFPACK_DEFAULT_IRSTEP;
    const SuiteSparse_long result =
        umfpack_dl_wsolve(request->transposed ? UMFPACK_At : UMFPACK_A, self->start, self->row, self->value,
                          self->x, self->b, self->numeric, self->control, info, self->index_work, self->work);
    *stable = info[UMFPACK_OMEGA1] + info[UMFPACK_OMEGA2] <= STABLE_BACKWARD_ERROR;
    return status_of(result);
}

static ncp_status substitute_stably(sparse_lu *self, const ncp_linear_request *request) {
    bool stable = true;
    ncp_status status = self->numeric ? NCP_OK : factor_loaded(self);
    if (status == NCP_OK)
        status = substitute(self, request, &stable);
    if (stable || self->control[UMFPACK_PIVOT_TOLERANCE] == 1)
        return status;
    /* True partial pivoting for this matrix alone, since it can fill ten times as much. */
    self->control[UMFPACK_PIVOT_TOLERANCE] = self->control[UMFPACK_SYM_PIVOT_TOLERANCE] = 1;
    status = factor_loaded(self);
    return status == NCP_OK ? substitute(self, request, &stable) : status;
}

static ncp_status lu_solve(void *state, const ncp_linear_request *request, const double *b, double *x) {
    sparse_lu *self = state;
    const ncp_index n = self->matrix->rows;
    const ncp_index *row = self->row_of;
    for (ncp_index i = 0; i < n; i++)
        self->b[i] = request->transposed ? b[i] : self->weight[i] * b[row[i]];
    const ncp_status status = substitute_stably(self, request);
    if (status != NCP_OK)
        return status;
    for (ncp_index i = 0; i < n; i++) {
        if (request->transposed)
            x[row[i]] = self->weight[i] * self->x[i];
        else
            x[i] = self->x[i];
    }
    return ncp_singular_unless_finite(n, x);
}

static double lu_cost(const void *state) {
    return ((const sparse_lu *)state)->cost;
}

static void lu_release(void *state) {
    sparse_lu *self = state;
    umfpack_dl_free_numeric(&self->numeric);
    umfpack_dl_free_symbolic(&self->symbolic);
}

const ncp_backend ncp_umfpack_backend = {.name = "umfpack",
                                         .size = sizeof(sparse_lu),
                                         .transposes = true,
                                         .analyze = lu_analyze,
                                         .factor = lu_factor,
                                         .solve = lu_solve,
                                         .factor_cost = lu_cost,
                                         .release = lu_release};
