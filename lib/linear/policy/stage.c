#include "linear/policy/stage.h"

#include "base/numbers.h"
#include "linear/matrix/vector.h"

#include <float.h>

/* Matrices change their nature, so what has failed is tried again at least this often. */
enum { LONGEST_PAUSE = 63 };
/* Fresh complete factors need one step, or two if they are poor. */
enum { STEPS_WITH_FRESH_FACTORS = 3 };

/* Beside the largest entry of a solution, well above what a regular part of the system contributes. */
static const double LARGE_ENTRY = 1e-10;
/* What a stable factorisation may change an entry by. */
static const double LAST_DIGITS = 32 * DBL_EPSILON;

bool ncp_pause_skips(ncp_pause *pause) {
    const bool skips = pause->remaining > 0;
    pause->remaining -= skips;
    return skips;
}

void ncp_pause_record(ncp_pause *pause, bool success) {
    pause->remaining = success ? 0 : pause->next;
    pause->next = success ? 0 : ncp_index_min(2 * pause->next + 1, LONGEST_PAUSE);
}

void ncp_stage_release(ncp_stage *stage) {
    if (stage->state && stage->backend->release)
        stage->backend->release(stage->state);
    ncp_arena_release(&stage->arena);
    stage->state = NULL;
}

ncp_status ncp_stage_analyze(ncp_stage *stage) {
    const ncp_backend *backend = stage->backend;
    stage->state = ncp_arena_take(&stage->arena, 1, backend->size);
    const ncp_status status =
        stage->state ? backend->analyze(stage->state, stage->context, &stage->arena) : NCP_NO_MEMORY;
    if (status != NCP_OK)
        ncp_stage_release(stage);
    return status;
}

void ncp_stage_changed(ncp_stage *stage, ncp_row_range rows) {
    stage->changed.first = stage->current ? rows.first : ncp_index_min(stage->changed.first, rows.first);
    stage->changed.end = stage->current ? rows.end : ncp_index_max(stage->changed.end, rows.end);
    stage->current = false;
}

static ncp_status iterate(ncp_stage *self, int most_steps, const ncp_linear_request *request, const double *b,
                          double *x) {
    ncp_krylov_attempt attempt = {.backend = self->backend, .state = self->state, .most_steps = most_steps};
    const ncp_status status = ncp_krylov_solve(self->krylov, &attempt, request, b, x);
    self->context->stats->linear_iterations += attempt.steps;
    /* The mean cost of a solve is least if the factors are renewed when the latest solve exceeds it. */
    self->cost += attempt.steps;
    self->solves++;
    self->worn = attempt.steps > self->cost / self->solves;
    return status;
}

/* Old factors as a preconditioner, for no more steps than new ones would cost. */
static ncp_status reuse(ncp_stage *self, const ncp_linear_request *request, const double *b, double *x) {
    const double cost = self->backend->factor_cost(self->state);
    if (self->worn || cost < STEPS_WITH_FRESH_FACTORS || ncp_pause_skips(&self->reuse_pause))
        return NCP_SINGULAR;
    const ncp_status status = iterate(self, (int)fmin(cost, 2 * NCP_KRYLOV_RESTART), request, b, x);
    ncp_pause_record(&self->reuse_pause, status == NCP_OK);
    self->worn |= status != NCP_OK;
    return status;
}

static ncp_status factor(ncp_stage *self, const ncp_linear_request *request) {
    const ncp_backend *backend = self->backend;
    const ncp_row_range rows =
        self->factored ? self->changed : (ncp_row_range){0, self->context->matrix->rows};
    self->factored = false;
    if (backend->suits && !backend->suits(self->state, request))
        return NCP_SINGULAR;
    self->context->stats->factorizations++;
    const ncp_status status = backend->factor(self->state, rows, request);
    self->factored = self->current = status == NCP_OK;
    if (self->factored && backend->factor_cost) {
        self->cost = backend->factor_cost(self->state);
        self->solves = 0;
        self->worn = false;
    }
    return status;
}

/* A pivot of round-off makes the solution of a singular system a huge null vector. Its large entries v prove
 * that, if each row of A v cancels: then changes in the last digits of A's entries give A v = 0 (Oettli and
 * Prager). So no regular matrix is refused, whatever its units. */
static bool is_null_vector(const ncp_matrix *a, const double *x) {
    double least = 0;
    for (ncp_index j = 0; j < a->rows; j++)
        least = ncp_max(least, LARGE_ENTRY * fabs(x[j]));
    bool proved = false;
    for (ncp_index i = 0; i < a->rows; i++) {
        double sum = 0;
        double magnitude = 0;
        for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++) {
            const double term = fabs(x[a->column[k]]) > least ? a->value[k] * x[a->column[k]] : 0;
            sum += term;
            magnitude += fabs(term);
        }
        if (fabs(sum) > LAST_DIGITS * magnitude)
            return false;
        proved |= magnitude > 0;
    }
    return proved;
}

static ncp_status solve_directly(const ncp_stage *self, const ncp_linear_request *request, const double *b,
                                 double *x) {
    const ncp_status status = self->backend->solve(self->state, request, b, x);
    const bool is_checked = status == NCP_OK && !self->backend->trusted && !request->transposed;
    return is_checked && is_null_vector(self->context->matrix, x) ? NCP_SINGULAR : status;
}

static ncp_status solve_with_new_factors(ncp_stage *self, const ncp_linear_request *request, const double *b,
                                         double *x) {
    const ncp_backend *backend = self->backend;
    if (backend->approximate)
        return iterate(self, self->most_steps, request, b, x);
    const ncp_linear_request exactly = {
        .weight = request->weight, .transposed = request->transposed, .definite = request->definite};
    if (!backend->factor_cost)
        return solve_directly(self, request, b, x);
    if (!(request->tolerance > 0) || request->definite)
        return solve_directly(self, &exactly, b, x);
    const ncp_status status = iterate(self, STEPS_WITH_FRESH_FACTORS, request, b, x);
    return status == NCP_SINGULAR ? solve_directly(self, &exactly, b, x) : status;
}

ncp_status ncp_stage_solve(ncp_stage *stage, const ncp_linear_request *request, const double *b, double *x) {
    stage->context->stats->linear_solver = stage->backend->name;
    ncp_status status = stage->state ? NCP_OK : ncp_stage_analyze(stage);
    if (status != NCP_OK)
        return status;
    if (!stage->current) {
        if (stage->factored && stage->backend->factor_cost && request->tolerance > 0 && !request->definite) {
            status = reuse(stage, request, b, x);
            if (status != NCP_SINGULAR)
                return status;
        }
        status = factor(stage, request);
    }
    return status == NCP_OK ? solve_with_new_factors(stage, request, b, x) : status;
}
