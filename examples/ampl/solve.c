#include "solve.h"

#include "functions.h"
#include "log.h"

#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* One solve of one posing of the model. */
typedef struct {
    const nl_model *model;
    const solve_settings *settings;
    box_functions functions;
    ncp_solver *solver;
    double *g, *x; /* G and the model's variables, at the point that was judged last */
} attempt;

static volatile sig_atomic_t interrupted;

static void note_interrupt(int number) {
    interrupted = 1;
    signal(number, SIG_DFL);
}

/* z must be the solver's current point. */
static violation judge(attempt *run, const double *z) {
    const bool defined = ncp_get_values(run->solver, NCP_G, run->g) == NCP_OK;
    functions_to_model(&run->functions, z, run->g, run->x);
    return defined ? worst_violation(run->model, run->x)
                   : (violation){INFINITY, {run->functions.undefined_row, -1}};
}

static int monitor(const ncp_progress *progress, void *user) {
    attempt *run = user;
    if (run->settings->output)
        log_iteration(run->model, progress, judge(run, progress->x));
    return interrupted;
}

static bool breaks_an_equation(const attempt *run, double allowed) {
    for (int j = 0; j < run->functions.box.count; j++)
        if (run->functions.box.pairs[j].is_equation && fabs(run->g[j]) > allowed)
            return true;
    return false;
}

static void add_work(outcome *result, const ncp_stats *stats) {
    result->iterations += stats->iterations;
    result->jacobians += stats->jacobians;
    result->evaluations += stats->evaluations;
    result->factorizations += stats->factorizations;
}

/* Updates `result` and x, which keep an earlier point that was better. Returns whether the box problem was
 * solved although the model was not. */
static bool solve_box(attempt *run, outcome *result, double *x) {
    const box_problem *box = &run->functions.box;
    double *z = ALLOCATE(double, box->count);
    for (int j = 0; j < box->count; j++)
        z[j] = box->pairs[j].variable >= 0 ? run->model->start[box->pairs[j].variable] : 0;
    const ncp_status status = ncp_solve(run->solver, z);
    if (status == NCP_BAD_INPUT)
        fail("%s", ncp_message(run->solver));
    const ncp_stats *stats = ncp_get_stats(run->solver);
    const violation worst = judge(run, z);
    free(z);
    const double allowed = fmax(run->settings->tolerance, stats->residual);
    const bool converged = status == NCP_OK || status == NCP_ROUNDOFF;
    const bool spurious = converged && breaks_an_equation(run, allowed);
    /* The model's own evaluation may round otherwise than the library's A x + b, or than a substitution. */
    const bool rounded_apart = converged && worst.residual > allowed;
    result->status = spurious ? NCP_STALLED : rounded_apart ? NCP_ROUNDOFF : status;
    if ((converged && !spurious) || !(worst.residual > result->worst.residual)) {
        result->worst = worst;
        memcpy(x, run->x, (size_t)run->model->variables * sizeof *x);
    }
    if (status == NCP_DOMAIN)
        result->worst.where = (condition){run->functions.undefined_row, -1};
    snprintf(result->cause, sizeof result->cause, "%s", converged ? "" : ncp_message(run->solver));
    result->error_estimate = stats->error_estimate;
    result->leftover_row = box->leftover_row;
    add_work(result, stats);
    return spurious;
}

static bool solve_posed(const nl_model *model, const solve_settings *settings, posing how, outcome *result,
                        double *x) {
    attempt run = {.model = model, .settings = settings, .functions = functions_create(model, how)};
    const int count = run.functions.box.count;
    run.g = ALLOCATE(double, count);
    run.x = ALLOCATE(double, model->variables);
    if (ncp_create(&run.solver, count, count) != NCP_OK ||
        functions_attach(&run.functions, run.solver) != NCP_OK ||
        ncp_set_monitor(run.solver, monitor, &run) != NCP_OK)
        fail("%s", ncp_message(run.solver));
    settings_apply(settings, run.solver);
    const bool spurious = solve_box(&run, result, x);
    ncp_destroy(run.solver);
    functions_free(&run.functions);
    free(run.g);
    free(run.x);
    return spurious;
}

static bool found_no_solution(ncp_status status) {
    return status == NCP_STALLED || status == NCP_SINGULAR || status == NCP_CYCLE;
}

outcome solve(const nl_model *model, const solve_settings *settings, double *x) {
    outcome result = {.worst.residual = INFINITY};
    signal(SIGINT, note_interrupt);
    const bool spurious = solve_posed(model, settings, POSE_RELAXED, &result, x);
    /* The equation that was left over may have been one that the others need. */
    if (spurious || (result.leftover_row >= 0 && found_no_solution(result.status))) {
        if (settings->output)
            log_second_attempt(model, result.worst);
        solve_posed(model, settings, POSE_EXACT, &result, x);
        /* That posing is singular by design, so the library's diagnosis would mislead. */
        if (found_no_solution(result.status)) {
            result.status = NCP_STALLED;
            *result.cause = '\0';
        }
    }
    const violation sign = worst_sign(model, x);
    result.wrong_sign =
        sign.residual > fmax(settings->tolerance, result.worst.residual) ? sign.where : (condition){-1, -1};
    return result;
}
