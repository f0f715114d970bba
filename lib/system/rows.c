#include "system/rows.h"

#include "base/reduce.h"
#include "system/c_function.h"

bool ncp_rows_allocate(ncp_rows *rows, const ncp_problem *problem, ncp_arena *arena) {
    rows->ratio = NCP_TAKE(arena, double, problem->size);
    rows->rhs = NCP_TAKE(arena, double, problem->size);
    rows->weight = NCP_TAKE(arena, double, problem->size);
    return !arena->failed;
}

/* A whole number for each row, small enough that sums of them are exact in any order. */
static double row_mark(ncp_index i, int rank) {
    return (int32_t)(0x1p22 * ncp_scramble(((uint64_t)rank << 32U) + (uint64_t)i)) + 1;
}

/* Whether a pair that min puts at a bound is better taken as free. With f within its bounds, that is so
 *  - if g = 0: ties held at their bounds would come loose one neighbour a step;
 *  - if it was free in a full step: g is then only that step's error, which can send min into a cycle;
 *  - if its own unknown can zero g without reaching a bound: g is then large only because the row is
 * stiff. */
static bool is_better_free(const ncp_problem *problem, const ncp_point *point, ncp_index i,
                           bool was_solved_free) {
    const double f = point->f[i];
    const double lower = problem->lower[i];
    const double upper = problem->upper[i];
    if (f < lower || f > upper || lower == upper)
        return false;
    if (was_solved_free || point->g[i] == 0)
        return true;
    const ncp_index diagonal = ncp_is_box(problem) ? ncp_matrix_find(&problem->g_jacobian, i, i) : -1;
    const double slope = diagonal >= 0 ? problem->g_jacobian.value[diagonal] : 0;
    return slope * (f - upper) < point->g[i] && point->g[i] < slope * (f - lower);
}

void ncp_rows_select(ncp_rows *rows, ncp_active_set *active, const ncp_problem *problem,
                     const ncp_scaling *scaling, const ncp_point *point) {
    /* Copies, so that the compiler need not read the pointers again after each store to `side`. */
    const ncp_problem bounds = {.size = problem->size, .lower = problem->lower, .upper = problem->upper};
    const ncp_scaling units = *scaling;
    const ncp_point at = *point;
    const ncp_rows out = *rows;
    signed char *sides = active->side;
    const bool favours_free = active->favours_free;
    const bool after_full_step = active->after_full_step;
    active->after_full_step = false;
    double changes = 0;
    double largest = 0;
    for (ncp_index i = 0; i < bounds.size; i++) {
        ncp_side side = ncp_row_side(&bounds, &units, &at, i);
        const bool in_doubt = side == NCP_AT_LOWER
                                  ? !(at.f[i] == bounds.lower[i] && at.g[i] > 0)
                                  : side == NCP_AT_UPPER && !(at.f[i] == bounds.upper[i] && at.g[i] < 0);
        if (in_doubt && favours_free &&
            is_better_free(problem, point, i, after_full_step && sides[i] == NCP_BETWEEN))
            side = NCP_BETWEEN;
        ncp_rows_set_side(&out, &bounds, &units, &at, i, side);
        if (side != sides[i]) {
            active->own_fingerprint += (side - sides[i]) * row_mark(i, problem->context->distribution.rank);
            sides[i] = (signed char)side;
            changes++;
            largest = ncp_max(largest, fabs(ncp_row_residual(problem, &problem->scaling, point, i)));
        }
    }
    double totals[3] = {changes, active->own_fingerprint, largest};
    ncp_reduce(problem->context, totals, 2, 1);
    active->changed_residual = totals[2];
    active->changes = totals[0];
    active->fingerprint = totals[1];
}

bool ncp_is_shiftable(const ncp_problem *problem, ncp_index i) {
    const ncp_matrix *g = &problem->g_jacobian;
    if (i >= problem->equations || g->start[i] == g->start[i + 1])
        return true;
    for (ncp_index k = g->start[i]; k < g->start[i + 1] && g->column[k] < g->rows; k++)
        if (ncp_matrix_find(g, g->column[k], i) >= 0)
            return true;
    return false;
}

/* Sets row i to (df f' + dg g') step = -value. */
static void set_row(ncp_rows *rows, ncp_index i, double value, double df, double dg) {
    const bool has_g = fabs(dg) * NCP_LARGEST_RATIO > fabs(df);
    /* A satisfied pair without a slope leaves its row open, and holding f is one way to fill it. */
    const double leading = has_g ? dg : df == 0 && value == 0 ? 1 : df;
    rows->ratio[i] = has_g ? df / dg : NCP_F_ROW;
    rows->rhs[i] = -value / leading;
    rows->weight[i] = fabs(leading);
}

double ncp_rows_reformulate(ncp_rows *rows, const ncp_problem *problem, const ncp_scaling *scaling,
                            const ncp_point *point, const ncp_c_function *phi,
                            const ncp_perturbation *perturbation) {
    const ncp_perturbation given = perturbation ? *perturbation : (ncp_perturbation){0};
    double squares = 0;
    for (ncp_index i = 0; i < problem->size; i++) {
        const double f = point->f[i];
        const double f_weight = scaling->f_weight[i];
        const double g_weight = scaling->g_weight[i];
        const bool perturbed = given.strength + given.shift > 0 && ncp_is_shiftable(problem, i);
        const double slope = perturbed ? given.strength + given.shift : 0;
        const double pull = perturbed && given.centre ? given.strength * f_weight * (f - given.centre[i]) : 0;
        const double lower = ncp_bound_in_reach(problem, scaling, point, i, 1);
        const double upper = ncp_bound_in_reach(problem, scaling, point, i, -1);
        const ncp_pair_equation pair = ncp_reformulate(phi, f_weight * (f - lower), f_weight * (upper - f),
                                                       g_weight * point->g[i] + pull);
        if (rows)
            set_row(rows, i, pair.value, f_weight * (pair.df + slope * pair.dg), g_weight * pair.dg);
        squares += pair.value * pair.value;
    }
    return ncp_global_sum(problem->context, squares) / 2;
}
