#include "linear/iterative/costs.h"

/* Measured costs of a step with coarse levels, of making those levels, of giving them new values, and of
 * building a subsystem. */
static const double CYCLE_COST = 2.5, COARSENING_COST = 20, UPDATE_COST = 2, BUILDING_COST = 15;
/* What multigrid needs on diffusion. It is the first estimate, and the best that is ever hoped for. */
static const double CYCLES_PER_DIGIT = 1.9;
/* With each solve, the estimate for the preconditioner that is not in use shrinks by this factor. So it gets
 * another trial after some dozens of solves, when the matrix may suit it better. */
static const double FORGETTING = 0.98;

ncp_costs ncp_costs_at_first(void) {
    return (ncp_costs){.per_digit[NCP_ALL_LEVELS] = CYCLES_PER_DIGIT * CYCLE_COST,
                       .forgone = 0.75 * COARSENING_COST};
}

double ncp_step_cost(ncp_preconditioner kind) {
    return kind == NCP_ALL_LEVELS ? CYCLE_COST : 1;
}

double ncp_building_cost(const ncp_level *level) {
    return BUILDING_COST + (level->coarse ? COARSENING_COST : 0);
}

double ncp_expected_cost(const ncp_costs *costs, ncp_preconditioner kind, const ncp_level *level,
                         double digits) {
    const double steps = costs->per_digit[kind] * ncp_max(digits, 1);
    const double coarsening = level->coarse ? 0 : ncp_max(COARSENING_COST - costs->forgone, 0);
    return kind == NCP_ALL_LEVELS ? steps + UPDATE_COST + coarsening : steps;
}

void ncp_costs_note_success(ncp_costs *costs, ncp_preconditioner kind, int steps, double digits) {
    double *one_level = &costs->per_digit[NCP_ONE_LEVEL];
    double *all_levels = &costs->per_digit[NCP_ALL_LEVELS];
    const double measured = ncp_step_cost(kind) * steps / ncp_max(digits, 1);
    const double before = costs->per_digit[kind];
    costs->per_digit[kind] = before == 0 ? measured : (before + measured) / 2;
    if (kind == NCP_ALL_LEVELS) {
        *one_level *= FORGETTING;
        return;
    }
    costs->forgone = ncp_max(costs->forgone + steps - *all_levels * digits - UPDATE_COST, 0);
    /* A matrix that has become easier without coarse levels has probably become so with them. */
    const double easing = *one_level < before ? *one_level / before : 1;
    *all_levels =
        ncp_max(FORGETTING * easing * *all_levels, ncp_min(*all_levels, CYCLES_PER_DIGIT * CYCLE_COST));
}

void ncp_costs_note_failure(ncp_costs *costs, ncp_preconditioner kind, double allowed, double digits) {
    costs->per_digit[kind] = ncp_max(costs->per_digit[kind], 2 * allowed / ncp_max(digits, 1));
}
