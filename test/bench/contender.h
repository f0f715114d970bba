/* A solver under test, and the measurement of one run of a workload through it. */
#ifndef BENCH_CONTENDER_H
#define BENCH_CONTENDER_H

#include "workload.h"

#include <stdbool.h>

/* Totals over all steps. */
typedef struct {
    double seconds; /* set-up, solves and clean-up */
    double callback_seconds;
    double linear_seconds;
    ncp_int iterations;
    ncp_int factorizations;
    ncp_int linear_iterations;
    const char *back_end;
    double residual;  /* the worst of any step, computed outside the solver */
    double megabytes; /* the peak of resident memory, above that of the workload alone */
} measurement;

typedef struct {
    const char *name;
    bool takes_general_form;
    /* Returns the solver's state, or NULL after a message. `totals` outlives it. */
    void *(*create)(const workload *work, const char *settings, measurement *totals);
    /* Returns false after a message. */
    bool (*solve)(void *state, double *x);
    void (*destroy)(void *state);
} contender;

extern const contender libncp_contender;   /* settings: "name=value ..." */
extern const contender snesvi_contender;   /* settings: PETSc's flags */
extern const contender sequence_contender; /* SNESVI on a hierarchy of grids, for the obstacle alone */

/* False unless every step was solved to the workload's tolerance. */
bool measure(const contender *solver, const workload *work, const char *settings, measurement *result);

double wall_seconds(void);

#endif
