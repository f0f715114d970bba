/* The calls that describe the problem. Each checks all that it gets before it changes anything. */
#include "api/options.h"
#include "api/solver.h"

#include <float.h>

ncp_status ncp_set_function(ncp_solver *solver, ncp_part part, ncp_callback value, ncp_callback jacobian,
                            void *user) {
    NCP_TRY(ncp_enter(solver));
    NCP_TRY(ncp_check_part(solver, part));
    if (!value && jacobian)
        return ncp_fail(&solver->context, NCP_BAD_INPUT, "%s has a Jacobian callback but no value callback.",
                        ncp_part_name(part));
    ncp_function *function = &solver->problem.function[part];
    if (!value != !function->value || !jacobian != !function->jacobian)
        ncp_forget_structure(solver);
    /* A part that is removed takes its pattern along. */
    if (function->value && !value) {
        ncp_arena_release(&function->pattern.arena);
        function->pattern = (ncp_pattern){0};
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

static void copy_or_fill(double *to, const double *from, ncp_index count, double otherwise) {
    if (from)
        ncp_copy(to, from, count);
    else
        ncp_fill(to, count, otherwise);
}

ncp_status ncp_set_bounds(ncp_solver *solver, const double *lower, const double *upper) {
    NCP_TRY(ncp_enter(solver));
    ncp_problem *problem = &solver->problem;
    const ncp_index pairs = ncp_row_count(problem, NCP_F);
    for (ncp_index i = 0; i < pairs; i++) {
        const double low = lower ? lower[i] : 0;
        const double high = upper ? upper[i] : INFINITY;
        if (!(low <= high && low < INFINITY && high > -INFINITY))
            return ncp_fail(&solver->context, NCP_BAD_INPUT,
                            "No number lies within the bounds [%g, %g] of pair %lld.", low, high,
                            ncp_shown(&solver->context, i));
    }
    copy_or_fill(problem->lower + problem->equations, lower, pairs, 0);
    copy_or_fill(problem->upper + problem->equations, upper, pairs, INFINITY);
    /* Differences within the old bounds have no column for an unknown that was fixed. */
    if (problem->differences)
        problem->jacobian_stamp = 0;
    solver->holds_solution = false;
    return NCP_OK;
}

static ncp_status check_scales(ncp_context *context, const char *name, const double *scales,
                               ncp_index count) {
    for (ncp_index i = 0; scales && i < count; i++)
        if (!(scales[i] >= DBL_MIN && scales[i] <= DBL_MAX))
            return ncp_fail(context, NCP_BAD_INPUT, "Scale %lld of %s is %g, not positive and finite.",
                            ncp_shown(context, i), name, scales[i]);
    return NCP_OK;
}

static void set_weights(double *weights, const double *scales, ncp_index count) {
    for (ncp_index i = 0; i < count; i++)
        weights[i] = scales ? 1 / scales[i] : 1;
}

ncp_status ncp_set_scales(ncp_solver *solver, const double *unknowns, const double *h, const double *f,
                          const double *g) {
    NCP_TRY(ncp_enter(solver));
    ncp_problem *problem = &solver->problem;
    ncp_scaling *scaling = &problem->scaling;
    const ncp_index equations = problem->equations;
    const ncp_index pairs = ncp_row_count(problem, NCP_F);
    NCP_TRY(check_scales(&solver->context, "the unknowns", unknowns, problem->size));
    NCP_TRY(check_scales(&solver->context, "H", h, equations));
    NCP_TRY(check_scales(&solver->context, "F", f, pairs));
    NCP_TRY(check_scales(&solver->context, "G", g, pairs));
    *scaling = problem->room_for_scales;
    copy_or_fill(scaling->typical, unknowns, problem->size, 1);
    set_weights(scaling->g_weight, h, equations);
    set_weights(scaling->g_weight + equations, g, pairs);
    set_weights(scaling->f_weight, unknowns, equations);
    set_weights(scaling->f_weight + equations, f, pairs);
    problem->f_scales_given = f != NULL;
    ncp_problem_default_f_scales(problem);
    solver->holds_solution = false;
    return NCP_OK;
}

ncp_status ncp_set_option(ncp_solver *solver, const char *name, const char *value) {
    NCP_TRY(ncp_enter(solver));
    const ncp_settings before = solver->context.settings;
    NCP_TRY(ncp_options_set(&solver->context, name, value));
    if (solver->context.settings.linear_solver != before.linear_solver)
        ncp_run_release_systems(&solver->run);
    if (solver->context.settings.constant_jacobian != before.constant_jacobian ||
        solver->context.settings.keep_bounds != before.keep_bounds)
        solver->problem.jacobian_stamp = 0;
    return NCP_OK;
}
