/* Runs the plan: offers each system to the back ends in turn. */
#include "linear/linear.h"

#include "linear/direct/small.h"
#include "linear/policy/factors.h"
#include "linear/policy/iterative_plan.h"
#include "linear/policy/plan.h"

#include <float.h>
#include <math.h>

struct ncp_linear {
    ncp_arena arena, plan_arena;
    ncp_linear_context context;
    int choice;
    ncp_iterative_plan iterative;
    uint64_t version; /* counts the changes of the matrix */
    ncp_plan plan;    /* empty until the first direct solve */
    bool prepared;
    ncp_factors factors[NCP_LONGEST_PLAN];
    ncp_gmres gmres;
    ncp_small_solver small;          /* goes before the dense back end on a small matrix */
    ncp_factors cholesky;            /* for definite requests, unless the plan has that back end */
    bool declined[NCP_LONGEST_PLAN]; /* the present values */
    ncp_pause pause[NCP_LONGEST_PLAN];
};

static void adopt_plan(ncp_linear *self, const ncp_plan *plan) {
    self->plan = *plan;
    self->cholesky = (ncp_factors){.backend = &ncp_ldu_backend, .context = &self->context};
    for (int s = 0; s < plan->length; s++)
        self->factors[s] =
            (ncp_factors){.backend = plan->backend[s], .context = &self->context, .gmres = &self->gmres};
}

ncp_status ncp_linear_create(ncp_linear **linear, const ncp_matrix *matrix, int choice,
                             const ncp_linear_solver *own, ncp_stats *stats) {
    ncp_arena arena = {0};
    ncp_linear *self = *linear = NCP_TAKE(&arena, ncp_linear, 1);
    if (!self)
        return NCP_NO_MEMORY;
    *self = (ncp_linear){.arena = arena, .context = {.matrix = matrix, .stats = stats}, .choice = choice};
    self->iterative.forced = ncp_choice_is_iterative(choice);
    self->iterative.possible = !own && (self->iterative.forced || ncp_choice_is_auto(choice));
    if (!own)
        return NCP_OK;
    self->context.own = *own;
    adopt_plan(self, &(ncp_plan){.length = 1, .backend = {&ncp_own_backend}});
    const ncp_status status = ncp_factors_analyze(&self->factors[0]);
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
        ncp_factors_release(&linear->factors[s]);
    ncp_factors_release(&linear->cholesky);
    ncp_iterative_plan_release(&linear->iterative);
    ncp_arena_release(&linear->plan_arena);
    ncp_arena_release(&linear->arena);
}

void ncp_linear_keep_pattern_in(ncp_linear *linear, ncp_arena *arena) {
    linear->context.analyzed_pattern = arena;
}

void ncp_linear_changed(ncp_linear *linear, ncp_index first, ncp_index end) {
    const ncp_row_range rows = {first, end};
    /* Another process's share of the caller's matrix may have changed. */
    if (rows.first >= rows.end && linear->plan.backend[0] != &ncp_own_backend)
        return;
    ncp_factors_changed(&linear->cholesky, rows);
    linear->version++;
    for (int s = 0; s < linear->plan.length; s++) {
        ncp_factors_changed(&linear->factors[s], rows);
        linear->declined[s] = ncp_pause_skips(&linear->pause[s]);
    }
}

static ncp_status make_plan(ncp_linear *self) {
    ncp_plan plan;
    ncp_status status = ncp_plan_make(&plan, self->choice, &self->context, &self->plan_arena);
    if (status == NCP_OK && plan.backend[0]->factor_cost)
        ncp_gmres_allocate(&self->gmres, &self->context, &self->plan_arena);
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
        if (!self->factors[s].state && ncp_factors_analyze(&self->factors[s]) != NCP_OK)
            return NCP_NO_MEMORY;
    self->prepared = true;
    return NCP_OK;
}

/* Only a factorisation without pivoting shows whether a matrix is definite. */
static ncp_factors *definite_factors(ncp_linear *self) {
    for (int s = 0; s < self->plan.length; s++)
        if (self->plan.backend[s] == &ncp_ldu_backend || self->plan.backend[s] == &ncp_own_backend)
            return &self->factors[s];
    return &self->cholesky;
}

/* By Gershgorin's theorem such a matrix has no negative eigenvalue, so any back end may take it. */
static bool has_dominant_positive_diagonal(const ncp_matrix *a) {
    for (ncp_index i = 0; i < a->rows; i++) {
        double margin = 0;
        double size = 0;
        for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++) {
            margin += a->column[k] == i ? a->value[k] : -fabs(a->value[k]);
            size += fabs(a->value[k]);
        }
        if (!(margin > -8 * DBL_EPSILON * size))
            return false;
    }
    return true;
}

static void assemble(const ncp_shifted_matrix *a) {
    if (a->assemble)
        a->assemble(a->user);
}

static ncp_status solve_directly(ncp_linear *linear, const ncp_shifted_matrix *a,
                                 const ncp_linear_request *request, const double *b, double *x) {
    const bool is_first = !linear->prepared;
    if (is_first)
        assemble(a);
    ncp_status status = is_first ? prepare(linear) : NCP_OK;
    if (status != NCP_OK)
        return status;
    if (linear->plan.backend[0] == &ncp_dense_backend &&
        ncp_small_solve(&linear->small, a, request, b, x, linear->context.stats))
        return NCP_OK;
    if (!is_first)
        assemble(a);
    if (request->definite && !has_dominant_positive_diagonal(linear->context.matrix))
        return ncp_factors_solve(definite_factors(linear), request, b, x);
    const int last = linear->plan.length - 1;
    for (int s = 0; s < last; s++) {
        if (linear->declined[s] || (request->transposed && !linear->factors[s].backend->transposes))
            continue;
        status = ncp_factors_solve(&linear->factors[s], request, b, x);
        if (!linear->plan.forced)
            ncp_pause_record(&linear->pause[s], status != NCP_SINGULAR);
        if (status != NCP_SINGULAR)
            return status;
        linear->declined[s] = true;
    }
    return ncp_factors_solve(&linear->factors[last], request, b, x);
}

ncp_status ncp_linear_solve_shifted(ncp_linear *linear, const ncp_shifted_matrix *a,
                                    const ncp_linear_request *request, const double *b, double *x) {
    const ncp_iterative_outcome outcome =
        linear->iterative.possible
            ? ncp_iterative_plan_solve(&linear->iterative, a, linear->context.stats, request, b, x)
            : NCP_ITERATIVE_GAVE_UP;
    if (outcome != NCP_ITERATIVE_GAVE_UP)
        return outcome == NCP_ITERATIVE_SOLVED       ? NCP_OK
               : outcome == NCP_ITERATIVE_INDEFINITE ? NCP_SINGULAR
                                                     : NCP_NO_MEMORY;
    return solve_directly(linear, a, request, b, x);
}

ncp_status ncp_linear_solve(ncp_linear *linear, const ncp_linear_request *request, const double *b,
                            double *x) {
    const ncp_shifted_matrix a = {.base = linear->context.matrix, .version = linear->version};
    return ncp_linear_solve_shifted(linear, &a, request, b, x);
}
