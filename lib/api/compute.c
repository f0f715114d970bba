/* The calls that run the caller's callbacks, and those that read the answer. */
#include "api/solver.h"
#include "base/reduce.h"
#include "method/solve.h"
#include "problem/check/check.h"
#include "problem/names.h"

static ncp_status check_unknowns(ncp_solver *solver, const char *name, const double *values) {
    const ncp_problem *problem = &solver->problem;
    if (!values)
        return problem->size == 0
                   ? NCP_OK
                   : ncp_fail(&solver->context, NCP_BAD_INPUT, "The array for %s is NULL.", name);
    const ptrdiff_t bad = ncp_first_not_finite(values, problem->size);
    if (bad < 0)
        return NCP_OK;
    return ncp_fail(&solver->context, NCP_BAD_INPUT, "Entry %s of %s is %g.",
                    ncp_unknown_label(problem, (ncp_index)bad).text, name, values[bad]);
}

/* Begins a call that computes, and may run callbacks. */
static void begin(ncp_solver *solver) {
    solver->busy = true;
    ncp_fp_enter(&solver->context.fp_guard);
}

/* Ends such a call. Failures that it overcame leave no message. */
static ncp_status leave(ncp_solver *solver, ncp_status status) {
    ncp_fp_leave(&solver->context.fp_guard);
    solver->busy = false;
    if (status == NCP_OK)
        solver->context.message[0] = '\0';
    return status;
}

/* The same for a call other than ncp_solve(), whose work does not count in the statistics. */
static ncp_status leave_uncounted(ncp_solver *solver, const ncp_stats *of_the_solve, ncp_status status) {
    const int cause_is_local = solver->context.stats.cause_is_local;
    solver->context.stats = *of_the_solve;
    if (status != NCP_OK)
        solver->context.stats.cause_is_local = cause_is_local;
    return leave(solver, status);
}

static ncp_status prepare_solve(ncp_solver *solver, const double *x) {
    NCP_TRY(check_unknowns(solver, "the start x", x));
    if (ncp_distributed(&solver->context) && !solver->run.hooks.linear_solver.solve)
        return ncp_fail(&solver->context, NCP_BAD_INPUT,
                        "A distributed solver needs ncp_set_linear_solver().");
    NCP_TRY(ncp_problem_prepare(&solver->problem));
    return ncp_run_prepare(&solver->run);
}

ncp_status ncp_solve(ncp_solver *solver, double *x) {
    NCP_TRY(ncp_enter(solver));
    ncp_context *context = &solver->context;
    const ncp_stats earlier = context->stats;
    begin(solver);
    /* Reading the clock is a fair part of a tiny solve, and the run reads it too. */
    const bool is_timed = !ncp_is_prepared(&solver->problem) || context->settings.time_limit < INFINITY;
    const double began = is_timed ? ncp_now() : 0;
    ncp_status status = ncp_agree(context, prepare_solve(solver, x), NULL);
    if (status != NCP_OK) {
        ncp_say(context, "%s. %s", ncp_status_name(status), context->message);
        return leave_uncounted(solver, &earlier, status);
    }
    solver->run.current = NULL;
    solver->holds_solution = false;
    solver->solution = (ncp_solution){.side = solver->solution.side};
    ncp_clear_stats(context);
    context->stats.reductions = ncp_distributed(context);
    if (context->settings.time_limit < INFINITY)
        context->deadline = began + context->settings.time_limit;
    status = ncp_run_solve(&solver->run, x);
    context->deadline = 0;
    ncp_distrust_carried_jacobians(&solver->problem);
    if (is_timed)
        context->stats.seconds = ncp_now() - began;
    context->stats.cause_is_local = context->stats.cause_is_local && status != NCP_OK;
    solver->holds_solution = status == NCP_OK || status == NCP_ROUNDOFF;
    /* Finding the sides is collective, and ncp_get_active_set() is not. */
    if (solver->holds_solution && ncp_distributed(context))
        ncp_find_sides(&solver->run, &solver->solution);
    if (context->log)
        ncp_say(context, "%s at iteration %lld.%s%s", status == NCP_OK ? "solved" : ncp_status_name(status),
                (long long)context->stats.iterations, status == NCP_OK ? "" : " ",
                status == NCP_OK ? "" : context->message);
    return leave(solver, status);
}

ncp_status ncp_check_jacobians(ncp_solver *solver, const double *x) {
    NCP_TRY(ncp_enter(solver));
    if (ncp_distributed(&solver->context))
        return ncp_fail(&solver->context, NCP_BAD_INPUT, "Jacobians are checked in a serial solver only.");
    NCP_TRY(check_unknowns(solver, "x", x));
    NCP_TRY(ncp_problem_prepare(&solver->problem));
    const ncp_stats of_the_solve = solver->context.stats;
    begin(solver);
    /* The check replaces the Jacobians that the sides are found by. */
    if (solver->holds_solution)
        ncp_find_sides(&solver->run, &solver->solution);
    return leave_uncounted(solver, &of_the_solve, ncp_check(&solver->problem, x));
}

static ncp_status check_readable(ncp_solver *solver, const void *out, ncp_index count) {
    if (!out && count > 0)
        return ncp_fail(&solver->context, NCP_BAD_INPUT, "The array for the result is NULL.");
    if (!solver->run.current)
        return ncp_fail(&solver->context, NCP_BAD_INPUT,
                        "No point has been evaluated: call ncp_solve() first.");
    return NCP_OK;
}

ncp_status ncp_get_values(ncp_solver *solver, ncp_part part, double *values) {
    if (!solver)
        return NCP_BAD_INPUT;
    NCP_TRY(ncp_check_part(solver, part));
    const ncp_index count = ncp_row_count(&solver->problem, part);
    NCP_TRY(check_readable(solver, values, count));
    ncp_copy(values, ncp_part_values(&solver->problem, solver->run.current, part), count);
    return NCP_OK;
}

ncp_status ncp_get_active_set(ncp_solver *solver, ncp_side *sides) {
    if (!solver)
        return NCP_BAD_INPUT;
    const ncp_problem *problem = &solver->problem;
    NCP_TRY(check_readable(solver, sides, ncp_row_count(problem, NCP_F)));
    /* The solver's own guard may be in use, by the solve that has called the monitor. */
    ncp_fp_guard guard;
    ncp_fp_enter(&guard);
    if (solver->holds_solution)
        ncp_find_sides(&solver->run, &solver->solution);
    for (ncp_index i = problem->equations; i < problem->size; i++)
        sides[i - problem->equations] =
            solver->solution.has_sides ? (ncp_side)solver->solution.side[i]
                                       : ncp_row_side(problem, &problem->scaling, solver->run.current, i);
    ncp_fp_leave(&guard);
    return NCP_OK;
}

static ncp_status check_solved(ncp_solver *solver) {
    if (solver->holds_solution)
        return NCP_OK;
    return ncp_fail(
        &solver->context, NCP_BAD_INPUT,
        "Derivatives of the solution need a successful ncp_solve(), and no change to the problem since.");
}

/* Differences under keep_bounds have no column for a fixed unknown. `df` NULL means that every pair may
 * move. */
static ncp_status check_fixed_pairs(ncp_solver *solver, const double *df) {
    const ncp_problem *problem = &solver->problem;
    if (!problem->differences || !ncp_keeps_bounds(problem))
        return NCP_OK;
    for (ncp_index i = problem->equations; i < problem->size; i++)
        if (problem->lower[i] == problem->upper[i] && (!df || df[i - problem->equations] != 0))
            return ncp_fail(&solver->context, NCP_BAD_INPUT,
                            "Pair %s is fixed, so under keep_bounds a derivative by its bound needs "
                            "Jacobian callbacks.",
                            ncp_row_label(problem, i).text);
    return NCP_OK;
}

static ncp_status check_partials(ncp_solver *solver, const double *const partial[3], const double *dx) {
    static const char *const names[] = {"dh", "df", "dg"};
    NCP_TRY(check_solved(solver));
    for (ncp_part part = NCP_H; part <= NCP_G; part++)
        if (partial[part])
            NCP_TRY(ncp_check_rows(solver, names[part], part, partial[part]));
    if (partial[NCP_F])
        NCP_TRY(check_fixed_pairs(solver, partial[NCP_F]));
    return check_readable(solver, dx, solver->problem.size);
}

ncp_status ncp_sensitivity(ncp_solver *solver, const double *dh, const double *df, const double *dg,
                           double *dx) {
    NCP_TRY(ncp_enter(solver));
    const double *const partial[3] = {dh, df, dg};
    const ncp_stats of_the_solve = solver->context.stats;
    begin(solver);
    ncp_status status = ncp_agree(&solver->context, check_partials(solver, partial, dx), NULL);
    if (status == NCP_OK)
        status = ncp_run_sensitivity(&solver->run, &solver->solution, partial, dx);
    return leave_uncounted(solver, &of_the_solve, status);
}

ncp_status ncp_adjoint(ncp_solver *solver, const double *gradient, double *wh, double *wf, double *wg) {
    NCP_TRY(ncp_enter(solver));
    const ncp_stats of_the_solve = solver->context.stats;
    begin(solver);
    ncp_status status = check_solved(solver);
    if (status == NCP_OK)
        status = check_unknowns(solver, "the gradient", gradient);
    if (status == NCP_OK && wf)
        status = check_fixed_pairs(solver, NULL);
    status = ncp_agree(&solver->context, status, NULL);
    if (status == NCP_OK)
        status = ncp_run_adjoint(&solver->run, &solver->solution, gradient, (double *const[]){wh, wf, wg});
    return leave_uncounted(solver, &of_the_solve, status);
}
