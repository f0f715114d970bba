#include "method/stopping/backward_error.h"

#include "base/reduce.h"
#include "base/simd.h"
#include "problem/jacobian.h"

#include <math.h>

/* Sizes stay between this and its inverse, so that squares of weighted entries do not overflow. */
static const double SMALLEST_SIZE = 1e-100;
/* A bound this small is as good as the error itself, which is then round-off. */
static const double NEGLIGIBLE_ERROR = 1e-13;

void ncp_error_gauge_allocate(ncp_error_gauge *gauge, const ncp_problem *problem, ncp_arena *arena) {
    const ncp_index most_fields = problem->size / NCP_SMALLEST_FIELD;
    *gauge = (ncp_error_gauge){.largest_row = NCP_RESERVE(arena, ncp_index, most_fields),
                               .field_size = NCP_RESERVE(arena, double, most_fields)};
    gauge->relative.typical = NCP_RESERVE(arena, double, ncp_column_count(problem));
    gauge->relative.f_weight = NCP_RESERVE(arena, double, problem->size);
    gauge->relative.g_weight = NCP_RESERVE(arena, double, problem->size);
    ncp_fields_allocate(&gauge->fields, problem->size, ncp_column_count(problem), arena);
}

/* A scale from the caller says how large the row is meant to be. */
static double row_size(const ncp_problem *problem, const ncp_point *point, const double *x, ncp_index i) {
    const double weight = problem->scaling.g_weight[i];
    const double terms = ncp_term_size(&problem->g_jacobian, i, x, point->g[i]);
    return weight == 1 ? terms : ncp_max(terms, 1 / weight);
}

/* Leaves in `size` each row's own size, and in the gauge each field's. */
static void measure_rows(ncp_error_gauge *gauge, const ncp_problem *problem, const ncp_point *point,
                         const double *x, double *size) {
    ncp_fill(gauge->field_size, gauge->fields.count, -1);
    for (ncp_index i = 0; i < problem->size; i++) {
        const ncp_index field = gauge->fields.of_row[i];
        size[i] = row_size(problem, point, x, i);
        if (field >= 0 && size[i] > gauge->field_size[field]) {
            gauge->field_size[field] = size[i];
            gauge->largest_row[field] = i;
        }
    }
}

static void find_fields(ncp_error_gauge *gauge, const ncp_problem *problem) {
    ncp_fields_find(&gauge->fields, &problem->g_jacobian, gauge->relative.g_weight);
    gauge->has_fields = gauge->fields_are_fresh = true;
}

static double inverse_size(double size) {
    return 1 / ncp_clamp(size, SMALLEST_SIZE, 1 / SMALLEST_SIZE);
}

/* An unknown's size is its value or, if that is more, the change that would alter the rows by their own size:
 * 1 / (sum over i of |g'_ij| / size_i). Rows without any size say nothing. */
static void size_unknowns(const ncp_scaling *relative, const ncp_problem *problem, const ncp_point *point) {
    const ncp_matrix *g = &problem->g_jacobian;
    double *influence = relative->typical;
    ncp_fill(influence, g->columns, 0);
    for (ncp_index i = 0; i < g->rows; i++)
        for (ncp_index k = g->start[i]; relative->g_weight[i] > 0 && k < g->start[i + 1]; k++)
            influence[g->column[k]] += ncp_min(fabs(g->value[k]), 1 / SMALLEST_SIZE) * relative->g_weight[i];
    if (ncp_distributed(problem->context))
        problem->context->distribution.add_ghosts(influence, problem->context->distribution.user);
    for (ncp_index j = 0; j < problem->size; j++)
        relative->typical[j] = ncp_max(fabs(point->x[j]), influence[j] > 0 ? inverse_size(influence[j])
                                                                           : problem->scaling.typical[j]);
}

void ncp_relative_scaling(ncp_error_gauge *gauge, const ncp_problem *problem, const ncp_point *point) {
    const ncp_scaling *relative = &gauge->relative;
    if (!gauge->has_fields)
        find_fields(gauge, problem);
    measure_rows(gauge, problem, point, ncp_with_ghosts(problem, point->x), relative->g_weight);
    for (ncp_index i = 0; i < problem->size; i++) {
        const ncp_index field = gauge->fields.of_row[i];
        const double size = field >= 0 ? gauge->field_size[field] : relative->g_weight[i];
        relative->g_weight[i] = size > 0 ? inverse_size(size) : 0;
    }
    size_unknowns(relative, problem, point);
    const double *typical = ncp_with_ghosts(problem, relative->typical);
    for (ncp_index i = 0; i < problem->size; i++) {
        if (relative->g_weight[i] == 0)
            relative->g_weight[i] = inverse_size(ncp_term_size(&problem->g_jacobian, i, typical, 0));
        relative->f_weight[i] = inverse_size(
            ncp_is_box(problem) ? typical[i] : ncp_term_size(&problem->f_jacobian, i, typical, point->f[i]));
    }
}

/* The part of g that no bound takes up. */
static inline double imbalance(double f, double g, double lower, double upper) {
    return ncp_max(f > lower ? g : 0, f < upper ? -g : 0);
}

/* At least the error of row i, from its own terms alone. */
static double bound_row_error(const ncp_problem *problem, const ncp_point *point, const double *x,
                              ncp_index i) {
    const double f = point->f[i];
    const double g = point->g[i];
    const double excess = imbalance(f, g, problem->lower[i], problem->upper[i]);
    const double g_error = excess > 0 ? excess / row_size(problem, point, x, i) : 0;
    if (ncp_is_box(problem) || i < problem->equations)
        return g_error;
    const double f_weight = inverse_size(ncp_term_size(&problem->f_jacobian, i, x, f));
    return fabs(ncp_clamp(copysign(g_error, g), f_weight * ncp_max(f - problem->upper[i], -1 / f_weight),
                          f_weight * ncp_min(f - problem->lower[i], 1 / f_weight)));
}

NCP_SIMD_CLONES static double largest_field_imbalance(const ncp_fields *fields, const ncp_problem *problem,
                                                      const ncp_point *point, ptrdiff_t end) {
    const ncp_index *field = fields->of_row;
    const double *f = point->f;
    const double *g = point->g;
    const double *lower = problem->lower;
    const double *upper = problem->upper;
    double largest = 0;
    if (fields->loner_count == 0) {
#pragma omp simd reduction(max : largest)
        for (ptrdiff_t i = 0; i < end; i++)
            largest = ncp_max(largest, imbalance(f[i], g[i], lower[i], upper[i]));
        return largest;
    }
#pragma omp simd reduction(max : largest)
    for (ptrdiff_t i = 0; i < end; i++) {
        const double excess = imbalance(f[i], g[i], lower[i], upper[i]);
        largest = ncp_max(largest, field[i] >= 0 ? excess : 0);
    }
    return largest;
}

/* For a dense box problem, whose rows are dear to read: a bound from the diagonal terms alone. It is infinite
 * for other problems. */
static double bound_error_by_diagonal(const ncp_problem *problem, const ncp_point *point) {
    const ptrdiff_t n = problem->size;
    if (point->residual > NEGLIGIBLE_ERROR || ncp_matrix_entries(&problem->g_jacobian) != n * n ||
        !ncp_is_box(problem) || ncp_distributed(problem->context))
        return INFINITY;
    bool negligible = true;
    for (ptrdiff_t i = 0; i < n; i++)
        negligible &= imbalance(point->f[i], point->g[i], problem->lower[i], problem->upper[i]) <=
                      NEGLIGIBLE_ERROR * fabs(problem->g_jacobian.value[i * (n + 1)] * point->x[i]);
    return negligible ? NEGLIGIBLE_ERROR : INFINITY;
}

/* This runs at the end of every solve, so it reads few rows of the Jacobians: the loners, and of each field
 * the row that was its largest. */
static double bound_error(ncp_error_gauge *gauge, const ncp_problem *problem, const ncp_point *point) {
    const double by_diagonal = bound_error_by_diagonal(problem, point);
    if (by_diagonal <= NEGLIGIBLE_ERROR)
        return by_diagonal;
    const ncp_fields *fields = &gauge->fields;
    const double *x = ncp_with_ghosts(problem, point->x);
    if (!gauge->has_fields) {
        find_fields(gauge, problem);
        measure_rows(gauge, problem, point, x, gauge->relative.g_weight);
    }
    /* Where F is a function, it takes F's own row to tell whether a pair is at its bound. */
    const ncp_index end = ncp_is_box(problem) ? problem->size : problem->equations;
    const double excess = fields->count > 0 ? largest_field_imbalance(fields, problem, point, end) : 0;
    double error = 0;
    for (ncp_index k = 0; excess > 0 && k < fields->count; k++)
        error = ncp_max(error, excess / ncp_max(excess, row_size(problem, point, x, gauge->largest_row[k])));
    for (ncp_index k = 0; k < fields->loner_count && fields->loners[k] < end; k++)
        error = ncp_max(error, bound_row_error(problem, point, x, fields->loners[k]));
    for (ncp_index i = end; i < problem->size; i++)
        error = ncp_max(error, bound_row_error(problem, point, x, i));
    return ncp_global_max(problem->context, error);
}

double ncp_largest_residual_in(const ncp_problem *problem, const ncp_scaling *scaling,
                               const ncp_point *point) {
    double largest = 0;
    for (ncp_index i = 0; i < problem->size; i++)
        largest = ncp_max(largest, fabs(ncp_row_residual(problem, scaling, point, i)));
    return ncp_global_max(problem->context, largest);
}

static double exact_error(ncp_error_gauge *gauge, const ncp_problem *problem, const ncp_point *point) {
    ncp_relative_scaling(gauge, problem, point);
    return ncp_largest_residual_in(problem, &gauge->relative, point);
}

double ncp_backward_error(ncp_error_gauge *gauge, const ncp_problem *problem, const ncp_point *point,
                          double enough) {
    double error = bound_error(gauge, problem, point);
    if (error > enough)
        error = exact_error(gauge, problem, point);
    if (error <= enough || gauge->fields_are_fresh)
        return error;
    find_fields(gauge, problem);
    return exact_error(gauge, problem, point);
}
