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
    for (ncp_part part = NCP_H; part <= NCP_G; part++) {
        ncp_arena_release(&problem->function[part].pattern.arena);
        ncp_arena_release(&problem->function[part].affine.arena);
    }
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
    const bool affine = ncp_part_is_affine(problem, part);
    if (affine && !function->affine.entries)
        return ncp_fail(problem->context, NCP_BAD_INPUT,
                        "The pattern of %s was set after its entries: call ncp_set_affine() again.", name);
    if (ncp_row_count(problem, part) == 0 && !affine)
        return NCP_OK;
    if (part == NCP_F && !function->value && !has_pattern)
        return NCP_OK;
    if (!function->value)
        return ncp_fail(problem->context, NCP_BAD_INPUT,
                        "%s has %s but no callback: call ncp_set_function() or ncp_set_affine().", name,
                        part == NCP_F ? "a pattern" : "rows");
    if (ncp_distributed(problem->context) && (!has_pattern || !(function->jacobian || affine)))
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

ncp_status ncp_check_room(const ncp_problem *problem, double entries, const char *dense) {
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

static ncp_status check_size(const ncp_problem *problem) {
    double entries = problem->equations;
    const char *dense = NULL;
    for (ncp_part part = NCP_H; part <= NCP_G; part++) {
        const ncp_function *function = &problem->function[part];
        entries += count_entries(problem, part);
        if (function->value && !function->pattern.sorted.start && ncp_row_count(problem, part) > 0)
            dense = ncp_part_name(part);
    }
    return ncp_check_room(problem, entries, dense);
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

/* The Jacobian whose rows from `equations` on are those of `pairs`, F or G. Where one part has all the rows,
 * the matrix borrows that part's pattern and, if it is affine, its entries. */
static bool make_jacobian(ncp_problem *problem, ncp_matrix *matrix, ncp_part pairs) {
    ncp_arena *arena = &problem->workspace;
    const bool has_h = pairs == NCP_G;
    const ncp_index entries = (ncp_index)((has_h ? count_entries(problem, NCP_H) : problem->equations) +
                                          count_entries(problem, pairs));
    const ncp_function *sole = problem->equations == 0                        ? &problem->function[pairs]
                               : problem->equations == problem->size && has_h ? &problem->function[NCP_H]
                                                                              : NULL;
    double *value = sole && sole->affine.entries && !sole->pattern.place ? sole->affine.entries
                                                                         : NCP_TAKE(arena, double, entries);
    if (sole && sole->pattern.sorted.start) {
        *matrix = sole->pattern.sorted;
        matrix->value = value;
        return !arena->failed;
    }
    *matrix =
        (ncp_matrix){problem->size, ncp_column_count(problem), NCP_TAKE(arena, ncp_index, problem->size + 1),
                     NCP_TAKE(arena, ncp_index, entries), value};
    if (arena->failed)
        return false;
    if (has_h)
        append_part(matrix, problem, NCP_H);
    else
        append_identity(matrix, 0, ncp_is_box(problem) ? problem->size : problem->equations);
    if (has_h || !ncp_is_box(problem))
        append_part(matrix, problem, pairs);
    return true;
}

static bool make_workspace(ncp_problem *problem) {
    ncp_arena *arena = &problem->workspace;
    ncp_index unsorted = 0;
    bool differences = false;
    for (ncp_part part = NCP_H; part <= NCP_G; part++) {
        const ncp_function *function = &problem->function[part];
        if (function->jacobian && function->pattern.place && function->pattern.given > unsorted)
            unsorted = function->pattern.given;
        differences = differences || ncp_needs_differences(problem, part);
    }
    problem->unsorted = NCP_TAKE(arena, double, unsorted);
    problem->with_ghosts = NCP_RESERVE(arena, double, ncp_column_count(problem));
    if (!ncp_point_allocate(&problem->revisited, problem, arena) ||
        !make_jacobian(problem, &problem->f_jacobian, NCP_F) ||
        !make_jacobian(problem, &problem->g_jacobian, NCP_G))
        return false;
    for (ncp_part part = NCP_H; part <= NCP_G; part++) {
        const ncp_function *function = &problem->function[part];
        if (ncp_part_is_affine(problem, part))
            ncp_pattern_place(&function->pattern, function->affine.entries, function->affine.count,
                              ncp_part_entries(problem, part));
    }
    problem->differences = differences ? ncp_differences_create(problem, arena, false) : NULL;
    return !differences || problem->differences;
}

ncp_status ncp_problem_prepare(ncp_problem *problem) {
    if (ncp_is_prepared(problem))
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
    problem->repeats = 0;
    problem->jacobian_version++;
}

const double *ncp_with_ghosts(const ncp_problem *problem, const double *vector) {
    const ncp_distribution *distribution = &problem->context->distribution;
    if (!ncp_distributed(problem->context))
        return vector;
    ncp_copy(problem->with_ghosts, vector, problem->size);
    distribution->fill_ghosts(problem->with_ghosts, distribution->user);
    return problem->with_ghosts;
}
