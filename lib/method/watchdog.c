/* Newton's method with inexact steps and no merit test, given up when it makes no progress. The residual may
 * rise a hundredfold on the way to a solution, so backtracking would only cost iterations. */
#include "base/reduce.h"
#include "method/cycle.h"
#include "method/methods.h"

/* Progress is a residual below this share of the record. */
static const double PROGRESS = 0.9;
/* Steps without progress before each variant gives up. */
static const int PATIENCE = 8;
static const int CAPPED_PATIENCE = 30;
static const int POLISH_PATIENCE = 3;
/* What a step counts for if it halves a residual that is still above the record. */
static const double RECOVERING = 0.5;
/* And if it leaves the residual a million times the record. Few return from there, and its matrices are
 * costly to factorise. */
static const double RUNAWAY = 3;
static const double FAR_ABOVE = 1e6;

/* A free boundary moves one cell a step. The residual is then largest there, and about proportional to its
 * distance from where it belongs. So a residual that keeps over 93% of itself promises more steps than the
 * interior method takes. */
static const double CREEP_LEAST = 0.93;
static const double CREEP_MOST = 1.2;
static const int CREEP_STEPS = 2;

/* The relative accuracy of a step: what the tolerance needs, within these limits. */
static const double TIGHTEST = 1e-3;
static const double LOOSEST = 0.1;

typedef struct {
    int patience;
    bool capped;
    bool stops_at_creep;
    double free_steps; /* this many creeping steps do not count as idle */
    int creeping;      /* steps in a row, up to the latest */
} watchdog;

/* The share of the step with which no unknown moves by more than its own or its typical size. */
static double capped_length(ncp_run *run) {
    const double *x = run->current->x;
    double reach = 1;
    for (ncp_index j = 0; j < run->problem->size; j++)
        reach = ncp_max(reach, fabs(run->step[j]) / ncp_max(fabs(x[j]), run->scaling->typical[j]));
    return 1 / ncp_global_max(run->context, reach);
}

/* Where favouring free pairs makes the matrix singular, min itself chooses for the rest of the solve. */
static ncp_status find_step(ncp_run *run) {
    const double accuracy = ncp_clamp(0.1 * run->target / run->current->residual, TIGHTEST, LOOSEST);
    const ncp_status status = ncp_newton_step(run, accuracy);
    if (status != NCP_SINGULAR || !run->active.favours_free)
        return status;
    run->active.favours_free = false;
    ncp_rows_select(&run->rows, &run->active, run->problem, run->scaling, run->current);
    return run->active.changes > 0 ? ncp_newton_step(run, accuracy) : status;
}

static ncp_status take_step(ncp_run *run, watchdog *dog, bool *left_domain) {
    const double before = run->current->residual;
    NCP_TRY(find_step(run));
    const double wanted = dog->capped ? capped_length(run) : 1;
    double length = wanted;
    NCP_TRY(ncp_run_try_in_domain(run, &length));
    run->active.after_full_step = length == 1;
    NCP_TRY(ncp_run_accept(run, length));
    const double after = run->current->residual;
    const bool crept = length == 1 && run->active.changed_residual > after / 2 &&
                       after > CREEP_LEAST * before && after < CREEP_MOST * before;
    dog->creeping = crept ? dog->creeping + 1 : 0;
    *left_domain = length < wanted;
    return NCP_OK;
}

static double idleness(double residual, double before, double record) {
    if (residual < before / 2)
        return RECOVERING;
    return residual > FAR_ABOVE * record ? RUNAWAY : 1;
}

static bool sees_creep(const watchdog *dog) {
    return dog->stops_at_creep && dog->creeping >= CREEP_STEPS;
}

/* NCP_OK also when it stops at a creep. */
static ncp_status watch(ncp_run *run, watchdog dog) {
    ncp_cycle_watch cycle = {0};
    double record = run->current->residual;
    run->context->stats.method = dog.capped ? "capped newton" : "newton";
    double idle = 0;
    while (!ncp_run_solved(run) && !sees_creep(&dog)) {
        const double before = run->current->residual;
        bool left_domain = false;
        NCP_TRY(take_step(run, &dog, &left_domain));
        NCP_TRY(ncp_watch_cycle(&cycle, run));
        /* A start's residual can be small although a free boundary has far to go. */
        if (run->current->residual < PROGRESS * record || run->context->stats.iterations == 1) {
            record = run->current->residual;
            idle = 0;
        } else if (dog.creeping > 0 && dog.free_steps > 0) {
            dog.free_steps--;
        } else {
            idle += idleness(run->current->residual, before, record);
        }
        if (idle >= dog.patience && !ncp_run_solved(run))
            return left_domain ? NCP_DOMAIN : NCP_STALLED;
    }
    return NCP_OK;
}

/* Lets the interior method bring the free boundary near its place. If that fails, Newton creeps on. */
static ncp_status overtake_creep(ncp_run *run) {
    const double front = run->active.changes;
    ncp_copy(run->saved, run->current->x, run->problem->size);
    NCP_TRY(ncp_run_rescale(run, false));
    const watchdog patient = {.patience = PATIENCE,
                              .free_steps = ncp_global_sum(run->context, run->problem->size)};
    ncp_status status = ncp_leap(run, front);
    if (status == NCP_OK)
        status = watch(run, patient);
    if (!ncp_is_setback(status))
        return status;
    run->scaling = &run->problem->scaling;
    NCP_TRY(ncp_run_move(run, run->saved));
    return watch(run, patient);
}

ncp_status ncp_watchdog(ncp_run *run) {
    NCP_TRY(watch(run, (watchdog){.patience = PATIENCE, .stops_at_creep = true}));
    return ncp_run_solved(run) ? NCP_OK : overtake_creep(run);
}

ncp_status ncp_capped_newton(ncp_run *run) {

    return watch(run, (watchdog){.patience = CAPPED_PATIENCE, .capped = true});
}

ncp_status ncp_polish(ncp_run *run) {
    return watch(run, (watchdog){.patience = POLISH_PATIENCE});
}
