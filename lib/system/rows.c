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

/* Sides change along a free boundary only. So stretches of rows first get a quick look, in vector arithmetic,
 * which pays from SHORTEST_STRETCH rows on. */
enum { STRETCH = 256, SHORTEST_STRETCH = 32 };

/* Writes rows first <= i < end for the sides that they had. Marks in `unsettled`, and counts, those that may
 * need another: all but the pairs that min leaves free, and those at a bound that g presses against. */
NCP_SIMD_CLONES static ptrdiff_t keep_sides(const ncp_rows *rows, const signed char *sides,
                                            const ncp_problem *problem, const ncp_scaling *scaling,
                                            const ncp_point *point, ptrdiff_t first, ptrdiff_t end,
                                            ptrdiff_t unsettled[STRETCH]) {
    /* The loop is vectorised only with the pointers in variables of their own. */
    const ncp_rows out = *rows;
    const ncp_scaling units = *scaling;
    const ncp_point at = *point;
    const double *lower = problem->lower;
    const double *upper = problem->upper;
    ptrdiff_t count = 0;
#pragma omp simd reduction(+ : count)
    for (ptrdiff_t i = first; i < end; i++) {
        const double side = sides[i];
        const double f_weight = units.f_weight[i];
        const double g_weight = units.g_weight[i];
        const double g = at.g[i];
        const double to_lower = lower[i] - at.f[i];
        const double to_upper = upper[i] - at.f[i];
        const double to_bound = side < 0 ? to_lower : to_upper;
        out.ratio[i] = side == 0 ? 0 : NCP_F_ROW;
        out.rhs[i] = side == 0 ? -g : to_bound;
        out.weight[i] = side == 0 ? g_weight : f_weight;
        const bool is_free =
            (side == 0) & (f_weight * to_lower < -g_weight * g) & (-g_weight * g < f_weight * to_upper);
        const bool is_held = (to_bound == 0) & (side * g < 0);
        const ptrdiff_t mark = (is_free | is_held) ? 0 : 1;
        unsettled[i - first] = mark;
        count += mark;
    }
    return count;
}

static ncp_side choose_side(const ncp_active_set *active, const ncp_problem *problem,
                            const ncp_scaling *scaling, const ncp_point *point, ncp_index i) {
    const ncp_side side = ncp_row_side(problem, scaling, point, i);
    const double bound = side == NCP_AT_LOWER ? problem->lower[i] : problem->upper[i];
    if (side == NCP_BETWEEN || !active->favours_free || (point->f[i] == bound && side * point->g[i] < 0))
        return side;
    const bool was_solved_free = active->after_full_step && active->side[i] == NCP_BETWEEN;
    return is_better_free(problem, point, i, was_solved_free) ? NCP_BETWEEN : side;
}

void ncp_rows_select(ncp_rows *rows, ncp_active_set *active, const ncp_problem *problem,
                     const ncp_scaling *scaling, const ncp_point *point) {
    double totals[2] = {0}; /* the changes, and their largest residual */
    for (ncp_index first = 0, end = 0; first < problem->size; first = end) {
        end = problem->size - first > STRETCH ? first + STRETCH : problem->size;
        ptrdiff_t unsettled[STRETCH];
        const bool is_short = end - first < SHORTEST_STRETCH;
        if (!is_short && keep_sides(rows, active->side, problem, scaling, point, first, end, unsettled) == 0)
            continue;
        for (ncp_index i = first; i < end; i++) {
            if (!is_short && !unsettled[i - first])
                continue;
            const ncp_side side = choose_side(active, problem, scaling, point, i);
            ncp_rows_set_side(rows, problem, scaling, point, i, side);
            if (side == active->side[i])
                continue;
            active->side[i] = (signed char)side;
            totals[0]++;
            totals[1] = ncp_max(totals[1], fabs(ncp_row_residual(problem, &problem->scaling, point, i)));
        }
    }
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
