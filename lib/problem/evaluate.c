#include "problem/evaluate.h"

#include "base/reduce.h"
#include "problem/differences.h"

#include <math.h>
#include <string.h>

/* A distributed solver calls every callback even after one has failed or where it has no rows, since
 * callbacks may be collective. */
static bool is_due(const ncp_problem *problem, ncp_part part, ncp_callback callback, ncp_status so_far) {
    return callback &&
           (ncp_distributed(problem->context) || (so_far == NCP_OK && ncp_row_count(problem, part) > 0));
}

static ncp_status read_return_code(ncp_context *context, int code, const char *kind, ncp_part part,
                                   ncp_status so_far) {
    if (code < 0)
        return ncp_fail(context, NCP_STOPPED, "The %s callback of %s asked to stop (it returned %d).", kind,
                        ncp_part_name(part), code);
    if (code > 0 && so_far == NCP_OK)
        return ncp_fail(context, NCP_DOMAIN, "The %s callback of %s says that x is outside its domain.", kind,
                        ncp_part_name(part));
    return so_far;
}

/* A callback that looks x up in a table might not survive NaN. */
static ncp_status check_unknowns(const ncp_problem *problem, const ncp_point *point) {
    const ptrdiff_t bad = ncp_first_not_finite(point->x, problem->size);
    return bad < 0 ? NCP_OK
                   : ncp_fail(problem->context, NCP_DOMAIN, "Unknown %lld has overflowed.",
                              ncp_shown(problem->context, bad));
}

static ncp_status call_values(const ncp_problem *problem, const ncp_point *point) {
    ncp_status status = check_unknowns(problem, point);
    ncp_stopwatch_start(&problem->context->values_watch);
    for (ncp_part part = NCP_H; part <= NCP_G; part++) {
        const ncp_function *function = &problem->function[part];
        if (!is_due(problem, part, function->value, status))
            continue;
        const int code = function->value(point->x, ncp_part_values(problem, point, part), function->user);
        status = read_return_code(problem->context, code, "value", part, status);
    }
    problem->context->stats.callback_seconds += ncp_stopwatch_stop(&problem->context->values_watch);
    return status;
}

static ncp_status check_values(const ncp_problem *problem, const ncp_point *point) {
    for (ncp_part part = NCP_H; part <= NCP_G; part++) {
        const double *values = ncp_part_values(problem, point, part);
        const ptrdiff_t bad =
            problem->function[part].value ? ncp_first_not_finite(values, ncp_row_count(problem, part)) : -1;
        if (bad >= 0)
            return ncp_fail(problem->context, NCP_DOMAIN, "Row %lld of %s is %g.",
                            ncp_shown(problem->context, bad), ncp_part_name(part), values[bad]);
    }
    return NCP_OK;
}

/* NaN unless f and g are finite, since 0 times any other value is NaN. */
static double largest_residual(const ncp_problem *problem, const ncp_point *point) {
    /* gcc vectorises the loop only with the pointers in variables of their own. */
    const double *f = point->f;
    const double *g = point->g;
    const double *lower = problem->lower;
    const double *upper = problem->upper;
    const double *f_weight = problem->scaling.f_weight;
    const double *g_weight = problem->scaling.g_weight;
    const ptrdiff_t size = problem->size;
    double largest = 0;
    double zero = 0;
#pragma omp simd reduction(max : largest) reduction(+ : zero)
    for (ptrdiff_t i = 0; i < size; i++) {
        const double residual =
            ncp_clamp(g_weight[i] * g[i], f_weight[i] * (f[i] - upper[i]), f_weight[i] * (f[i] - lower[i]));
        largest = ncp_max(largest, fabs(residual));
        zero += 0 * f[i] + 0 * g[i];
    }
    return largest + zero;
}

/* Finite values may overflow once they are scaled, and infinity is within any relative tolerance of itself.
 */
static ncp_status refuse_not_finite(const ncp_problem *problem, const ncp_point *point) {
    NCP_TRY(check_values(problem, point));
    ncp_index i = 0;
    while (isfinite(ncp_row_residual(problem, &problem->scaling, point, i)))
        i++;
    const bool is_pair = i >= problem->equations;
    return ncp_fail(problem->context, NCP_DOMAIN, "The residual of %s %lld overflows.",
                    is_pair ? "pair" : "equation",
                    ncp_shown(problem->context, is_pair ? i - problem->equations : i));
}

ncp_status ncp_evaluate(ncp_problem *problem, ncp_point *point) {
    ncp_context *context = problem->context;
    point->residual = INFINITY;
    point->stamp = ++problem->latest_stamp;
    context->stats.evaluations++;
    ncp_status status = call_values(problem, point);

    if (!ncp_is_box(problem))
        ncp_copy(point->f, point->x, problem->equations);
    double residual = status == NCP_OK ? largest_residual(problem, point) : INFINITY;
    if (status == NCP_OK && !isfinite(residual)) {
        status = refuse_not_finite(problem, point);
        residual = INFINITY;
    }
    NCP_TRY(ncp_agree(context, status, &residual));
    point->residual = residual;
    return NCP_OK;
}

static ncp_status call_jacobians(const ncp_problem *problem, const ncp_point *point) {
    ncp_status status = NCP_OK;
    for (ncp_part part = NCP_H; part <= NCP_G; part++) {
        const ncp_function *function = &problem->function[part];
        if (!is_due(problem, part, function->jacobian, status))
            continue;
        const ncp_pattern *pattern = &function->pattern;
        const ncp_matrix *matrix = ncp_part_jacobian(problem, part);
        double *sorted = matrix->value + matrix->start[ncp_first_row(problem, part)];
        ncp_stopwatch *watch = &problem->context->jacobian_watch[part];
        ncp_stopwatch_start(watch);
        const int code =
            function->jacobian(point->x, pattern->place ? problem->unsorted : sorted, function->user);
        problem->context->stats.callback_seconds += ncp_stopwatch_stop(watch);
        status = read_return_code(problem->context, code, "Jacobian", part, status);
        if (!pattern->place)
            continue;
        ncp_fill(sorted, ncp_matrix_entries(&pattern->sorted), 0);
        for (ncp_index k = 0; k < pattern->given; k++)
            sorted[pattern->place[k]] += problem->unsorted[k];
    }
    return status;
}

static ncp_status check_entries(const ncp_problem *problem, ncp_part f_or_g) {
    const ncp_matrix *matrix = ncp_part_jacobian(problem, f_or_g);
    const ptrdiff_t bad = ncp_first_not_finite(matrix->value, ncp_matrix_entries(matrix));
    if (bad < 0)
        return NCP_OK;
    ncp_index row = 0;
    while (matrix->start[row + 1] <= bad)
        row++;
    const ncp_part part = row < problem->equations ? NCP_H : f_or_g;
    return ncp_fail(problem->context, NCP_DOMAIN, "The Jacobian of %s is %g in row %lld, column %lld.",
                    ncp_part_name(part), matrix->value[bad],
                    ncp_shown(problem->context, row - ncp_first_row(problem, part)),
                    ncp_shown(problem->context, matrix->column[bad]));
}

static void swap_entries(ncp_matrix *matrix, double **previous) {
    double *latest = matrix->value;
    matrix->value = *previous;
    *previous = latest;
}

static bool same_entries(const ncp_matrix *matrix, const double *previous) {
    return memcmp(matrix->value, previous, (size_t)ncp_matrix_entries(matrix) * sizeof *previous) == 0;
}

static ncp_status refresh_jacobians(ncp_problem *problem, const ncp_point *point, bool had_jacobians) {
    const bool box = ncp_is_box(problem);
    swap_entries(&problem->f_jacobian, &problem->f_previous);
    swap_entries(&problem->g_jacobian, &problem->g_previous);
    NCP_TRY(call_jacobians(problem, point));
    if (problem->differences)
        NCP_TRY(ncp_differences_fill(problem->differences, problem, point));
    if (had_jacobians && same_entries(&problem->g_jacobian, problem->g_previous) &&
        (box || same_entries(&problem->f_jacobian, problem->f_previous)))
        return NCP_OK;
    problem->jacobian_version++;
    NCP_TRY(check_entries(problem, NCP_G));
    return box ? NCP_OK : check_entries(problem, NCP_F);
}

/* Shows the value callbacks a point again. Their values go elsewhere, so that a failure leaves it whole. */
static ncp_status revisit(ncp_problem *problem, ncp_point *point) {
    ncp_copy(problem->revisited.x, point->x, problem->size);
    NCP_TRY(ncp_evaluate(problem, &problem->revisited));
    point->stamp = problem->revisited.stamp;
    return NCP_OK;
}

ncp_status ncp_evaluate_jacobians(ncp_problem *problem, ncp_point *point) {
    const bool had_jacobians = problem->jacobian_stamp != 0;
    if (had_jacobians &&
        (problem->jacobian_stamp == point->stamp || problem->context->settings.constant_jacobian))
        return NCP_OK;
    if (point->stamp != problem->latest_stamp)
        NCP_TRY(revisit(problem, point));
    problem->context->stats.jacobians++;
    problem->jacobian_stamp = 0;
    NCP_TRY(ncp_agree(problem->context, refresh_jacobians(problem, point, had_jacobians), NULL));
    problem->jacobian_stamp = point->stamp;
    return NCP_OK;
}

double ncp_term_size(const ncp_matrix *jacobian, ncp_index i, const double *x, double y) {
    double size = fabs(y);
    for (ncp_index k = jacobian->start[i]; k < jacobian->start[i + 1]; k++)
        size += fabs(jacobian->value[k] * x[jacobian->column[k]]);
    return size;
}
