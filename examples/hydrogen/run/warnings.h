/* Signs that a run's results should not be trusted, each with its time and place. */
#ifndef HYDROGEN_WARNINGS_H
#define HYDROGEN_WARNINGS_H

#include "run/record.h"

#include <stdio.h>

typedef struct {
    double time;  /* 0: it has not happened */
    ncp_int cell; /* in the whole grid */
} run_event;

typedef struct {
    run_event first_tension, worst_tension; /* a negative liquid pressure */
    double least_pressure;
    run_event imbalance[COMPONENTS];
} run_warnings;

/* Looks at the step that was just recorded, with its solution x and the values of H there. Every process
 * calls it. The warnings start as zeros. */
void warnings_update(run_warnings *warnings, const run_record *record, const double *x, const double *h);

/* Prints a line for each, after `prefix`. */
void warnings_print(FILE *file, const char *prefix, const run_warnings *warnings, const hydrogen_case *c,
                    const run_record *record);

#endif
