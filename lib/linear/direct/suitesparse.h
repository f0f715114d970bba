/* CHOLMOD as a quiet guest: it prints nothing, and stays away from METIS, which reseeds rand() and may end
 * the process. */
#ifndef NCP_LINEAR_SUITESPARSE_H
#define NCP_LINEAR_SUITESPARSE_H

#include "base/memory.h"

#include <cholmod.h>
#include <ncp/ncp.h>

typedef struct {
    cholmod_common common;
    cholmod_factor *factor;
    cholmod_dense *solution, *work[2];
} ncp_cholmod;

void ncp_cholmod_start(ncp_cholmod *cholmod);
void ncp_cholmod_finish(ncp_cholmod *cholmod);

/* Room for the upper triangle of a symmetric matrix, by columns. The caller checks the arena. */
cholmod_sparse ncp_cholmod_take_symmetric(ncp_arena *arena, size_t rows, size_t entries);

/* Replaces the factor by a symbolic one, for the given order or, if that is NULL, for AMD's. */
ncp_status ncp_cholmod_analyze(ncp_cholmod *cholmod, cholmod_sparse *matrix, SuiteSparse_long *order);

/* NCP_SINGULAR: a pivot is zero or, in L L', negative. */
ncp_status ncp_cholmod_factor(ncp_cholmod *cholmod, cholmod_sparse *matrix);

/* The solution, valid until the next call, or NULL for lack of memory. */
const double *ncp_cholmod_solve(ncp_cholmod *cholmod, double *b);

#endif
