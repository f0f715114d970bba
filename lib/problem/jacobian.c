#include "problem/jacobian.h"

#include "base/reduce.h"
#include "problem/differences.h"
#include "problem/evaluate.h"

#include <float.h>
#include <math.h>
#include <string.h>

static ncp_status call_jacobians(const ncp_problem *problem, const ncp_point *point) {
    ncp_status status = NCP_OK;
    for (ncp_part part = NCP_H; part <= NCP_G; part++) {
        const ncp_function *function = &problem->function[part];
        if (!ncp_callback_is_due(problem, part, function->jacobian, status))
            continue;
        const ncp_pattern *pattern = &function->pattern;
        const ncp_matrix *matrix = ncp_part_jacobian(problem, part);
        double *sorted = matrix->value + matrix->start[ncp_first_row(problem, part)];
        ncp_stopwatch *watch = &problem->context->jacobian_watch[part];
        ncp_stopwatch_start(watch);
        const int code =
            function->jacobian(point->x, pattern->place ? problem->unsorted : sorted, function->user);
        problem->context->stats.callback_seconds += ncp_stopwatch_stop(watch);
        status = ncp_read_return_code(problem->context, code, "Jacobian", part, status);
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

/* The sum of some of the entries. Unequal ones prove a change. */
static double sample_entries(const ncp_matrix *matrix) {
    const ptrdiff_t stride = 61;
    double sum = 0;
    for (ptrdiff_t k = 0; k < ncp_matrix_entries(matrix); k += stride)
        sum += matrix->value[k];
    return sum;
}

/* The previous entries of a large Jacobian are worth their memory only once it seems to repeat. */
static void consider_keeping_previous(ncp_problem *problem, bool had_jacobians) {
    const ncp_index large = 100000;
    const double sample = sample_entries(&problem->g_jacobian);
    problem->keeps_previous =
        ncp_matrix_entries(&problem->g_jacobian) < large || (had_jacobians && sample == problem->sample);
    problem->sample = sample;
    if (!problem->keeps_previous)
        return;
    ncp_copy(problem->g_previous, problem->g_jacobian.value, ncp_matrix_entries(&problem->g_jacobian));
    if (!ncp_is_box(problem))
        ncp_copy(problem->f_previous, problem->f_jacobian.value, ncp_matrix_entries(&problem->f_jacobian));
}

static ncp_status refresh_jacobians(ncp_problem *problem, const ncp_point *point, bool had_jacobians) {
    const bool box = ncp_is_box(problem);
    if (problem->keeps_previous)
        swap_entries(&problem->g_jacobian, &problem->g_previous);
    if (problem->keeps_previous && !box)
        swap_entries(&problem->f_jacobian, &problem->f_previous);
    NCP_TRY(call_jacobians(problem, point));
    if (problem->differences)
        NCP_TRY(ncp_differences_fill(problem->differences, problem, point));
    if (had_jacobians && problem->keeps_previous && same_entries(&problem->g_jacobian, problem->g_previous) &&
        (box || same_entries(&problem->f_jacobian, problem->f_previous))) {
        problem->repeats++;
        return NCP_OK;
    }
    problem->repeats = 0;
    problem->jacobian_version++;
    if (!problem->keeps_previous)
        consider_keeping_previous(problem, had_jacobians);
    NCP_TRY(check_entries(problem, NCP_G));
    return box ? NCP_OK : check_entries(problem, NCP_F);
}

ncp_status ncp_evaluate_jacobians(ncp_problem *problem, ncp_point *point) {
    const bool had_jacobians = problem->jacobian_stamp != 0;
    if (had_jacobians &&
        (problem->jacobian_stamp == point->stamp || problem->context->settings.constant_jacobian))
        return NCP_OK;
    NCP_TRY(ncp_revisit(problem, point));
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

/* Whether the Jacobian takes the values at one point to those at the other, to round-off. */
static bool is_affine(const ncp_matrix *jacobian, const double *x_from, const double *y_from,
                      const double *x_to, const double *y_to) {
    for (ncp_index i = 0; i < jacobian->rows; i++) {
        double error = y_to[i] - y_from[i];
        for (ncp_index k = jacobian->start[i]; k < jacobian->start[i + 1]; k++)
            error -= jacobian->value[k] * (x_to[jacobian->column[k]] - x_from[jacobian->column[k]]);
        const double size =
            ncp_term_size(jacobian, i, x_from, y_from[i]) + ncp_term_size(jacobian, i, x_to, y_to[i]);
        if (!(fabs(error) <= 100 * DBL_EPSILON * size))
            return false;
    }
    return true;
}

bool ncp_carry_jacobians(ncp_problem *problem, const ncp_point *from, const ncp_point *to) {
    /* Fewer could be chance, and short solves are not worth the test. */
    const ncp_int convincing = 16;
    if (problem->repeats < convincing || problem->context->stats.jacobians <= convincing ||
        problem->jacobian_stamp != from->stamp || ncp_distributed(problem->context) ||
        !is_affine(&problem->g_jacobian, from->x, from->g, to->x, to->g) ||
        !is_affine(&problem->f_jacobian, from->x, from->f, to->x, to->f))
        return false;
    problem->jacobian_stamp = to->stamp;
    return true;
}
