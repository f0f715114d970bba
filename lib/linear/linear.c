/* Runs the plan: offers each system to its back ends in turn, and keeps their factors up to date. */
#include "linear/linear.h"

#include "linear/plan.h"
#include "linear/vector.h"

/* A back end of the plan. It is analysed when it is first needed. */
typedef struct {
    const ncp_backend *backend;
    void *state;
    ncp_arena arena;
    bool factored; /* it has factors, */
    bool current;  /* and they are those of the present values */
    ncp_row_range changed;
} stage;

struct ncp_linear {
    ncp_arena arena, plan_arena;
    ncp_linear_context context;
    int choice;
    int stages; /* 0 until there is a plan */
    stage stage[NCP_LONGEST_PLAN];
};

static void release_stage(stage *self) {
    if (self->state && self->backend->release)
        self->backend->release(self->state);
    ncp_arena_release(&self->arena);
    *self = (stage){.backend = self->backend};
}

static ncp_status analyze_stage(stage *self, const ncp_linear_context *context) {
    self->state = ncp_arena_take(&self->arena, 1, self->backend->size);
    const ncp_status status =
        self->state ? self->backend->analyze(self->state, context, &self->arena) : NCP_NO_MEMORY;
    if (status != NCP_OK)
        release_stage(self);
    return status;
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
    self->stages = 1;
    self->stage[0].backend = &ncp_own_backend;
    const ncp_status status = analyze_stage(&self->stage[0], &self->context);
    if (status != NCP_OK) {
        ncp_linear_destroy(self);
        *linear = NULL;
    }
    return status;
}

void ncp_linear_destroy(ncp_linear *linear) {
    if (!linear)
        return;
    for (int s = 0; s < linear->stages; s++)
        release_stage(&linear->stage[s]);
    ncp_arena_release(&linear->plan_arena);
    ncp_arena_release(&linear->arena);
}

void ncp_linear_changed(ncp_linear *linear, ncp_index first, ncp_index end) {
    for (int s = 0; s < linear->stages; s++) {
        stage *next = &linear->stage[s];
        next->changed.first = next->current ? first : ncp_index_min(next->changed.first, first);
        next->changed.end = next->current ? end : ncp_index_max(next->changed.end, end);
        next->current = false;
    }
}

static ncp_status make_plan(ncp_linear *self) {
    ncp_plan plan;
    const ncp_status status = ncp_plan_make(&plan, self->choice, &self->context, &self->plan_arena);
    if (status != NCP_OK) {
        ncp_arena_release(&self->plan_arena);
        return status;
    }
    for (self->stages = 0; self->stages < plan.length; self->stages++)
        self->stage[self->stages].backend = plan.backend[self->stages];
    return NCP_OK;
}

static ncp_status solve_in_stage(ncp_linear *self, stage *next, const ncp_linear_request *request,
                                 const double *b, double *x) {
    const ncp_linear_context *context = &self->context;
    ncp_status status = next->state ? NCP_OK : analyze_stage(next, context);
    context->stats->linear_solver = next->backend->name;
    if (status == NCP_OK && !next->current) {
        const ncp_row_range all = {0, context->matrix->rows};
        context->stats->factorizations++;
        status = next->backend->factor(next->state, next->factored ? next->changed : all, request->weight);
        next->factored = next->current = status == NCP_OK;
    }
    return status == NCP_OK ? next->backend->solve(next->state, request, b, x) : status;
}

ncp_status ncp_linear_solve(ncp_linear *linear, const ncp_linear_request *request, const double *b,
                            double *x) {
    ncp_status status = linear->stages > 0 ? NCP_OK : make_plan(linear);
    for (int s = 0; s < linear->stages; s++) {
        status = solve_in_stage(linear, &linear->stage[s], request, b, x);
        if (status != NCP_SINGULAR)
            break;
    }
    return status;
}
