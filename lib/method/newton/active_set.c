/* Inexact Newton-min with no merit test. Each step holds the active pairs at their bounds and solves the
 * other rows:
 *
 *     g' d = -g   on the free pairs,        x <- x + d.
 *
 * That is the primal-dual active set method of Hintermüller, Ito and Kunisch. The residual may rise a
 * hundredfold on the way to a solution, so backtracking would only cost iterations. The projected variant is
 * for transport laws, which often mean nothing outside the bounds: it moves x + d inside them, and guards
 * each unknown's step (step_guard.h). */
#include "method/budget.h"
#include "method/interior/front.h"
#include "method/methods.h"
#include "method/newton/step_guard.h"
#include "method/stagnation.h"

/* Idle steps before it gives up. Guarded steps cannot cycle, and a front may cross many cells, one a step. */
static const double PATIENCE = 8;
static const double GUARDED_PATIENCE = 30;
/* A step that halves a residual still above the record counts as half an idle step: it is on its way back. */
static const double RECOVERING = 0.5;
/* A step that ends 1e4 times above the record counts as 4 idle steps: runs rarely recover from there. */
static const double FAR_ABOVE = 1e4;
static const double DIVERGING = 4;
/* After an overshoot on an exponential or a high power, each step gains only a factor of e. From this many
 * times the start's residual the way back would take seventy. */
static const double HOPELESS = 1e30;
/* Beyond these digits, a restart from the true residual serves an iterative solver as well. */
static const double FINEST_FORCING = 1e-7;
/* A residual that is all round-off may happen to round below the tolerance, so polishing gets a second step.
 */
static const int POLISH_PATIENCE = 2;

/* Where coefficients are powers of the solution, rows differ by many orders of magnitude, and an inexact
 * solve would ignore all but the largest. Over its diagonal, each row's error is that of its own unknown. A
 * small problem is solved exactly in any case. */
static void weigh_rows_by_diagonal(ncp_run *run) {
    const ncp_problem *problem = run->problem;
    for (ncp_index i = 0; i < problem->size; i++) {
        const double slope = run->rows.ratio[i] == 0 ? ncp_matrix_entry(&problem->g_jacobian, i, i) : 0;
        if (slope * NCP_LARGEST_RATIO > 1)
            run->rows.weight[i] = 1 / (slope * run->scaling->typical[i]);
    }
}

static ncp_status solve_for_step(ncp_run *run) {
    ncp_apply_c_function(run);
    const ncp_problem_structure *structure = ncp_run_structure(run);
    if (structure->positive_diagonal && structure->mostly_bounded && !ncp_run_is_small(run) &&
        !ncp_run_in_doubt(run) && !ncp_seems_linear(run->problem))
        weigh_rows_by_diagonal(run);
    const double wanted = ncp_clamp(ncp_run_expected_fall(run), FINEST_FORCING, NCP_USUAL_FORCING);
    return ncp_run_solve_rows(run, (ncp_step_request){.tolerance = ncp_forcing_term(run, wanted)});
}

ncp_status ncp_find_newton_step(ncp_run *run) {
    NCP_TRY(ncp_run_linearize(run));
    /* In the caller's units the rows that are still wrong would count for nothing. */
    if (ncp_run_in_doubt(run)) {
        ncp_relative_scaling(&run->gauge, run->problem, run->current);
        run->scaling = &run->gauge.relative;
        ncp_run_select_rows(run);
    }
    const ncp_status status = solve_for_step(run);
    if (status != NCP_SINGULAR || !run->active.favours_free)
        return status;
    /* Favouring free pairs may be what made the matrix singular, so min itself chooses from here on. */
    run->active.favours_free = false;
    ncp_run_select_rows(run);
    return run->active.changes > 0 ? solve_for_step(run) : status;
}

ncp_status ncp_take_newton_step(ncp_run *run, bool projected, bool is_exact, double *length) {
    NCP_TRY(ncp_run_try_in_domain(run, length, projected));
    if (!projected && ncp_keeps_bounds(run->problem))
        ncp_run_note_overshoot(run, *length);
    run->active.after_full_step = is_exact && *length == 1;
    return ncp_run_accept(run, *length);
}

static double idleness(const ncp_stagnation *stagnation, const ncp_run *run) {
    if (run->current->residual < run->previous_residual / 2)
        return RECOVERING;
    return run->current->residual / FAR_ABOVE > stagnation->record ? DIVERGING : 1;
}

static ncp_status iterate(ncp_run *run, bool projected) {
    ncp_stagnation stagnation = {0};
    ncp_stagnation of_total = {0};
    ncp_front front = {0};
    ncp_step_guard guard = {0};
    while (!ncp_run_solved(run)) {
        const double error_before = run->verdict.error;
        double length = 1;
        NCP_TRY(ncp_find_newton_step(run));
        const bool cut = projected && ncp_guard_step(&guard, run);
        NCP_TRY(ncp_take_newton_step(run, projected, !cut, &length));
        if (ncp_run_solved(run))
            break;
        if (run->current->residual / HOPELESS > ncp_max(run->start_residual, 1))
            return NCP_STALLED;
        ncp_front_news news = NCP_FRONT_QUIET;
        NCP_TRY(ncp_follow_front(&front, run, length, &news));
        if (news == NCP_FRONT_JUMPED) {
            stagnation = (ncp_stagnation){0};
            guard = (ncp_step_guard){0};
        } else if (news == NCP_FRONT_QUIET && !(run->verdict.error < error_before / 2)) {
            ncp_stagnation_add(&stagnation, run->current->residual, idleness(&stagnation, run));
        }
        if (guard.is_engaged)
            ncp_stagnation_add(&of_total, ncp_run_total_residual(run), 1);
        if (stagnation.idle >= PATIENCE && (!guard.is_engaged || of_total.idle >= GUARDED_PATIENCE))
            return length < 1 ? NCP_DOMAIN : NCP_STALLED;
    }
    return NCP_OK;
}

ncp_status ncp_active_set_newton(ncp_run *run) {
    return iterate(run, false);
}

ncp_status ncp_projected_newton(ncp_run *run) {
    return iterate(run, true);
}

ncp_status ncp_polish(ncp_run *run) {
    ncp_status status = NCP_OK;
    for (int idle = 0; idle < POLISH_PATIENCE && !ncp_run_solved(run);) {
        const double residual = run->best->residual;
        const double error = run->best_verdict.error;
        double length = 1;
        NCP_TRY(ncp_find_newton_step(run));
        status = ncp_take_newton_step(run, true, true, &length);
        if (status != NCP_OK && status != NCP_ROUNDOFF)
            return status;
        const bool gained = run->best->residual < residual / 2 ||
                            (!run->best_verdict.certain && run->best_verdict.error < error / 2);
        idle = gained ? 0 : idle + 1;
        status = length < 1 ? NCP_DOMAIN : NCP_STALLED;
    }
    return ncp_run_solved(run) ? NCP_OK : status;
}
