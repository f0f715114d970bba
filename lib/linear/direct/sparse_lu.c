/* Sparse LU with threshold pivoting: by KLU while the factors are sparse, and by UMFPACK, whose dense kernels
 * then pay, once they are not.
 *
 * Pivots are chosen with as little effort as will do. Whenever refinement shows the factors to be unstable,
 * the same matrix is factorised with the next kind of pivoting. */
#include "base/numbers.h"
#include "linear/backend.h"
#include "linear/direct/columns.h"
#include "linear/direct/refinement.h"
#include "linear/matrix/vector.h"

#include <klu.h>
#include <umfpack.h>

typedef enum {
    OLD_PIVOTS,       /* those of the previous matrix, which saves KLU two thirds of its time */
    THRESHOLD_PIVOTS, /* on the diagonal where it is not too small */
    LARGEST_PIVOTS    /* true partial pivoting, which can fill ten times as much */
} pivoting;

/* Beside its column's largest entry. Rows in different units make sound pivots look this small, and leaving
 * the diagonal can cost a hundred times the work. */
static const double LEAST_DIAGONAL_PIVOT = 1e-8;
/* Operations for each entry of the factors, above which UMFPACK is faster than KLU. */
static const double MOST_KLU_OPERATIONS = 80;

typedef struct {
    ncp_columns columns;
    ncp_refinement refinement;
    ncp_stats *stats;
    bool may_switch, uses_umfpack;
    bool weighted;
    pivoting pivots;
    bool factored;
    double operations, entries; /* of the factors */
    double *b, *x;

    klu_l_common klu;
    klu_l_symbolic *klu_symbolic;
    klu_l_numeric *klu_numeric;

    void *umfpack_symbolic, *umfpack_numeric;
    double control[UMFPACK_CONTROL];
    double *work;
    SuiteSparse_long *index_work;
} sparse_lu;

static void release_klu(sparse_lu *self) {
    klu_l_free_numeric(&self->klu_numeric, &self->klu);
    klu_l_free_symbolic(&self->klu_symbolic, &self->klu);
}

static void lu_release(void *state) {
    sparse_lu *self = state;
    release_klu(self);
    umfpack_dl_free_numeric(&self->umfpack_numeric);
    umfpack_dl_free_symbolic(&self->umfpack_symbolic);
}

/* klu_refactor() does not notice a zero in a block of one row, but klu_rcond() does. */
static bool refactor_by_klu(sparse_lu *self) {
    const ncp_columns *a = &self->columns;
    return self->klu_numeric &&
           klu_l_refactor(a->start, a->row, a->value, self->klu_symbolic, self->klu_numeric, &self->klu) &&
           klu_l_rcond(self->klu_symbolic, self->klu_numeric, &self->klu) && self->klu.rcond > 0;
}

static ncp_status factor_by_klu(sparse_lu *self) {
    const ncp_columns *a = &self->columns;
    self->klu.scale = self->weighted ? -1 : 1; /* none, or by the rows' sums */
    if (self->pivots == OLD_PIVOTS && refactor_by_klu(self))
        return NCP_OK;
    self->pivots = self->pivots == OLD_PIVOTS ? THRESHOLD_PIVOTS : self->pivots;
    self->klu.tol = self->pivots == LARGEST_PIVOTS ? 1 : LEAST_DIAGONAL_PIVOT;
    klu_l_free_numeric(&self->klu_numeric, &self->klu);
    self->klu_numeric = klu_l_factor(a->start, a->row, a->value, self->klu_symbolic, &self->klu);
    if (!self->klu_numeric)
        return self->klu.status == KLU_SINGULAR ? NCP_SINGULAR : NCP_NO_MEMORY;
    klu_l_flops(self->klu_symbolic, self->klu_numeric, &self->klu);
    self->operations = self->klu.flops;
    self->entries = (double)(self->klu_numeric->lnz + self->klu_numeric->unz);
    return NCP_OK;
}

static ncp_status factor_by_umfpack(sparse_lu *self) {
    const ncp_columns *a = &self->columns;
    self->pivots = self->pivots == OLD_PIVOTS ? THRESHOLD_PIVOTS : self->pivots;
    umfpack_dl_defaults(self->control);
    self->control[UMFPACK_IRSTEP] = 0;
    self->control[UMFPACK_SCALE] = self->weighted ? UMFPACK_SCALE_NONE : UMFPACK_SCALE_SUM;
    self->control[UMFPACK_SYM_PIVOT_TOLERANCE] = LEAST_DIAGONAL_PIVOT;
    if (self->pivots == LARGEST_PIVOTS)
        self->control[UMFPACK_PIVOT_TOLERANCE] = self->control[UMFPACK_SYM_PIVOT_TOLERANCE] = 1;
    if (!self->umfpack_symbolic &&
        umfpack_dl_symbolic(a->size, a->size, a->start, a->row, a->value, &self->umfpack_symbolic,
                            self->control, NULL) != UMFPACK_OK)
        return NCP_NO_MEMORY;
    double info[UMFPACK_INFO];
    umfpack_dl_free_numeric(&self->umfpack_numeric);
    const SuiteSparse_long result = umfpack_dl_numeric(a->start, a->row, a->value, self->umfpack_symbolic,
                                                       &self->umfpack_numeric, self->control, info);
    self->operations = info[UMFPACK_FLOPS];
    self->entries = info[UMFPACK_LNZ] + info[UMFPACK_UNZ];
    return result == UMFPACK_OK                    ? NCP_OK
           : result == UMFPACK_ERROR_out_of_memory ? NCP_NO_MEMORY
                                                   : NCP_SINGULAR;
}

/* KLU's factors are judged first by its estimate for pivots on the diagonal, and then by the latest ones. */
static ncp_status choose_library(sparse_lu *self) {
    const ncp_columns *a = &self->columns;
    if (!self->uses_umfpack && !self->klu_symbolic) {
        self->klu_symbolic = klu_l_analyze(a->size, a->start, a->row, &self->klu);
        if (!self->klu_symbolic)
            return NCP_NO_MEMORY;
        self->operations = self->klu_symbolic->est_flops;
        self->entries = self->klu_symbolic->lnz + self->klu_symbolic->unz;
    }
    if (self->may_switch && self->operations > MOST_KLU_OPERATIONS * self->entries) {
        self->uses_umfpack = true;
        release_klu(self);
    }
    return NCP_OK;
}

static const char *library_name(const sparse_lu *self) {
    return self->uses_umfpack ? "umfpack" : "klu";
}

static ncp_status factor_loaded(sparse_lu *self) {
    ncp_status status = choose_library(self);
    if (status == NCP_OK)
        status = self->uses_umfpack ? factor_by_umfpack(self) : factor_by_klu(self);
    self->factored = status == NCP_OK;
    self->stats->linear_solver = library_name(self);
    return status;
}

static ncp_status lu_factor(void *state, ncp_row_range changed, const ncp_linear_request *request) {
    (void)changed;
    sparse_lu *self = state;
    ncp_columns_load(&self->columns, request->weight);
    self->weighted = request->weight != NULL;
    self->pivots = OLD_PIVOTS;
    return factor_loaded(self);
}

static void substitute(void *state, bool transposed, const double *b, double *x) {
    sparse_lu *self = state;
    const ncp_columns *a = &self->columns;
    const ncp_index n = a->matrix->rows;
    double *side = self->uses_umfpack ? self->b : self->x;
    for (ncp_index i = 0; i < n; i++)
        side[i] = transposed ? b[i] : a->weight[i] * b[a->row_of[i]];
    ncp_fill(side + n, a->size - n, 0);
    if (self->uses_umfpack)
        umfpack_dl_wsolve(transposed ? UMFPACK_At : UMFPACK_A, a->start, a->row, a->value, self->x, side,
                          self->umfpack_numeric, self->control, NULL, self->index_work, self->work);
    else
        (transposed ? klu_l_tsolve : klu_l_solve)(self->klu_symbolic, self->klu_numeric, a->size, 1, self->x,
                                                  &self->klu);
    for (ncp_index i = 0; i < n; i++) {
        if (transposed)
            x[a->row_of[i]] = a->weight[i] * self->x[i];
        else
            x[i] = self->x[i];
    }
}

static ncp_status lu_solve(void *state, const ncp_linear_request *request, const double *b, double *x) {
    sparse_lu *self = state;
    self->stats->linear_solver = library_name(self);
    ncp_status status = self->factored ? NCP_OK : factor_loaded(self);
    if (status == NCP_OK && request->tolerance >= 1)
        substitute(self, false, b, x);
    while (status == NCP_OK && request->tolerance < 1 &&
           !ncp_solve_refined(&self->refinement, request, b, x) && self->pivots != LARGEST_PIVOTS) {
        self->pivots = self->pivots == OLD_PIVOTS ? THRESHOLD_PIVOTS : LARGEST_PIVOTS;
        status = factor_loaded(self);
    }
    return status == NCP_OK ? ncp_singular_unless_finite(self->columns.matrix->rows, x) : status;
}

static double lu_cost(const void *state) {
    const sparse_lu *self = state;
    const double step = self->entries + ncp_matrix_entries(self->columns.matrix);
    /* With old pivots KLU has no bookkeeping, but its operations are as slow as those of a Krylov step. */
    return self->uses_umfpack ? ncp_cost_in_steps(self->operations, self->entries, step)
                              : (self->operations / 2 + self->entries) / step;
}

static ncp_status lu_analyze(void *state, const ncp_linear_context *context, ncp_arena *arena) {
    sparse_lu *self = state;
    klu_l_defaults(&self->klu);
    self->stats = context->stats;
    const ncp_status status = ncp_columns_create(&self->columns, context->matrix, arena);
    if (status != NCP_OK)
        return status;
    self->refinement = (ncp_refinement){.matrix = context->matrix, .substitute = substitute, .state = self};
    ncp_refinement_allocate(&self->refinement, arena);
    self->x = NCP_RESERVE(arena, double, self->columns.size);
    self->b = NCP_RESERVE(arena, double, self->columns.size);
    self->work = NCP_RESERVE(arena, double, self->columns.size);
    self->index_work = NCP_RESERVE(arena, SuiteSparse_long, self->columns.size);
    return arena->failed ? NCP_NO_MEMORY : NCP_OK;
}

static ncp_status either_analyze(void *state, const ncp_linear_context *context, ncp_arena *arena) {
    ((sparse_lu *)state)->may_switch = true;
    return lu_analyze(state, context, arena);
}

static ncp_status umfpack_analyze(void *state, const ncp_linear_context *context, ncp_arena *arena) {
    ((sparse_lu *)state)->uses_umfpack = true;
    return lu_analyze(state, context, arena);
}

#define SPARSE_LU(library, analysis)                                                                         \
    {                                                                                                        \
        .name = (library), .size = sizeof(sparse_lu), .transposes = true, .analyze = (analysis),             \
        .factor = lu_factor, .solve = lu_solve, .factor_cost = lu_cost, .release = lu_release                \
    }

const ncp_backend ncp_sparse_lu_backend = SPARSE_LU("klu", either_analyze);
const ncp_backend ncp_klu_backend = SPARSE_LU("klu", lu_analyze);
const ncp_backend ncp_umfpack_backend = SPARSE_LU("umfpack", umfpack_analyze);
