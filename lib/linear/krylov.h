/* Restarted flexible GMRES, preconditioned from the right by a back end. */
#ifndef NCP_LINEAR_KRYLOV_H
#define NCP_LINEAR_KRYLOV_H

#include "linear/backend.h"

/* Steps between restarts. Most solves take fewer, and never touch the later vectors. */
enum { NCP_KRYLOV_RESTART = 16 };

typedef struct {
    const ncp_matrix *matrix;
    double *basis;      /* orthonormal, in the space of W r */
    double *directions; /* the preconditioner's answers to them */
    double *ones;       /* W where the request has none */
} ncp_krylov;

/* False if the arena has failed. */
bool ncp_krylov_allocate(ncp_krylov *krylov, const ncp_matrix *matrix, ncp_arena *arena);

typedef struct {
    const ncp_backend *backend;
    void *state;
    int most_steps;
    int steps; /* output */
} ncp_krylov_attempt;

/* Succeeds once the true residual meets the request or is down to round-off. Fails with NCP_SINGULAR as soon
 * as the steps allowed are unlikely to suffice, or with the preconditioner's status. */
ncp_status ncp_krylov_solve(const ncp_krylov *krylov, ncp_krylov_attempt *attempt,
                            const ncp_linear_request *request, const double *b, double *x);

#endif
