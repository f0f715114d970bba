#include "solve.h"

#include "common.h"
#include "pairing.h"
#include "report.h"

#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const nl_model *model;
    const solve_settings *settings;
    box_problem box;
    ncp_solver *solver;
    double *bodies, *entries; /* the model's rows and their Jacobian */
    double *g;
    int undefined_row; /* the latest one, or -1 */
} attempt;

static volatile sig_atomic_t interrupted;

static void note_interrupt(int number) {
    interrupted = 1;
    signal(number, SIG_DFL);
}

static int callback_result(attempt *run, int undefined_row) {
    if (undefined_row >= 0)
        run->undefined_row = undefined_row;
    return undefined_row >= 0;
}

static bool is_row(pair condition) {
    return condition.kind != PAIR_CONSTANT && condition.kind != PAIR_BOUND;
}

static int evaluate_g(const double *x, double *g, void *user) {
    attempt *run = user;
    int undefined_row = model_values(run->model, x, run->bodies);
    for (int j = 0; j < run->box.count && undefined_row < 0; j++) {
        const pair condition = run->box.pairs[j];
        const double *values = is_row(condition) ? run->bodies : x;
        g[j] = condition.kind == PAIR_CONSTANT ? 0 : values[condition.source] - condition.constant;
        if (is_row(condition) && !isfinite(g[j]))
            undefined_row = condition.source;
    }
    return callback_result(run, undefined_row);
}

static int evaluate_jacobian(const double *x, double *out, void *user) {
    attempt *run = user;
    const int undefined_row = model_jacobian(run->model, x, run->entries);
    for (int j = 0; j < run->box.count && undefined_row < 0; j++) {
        const pair condition = run->box.pairs[j];
        if (condition.kind == PAIR_BOUND)
            *out++ = 1;
        if (!is_row(condition))
            continue;
        const model_row *row = &run->model->row[condition.source];
        for (int k = row->first; k < row->end; k++)
            *out++ = run->entries[k];
    }
    return callback_result(run, undefined_row);
}

/* In the order of evaluate_jacobian(). */
static ncp_status set_pattern(const attempt *run) {
    ncp_int *row_start = ALLOCATE(ncp_int, run->box.count + 1);
    ncp_int *column = ALLOCATE(ncp_int, 2 * (size_t)run->model->nonzeros + run->box.count);
    ncp_int entries = 0;
    for (int j = 0; j < run->box.count; j++) {
        const pair condition = run->box.pairs[j];
        if (condition.kind == PAIR_BOUND)
            column[entries++] = condition.source;
        if (is_row(condition))
            for (int k = run->model->row[condition.source].first; k < run->model->row[condition.source].end;
                 k++)
                column[entries++] = run->model->column[k];
        row_start[j + 1] = entries;
    }
    const ncp_status status = ncp_set_pattern_csr(run->solver, NCP_G, row_start, column);
    free(row_start);
    free(column);
    return status;
}

static violation violation_of(const attempt *run, int j, double x, double g) {
    const pair condition = run->box.pairs[j];
    const double of_pair = fabs(fmax(x - run->box.upper[j], fmin(x - run->box.lower[j], g)));
    if (condition.kind == PAIR_COMPLEMENT)
        return (violation){of_pair, condition.source, j};
    if (condition.kind == PAIR_INEQUALITY)
        return (violation){of_pair, condition.source, -1};
    if (condition.kind != PAIR_EQUATION)
        return (violation){of_pair, -1, condition.source};
    return of_pair > fabs(g) ? (violation){of_pair, -1, j} : (violation){fabs(g), condition.source, -1};
}

/* At the solver's current point x. Unlike the library's residual, it holds an equation to G = 0 even where
 * its variable is at a bound. */
static violation worst_violation(const attempt *run, const double *x) {
    if (ncp_get_values(run->solver, NCP_G, run->g) != NCP_OK)
        return (violation){INFINITY, run->undefined_row, -1};
    violation worst = {0, -1, -1};
    for (int j = 0; j < run->box.count; j++) {
        const violation candidate = violation_of(run, j, x[j], run->g[j]);
        if (!(candidate.residual <= worst.residual))
            worst = candidate;
    }
    return worst;
}

static int monitor(const ncp_progress *progress, void *user) {
    const attempt *run = user;
    if (run->settings->output)
        report_iteration(run->model, progress, worst_violation(run, progress->x));
    return interrupted;
}

static void create_solver(attempt *run) {
    ncp_solver **solver = &run->solver;
    if (ncp_create(solver, run->box.count, run->box.count) != NCP_OK || set_pattern(run) != NCP_OK ||
        ncp_set_function(*solver, NCP_G, evaluate_g, evaluate_jacobian, run) != NCP_OK ||
        ncp_set_bounds(*solver, run->box.lower, run->box.upper) != NCP_OK ||
        ncp_set_monitor(*solver, monitor, run) != NCP_OK)
        fail("%s", ncp_message(*solver));
    settings_apply(run->settings, *solver);
}

/* Adds its work to `result`, and replaces the rest of it, and x, unless they were better. Returns whether
 * the box problem was solved although the model was not. */
static bool solve_box(attempt *run, outcome *result, double *x) {
    const size_t model_bytes = (size_t)run->model->variables * sizeof *x;
    double *point = memcpy(ALLOCATE(double, run->box.count), run->model->start, model_bytes);
    const ncp_status status = ncp_solve(run->solver, point);
    if (status == NCP_BAD_INPUT)
        fail("%s", ncp_message(run->solver));
    const ncp_stats *stats = ncp_get_stats(run->solver);
    const violation worst = worst_violation(run, point);
    const bool converged = status == NCP_OK || status == NCP_ROUNDOFF;
    const bool spurious = converged && !(worst.residual <= fmax(run->settings->tolerance, stats->residual));
    result->status = spurious ? NCP_STALLED : status;
    if (result->status == NCP_OK || !(worst.residual > result->worst.residual)) {
        result->worst = worst;
        memcpy(x, point, model_bytes);
    }
    if (status == NCP_DOMAIN)
        result->worst = (violation){result->worst.residual, run->undefined_row, -1};
    result->iterations += stats->iterations;
    result->jacobians += stats->jacobians;
    result->evaluations += stats->evaluations;
    result->factorizations += stats->factorizations;
    free(point);
    return spurious;
}

static bool try_with(const nl_model *model, const solve_settings *settings, bound_treatment treatment,
                     outcome *result, double *x) {
    attempt run = {.model = model,
                   .settings = settings,
                   .box = pairing_create(model, treatment),
                   .bodies = ALLOCATE(double, model->rows),
                   .entries = ALLOCATE(double, model->nonzeros),
                   .undefined_row = -1};
    run.g = ALLOCATE(double, run.box.count);
    create_solver(&run);
    const bool spurious = solve_box(&run, result, x);
    ncp_destroy(run.solver);
    pairing_free(&run.box);
    free(run.bodies);
    free(run.entries);
    free(run.g);
    return spurious;
}

outcome solve(const nl_model *model, const solve_settings *settings, double *x) {
    outcome result = {.worst.residual = INFINITY};
    signal(SIGINT, note_interrupt);
    if (try_with(model, settings, BOUNDS_IN_PAIRS, &result, x)) {
        if (settings->output)
            report_second_attempt(model, result.worst);
        try_with(model, settings, BOUNDS_APART, &result, x);
    }
    return result;
}
