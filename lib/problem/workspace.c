#include "problem/workspace.h"

#include "base/machine.h"
#include "problem/differences.h"

/* What a solve takes for each Jacobian entry: its copies, their indices and a factor. */
static const double BYTES_PER_ENTRY = 56;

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

/* While a copy of the Jacobians stays in the cache, comparing with it is faster than computing a digest. */
enum { MOST_COPIED_ENTRIES = 16384 };

static bool make_workspace(ncp_problem *problem) {
    ncp_arena *arena = &problem->workspace;
    ncp_index unsorted = 0;
    bool differenced[3];
    for (ncp_part part = NCP_H; part <= NCP_G; part++) {
        const ncp_function *function = &problem->function[part];
        if (function->jacobian && function->pattern.place && function->pattern.given > unsorted)
            unsorted = function->pattern.given;
        differenced[part] = ncp_needs_differences(problem, part);
    }
    problem->unsorted = NCP_TAKE(arena, double, unsorted);
    problem->with_ghosts = NCP_RESERVE(arena, double, ncp_column_count(problem));
    if (!ncp_point_allocate(&problem->revisited, problem, arena) ||
        !make_jacobian(problem, &problem->f_jacobian, NCP_F) ||
        !make_jacobian(problem, &problem->g_jacobian, NCP_G))
        return false;
    int64_t varying = 0;
    for (ncp_part part = NCP_H; part <= NCP_G; part++) {
        const ncp_function *function = &problem->function[part];
        if (ncp_part_is_affine(problem, part))
            ncp_pattern_place(&function->pattern, function->affine.entries, function->affine.count,
                              ncp_part_entries(problem, part));
        varying += ncp_has_callbacks(problem, part) ? ncp_part_entry_count(problem, part) : 0;
    }
    problem->earlier_entries = varying <= MOST_COPIED_ENTRIES ? NCP_TAKE(arena, double, varying) : NULL;
    if (arena->failed)
        return false;
    if (!differenced[NCP_H] && !differenced[NCP_F] && !differenced[NCP_G])
        return true;
    problem->differences = ncp_differences_create(problem, differenced, arena);
    return problem->differences != NULL;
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
    problem->linearity = (ncp_linearity){0};
    problem->jacobian_version++;
}
