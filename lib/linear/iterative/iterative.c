/* Chooses the preconditioner by what each has cost for a digit of the residual. Costs are counted in Krylov
 * steps without coarse levels. Those steps get as much time as coarse levels are expected to take, so a wrong
 * first choice at most doubles the cost of one solve. */
#include "linear/iterative/iterative.h"

#include "linear/iterative/correction.h"
#include "linear/iterative/cycle.h"
#include "linear/iterative/ilu.h"
#include "linear/iterative/loading.h"
#include "linear/iterative/multigrid.h"
#include "linear/iterative/rim.h"

/* Measured costs of a step with coarse levels, of making those levels, and of giving them new values. */
static const double CYCLE_COST = 2.5, COARSENING_COST = 15, UPDATE_COST = 2;
/* And of building the subsystem, and of loading and factorising it. */
static const double BUILDING_COST = 15, LOADING_COST = 3;
/* What multigrid needs on diffusion. It is the first estimate, and the best that is ever hoped for. */
static const double CYCLES_PER_DIGIT = 1.9;
/* With each solve, the estimate for the preconditioner that is not in use shrinks by this factor. So it gets
 * another trial after some dozens of solves, when the matrix may suit it better. */
static const double FORGETTING = 0.98;
/* The most that a preconditioner may cost, however dear a direct solver seems: that estimate is rough. */
static const double MOST_COST = 2000;

typedef enum { ONE_LEVEL, ALL_LEVELS, NEITHER } preconditioner;

struct ncp_iterative {
    ncp_stats *stats;
    bool new_values;
    ncp_free_set set;
    ncp_subsystem subsystem;
    ncp_rim rim;
    ncp_krylov krylov;
    /* Of the subsystem's present values. */
    preconditioner factored;
    bool positive_diagonal;   /* and symmetric */
    double cost;              /* of the present solve */
    double forgone;           /* what coarse levels would have saved on this subsystem, had they been there */
    double cost_per_digit[2]; /* 0 until there is an estimate */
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
    self->cost_per_digit[ALL_LEVELS] = CYCLES_PER_DIGIT * CYCLE_COST;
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
    const double cost = BUILDING_COST + (subsystem->level.coarse ? COARSENING_COST : 0);
    const ncp_index wanted = ncp_rim_review(&self->rim, &self->set, subsystem, cost);
    if (wanted > 0) {
        self->forgone = 0;
        if (!ncp_subsystem_build(subsystem, &self->set, wanted) ||
            !ncp_krylov_allocate(&self->krylov, &subsystem->level, &subsystem->arena))
            return false;
    }
    ncp_load_subsystem(subsystem, &self->set);
    self->factored = NEITHER;
    self->positive_diagonal = subsystem->level.symmetric && ncp_level_least_diagonal(&subsystem->level) > 0;
    return true;
}

static bool factor(ncp_iterative *self, preconditioner kind) {
    ncp_level *level = &self->subsystem.level;
    if (self->factored == kind)
        return true;
    self->stats->factorizations++;
    const bool regular =
        kind == ONE_LEVEL ? ncp_ilu_factor(level, ncp_ilu_relaxation(level)) : ncp_multigrid_factor(level);
    self->factored = regular ? kind : NEITHER;
    return regular;
}

static double digits_to_go(const ncp_correction *correction) {
    return log10(correction->krylov->residual / correction->target);
}

static void lower_estimate(ncp_iterative *self, preconditioner kind, double factor) {
    double *estimate = &self->cost_per_digit[kind];
    *estimate = ncp_max(factor * *estimate,
                        kind == ALL_LEVELS ? ncp_min(*estimate, CYCLES_PER_DIGIT * CYCLE_COST) : 0);
}

/* Improves x with one preconditioner for at most the given cost, and revises the estimate for it. */
static ncp_krylov_outcome try_preconditioner(ncp_iterative *self, ncp_correction *correction,
                                             preconditioner kind, double most_cost) {
    const double step_cost = kind == ALL_LEVELS ? CYCLE_COST : 1;
    const double wanted = digits_to_go(correction);
    self->krylov.precondition = kind == ALL_LEVELS ? ncp_cycle_all_levels : ncp_cycle_one_level;
    self->stats->linear_solver = kind == ALL_LEVELS ? "multigrid" : "ilu";
    correction->steps = 0;
    const ncp_krylov_outcome outcome =
        factor(self, kind) ? ncp_correction_iterate(correction, most_cost / step_cost) : NCP_TOO_SLOW;
    self->stats->linear_iterations += correction->steps;
    self->cost += LOADING_COST + step_cost * correction->steps;
    ncp_rim_charge(&self->rim, &self->set, &self->subsystem, LOADING_COST + step_cost * correction->steps);
    double *estimate = &self->cost_per_digit[kind];
    if (outcome == NCP_TOO_SLOW)
        *estimate = ncp_max(*estimate, 2 * most_cost / ncp_max(wanted, 1));
    if (outcome == NCP_CONVERGED) {
        const double gained = wanted - ncp_max(digits_to_go(correction), -1);
        const double measured = step_cost * correction->steps / ncp_max(gained, 1);
        if (kind == ONE_LEVEL)
            self->forgone = ncp_max(self->forgone + correction->steps -
                                        self->cost_per_digit[ALL_LEVELS] * gained - UPDATE_COST,
                                    0);
        const double revised = *estimate == 0 ? measured : (*estimate + measured) / 2;
        /* A matrix that has become easier for one preconditioner has probably become so for the other. */
        if (kind == ONE_LEVEL && revised < *estimate)
            lower_estimate(self, ALL_LEVELS, revised / *estimate);
        *estimate = revised;
    }
    return outcome;
}

static double expected_cost(const ncp_iterative *self, preconditioner kind, double digits) {
    double cost = self->cost_per_digit[kind] * ncp_max(digits, 1);
    if (kind == ALL_LEVELS)
        cost += (self->factored == kind ? 0 : UPDATE_COST) +
                (self->subsystem.level.coarse ? 0 : ncp_max(COARSENING_COST - self->forgone, 0));
    return cost;
}

/* Tries the preconditioner that should be cheaper, and then the other. */
static ncp_iterative_outcome solve_free_part(ncp_iterative *self, ncp_correction *correction,
                                             double most_time) {
    ncp_level *level = &self->subsystem.level;
    const double most_cost = ncp_min(MOST_COST, most_time / step_time(level));
    const double digits = digits_to_go(correction);
    const double with_levels = expected_cost(self, ALL_LEVELS, digits);
    preconditioner kind = most_time == INFINITY || with_levels < expected_cost(self, ONE_LEVEL, digits)
                              ? ALL_LEVELS
                              : ONE_LEVEL;
    double limit = kind == ONE_LEVEL ? ncp_min(most_cost, with_levels) : most_cost;
    for (int turn = 0; turn < 2; turn++, limit = most_cost) {
        if (kind == ALL_LEVELS && !level->coarse && !ncp_multigrid_coarsen(level, &self->subsystem.arena))
            return NCP_ITERATIVE_NO_MEMORY;
        const ncp_krylov_outcome outcome = try_preconditioner(self, correction, kind, limit);
        kind = kind == ONE_LEVEL ? ALL_LEVELS : ONE_LEVEL;
        if (outcome == NCP_CONVERGED) {
            lower_estimate(self, kind, FORGETTING);
            return NCP_ITERATIVE_SOLVED;
        }
        if (outcome == NCP_NEGATIVE_CURVATURE)
            return NCP_ITERATIVE_INDEFINITE;
        if (outcome == NCP_LOST_IN_ROUND_OFF || (turn == 0 && expected_cost(self, kind, digits) > most_cost))
            break;
    }
    return NCP_ITERATIVE_GAVE_UP;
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
