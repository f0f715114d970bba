#include "problem/problem.h"

#include "base/machine.h"
#include "base/reduce.h"
#include "problem/differences.h"

#include <math.h>

/* What a solve takes for each Jacobian entry: its copies, their indices and a factor. */
static const double BYTES_PER_ENTRY = 56;

bool ncp_scaling_allocate(ncp_scaling *scaling, const ncp_problem *problem, ncp_arena *arena) {
    scaling->typical = NCP_RESERVE(arena, double, problem->size);
    scaling->f_weight = NCP_RESERVE(arena, double, problem->size);
    scaling->g_weight = NCP_RESERVE(arena, double, problem->size);
    return !arena->failed;
}

bool ncp_point_allocate(ncp_point *point, const ncp_problem *problem, ncp_arena *arena) {
    *point = (ncp_point){.residual = INFINITY};
    point->x = NCP_TAKE(arena, double, problem->size);
    point->f = ncp_is_box(problem) ? point->x : NCP_TAKE(arena, double, problem->size);
    point->g = NCP_TAKE(arena, double, problem->size);
    return !arena->failed;
}

bool ncp_problem_create(ncp_problem *problem, ncp_context *context, ncp_index size, ncp_index equations) {
    *problem = (ncp_problem){.context = context, .size = size, .equations = equations};
    problem->lower = NCP_TAKE(&problem->arena, double, size);
    problem->upper = NCP_TAKE(&problem->arena, double, size);
    if (!ncp_scaling_allocate(&problem->room_for_scales, problem, &problem->arena))
        return false;
    double *ones = problem->room_for_scales.typical;
    problem->scaling = (ncp_scaling){ones, ones, ones};
    ncp_fill(problem->lower, equations, -INFINITY);
    ncp_fill(problem->upper, size, INFINITY);
    ncp_fill(ones, size, 1);
    return true;
}

void ncp_problem_destroy(ncp_problem *problem) {
    for (ncp_part part = NCP_H; part <= NCP_G; part++)
        ncp_arena_release(&problem->function[part].pattern.arena);
    ncp_arena_release(&problem->workspace);
    ncp_arena_release(&problem->arena);
}

void ncp_problem_default_f_scales(ncp_problem *problem) {
    for (ncp_index i = problem->equations; !problem->f_scales_given && i < problem->size; i++)
        problem->scaling.f_weight[i] = ncp_is_box(problem) ? 1 / problem->scaling.typical[i] : 1;
}

void ncp_project(const ncp_problem *problem, double *x) {
    for (ncp_index j = problem->equations; ncp_is_box(problem) && j < problem->size; j++)
        x[j] = ncp_clamp(x[j], problem->lower[j], problem->upper[j]);
}

static ncp_status check_part(const ncp_problem *problem, ncp_part part) {
    const ncp_function *function = &problem->function[part];
    const char *name = ncp_part_name(part);
    const bool has_pattern = function->pattern.sorted.start != NULL;
    if (has_pattern && function->pattern.sorted.columns != ncp_column_count(problem))
        return ncp_fail(problem->context, NCP_BAD_INPUT,
                        "The ghosts have changed since the pattern of %s was set.", name);
    if (ncp_row_count(problem, part) == 0 || (part == NCP_F && !function->value && !has_pattern))
        return NCP_OK;
    if (!function->value)
        return ncp_fail(problem->context, NCP_BAD_INPUT,
                        "%s has %s but no callback: call ncp_set_function().", name,
                        part == NCP_F ? "a pattern" : "rows");
    if (ncp_distributed(problem->context) && (!has_pattern || !function->jacobian))
        return ncp_fail(problem->context, NCP_BAD_INPUT,
                        "A distributed solver needs a pattern and a Jacobian callback for %s.", name);
    return NCP_OK;
}

/* How many entries a part's Jacobian has; a double cannot overflow. */
static double count_entries(const ncp_problem *problem, ncp_part part) {
    const ncp_function *function = &problem->function[part];
    const double rows = ncp_row_count(problem, part);
    if (!function->value)
        return rows;
    return function->pattern.sorted.start ? ncp_matrix_entries(&function->pattern.sorted)
                                          : rows * problem->size;
}

static ncp_status check_size(const ncp_problem *problem) {
    double entries = problem->equations;
    const char *dense = NULL;
    for (ncp_part part = NCP_H; part <= NCP_G; part++) {
        const ncp_function *function = &problem->function[part];
        entries += count_entries(problem, part);
        if (function->value && !function->pattern.sorted.start && ncp_row_count(problem, part) > 0)
            dense = ncp_part_name(part);
    }
    if (entries <= NCP_INDEX_MAX && ncp_machine_holds(entries * BYTES_PER_ENTRY))
        return NCP_OK;
    if (dense)
        return ncp_fail(
            problem->context, NCP_NO_MEMORY,
            "The Jacobian of %s is dense by default, and %.3g entries cannot fit: give its pattern with "
            "ncp_set_pattern_csr() or ncp_set_pattern_triplets().",
            dense, entries);
    return ncp_fail(problem->context, NCP_NO_MEMORY, "Jacobians with %.3g entries cannot fit.", entries);
}

static void append_identity(ncp_matrix *matrix, ncp_index first, ncp_index end) {
    for (ncp_index i = first; i < end; i++) {
        matrix->column[matrix->start[i]] = i;
        matrix->value[matrix->start[i]] = 1;
        matrix->start[i + 1] = matrix->start[i] + 1;
    }
}

static void append_part(ncp_matrix *matrix, const ncp_problem *problem, ncp_part part) {
    const ncp_matrix *sorted = &problem->function[part].pattern.sorted;
    ncp_index *start = matrix->start + ncp_first_row(problem, part);
    for (ncp_index i = 0; i < ncp_row_count(problem, part); i++) {
        const ncp_index length = sorted->start ? sorted->start[i + 1] - sorted->start[i] : problem->size;
        for (ncp_index k = 0; k < length; k++)
            matrix->column[start[i] + k] = sorted->start ? sorted->column[sorted->start[i] + k] : k;
        start[i + 1] = start[i] + length;
    }
}

/* Without H it borrows the pattern of G. */
static bool make_g_jacobian(ncp_problem *problem, ncp_index entries) {
    ncp_matrix *matrix = &problem->g_jacobian;
    const ncp_matrix *pattern = &problem->function[NCP_G].pattern.sorted;
    if (problem->equations == 0 && pattern->start) {
        *matrix = *pattern;
        matrix->value = NCP_TAKE(&problem->workspace, double, entries);
        return !problem->workspace.failed;
    }
    if (!ncp_matrix_allocate(matrix, &problem->workspace, problem->size, ncp_column_count(problem), entries))
        return false;
    append_part(matrix, problem, NCP_H);
    append_part(matrix, problem, NCP_G);
    return true;
}

static bool make_workspace(ncp_problem *problem) {
    ncp_arena *arena = &problem->workspace;
    const ncp_index columns = ncp_column_count(problem);
    const ncp_index f_entries = problem->equations + (ncp_index)count_entries(problem, NCP_F);
    const ncp_index g_entries = (ncp_index)(count_entries(problem, NCP_H) + count_entries(problem, NCP_G));
    ncp_index unsorted = 0;
    bool differences = false;
    for (ncp_part part = NCP_H; part <= NCP_G; part++) {
        const ncp_function *function = &problem->function[part];
        if (function->pattern.place && function->pattern.given > unsorted)
            unsorted = function->pattern.given;
        differences = differences || ncp_needs_differences(problem, part);
    }
    problem->unsorted = NCP_TAKE(arena, double, unsorted);
    problem->with_ghosts = NCP_RESERVE(arena, double, columns);
    problem->f_previous = NCP_RESERVE(arena, double, f_entries);
    problem->g_previous = NCP_RESERVE(arena, double, g_entries);
    if (!ncp_point_allocate(&problem->revisited, problem, arena) ||
        !ncp_matrix_allocate(&problem->f_jacobian, arena, problem->size, columns, f_entries) ||
        !make_g_jacobian(problem, g_entries))
        return false;
    append_identity(&problem->f_jacobian, 0, ncp_is_box(problem) ? problem->size : problem->equations);
    if (!ncp_is_box(problem))
        append_part(&problem->f_jacobian, problem, NCP_F);

    problem->differences = differences ? ncp_differences_create(problem, arena, false) : NULL;
    return !differences || problem->differences;
}

ncp_status ncp_problem_prepare(ncp_problem *problem) {
    if (problem->g_jacobian.start)
        return NCP_OK;
    for (ncp_part part = NCP_H; part <= NCP_G; part++)
        NCP_TRY(check_part(problem, part));
    NCP_TRY(check_size(problem));
    if (make_workspace(problem))
        return NCP_OK;
    ncp_problem_unprepare(problem);
    return ncp_fail(problem->context, NCP_NO_MEMORY, "There is no memory for the Jacobians.");
}

void ncp_problem_unprepare(ncp_problem *problem) {
    ncp_arena_release(&problem->workspace);
    problem->g_jacobian = (ncp_matrix){0};
    problem->differences = NULL;
    problem->jacobian_stamp = 0;
    problem->keeps_previous = false;
}

const double *ncp_with_ghosts(const ncp_problem *problem, const double *vector) {
    const ncp_distribution *distribution = &problem->context->distribution;
    if (!ncp_distributed(problem->context))
        return vector;
    ncp_copy(problem->with_ghosts, vector, problem->size);
    distribution->fill_ghosts(problem->with_ghosts, distribution->user);
    return problem->with_ghosts;
}
