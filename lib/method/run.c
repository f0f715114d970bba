#include "method/run.h"

#include "base/machine.h"
#include "base/reduce.h"
#include "method/roundoff.h"
#include "system/c_function.h"
#include "system/equilibrate.h"

#include <string.h>

ncp_status ncp_run_prepare(ncp_run *run) {
    if (run->step)
        return NCP_OK;
    const ncp_problem *problem = run->problem;
    for (int k = 0; k < 3; k++)
        ncp_point_allocate(&run->points[k], problem, &run->arena);
    run->active = (ncp_active_set){.side = NCP_TAKE(&run->arena, signed char, problem->size)};
    ncp_scaling_allocate(&run->automatic, problem, &run->arena);
    run->saved = NCP_RESERVE(&run->arena, double, problem->size);
    run->start = NCP_TAKE(&run->arena, double, problem->size);
    run->step = NCP_TAKE(&run->arena, double, problem->size);
    if (ncp_rows_allocate(&run->rows, problem, &run->arena))
        return NCP_OK;
    ncp_run_release(run);
    return ncp_fail(run->context, NCP_NO_MEMORY, "There is no memory for the iterates.");
}

ncp_status ncp_run_need_system(ncp_run *run, bool shifted) {
    if (run->system[shifted])
        return NCP_OK;
    const ncp_linear_solver *own = run->hooks.linear_solver.solve ? &run->hooks.linear_solver : NULL;
    ncp_system *system = ncp_system_create(run->problem, own, shifted);
    if (ncp_global_any(run->context, !system)) {
        ncp_system_destroy(system);
        return ncp_fail(run->context, NCP_NO_MEMORY, "There is no memory for the Newton system.");
    }
    run->system[shifted] = system;
    return NCP_OK;
}

void ncp_run_release_systems(ncp_run *run) {
    ncp_system_destroy(run->system[0]);
    ncp_system_destroy(run->system[1]);
    run->system[0] = run->system[1] = NULL;
}

void ncp_run_release(ncp_run *run) {
    ncp_run_release_systems(run);
    ncp_damped_destroy(run->damped);

    ncp_arena_release(&run->arena);
    *run = (ncp_run){.problem = run->problem, .context = run->context, .hooks = run->hooks};
}

const ncp_c_function *ncp_run_c_function(const ncp_run *run, int usual) {
    const int chosen = run->context->settings.c_function;
    if (run->hooks.c_function.evaluate)
        return &run->hooks.c_function;
    return &ncp_c_functions[chosen == NCP_C_AUTO ? usual : chosen];
}

bool ncp_run_is_cheap(ncp_run *run) {
    /* Iterations times Jacobian entries: about a second's work, or 5000 iterations of a small problem. */
    const double budget = 1e7;
    const double least_entries = 2000;
    const ncp_problem *problem = run->problem;
    const double entries = ncp_global_sum(run->context, (double)ncp_matrix_entries(&problem->f_jacobian) +
                                                            ncp_matrix_entries(&problem->g_jacobian));
    return (double)run->context->stats.iterations * ncp_max(entries, least_entries) < budget;
}

static ncp_status check_limits(ncp_run *run) {
    ncp_context *context = run->context;
    const ncp_settings *settings = &context->settings;
    if (run->stop_requested)
        return ncp_fail(context, NCP_STOPPED, "The monitor asked to stop.");
    if (context->stats.iterations >= settings->max_iterations)
        return ncp_fail(context, NCP_ITERATION_LIMIT, "The limit max_iterations = %lld was reached.",
                        (long long)settings->max_iterations);
    if (settings->time_limit < INFINITY && ncp_now() - run->began >= settings->time_limit)
        return ncp_fail(context, NCP_TIME_LIMIT, "The limit time_limit = %g s was reached.",
                        settings->time_limit);
    return NCP_OK;
}

ncp_status ncp_run_linearize(ncp_run *run) {
    NCP_TRY(ncp_agree(run->context, check_limits(run), NULL));
    return ncp_evaluate_jacobians(run->problem, run->current);
}

ncp_status ncp_run_solve_rows(ncp_run *run, double tolerance, bool shifted) {
    const bool needs_room = shifted && !run->hooks.linear_solver.solve && run->problem->equations > 0;
    NCP_TRY(ncp_run_need_system(run, needs_room));
    return ncp_system_solve(run->system[needs_room], &run->rows, tolerance, false, run->step);
}

ncp_status ncp_run_try(ncp_run *run, double length, bool project) {
    ncp_problem *problem = run->problem;
    const double *from = run->current->x;
    double *x = run->trial->x;
    for (ncp_index j = 0; j < problem->size; j++)
        x[j] = from[j] + length * run->step[j];
    if (project || ncp_keeps_bounds(problem))
        ncp_project(problem, x);
    return ncp_evaluate(problem, run->trial);
}

ncp_status ncp_run_check_trial(ncp_run *run) {
    if (run->trial->residual <= run->target ||
        (run->current && ncp_carry_jacobians(run->problem, run->current, run->trial)))
        return NCP_OK;
    return ncp_evaluate_jacobians(run->problem, run->trial);
}

ncp_status ncp_run_try_in_domain(ncp_run *run, double *length) {
    enum { MOST_HALVINGS = 30 };
    for (int k = 0;; k++) {
        ncp_status status = ncp_run_try(run, *length, false);
        if (status == NCP_OK)
            status = ncp_run_check_trial(run);
        if (status != NCP_DOMAIN || k == MOST_HALVINGS)
            return status;
        *length /= 2;
    }
}

ncp_status ncp_run_move(ncp_run *run, const double *x) {
    const size_t bytes = (size_t)run->problem->size * sizeof(double);
    if (!ncp_global_any(run->context, memcmp(x, run->current->x, bytes) != 0)) {
        ncp_rows_select(&run->rows, &run->active, run->problem, run->scaling, run->current);
        return NCP_OK;
    }
    memmove(run->trial->x, x, bytes);
    NCP_TRY(ncp_evaluate(run->problem, run->trial));
    NCP_TRY(ncp_run_check_trial(run));
    ncp_run_jump(run);
    return NCP_OK;
}

ncp_status ncp_run_rescale(ncp_run *run, bool with_values) {
    NCP_TRY(ncp_evaluate_jacobians(run->problem, run->current));
    if (!ncp_equilibrate(&run->automatic, run->problem, with_values ? run->current : NULL))
        return ncp_fail(run->context, NCP_NO_MEMORY, "There is no memory for the automatic scaling.");
    run->scaling = &run->automatic;
    ncp_rows_select(&run->rows, &run->active, run->problem, run->scaling, run->current);
    return NCP_OK;
}

void ncp_run_jump(ncp_run *run) {
    run->current = run->trial;
    if (!run->best || run->current->residual < run->best->residual)
        run->best = run->current;
    run->trial = run->points;
    while (run->trial == run->current || run->trial == run->best)
        run->trial++;
    /* Past the solution only a watcher needs the active set, but processes may differ in having one. */
    if (!ncp_run_solved(run) || run->hooks.monitor || run->context->log || ncp_distributed(run->context))
        ncp_rows_select(&run->rows, &run->active, run->problem, run->scaling, run->current);
}

void ncp_run_report(ncp_run *run, double length) {
    const ncp_stats *stats = &run->context->stats;
    const ncp_progress progress = {.iteration = stats->iterations,
                                   .x = run->current->x,
                                   .residual = run->current->residual,
                                   .step = length,
                                   .active_changes = stats->iterations > 0 ? (ncp_int)run->active.changes : 0,
                                   .method = stats->method};
    if (run->context->log && progress.iteration == 0)
        ncp_say(run->context, "iteration   residual      step  changes  method");
    if (run->context->log)
        ncp_say(run->context, "%9lld  %9.3e  %8.2e  %7lld  %s", (long long)progress.iteration,
                progress.residual, length, (long long)progress.active_changes, progress.method);
    if (run->hooks.monitor && run->hooks.monitor(&progress, run->hooks.monitor_user) != 0)
        run->stop_requested = true;
}

ncp_status ncp_run_accept(ncp_run *run, double length) {
    const double best_before = run->best->residual;
    ncp_run_jump(run);
    run->context->stats.iterations++;
    ncp_run_report(run, length);
    return ncp_run_solved(run) ? NCP_OK : ncp_watch_roundoff(run, best_before);
}
