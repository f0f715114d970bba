/* The caller's ncp_linear_solver. Its callbacks may be collective, so none is skipped for want of rows, and
 * nothing is allocated once they can have been called. */
#include "linear/backend.h"
#include "linear/matrix/vector.h"

typedef struct {
    const ncp_linear_context *context;
    ncp_arena pattern; /* holds the next two until the caller has seen them */
    ncp_int *start, *column;
    bool analyzed;
} own;

static ncp_status status_of(int result) {
    if (result < 0)
        return NCP_STOPPED;
    return result == 0 ? NCP_OK : NCP_SINGULAR;
}

static ncp_status own_analyze(void *state, const ncp_linear_context *context, ncp_arena *arena) {
    (void)arena;
    own *self = state;
    const ncp_matrix *a = context->matrix;
    self->context = context;
    self->start = NCP_TAKE(&self->pattern, ncp_int, a->rows + 1);
    self->column = NCP_TAKE(&self->pattern, ncp_int, ncp_matrix_entries(a));
    if (self->pattern.failed)
        return NCP_NO_MEMORY;
    for (ncp_index i = 0; i <= a->rows; i++)
        self->start[i] = a->start[i];
    for (ncp_index k = 0; k < ncp_matrix_entries(a); k++)
        self->column[k] = a->column[k];
    return NCP_OK;
}

/* The caller may read the pattern until its next analysis, even if this solver is gone by then. */
static void hand_over_pattern(own *self) {
    ncp_arena *keeper = self->context->analyzed_pattern;
    if (!keeper || !self->pattern.latest)
        return;
    ncp_arena_release(keeper);
    *keeper = self->pattern;
    self->pattern = (ncp_arena){0};
}

static ncp_status own_factor(void *state, ncp_row_range changed, const ncp_linear_request *request) {
    (void)changed;
    (void)request;
    own *self = state;
    const ncp_linear_solver *solver = &self->context->own;
    const ncp_matrix *a = self->context->matrix;
    if (!self->analyzed && solver->analyze) {
        const int result = solver->analyze(a->rows, self->start, self->column, solver->user);
        hand_over_pattern(self);
        if (result != 0)
            return status_of(result);
    }
    self->analyzed = true;
    return status_of(solver->factor(a->value, solver->user));
}

static ncp_status own_solve(void *state, const ncp_linear_request *request, const double *b, double *x) {
    const ncp_linear_context *context = ((const own *)state)->context;
    const int result = context->own.solve(b, x, request->tolerance, request->transposed, context->own.user);
    return result != 0 ? status_of(result) : ncp_singular_unless_finite(context->matrix->rows, x);
}

static void own_release(void *state) {
    ncp_arena_release(&((own *)state)->pattern);
}

const ncp_backend ncp_own_backend = {.name = "own",
                                     .size = sizeof(own),
                                     .transposes = true,
                                     .trusted = true,
                                     .analyze = own_analyze,
                                     .factor = own_factor,
                                     .solve = own_solve,
                                     .release = own_release};
