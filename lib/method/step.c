#include "method/step.h"

#include "base/machine.h"
#include "base/reduce.h"
#include "base/simd.h"
#include "method/budget.h"
#include "method/stopping/stopping.h"
#include "problem/linearity.h"
#include "system/equilibrate.h"

#include <string.h>

/* The steps that a method may spend in doubt. Newton's method halves the distance to a multiple root in each,
 * so they gain twelve digits. On a large problem a step that gains nothing counts for half of them: round-off
 * inside the callbacks can keep a row in doubt for ever. */
enum { MOST_DOUBTS = 40, FUTILE = MOST_DOUBTS / 2 };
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
    return ncp_check_deadline(context);
}

ncp_status ncp_run_check_limits(ncp_run *run) {
    return ncp_agree(run->context, check_own_limits(run), NULL);
}

ncp_status ncp_run_linearize(ncp_run *run) {
    NCP_TRY(ncp_run_check_limits(run));
    return ncp_evaluate_jacobians(run->problem, run->current);
}

/* Under keep_bounds a step that crosses a bound is cut there. The pair's g may still pull it inward, and it
 * would stay free, cross again and be cut again for ever. So the active set is that of the point y where the
 * step would have ended, with g(y) = g(x) + g' (y - x). On a linear problem keep_bounds then changes no
 * active set. */
static void select_beyond_bounds(ncp_run *run) {
    const ncp_problem *problem = run->problem;
    ncp_point *beyond = &run->spare;
    ncp_matrix_multiply(&problem->g_jacobian, ncp_with_ghosts(problem, run->step), beyond->g);
    for (ncp_index i = 0; i < problem->size; i++) {
        beyond->x[i] = run->current->x[i] + run->step[i];
        beyond->g[i] += run->current->g[i];
    }
    ncp_rows_select(&run->rows, &run->active, problem, run->scaling, beyond);
    for (ncp_index i = 0; i < problem->size; i++)
        ncp_rows_set_side(&run->rows, problem, run->scaling, run->current, i, (ncp_side)run->active.side[i]);
}

void ncp_run_select_rows(ncp_run *run) {
    if (run->overshot)
        select_beyond_bounds(run);
    else
        ncp_rows_select(&run->rows, &run->active, run->problem, run->scaling, run->current);
    run->overshot = false;
}

double ncp_run_free_share(const ncp_run *run) {
    ncp_index free_rows = 0;
    for (ncp_index i = 0; i < run->problem->size; i++)
        free_rows += run->active.side[i] == NCP_BETWEEN;
    double counts[2] = {free_rows, run->problem->size};
    ncp_reduce(run->context, counts, 2, 0);
    return counts[0] / counts[1];
}

double ncp_run_total_residual(const ncp_run *run) {
    double sum = 0;
    for (ncp_index i = 0; i < run->problem->size; i++)
        sum += fabs(ncp_row_residual(run->problem, run->scaling, run->current, i));
    return ncp_global_sum(run->context, sum);
}

void ncp_run_note_overshoot(ncp_run *run, double length) {
    const ncp_problem *problem = run->problem;
    bool overshot = false;
    for (ncp_index j = 0; j < problem->size; j++) {
        const double end = run->current->x[j] + length * run->step[j];
        const bool crossed =
            run->active.side[j] == NCP_BETWEEN && (end < problem->lower[j] || end > problem->upper[j]);
        run->step[j] = crossed ? end - run->trial->x[j] : 0;
        overshot = overshot || crossed;
    }
    run->overshot = ncp_global_any(run->context, overshot);
}

double ncp_run_expected_fall(const ncp_run *run) {
    const bool has_settled = run->previous_residual > 0 && run->active.changes == 0;
    const double fall = has_settled ? ncp_min(run->current->residual / run->previous_residual, 1) : 1;
    return fall * fall;
}

double ncp_forcing_term(const ncp_run *run, double wanted) {
    const double residual = run->current->residual;
    return residual > run->target ? ncp_max(wanted, run->target / residual / 10) : wanted;
}

ncp_status ncp_run_solve_rows(ncp_run *run, ncp_step_request request) {
    const bool needs_room = request.shifted && !run->hooks.linear_solver.solve && run->problem->equations > 0;
    NCP_TRY(ncp_run_need_system(run, needs_room));
    return ncp_system_solve(run->system[needs_room], &run->rows, request.tolerance, request.definite,
                            run->step);
}

/* A solution must be within its bounds, so a point that might be one is tested there. */
static ncp_status evaluate_trial(ncp_run *run, bool is_projected) {
    ncp_problem *problem = run->problem;
    NCP_TRY(ncp_evaluate(problem, run->trial));
    if (is_projected || !(run->trial->residual <= run->target) ||
        ncp_is_within_bounds(problem, run->trial->x))
        return NCP_OK;
    ncp_project(problem, run->trial->x);
    return ncp_evaluate(problem, run->trial);
}

/* x = from + length step, between `lower` and `upper` if `project`. A step onto a bound ends exactly there,
 * although from + (bound - from) may round to its neighbour. */
NCP_SIMD_CLONES static void move_in_box(ptrdiff_t size, const double *from, double length, const double *step,
                                        const double *lower, const double *upper, bool project, double *x) {
    const double slack = project ? 0 : INFINITY;
#pragma omp simd
    for (ptrdiff_t j = 0; j < size; j++) {
        const double change = length * step[j];
        const double low = lower[j];
        const double high = upper[j];
        const double moved = ncp_clamp(from[j] + change, low - slack, high + slack);
        const double unless_low = change == high - from[j] ? high : moved;
        x[j] = change == low - from[j] ? low : unless_low;
    }
}

ncp_status ncp_run_try(ncp_run *run, double length, bool project) {
    const ncp_problem *problem = run->problem;
    const double *from = run->current->x;
    project = project || ncp_keeps_bounds(problem);
    if (ncp_is_box(problem))
        move_in_box(problem->size, from, length, run->step, problem->lower, problem->upper, project,
                    run->trial->x);
    else
        for (ncp_index j = 0; j < problem->size; j++)
            run->trial->x[j] = from[j] + length * run->step[j];
    return evaluate_trial(run, project);
}

ncp_status ncp_run_linearize_trial(ncp_run *run) {
    const bool may_carry = run->context->settings.method != NCP_METHOD_NEWTON;
    if (run->trial->residual <= run->target ||
        (may_carry && ncp_carry_jacobians(run->problem, run->current, run->trial)))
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
    const bool is_start = !run->current;
    run->current = run->trial;
    run->previous_residual = 0;
    run->verdict = verdict;
    run->solved = verdict.residual == NCP_WITHIN_TOLERANCE && verdict.certain;
    if (!run->best || run->best_verdict.residual == NCP_UNSOLVED)
        run->first_answer = run->context->stats.iterations;
    if (!run->best || ncp_beats_best(run)) {
        run->best = run->current;
        run->best_verdict = verdict;
    }
    run->trial = run->points;
    while (run->trial == run->current || run->trial == run->best)
        run->trial++;
    /* Past the solution only a watcher needs the active set, but processes may differ in having one. */
    if (!is_start &&
        (!run->solved || run->hooks.monitor || run->context->log || ncp_distributed(run->context)))
        ncp_run_select_rows(run);
}

ncp_status ncp_run_move(ncp_run *run, const double *x, bool project) {
    const size_t bytes = (size_t)run->problem->size * sizeof(double);
    memmove(run->trial->x, x, bytes);
    project = project || ncp_keeps_bounds(run->problem);
    if (project)
        ncp_project(run->problem, run->trial->x);
    if (!ncp_global_any(run->context, memcmp(run->trial->x, run->current->x, bytes) != 0)) {
        ncp_run_select_rows(run);
        return NCP_OK;
    }
    NCP_TRY(evaluate_trial(run, project));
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
    const bool is_futile = ncp_run_in_doubt(run) && !ncp_run_is_small(run) && !ncp_lessens_doubt(run);
    ncp_verdict verdict;
    NCP_TRY(ncp_judge_step(run, &verdict));
    const double before = run->current->residual;
    ncp_run_jump(run, verdict);
    run->previous_residual = before;
    run->context->stats.iterations++;
    run->context->stats.method = ncp_method_choices[run->method];
    if (ncp_run_in_doubt(run))
        run->doubts += is_futile ? FUTILE : 1;
    ncp_run_report(run, length);
    if (verdict.certain)
        return run->solved ? NCP_OK : NCP_ROUNDOFF;
    return run->doubts < MOST_DOUBTS ? NCP_OK : NCP_STALLED;
}
