/* The calls that describe the problem. Each checks all that it gets before it changes anything. */
#include "api/options.h"
#include "api/solver.h"
#include "problem/affine.h"
#include "problem/differences.h"
#include "problem/names.h"

#include <float.h>

ncp_status ncp_set_function(ncp_solver *solver, ncp_part part, ncp_callback value, ncp_callback jacobian,
                            void *user) {
    NCP_TRY(ncp_enter(solver));
    NCP_TRY(ncp_check_part(solver, part));
    if (!value && jacobian)
        return ncp_fail(&solver->context, NCP_BAD_INPUT, "%s has a Jacobian callback but no value callback.",
                        ncp_part_name(part));
    ncp_function *function = &solver->problem.function[part];
    if (!value && !function->value && !function->pattern.sorted.start)
        return NCP_OK;
    if (!value || !function->value || !jacobian != !function->jacobian ||
        ncp_part_is_affine(&solver->problem, part))
        ncp_forget_structure(solver);
    ncp_arena_release(&function->affine.arena);
    function->affine = (ncp_affine){0};
    /* A part that is removed takes its pattern along. */
    if (!value) {
        ncp_arena_release(&function->pattern.arena);
        function->pattern = (ncp_pattern){0};
    }
    if (value != function->value) {
        ncp_differences_forget_sizes(solver->problem.differences);
        solver->problem.linearity = (ncp_linearity){0};
    }
    function->value = value;
    function->jacobian = jacobian;
    function->user = user;
    ncp_problem_default_f_scales(&solver->problem);
    solver->problem.jacobian_stamp = 0;
    solver->holds_solution = false;
    return NCP_OK;
}

static ncp_status set_pattern(ncp_solver *solver, ncp_pattern_input input) {
    NCP_TRY(ncp_check_part(solver, input.part));
    input.rows = ncp_row_count(&solver->problem, input.part);
    input.columns = ncp_column_count(&solver->problem);
    NCP_TRY(ncp_pattern_set(&solver->problem.function[input.part].pattern, &solver->context, &input));
    ncp_forget_structure(solver);
    solver->problem.function[input.part].affine.entries = NULL;
    return NCP_OK;
}

ncp_status ncp_set_pattern_csr(ncp_solver *solver, ncp_part part, const ncp_int *row_start,
                               const ncp_int *column) {
    NCP_TRY(ncp_enter(solver));
    if (!row_start)
        return ncp_fail(&solver->context, NCP_BAD_INPUT, "The row_start array of the pattern is NULL.");
    return set_pattern(solver, (ncp_pattern_input){.part = part, .row_start = row_start, .column = column});
}

ncp_status ncp_set_pattern_triplets(ncp_solver *solver, ncp_part part, ncp_int count, const ncp_int *row,
                                    const ncp_int *column) {
    NCP_TRY(ncp_enter(solver));
    return set_pattern(solver,
                       (ncp_pattern_input){.part = part, .count = count, .row = row, .column = column});
}

static ncp_status check_entries(ncp_context *context, ncp_part part, const double *entries, ncp_index count) {
    if (!entries)
        return count == 0
                   ? NCP_OK
                   : ncp_fail(context, NCP_BAD_INPUT,
                              "The entries of %s are NULL, and there are none to keep.", ncp_part_name(part));
    const ptrdiff_t bad = ncp_first_not_finite(entries, count);
    if (bad < 0)
        return NCP_OK;
    return ncp_fail(context, NCP_BAD_INPUT, "Entry %lld of the matrix of %s is %g.", ncp_shown(context, bad),
                    ncp_part_name(part), entries[bad]);
}

/* Checks the entries of a part that has none yet, and makes room for them. */
static ncp_status begin_affine(ncp_solver *solver, ncp_part part, const double *entries) {
    ncp_problem *problem = &solver->problem;
    const ncp_pattern *pattern = &problem->function[part].pattern;
    const double count =
        pattern->sorted.start ? pattern->given : (double)ncp_row_count(problem, part) * problem->size;
    NCP_TRY(ncp_check_room(problem, count, pattern->sorted.start ? NULL : ncp_part_name(part)));
    NCP_TRY(check_entries(&solver->context, part, entries, (ncp_index)count));
    if (!ncp_affine_reserve(problem, part, (ncp_index)count))
        return ncp_fail(&solver->context, NCP_NO_MEMORY, "There is no memory for the matrix of %s.",
                        ncp_part_name(part));
    ncp_forget_structure(solver);
    ncp_problem_default_f_scales(problem);
    return NCP_OK;
}

ncp_status ncp_set_affine(ncp_solver *solver, ncp_part part, const double *entries, const double *constant) {
    NCP_TRY(ncp_enter(solver));
    NCP_TRY(ncp_check_part(solver, part));
    ncp_problem *problem = &solver->problem;
    const ncp_affine *affine = &problem->function[part].affine;
    if (constant)
        NCP_TRY(ncp_check_rows(solver, "the constant", part, constant));
    if (!affine->entries)
        NCP_TRY(begin_affine(solver, part, entries));
    else if (entries)
        NCP_TRY(check_entries(&solver->context, part, entries, affine->count));
    if (entries)
        ncp_affine_set_entries(problem, part, entries);
    if (constant)
        ncp_copy(affine->constant, constant, ncp_row_count(problem, part));
    solver->holds_solution = false;
    return NCP_OK;
}

static void copy_or_fill(double *to, const double *from, ncp_index count, double otherwise) {
    if (from)
        ncp_copy(to, from, count);
    else
        ncp_fill(to, count, otherwise);
}

/* Ends a setter that has compared numbers, which raises an exception if one is NaN. */
static ncp_status leave_guarded(ncp_solver *solver, ncp_status status) {
    ncp_fp_leave(&solver->context.fp_guard);
    return status;
}

static ncp_status set_bounds(ncp_solver *solver, const double *lower, const double *upper) {
    ncp_problem *problem = &solver->problem;
    const ncp_index pairs = ncp_row_count(problem, NCP_F);
    for (ncp_index i = 0; i < pairs; i++) {
        const double low = lower ? lower[i] : 0;
        const double high = upper ? upper[i] : INFINITY;
        if (!(low <= high && low < INFINITY && high > -INFINITY))
            return ncp_fail(&solver->context, NCP_BAD_INPUT,
                            "No number lies within the bounds [%g, %g] of pair %s.", low, high,
                            ncp_row_label(problem, problem->equations + i).text);
    }
    /* DBL_MAX stands for infinity in many programs, and arithmetic on it would overflow. */
    const double endless = 1e150;
    for (ncp_index i = 0; i < pairs; i++) {
        const double low = lower ? lower[i] : 0;
        const double high = upper ? upper[i] : INFINITY;
        problem->lower[problem->equations + i] = low < -endless && high > -endless ? -INFINITY : low;
        problem->upper[problem->equations + i] = high > endless && low < endless ? INFINITY : high;
    }
    /* Differences within the old bounds have no column for an unknown that was fixed. */
    if (problem->differences)
        problem->jacobian_stamp = 0;
    solver->holds_solution = false;
    return NCP_OK;
}

ncp_status ncp_set_bounds(ncp_solver *solver, const double *lower, const double *upper) {
    NCP_TRY(ncp_enter(solver));
    ncp_fp_enter(&solver->context.fp_guard);
    return leave_guarded(solver, set_bounds(solver, lower, upper));
}

/* `first_row` is that of the part, or negative for the unknowns. */
static ncp_status check_scales(const ncp_problem *problem, const char *name, const double *scales,
                               ncp_index first_row, ncp_index count) {
    for (ncp_index i = 0; scales && i < count; i++)
        if (!(scales[i] >= DBL_MIN && scales[i] <= DBL_MAX))
            return ncp_fail(
                problem->context, NCP_BAD_INPUT, "Scale %s of %s is %g, not positive and finite.",
                (first_row < 0 ? ncp_unknown_label(problem, i) : ncp_row_label(problem, first_row + i)).text,
                name, scales[i]);
    return NCP_OK;
}

static void set_weights(double *weights, const double *scales, ncp_index count) {
    for (ncp_index i = 0; i < count; i++)
        weights[i] = scales ? 1 / scales[i] : 1;
}

static ncp_status set_scales(ncp_solver *solver, const double *unknowns, const double *h, const double *f,
                             const double *g) {
    ncp_problem *problem = &solver->problem;
    ncp_scaling *scaling = &problem->scaling;
    const ncp_index equations = problem->equations;
    const ncp_index pairs = ncp_row_count(problem, NCP_F);
    NCP_TRY(check_scales(problem, "the unknowns", unknowns, -1, problem->size));
    NCP_TRY(check_scales(problem, "H", h, 0, equations));
    NCP_TRY(check_scales(problem, "F", f, equations, pairs));
    NCP_TRY(check_scales(problem, "G", g, equations, pairs));
    *scaling = problem->room_for_scales;
    ncp_differences_forget_sizes(problem->differences);
    copy_or_fill(scaling->typical, unknowns, problem->size, 1);
    set_weights(scaling->g_weight, h, equations);
    set_weights(scaling->g_weight + equations, g, pairs);
    set_weights(scaling->f_weight, unknowns, equations);
    set_weights(scaling->f_weight + equations, f, pairs);
    problem->unknown_scales_given = unknowns != NULL;
    problem->f_scales_given = f != NULL;
    ncp_problem_default_f_scales(problem);
    solver->holds_solution = false;
    return NCP_OK;
}

ncp_status ncp_set_scales(ncp_solver *solver, const double *unknowns, const double *h, const double *f,
                          const double *g) {
    NCP_TRY(ncp_enter(solver));
    ncp_fp_enter(&solver->context.fp_guard);
    return leave_guarded(solver, set_scales(solver, unknowns, h, f, g));
}

ncp_status ncp_set_names(ncp_solver *solver, ncp_namer unknown, ncp_namer row, void *user) {
    NCP_TRY(ncp_enter(solver));
    solver->problem.names = (ncp_names){unknown, row, user};
    return NCP_OK;
}

ncp_status ncp_set_option(ncp_solver *solver, const char *name, const char *value) {
    NCP_TRY(ncp_enter(solver));
    const ncp_settings before = solver->context.settings;
    ncp_fp_enter(&solver->context.fp_guard);
    NCP_TRY(leave_guarded(solver, ncp_options_set(&solver->context, name, value)));
    if (solver->context.settings.linear_solver != before.linear_solver &&
        !solver->run.hooks.linear_solver.solve)
        ncp_run_release_systems(&solver->run);
    if (solver->context.settings.constant_jacobian != before.constant_jacobian ||
        solver->context.settings.keep_bounds != before.keep_bounds)
        solver->problem.jacobian_stamp = 0;
    return NCP_OK;
}
