/* Runs the plan: offers each system to the back ends in turn. */
#include "linear/linear.h"

#include "linear/policy/plan.h"
#include "linear/policy/stage.h"

struct ncp_linear {
    ncp_arena arena, plan_arena;
    ncp_linear_context context;
    int choice;
    ncp_plan plan; /* empty until the first solve */
    bool prepared;
    ncp_stage stage[NCP_LONGEST_PLAN];
    ncp_krylov krylov;
    ncp_stage cholesky;              /* for definite requests, unless the plan has that back end */
    bool declined[NCP_LONGEST_PLAN]; /* the present values */
    ncp_pause pause[NCP_LONGEST_PLAN];
};

static void adopt_plan(ncp_linear *self, const ncp_plan *plan) {
    self->plan = *plan;
    self->cholesky = (ncp_stage){.backend = &ncp_ldu_backend, .context = &self->context};
    for (int s = 0; s < plan->length; s++)
        self->stage[s] = (ncp_stage){.backend = plan->backend[s],
                                     .context = &self->context,
                                     .krylov = &self->krylov,
                                     .most_steps = plan->most_steps};
}

ncp_status ncp_linear_create(ncp_linear **linear, const ncp_matrix *matrix, int choice,
                             const ncp_linear_solver *own, ncp_stats *stats) {
    ncp_arena arena = {0};
    ncp_linear *self = *linear = NCP_TAKE(&arena, ncp_linear, 1);
    if (!self)
        return NCP_NO_MEMORY;
    *self = (ncp_linear){.arena = arena, .context = {.matrix = matrix, .stats = stats}, .choice = choice};
    if (!own)
        return NCP_OK;
    self->context.own = *own;
    adopt_plan(self, &(ncp_plan){.length = 1, .backend = {&ncp_own_backend}});
    const ncp_status status = ncp_stage_analyze(&self->stage[0]);
    if (status != NCP_OK) {
        ncp_linear_destroy(self);
        *linear = NULL;
    }
    return status;
}

void ncp_linear_destroy(ncp_linear *linear) {
    if (!linear)
        return;
    for (int s = 0; s < linear->plan.length; s++)
        ncp_stage_release(&linear->stage[s]);
    ncp_stage_release(&linear->cholesky);
    ncp_arena_release(&linear->plan_arena);
    ncp_arena_release(&linear->arena);
}

void ncp_linear_changed(ncp_linear *linear, ncp_index first, ncp_index end) {
    const ncp_row_range rows = {first, end};
    /* Another process's share of the caller's matrix may have changed. */
    if (rows.first >= rows.end && linear->plan.backend[0] != &ncp_own_backend)
        return;
    ncp_stage_changed(&linear->cholesky, rows);
    for (int s = 0; s < linear->plan.length; s++) {
        ncp_stage_changed(&linear->stage[s], rows);
        linear->declined[s] = ncp_pause_skips(&linear->pause[s]);
    }
}

static ncp_status make_plan(ncp_linear *self) {
    ncp_plan plan;
    ncp_status status = ncp_plan_make(&plan, self->choice, &self->context, &self->plan_arena);
    if (status == NCP_OK && (plan.backend[0]->approximate || plan.backend[0]->factor_cost))
        ncp_krylov_allocate(&self->krylov, &self->context, &self->plan_arena);
    if (self->plan_arena.failed)
        status = NCP_NO_MEMORY;
    if (status != NCP_OK) {
        ncp_arena_release(&self->plan_arena);
        return status;
    }
    adopt_plan(self, &plan);
    return NCP_OK;
}

/* Our own back ends take their memory now, though some may never touch it. The sparse ones allocate in any
 * case. */
static ncp_status prepare(ncp_linear *self) {
    const ncp_status status = self->plan.length > 0 ? NCP_OK : make_plan(self);
    if (status != NCP_OK)
        return status;
    for (int s = 0; s < self->plan.length && self->plan.backend[self->plan.length - 1] == &ncp_band_backend;
         s++)
        if (!self->stage[s].state && ncp_stage_analyze(&self->stage[s]) != NCP_OK)
            return NCP_NO_MEMORY;
    self->prepared = true;
    return NCP_OK;
}

/* Only a factorisation without pivoting shows whether a matrix is definite. */
static ncp_stage *definite_stage(ncp_linear *self) {
    for (int s = 0; s < self->plan.length; s++)
        if (self->plan.backend[s] == &ncp_ldu_backend || self->plan.backend[s] == &ncp_own_backend)
            return &self->stage[s];
    return &self->cholesky;
}

ncp_status ncp_linear_solve(ncp_linear *linear, const ncp_linear_request *request, const double *b,
                            double *x) {
    ncp_status status = linear->prepared ? NCP_OK : prepare(linear);
    if (status != NCP_OK)
        return status;
    if (request->definite)
        return ncp_stage_solve(definite_stage(linear), request, b, x);
    const int last = linear->plan.length - 1;
    for (int s = 0; s < last; s++) {
        if (linear->declined[s] || (request->transposed && !linear->stage[s].backend->transposes))
            continue;
        status = ncp_stage_solve(&linear->stage[s], request, b, x);
        if (!linear->plan.forced)
            ncp_pause_record(&linear->pause[s], status != NCP_SINGULAR);
        if (status != NCP_SINGULAR)
            return status;
        linear->declined[s] = true;
    }
    return ncp_stage_solve(&linear->stage[last], request, b, x);
}
