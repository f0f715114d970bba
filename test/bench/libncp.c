/* libncp as a contender. It is told the workload's tolerance and nothing else. */
#include "contender.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    ncp_solver *solver;
    measurement *totals;
} bench_run;

static bool set_part(ncp_solver *solver, ncp_part part, const sparse_function *function, void *data) {
    return ncp_set_function(solver, part, function->value, function->jacobian, data) == NCP_OK &&
           ncp_set_pattern_csr(solver, part, function->row_start, function->column) == NCP_OK;
}

static bool set_problem(ncp_solver *solver, const workload *work) {
    const general_form *general = &work->general;
    if (general->pairs == 0)
        return set_part(solver, NCP_G, &work->box, work->data) &&
               ncp_set_bounds(solver, work->lower, work->upper) == NCP_OK;
    return set_part(solver, NCP_H, &general->parts[NCP_H], general->user) &&
           set_part(solver, NCP_F, &general->parts[NCP_F], general->user) &&
           set_part(solver, NCP_G, &general->parts[NCP_G], general->user);
}

/* The word `log` stands for the iteration log. */
static bool set_options(ncp_solver *solver, double tolerance, const char *settings) {
    char text[1024];
    (void)snprintf(text, sizeof text, "tolerance=%.17g %s", tolerance, settings);
    char *rest = NULL;
    for (char *name = strtok_r(text, " ", &rest); name; name = strtok_r(NULL, " ", &rest)) {
        char *value = name + strcspn(name, "=");
        if (*value)
            *value++ = '\0';
        if (strcmp(name, "log") == 0 ? ncp_set_log(solver, ncp_log_to_stream, stderr)
                                     : ncp_set_option(solver, name, value))
            return false;
    }
    return true;
}

static void destroy(void *state) {
    bench_run *run = state;
    ncp_destroy(run->solver);
    free(run);
}

static void *create(const workload *work, const char *settings, measurement *totals) {
    bench_run *run = allocate(1, sizeof *run);
    const ncp_int pairs = work->general.pairs > 0 ? work->general.pairs : work->unknowns;
    run->totals = totals;
    if (ncp_create(&run->solver, work->unknowns, pairs) == NCP_OK && set_problem(run->solver, work) &&
        set_options(run->solver, work->tolerance, settings))
        return run;
    (void)fprintf(stderr, "ncp-bench: %s\n", ncp_message(run->solver));
    destroy(run);
    return NULL;
}

static bool solve(void *state, double *x) {
    const bench_run *run = state;
    const ncp_status status = ncp_solve(run->solver, x);
    const ncp_stats *stats = ncp_get_stats(run->solver);
    measurement *totals = run->totals;
    totals->callback_seconds += stats->callback_seconds;
    totals->linear_seconds += stats->linear_seconds;
    totals->iterations += stats->iterations;
    totals->factorizations += stats->factorizations;
    totals->linear_iterations += stats->linear_iterations;
    if (stats->iterations > 0)
        totals->back_end = stats->linear_solver;
    if (status != NCP_OK)
        (void)fprintf(stderr, "ncp-bench: %s\n", ncp_message(run->solver));
    return status == NCP_OK;
}

const contender libncp_contender = {"libncp", true, create, solve, destroy};
