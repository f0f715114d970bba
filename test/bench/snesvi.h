/* What the two PETSc contenders share. */
#ifndef BENCH_SNESVI_H
#define BENCH_SNESVI_H

#include "contender.h"

#include <petscsnes.h>

/* Ends the program if PETSc has reported an error: a benchmark has no use for half a run. */
void must(PetscErrorCode error);

/* Replaces PETSc's options by `flags`, and from now on adds its linear solvers' work to `totals`. */
void snesvi_begin(const char *flags, measurement *totals);

/* Sets the options, and libncp's test in place of PETSc's: the largest entry of the natural residual. */
void snesvi_configure(SNES snes, const workload *work);

/* Solves from x and adds the counts to the totals. Returns false after a message. */
bool snesvi_solve(SNES snes, Vec x);

#endif
