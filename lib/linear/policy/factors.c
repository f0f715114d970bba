#include "linear/policy/factors.h"

#include "linear/direct/null_vector.h"
#include "linear/matrix/vector.h"

/* Old factors seldom need fewer steps, so new ones that cost less are always made. */
enum { FEWEST_STEPS = 4 };

void ncp_factors_release(ncp_factors *factors) {
    if (factors->state && factors->backend->release)
        factors->backend->release(factors->state);
    ncp_arena_release(&factors->arena);
    factors->state = NULL;
}

ncp_status ncp_factors_analyze(ncp_factors *factors) {
    const ncp_backend *backend = factors->backend;
    factors->state = ncp_arena_take(&factors->arena, 1, backend->size);
    const ncp_status status =
        factors->state ? backend->analyze(factors->state, factors->context, &factors->arena) : NCP_NO_MEMORY;
    if (status != NCP_OK)
        ncp_factors_release(factors);
    return status;
}

void ncp_factors_changed(ncp_factors *factors, ncp_row_range rows) {
    factors->changed.first =
        factors->current ? rows.first : ncp_index_min(factors->changed.first, rows.first);
    factors->changed.end = factors->current ? rows.end : ncp_index_max(factors->changed.end, rows.end);
    factors->current = false;
}

static ncp_status iterate(ncp_factors *self, int most_steps, const ncp_linear_request *request,
                          const double *b, double *x) {
    ncp_gmres_attempt attempt = {.backend = self->backend, .state = self->state, .most_steps = most_steps};
    const ncp_status status = ncp_gmres_solve(self->gmres, &attempt, request, b, x);
    self->context->stats->linear_iterations += attempt.steps;
    /* The mean cost of a solve is least if the factors are renewed when the latest solve exceeds it. */
    self->cost += attempt.steps;
    self->solves++;
    self->too_old = attempt.steps > self->cost / self->solves;
    return status;
}

/* Old factors as a preconditioner, for no more steps than new ones would cost. */
static ncp_status reuse(ncp_factors *self, const ncp_linear_request *request, const double *b, double *x) {
    const double cost = self->backend->factor_cost(self->state);
    if (self->too_old || cost < FEWEST_STEPS || ncp_pause_skips(&self->reuse_pause))
        return NCP_SINGULAR;
    const ncp_status status = iterate(self, (int)fmin(cost, 2 * NCP_GMRES_RESTART), request, b, x);
    ncp_pause_record(&self->reuse_pause, status == NCP_OK);
    self->too_old |= status != NCP_OK;
    return status;
}

static ncp_status factor(ncp_factors *self, const ncp_linear_request *request) {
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
        self->cost = backend->factor_cost(self->state) + 1;
        self->solves = 1;
        self->too_old = false;
    }
    return status;
}

static ncp_status solve_directly(const ncp_factors *self, const ncp_linear_request *request, const double *b,
                                 double *x) {
    const ncp_status status = self->backend->solve(self->state, request, b, x);
    const bool is_checked = status == NCP_OK && !self->backend->trusted && !request->transposed;
    return is_checked && ncp_is_null_vector(self->context->matrix, x) ? NCP_SINGULAR : status;
}

ncp_status ncp_factors_solve(ncp_factors *factors, const ncp_linear_request *request, const double *b,
                             double *x) {
    factors->context->stats->linear_solver = factors->backend->name;
    ncp_status status = factors->state ? NCP_OK : ncp_factors_analyze(factors);
    if (status != NCP_OK)
        return status;
    if (!factors->current) {
        if (factors->factored && factors->backend->factor_cost && request->tolerance > 0 &&
            !request->definite) {
            status = reuse(factors, request, b, x);
            if (status != NCP_SINGULAR)
                return status;
        }
        status = factor(factors, request);
    }
    return status == NCP_OK ? solve_directly(factors, request, b, x) : status;
}
