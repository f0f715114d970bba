/* Curtis and Reid's scaling: the logarithms r of the row weights and c of the unknowns' sizes minimise the
 * sum of (log |J_ij| + r_i + c_j)^2 over the nonzero entries of g' and f'. Weaker terms pull the rows' values
 * and the unknowns toward 1, and the weakest toward the caller's scales, so that the minimum is unique.
 * Sweeps set each r, then each c, to its best value. */
#include "system/equilibrate.h"

#include "base/reduce.h"
#include "problem/jacobian.h"

#include <math.h>

/* Weights, where an entry has 1. The values and unknowns of one point may be far from those of the solution.
 */
static const double PULL_OF_POINT = 0.1;
/* This only decides what nothing else does. */
static const double PULL_OF_SCALES = 1e-3;
/* A value counts as at least this share of its terms. */
static const double CANCELLATION = 1e-3;
/* Scales need no digits, so sweeps end once none changes by 1%. A long chain would take thousands. */
static const int MOST_SWEEPS = 30;
static const double SETTLED = 0.01;
/* Products of six scales then cannot overflow. */
static const double LARGEST_LOGARITHM = 100;

/* For each row, or each column, the constants of its best value: -(sum + the other side's terms) / count. */
typedef struct {
    double *sum, *count;
} line_totals;

typedef struct {
    ncp_matrix nonzero; /* 1 or 0 for each entry of a Jacobian */
    line_totals rows;
    double *r;
} row_set;

static void add_term(line_totals totals, ncp_index i, double weight, double size) {
    if (size == 0)
        return;
    totals.sum[i] += weight * log(fabs(size));
    totals.count[i] += weight;
}

static line_totals take_totals(ncp_arena *arena, ncp_index count) {
    return (line_totals){NCP_TAKE(arena, double, count), NCP_TAKE(arena, double, count)};
}

static row_set take_rows(ncp_arena *arena, const ncp_matrix *jacobian, double *r) {
    row_set set = {*jacobian, take_totals(arena, jacobian->rows), NULL};
    set.nonzero.value = NCP_TAKE(arena, double, ncp_matrix_entries(jacobian));
    set.r = r;
    return set;
}

static void add_rows(const row_set *set, line_totals columns, const ncp_matrix *jacobian, ncp_index first,
                     const double *callers_weight) {
    for (ncp_index i = 0; i < jacobian->rows; i++) {
        add_term(set->rows, i, PULL_OF_SCALES, 1 / callers_weight[i]);

        for (ncp_index k = jacobian->start[i]; i >= first && k < jacobian->start[i + 1]; k++) {
            if (jacobian->value[k] == 0)
                continue;
            const double logarithm = log(fabs(jacobian->value[k]));
            set->nonzero.value[k] = 1;
            set->rows.sum[i] += logarithm;
            set->rows.count[i]++;
            columns.sum[jacobian->column[k]] += logarithm;
            columns.count[jacobian->column[k]]++;
        }
    }
}

/* Sets r from c, and adds the rows' terms to `column_terms`. */
static void sweep_rows(const row_set *set, const double *c, double *column_terms) {
    ncp_matrix_multiply(&set->nonzero, c, set->r);
    for (ncp_index i = 0; i < set->nonzero.rows; i++)
        set->r[i] = -(set->rows.sum[i] + set->r[i]) / set->rows.count[i];
    ncp_matrix_add_transposed_product(&set->nonzero, set->r, column_terms);
}

static void add_ghosts(const ncp_context *context, double *vector) {
    if (ncp_distributed(context))
        context->distribution.add_ghosts(vector, context->distribution.user);
}

/* A value that is small because its terms cancel says little about their size. */
static void add_value(const row_set *set, const ncp_matrix *jacobian, ncp_index i, const double *x,
                      double value) {
    add_term(set->rows, i, PULL_OF_POINT,
             ncp_max(fabs(value), CANCELLATION * ncp_term_size(jacobian, i, x, value)));
}

static void add_point(const ncp_problem *problem, const ncp_point *point, const row_set sets[2],
                      line_totals columns) {
    const double *x = ncp_with_ghosts(problem, point->x);
    for (ncp_index i = 0; i < problem->size; i++) {
        add_term(columns, i, PULL_OF_POINT, isnormal(x[i]) ? 1 / x[i] : 0);
        add_value(&sets[0], &problem->g_jacobian, i, x, point->g[i]);
        if (!ncp_is_box(problem))
            add_value(&sets[1], &problem->f_jacobian, i, x, point->f[i]);
    }
}

static void sweep(const ncp_problem *problem, const row_set *sets, int set_count, line_totals columns,
                  double *terms, double *c) {
    for (int k = 0; k < MOST_SWEEPS; k++) {
        ncp_fill(terms, ncp_column_count(problem), 0);
        for (int s = 0; s < set_count; s++)
            sweep_rows(&sets[s], ncp_with_ghosts(problem, c), terms);
        add_ghosts(problem->context, terms);
        double change = 0;
        for (ncp_index j = 0; j < problem->size; j++) {
            const double best = -(columns.sum[j] + terms[j]) / columns.count[j];
            change = ncp_max(change, fabs(best - c[j]));
            c[j] = best;
        }
        if (ncp_global_max(problem->context, change) < SETTLED)
            return;
    }
}

static double from_logarithm(double logarithm) {
    return exp(ncp_clamp(logarithm, -LARGEST_LOGARITHM, LARGEST_LOGARITHM));
}

bool ncp_equilibrate(ncp_scaling *scaling, const ncp_problem *problem, const ncp_point *point) {
    const ncp_scaling *callers = &problem->scaling;
    const bool box = ncp_is_box(problem);
    ncp_arena arena = {0};
    const line_totals columns = take_totals(&arena, ncp_column_count(problem));
    double *terms = NCP_TAKE(&arena, double, ncp_column_count(problem));
    const row_set sets[2] = {take_rows(&arena, &problem->g_jacobian, scaling->g_weight),
                             box ? (row_set){.r = NULL}
                                 : take_rows(&arena, &problem->f_jacobian, scaling->f_weight)};
    if (ncp_global_any(problem->context, arena.failed) || arena.failed) {
        ncp_arena_release(&arena);
        return false;
    }
    add_rows(&sets[0], columns, &problem->g_jacobian, 0, callers->g_weight);
    if (!box)
        add_rows(&sets[1], columns, &problem->f_jacobian, problem->equations, callers->f_weight);
    add_ghosts(problem->context, columns.sum);
    add_ghosts(problem->context, columns.count);
    for (ncp_index j = 0; j < problem->size; j++) {
        add_term(columns, j, PULL_OF_SCALES, 1 / callers->typical[j]);

        scaling->typical[j] = log(callers->typical[j]);
    }
    if (point)
        add_point(problem, point, sets, columns);
    sweep(problem, sets, box ? 1 : 2, columns, terms, scaling->typical);
    for (ncp_index j = 0; j < problem->size; j++) {
        scaling->typical[j] = from_logarithm(scaling->typical[j]);
        scaling->g_weight[j] = from_logarithm(scaling->g_weight[j]);
        scaling->f_weight[j] =
            box || j < problem->equations ? 1 / scaling->typical[j] : from_logarithm(scaling->f_weight[j]);
    }
    ncp_arena_release(&arena);
    return true;
}

/* Each sweep halves the logarithm of the imbalance, so ten bring any within the second figure. */
static const int RUIZ_SWEEPS = 10;
static const double RUIZ_SETTLED = 2;

/* Ruiz's iteration: d_i <- d_i / sqrt(largest |d_i g'_ij d_j| of row i). */
void ncp_equilibrate_symmetrically(ncp_scaling *scaling, const ncp_problem *problem) {
    const ncp_matrix *g = &problem->g_jacobian;
    double *d = scaling->typical;
    double *next = scaling->g_weight;
    ncp_copy(d, problem->scaling.typical, problem->size);
    double worst = INFINITY;
    for (int sweep = 0; sweep < RUIZ_SWEEPS && worst > RUIZ_SETTLED; sweep++) {
        const double *of_column = ncp_with_ghosts(problem, d);
        worst = 1;
        for (ncp_index i = 0; i < g->rows; i++) {
            double largest = 0;
            for (ncp_index k = g->start[i]; k < g->start[i + 1]; k++)
                largest = ncp_max(largest, fabs(g->value[k]) * of_column[g->column[k]]);
            largest = largest > 0 ? ncp_clamp(largest * d[i], 1e-60, 1e60) : 1;
            next[i] = d[i] / sqrt(largest);
            worst = ncp_max(worst, ncp_max(largest, 1 / largest));
        }
        ncp_copy(d, next, problem->size);
        worst = ncp_global_max(problem->context, worst);
    }
    for (ncp_index i = 0; i < problem->size; i++)
        scaling->f_weight[i] = 1 / d[i];
}
