/* A caller's linear solver for the tests. It counts its calls and checks the library's promises. */
#ifndef TEST_API_OWN_SOLVER_H
#define TEST_API_OWN_SOLVER_H

#include "support/gauss.h"

typedef struct {
    bool sloppy;   /* its answers are as far off as the tolerance allows */
    long fails_at; /* this call, counted from 1 over all three callbacks, returns `code` */
    int code;

    long calls, analyses, factorizations, solves, transposed_solves, broken_promises;
    double loosest_tolerance;
    const ncp_int *row_start, *column;
    const double *values;
    gauss_matrix matrix;
} own_solver;

/* `self` starts zeroed, apart from its first three fields. */
ncp_status own_solver_install(own_solver *self, ncp_solver *solver);

#endif
