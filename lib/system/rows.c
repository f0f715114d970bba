#include "system/rows.h"

#include "base/reduce.h"
#include "base/simd.h"
#include "system/c_function.h"

bool ncp_rows_allocate(ncp_rows *rows, const ncp_problem *problem, ncp_arena *arena) {
    rows->ratio = NCP_TAKE(arena, double, problem->size);
    rows->rhs = NCP_TAKE(arena, double, problem->size);
    rows->weight = NCP_TAKE(arena, double, problem->size);
    return !arena->failed;
}

/* Whether a pair that min puts at a bound is better taken as free. It never is if f is beyond its bounds, or
 * if g presses it against the bound where it is. Otherwise it is
 *  - if g = 0, because ties held at their bounds would come loose one neighbour a step;
 *  - if it was free in a full step, because g is then only that step's error, which can make min cycle;
 *  - if its own unknown can zero g without reaching a bound, because only stiffness then makes g large. */
static inline bool is_better_free(const ncp_problem *problem, ncp_index i, double above_lower,
                                  double above_upper, double g, bool was_solved_free) {
    const bool is_pressed = g > 0 ? above_lower == 0 : g < 0 && above_upper == 0;
    if (is_pressed || above_lower < 0 || above_upper > 0 || above_lower == above_upper)
        return false;
    if (was_solved_free || g == 0)
        return true;
    const double slope = ncp_is_box(problem) ? ncp_matrix_entry(&problem->g_jacobian, i, i) : 0;
    return slope * above_upper < g && g < slope * above_lower;
}

/* Sides change only along a free boundary. So the rows are first checked in vector arithmetic, a block at a
 * time. That pays from SHORTEST_BLOCK rows on. */
enum { BLOCK = 256, SHORTEST_BLOCK = 16 };

/* Writes rows first <= i < first + count for the sides that they had. `may_change` gets 0 for the pairs that
 * min leaves free and for those that g presses against their bound, and 1 for the others. Returns whether
 * there are any others. */
NCP_SIMD_CLONES static bool keep_sides(const ncp_rows *rows, const signed char *sides,
                                       const ncp_problem *problem, const ncp_scaling *scaling,
                                       const ncp_point *point, ptrdiff_t first, ptrdiff_t count,
                                       double may_change[BLOCK]) {
    /* The main loop is vectorised well only on doubles, and with the pointers in variables of their own. */
    for (ptrdiff_t k = 0; k < count; k++)
        may_change[k] = sides[first + k];
    const ncp_rows out = *rows;
    const ncp_scaling units = *scaling;
    const ncp_point at = *point;
    const double *lower = problem->lower;
    const double *upper = problem->upper;
    double total = 0;
#pragma omp simd reduction(+ : total)
    for (ptrdiff_t k = 0; k < count; k++) {
        const ptrdiff_t i = first + k;
        const double side = may_change[k];
        const double f_weight = units.f_weight[i];
        const double g_weight = units.g_weight[i];
        const double minus_g = -at.g[i];
        const double to_lower = lower[i] - at.f[i];
        const double to_upper = upper[i] - at.f[i];
        const double to_bound = side < 0 ? to_lower : to_upper;
        out.ratio[i] = side == 0 ? 0 : NCP_F_ROW;
        out.rhs[i] = side == 0 ? minus_g : to_bound;
        out.weight[i] = side == 0 ? g_weight : f_weight;
        const bool is_free = (side == 0) & (f_weight * to_lower < g_weight * minus_g) &
                             (g_weight * minus_g < f_weight * to_upper);
        const bool is_pressed = (to_bound == 0) & (side * minus_g > 0);
        const double mark = (is_free | is_pressed) ? 0 : 1;
        may_change[k] = mark;
        total += mark;
    }
    return total > 0;
}

/* Chooses the side of row i and writes the row. Returns whether the side has changed. */
static inline bool update_row(const ncp_rows *rows, const ncp_active_set *active, const ncp_problem *problem,
                              const ncp_scaling *scaling, const ncp_point *point, ncp_index i) {
    const signed char before = active->side[i];
    ncp_side side = ncp_row_side(problem, scaling, point, i);
    if (side != NCP_BETWEEN && active->favours_free &&
        is_better_free(problem, i, point->f[i] - problem->lower[i], point->f[i] - problem->upper[i],
                       point->g[i], active->after_full_step && before == NCP_BETWEEN))
        side = NCP_BETWEEN;
    ncp_rows_set_side(rows, problem, scaling, point, i, side);
    active->side[i] = (signed char)side;
    return side != before;
}

void ncp_rows_select(ncp_rows *restrict rows, ncp_active_set *restrict active,
                     const ncp_problem *restrict problem, const ncp_scaling *restrict scaling,
                     const ncp_point *restrict point) {
    double changes = 0;
    double changed_residual = 0;
    for (ncp_index first = 0, count = 0; first < problem->size; first += count) {
        count = problem->size - first > BLOCK ? BLOCK : problem->size - first;
        double may_change[BLOCK];
        const bool is_short = count < SHORTEST_BLOCK;
        if (!is_short && !keep_sides(rows, active->side, problem, scaling, point, first, count, may_change))
            continue;
        for (ncp_index i = first; i < first + count; i++)
            if ((is_short || may_change[i - first] > 0) &&
                update_row(rows, active, problem, scaling, point, i)) {
                changes++;
                changed_residual =
                    ncp_max(changed_residual, fabs(ncp_row_residual(problem, &problem->scaling, point, i)));
            }
    }
    double totals[2] = {changes, changed_residual};
    ncp_reduce(problem->context, totals, 1, 1);
    active->changes = totals[0];
    active->changed_residual = totals[1];
    active->after_full_step = false;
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
