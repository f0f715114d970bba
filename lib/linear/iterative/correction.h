/* Improves the solution of a system by a Krylov method on its subsystem, and verifies the result. */
#ifndef NCP_LINEAR_CORRECTION_H
#define NCP_LINEAR_CORRECTION_H

#include "linear/iterative/krylov.h"
#include "linear/iterative/subsystem.h"
#include "linear/linear.h"

/* One solve of A x = b. */
typedef struct {
    const ncp_free_set *set;
    const ncp_subsystem *subsystem;
    ncp_krylov *krylov; /* holds the residual of x on the subsystem */
    const ncp_linear_request *request;
    const double *b;
    double *x;
    double initial, target; /* |W b|, and the norm of W (b - A x) that is enough */
    bool symmetric;         /* conjugate gradients apply */
    int steps;              /* of the latest ncp_correction_iterate() */
} ncp_correction;

/* Given the members up to `x`, and an x that is right except in the free unknowns, which are zero, finds the
 * residual and the target. False if their squares would leave the range of a double. */
bool ncp_correction_begin(ncp_correction *correction);

/* Runs the Krylov method with its present preconditioner. x never gets worse. Negative curvature is reported
 * only if the request wants a definite matrix. */
ncp_krylov_outcome ncp_correction_iterate(ncp_correction *correction, double most_steps);

#endif
