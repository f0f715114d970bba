#include "contender.h"

#include <malloc.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

double wall_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* The peak of resident memory that Linux has recorded for this process. */
static double peak_megabytes(void) {
    static const char key[] = "VmHWM:";
    double kibibytes = 0;
    char line[256];
    FILE *status = fopen("/proc/self/status", "r");
    if (!status)
        return 0;
    while (fgets(line, sizeof line, status))
        if (strncmp(line, key, strlen(key)) == 0)
            kibibytes = strtod(line + strlen(key), NULL);
    (void)fclose(status);
    return kibibytes * 1024 / 1e6;
}

/* Gives back what earlier runs freed, and lowers the recorded peak to the present use. */
static void reset_peak(void) {
    malloc_trim(0);
    FILE *control = fopen("/proc/self/clear_refs", "w");
    if (!control)
        return;
    (void)fputs("5", control);
    (void)fclose(control);
}

/* The check of every answer. `scratch` has room for two vectors. */
static double independent_residual(const workload *work, bool general, const double *x, double *scratch) {
    double *f = scratch + work->unknowns;
    if (general) {
        work->general.to_box(work->data, x, scratch);
        x = scratch;
    }
    return work->box.value(x, f, work->data) == 0
               ? box_residual(work->unknowns, x, f, work->lower, work->upper)
               : HUGE_VAL;
}

bool measure(const contender *solver, const workload *work, const char *settings, measurement *result) {
    const bool general = solver->takes_general_form && work->general.pairs > 0;
    double *x = allocate(3 * work->unknowns, sizeof *x);
    *result = (measurement){0};
    reset_peak();
    const double megabytes_before = peak_megabytes();

    double start = wall_seconds();
    void *state = solver->create(work, settings, result);
    result->seconds = wall_seconds() - start;
    bool solved = state != NULL;
    for (int step = 0; solved && step < work->size.steps; step++) {
        (general ? work->general.begin_step : work->begin_step)(work->data, step, x);
        start = wall_seconds();
        solved = solver->solve(state, x);
        result->seconds += wall_seconds() - start;
        const double residual = independent_residual(work, general, x, x + work->unknowns);
        result->residual = fmax(result->residual, residual);
        solved = solved && residual <= work->tolerance;
        if (!solved)
            (void)fprintf(stderr, "ncp-bench: %s left a residual of %g in step %d\n", solver->name, residual,
                          step + 1);
    }
    result->megabytes = peak_megabytes() - megabytes_before;
    start = wall_seconds();
    if (state)
        solver->destroy(state);
    result->seconds += wall_seconds() - start;
    free(x);
    return solved;
}
