#include "method/step.h"

#include "base/machine.h"
#include "base/reduce.h"
#include "method/stopping/stopping.h"
#include "system/equilibrate.h"

#include <string.h>

/* Newton's method halves the distance to a multiple root in each step, so this many gain twelve digits. */
enum { MOST_DOUBTS = 40 };
/* A step of 1e-9 of its length that still leaves the domain starts on the domain's edge. */
enum { MOST_HALVINGS = 30 };

static ncp_status check_own_limits(ncp_run *run) {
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

ncp_status ncp_run_check_limits(ncp_run *run) {
    return ncp_agree(run->context, check_own_limits(run), NULL);
}

ncp_status ncp_run_linearize(ncp_run *run) {
    NCP_TRY(ncp_run_check_limits(run));
    return ncp_evaluate_jacobians(run->problem, run->current);
}

void ncp_run_select_rows(ncp_run *run) {
    ncp_rows_select(&run->rows, &run->active, run->problem, run->scaling, run->current);
}

ncp_status ncp_run_solve_rows(ncp_run *run, ncp_step_request request) {
    const bool needs_room = request.shifted && !run->hooks.linear_solver.solve && run->problem->equations > 0;
    NCP_TRY(ncp_run_need_system(run, needs_room));
    return ncp_system_solve(run->system[needs_room], &run->rows, request.tolerance, request.definite,
                            run->step);
}

/* A solution must be within its bounds, so a point that might be one is tested there. */
static ncp_status evaluate_trial(ncp_run *run, bool project) {
    ncp_problem *problem = run->problem;
    project = project || ncp_keeps_bounds(problem);
    if (project)
        ncp_project(problem, run->trial->x);
    NCP_TRY(ncp_evaluate(problem, run->trial));
    if (project || !(run->trial->residual <= run->target) || ncp_is_within_bounds(problem, run->trial->x))
        return NCP_OK;
    ncp_project(problem, run->trial->x);
    return ncp_evaluate(problem, run->trial);
}

ncp_status ncp_run_try(ncp_run *run, double length, bool project) {
    const ncp_problem *problem = run->problem;
    const ptrdiff_t size = problem->size;
    const double *from = run->current->x;
    const double *step = run->step;
    const double *lower = problem->lower;
    const double *upper = problem->upper;
    const bool box = ncp_is_box(problem);
    double *x = run->trial->x;
    /* x + (bound - x) may round to a neighbour of the bound. */
#pragma omp simd
    for (ptrdiff_t j = 0; j < size; j++) {
        const double change = length * step[j];
        const double low = lower[j];
        const double high = upper[j];
        const double moved = (box & (change == low - from[j])) ? low : from[j] + change;
        x[j] = (box & (change == high - from[j])) ? high : moved;
    }
    return evaluate_trial(run, project);
}

ncp_status ncp_run_linearize_trial(ncp_run *run) {
    if (run->trial->residual <= run->target || ncp_carry_jacobians(run->problem, run->current, run->trial))
        return NCP_OK;
    return ncp_evaluate_jacobians(run->problem, run->trial);
}

ncp_status ncp_run_try_in_domain(ncp_run *run, double *length, bool project) {
    for (int k = 0;; k++) {
        ncp_status status = ncp_run_try(run, *length, project);
        if (status == NCP_OK)
            status = ncp_run_linearize_trial(run);
        if (status != NCP_DOMAIN || k == MOST_HALVINGS)
            return status;
        *length /= 2;
    }
}

void ncp_run_jump(ncp_run *run, ncp_verdict verdict) {
    run->current = run->trial;
    run->verdict = verdict;
    run->solved = verdict.residual == NCP_WITHIN_TOLERANCE && verdict.certain;
    if (!run->best || ncp_beats_best(run)) {
        run->best = run->current;
        run->best_verdict = verdict;
    }
    run->trial = run->points;
    while (run->trial == run->current || run->trial == run->best)
        run->trial++;
    /* Past the solution only a watcher needs the active set, but processes may differ in having one. */
    if (!run->solved || run->hooks.monitor || run->context->log || ncp_distributed(run->context))
        ncp_run_select_rows(run);
}

ncp_status ncp_run_move(ncp_run *run, const double *x, bool project) {
    const size_t bytes = (size_t)run->problem->size * sizeof(double);
    memmove(run->trial->x, x, bytes);
    if (project)
        ncp_project(run->problem, run->trial->x);
    if (!ncp_global_any(run->context, memcmp(run->trial->x, run->current->x, bytes) != 0)) {
        ncp_run_select_rows(run);
        return NCP_OK;
    }
    NCP_TRY(evaluate_trial(run, false));
    NCP_TRY(ncp_evaluate_jacobians(run->problem, run->trial));
    ncp_run_jump(run, ncp_judge_start(run));
    return NCP_OK;
}

ncp_status ncp_run_rescale(ncp_run *run, bool with_values) {
    NCP_TRY(ncp_evaluate_jacobians(run->problem, run->current));
    if (!ncp_equilibrate(&run->automatic, run->problem, with_values ? run->current : NULL))
        return ncp_fail(run->context, NCP_NO_MEMORY, "There is no memory for the automatic scaling.");
    run->scaling = &run->automatic;
    ncp_run_select_rows(run);
    return NCP_OK;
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
    if (run->context->log && ncp_run_in_doubt(run))
        ncp_say(run->context, "           The residual is small, but the error in x may be %.1e.",
                run->verdict.error);
    if (run->hooks.monitor && run->hooks.monitor(&progress, run->hooks.monitor_user) != 0)
        run->stop_requested = true;
}

ncp_status ncp_run_accept(ncp_run *run, double length) {
    ncp_verdict verdict;
    NCP_TRY(ncp_judge_step(run, &verdict));
    ncp_run_jump(run, verdict);
    run->context->stats.iterations++;
    run->doubts += ncp_run_in_doubt(run);
    ncp_run_report(run, length);
    if (verdict.certain)
        return run->solved ? NCP_OK : NCP_ROUNDOFF;
    return run->doubts < MOST_DOUBTS ? NCP_OK : NCP_STALLED;
}
