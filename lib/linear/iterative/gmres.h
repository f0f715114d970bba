/* Restarted flexible GMRES, preconditioned from the right by a direct back end's factors, which may be old.
 */
#ifndef NCP_LINEAR_GMRES_H
#define NCP_LINEAR_GMRES_H

#include "linear/backend.h"

/* Steps between restarts. Most solves take fewer, and never touch the later vectors. */
enum { NCP_GMRES_RESTART = 16 };

typedef struct {
    const ncp_linear_context *context;
    double *basis;      /* orthonormal, in the space of W r */
    double *directions; /* the preconditioner's answers to them */
    double *weight, *side;
    ncp_index *lone; /* room for the rows that hold nothing but their diagonal */
} ncp_gmres;

/* The caller checks the arena. */
void ncp_gmres_allocate(ncp_gmres *krylov, const ncp_linear_context *context, ncp_arena *arena);

typedef struct {
    const ncp_backend *backend;
    void *state;
    int most_steps;
    int steps; /* output */
} ncp_gmres_attempt;

/* Succeeds once the true residual meets the request or is down to round-off. Fails with NCP_SINGULAR as soon
 * as the steps allowed are unlikely to suffice, or with the preconditioner's status. */
ncp_status ncp_gmres_solve(const ncp_gmres *krylov, ncp_gmres_attempt *attempt,
                           const ncp_linear_request *request, const double *b, double *x);

#endif
