#include "linear/iterative/iterative.h"

#include "linear/iterative/correction.h"
#include "linear/iterative/costs.h"
#include "linear/iterative/cycle.h"
#include "linear/iterative/ilu.h"
#include "linear/iterative/loading.h"
#include "linear/iterative/multigrid.h"
#include "linear/iterative/rim.h"

/* Of loading and factorising the subsystem, in the unit of costs.h. */
static const double LOADING_COST = 3;
/* The estimate for a direct solver is rough when it is large, so above this cost the limit for a
 * preconditioner grows only with its square root. It is also the limit when the caller has chosen this
 * solver. */
static const double HIGH_COST = 2000;

struct ncp_iterative {
    ncp_stats *stats;
    bool new_values;
    ncp_free_set set;
    ncp_subsystem subsystem;
    ncp_rim rim;
    ncp_krylov krylov;
    /* Of the subsystem's present values. */
    ncp_preconditioner factored;
    bool positive_diagonal; /* and symmetric */
    double cost;            /* of the present solve */
    ncp_costs costs;
};

double ncp_iterative_step_time(double unknowns, double entries) {
    return 2e3 + 3 * unknowns + 0.7 * entries;
}

static double step_time(const ncp_level *level) {
    return ncp_iterative_step_time(ncp_level_unknowns(level), (double)ncp_level_values(level));
}

ncp_iterative *ncp_iterative_create(const ncp_matrix *matrix, const ncp_cells *cells, ncp_stats *stats,
                                    ncp_arena *arena) {
    ncp_iterative *self = NCP_TAKE(arena, ncp_iterative, 1);
    if (!self || !ncp_free_set_create(&self->set, matrix, cells, arena))
        return NULL;
    self->stats = stats;
    self->new_values = true;
    self->costs = ncp_costs_at_first();
    return self;
}

void ncp_iterative_release(ncp_iterative *solver) {
    if (solver)
        ncp_subsystem_release(&solver->subsystem);
}

void ncp_iterative_changed(ncp_iterative *solver) {
    solver->new_values = true;
}

/* Brings the subsystem up to date with the free set. False for lack of memory. */
static bool load(ncp_iterative *self) {
    ncp_subsystem *subsystem = &self->subsystem;
    if (self->set.change == NCP_UNCHANGED && subsystem->level.graph.nodes > 0)
        return true;
    const ncp_index wanted =
        ncp_rim_review(&self->rim, &self->set, subsystem, ncp_building_cost(&subsystem->level));
    if (wanted > 0) {
        if (subsystem->level.graph.nodes > 0)
            self->costs.forgone = 0;
        if (!ncp_subsystem_build(subsystem, &self->set, wanted) ||
            !ncp_krylov_allocate(&self->krylov, &subsystem->level, &subsystem->arena))
            return false;
    }
    ncp_load_subsystem(subsystem, &self->set);
    self->factored = NCP_NO_PRECONDITIONER;
    self->positive_diagonal = subsystem->level.symmetric && ncp_level_least_diagonal(&subsystem->level) > 0;
    return true;
}

static bool factor(ncp_iterative *self, ncp_preconditioner kind) {
    ncp_level *level = &self->subsystem.level;
    if (self->factored == kind)
        return true;
    self->stats->factorizations++;
    const bool regular = kind == NCP_ONE_LEVEL ? ncp_ilu_factor(level, ncp_ilu_relaxation(level))
                                               : ncp_multigrid_factor(level);
    self->factored = regular ? kind : NCP_NO_PRECONDITIONER;
    return regular;
}

static double digits_to_go(const ncp_correction *correction) {
    return log10(correction->krylov->residual / correction->target);
}

/* Improves x with one preconditioner for at most the given cost, and revises the estimate for it. */
static ncp_krylov_outcome try_preconditioner(ncp_iterative *self, ncp_correction *correction,
                                             ncp_preconditioner kind, double most_cost) {
    const double step_cost = ncp_step_cost(kind);
    const double wanted = digits_to_go(correction);
    self->krylov.precondition = kind == NCP_ALL_LEVELS ? ncp_cycle_all_levels : ncp_cycle_one_level;
    self->stats->linear_solver = kind == NCP_ALL_LEVELS ? "multigrid" : "ilu";
    correction->steps = 0;
    const ncp_krylov_outcome outcome =
        factor(self, kind) ? ncp_correction_iterate(correction, most_cost / step_cost) : NCP_TOO_SLOW;
    self->stats->linear_iterations += correction->steps;
    const double cost = LOADING_COST + step_cost * correction->steps;
    self->cost += cost;
    ncp_rim_charge(&self->rim, &self->set, &self->subsystem, cost);
    if (outcome == NCP_TOO_SLOW)
        ncp_costs_note_failure(&self->costs, kind, most_cost, wanted);
    if (outcome == NCP_CONVERGED)
        ncp_costs_note_success(&self->costs, kind, correction->steps,
                               wanted - ncp_max(digits_to_go(correction), -1));
    return outcome;
}

/* Starts with the preconditioner that should be cheaper. Incomplete factors alone get only what coarse levels
 * are expected to cost, so a wrong first choice about doubles the cost of one solve. They get a full turn
 * after the coarse levels if they have not had one, or if a direct solver is far dearer. */
static ncp_iterative_outcome solve_free_part(ncp_iterative *self, ncp_correction *correction,
                                             double most_time) {
    ncp_level *level = &self->subsystem.level;
    const bool forced = most_time == INFINITY;
    const double allowed = forced ? HIGH_COST : most_time / step_time(level);
    const double most_cost = ncp_min(allowed, sqrt(allowed * HIGH_COST));
    const double digits = digits_to_go(correction);
    const double with_levels = ncp_expected_cost(&self->costs, NCP_ALL_LEVELS, level, digits);
    const double without = ncp_expected_cost(&self->costs, NCP_ONE_LEVEL, level, digits);
    const bool levels_first = forced || with_levels < without;
    ncp_krylov_outcome outcome = NCP_TOO_SLOW;
    if (!levels_first)
        outcome = try_preconditioner(self, correction, NCP_ONE_LEVEL, ncp_min(most_cost, with_levels));
    if (outcome == NCP_TOO_SLOW && (levels_first || with_levels <= most_cost)) {
        if (!level->coarse && !ncp_multigrid_coarsen(level, &self->subsystem.arena))
            return NCP_ITERATIVE_NO_MEMORY;
        outcome = try_preconditioner(self, correction, NCP_ALL_LEVELS, most_cost);
        if (outcome == NCP_TOO_SLOW && (most_cost >= HIGH_COST || (levels_first && without <= most_cost)))
            outcome = try_preconditioner(self, correction, NCP_ONE_LEVEL, most_cost);
    }
    if (outcome == NCP_NEGATIVE_CURVATURE)
        return NCP_ITERATIVE_INDEFINITE;
    return outcome == NCP_CONVERGED ? NCP_ITERATIVE_SOLVED : NCP_ITERATIVE_GAVE_UP;
}

static ncp_iterative_outcome solve(ncp_iterative *self, ncp_correction *correction, double most_time) {
    const bool definite = correction->request->definite;
    const double least = ncp_free_set_solve_rest(&self->set, correction->b, correction->x);
    if (least == 0 || (definite && least < 0))
        return least == 0 ? NCP_ITERATIVE_GAVE_UP : NCP_ITERATIVE_INDEFINITE;
    if (!load(self))
        return NCP_ITERATIVE_NO_MEMORY;
    if (definite && !self->positive_diagonal)
        return self->subsystem.level.symmetric ? NCP_ITERATIVE_INDEFINITE : NCP_ITERATIVE_GAVE_UP;
    correction->symmetric = self->positive_diagonal;
    if (!ncp_correction_begin(correction))
        return NCP_ITERATIVE_GAVE_UP;
    return self->krylov.residual <= correction->target ? NCP_ITERATIVE_SOLVED
                                                       : solve_free_part(self, correction, most_time);
}

ncp_iterative_outcome ncp_iterative_solve(ncp_iterative *solver, const double *shift,
                                          const ncp_linear_request *request, double *time, const double *b,
                                          double *x) {
    ncp_correction correction = {.set = &solver->set,
                                 .subsystem = &solver->subsystem,
                                 .krylov = &solver->krylov,
                                 .request = request,
                                 .b = b};
    correction.x = x;
    solver->stats->linear_solver = *time == INFINITY || solver->subsystem.level.coarse ? "multigrid" : "ilu";
    solver->cost = 0;
    ncp_free_set_update(&solver->set, shift, solver->new_values);
    solver->new_values = false;
    const ncp_iterative_outcome outcome = solve(solver, &correction, *time);
    *time = solver->cost > 0 ? solver->cost * step_time(&solver->subsystem.level) : 0;
    if (outcome == NCP_ITERATIVE_NO_MEMORY)
        ncp_iterative_release(solver);
    return outcome;
}
