/* Krylov methods with short recurrences, for a preconditioner that also multiplies by the matrix. */
#ifndef NCP_LINEAR_KRYLOV_H
#define NCP_LINEAR_KRYLOV_H

#include "linear/iterative/level.h"

enum { NCP_KRYLOV_VECTORS = 5 };

typedef struct {
    const ncp_level *level;
    void (*precondition)(const ncp_level *level, const double *r, double *z, double *product);
    double *x, *r;  /* x starts at zero, with the residual r; the method updates both */
    double *weight; /* the diagonal of W */
    double *work[NCP_KRYLOV_VECTORS];
    double residual, target; /* |W r| in the 2-norm, and what it should become */
    double most_steps;
    int steps; /* uses of the preconditioner so far */
} ncp_krylov;

typedef enum {
    NCP_CONVERGED,
    NCP_TOO_SLOW, /* the steps allowed are unlikely to suffice, or the method broke down */
    NCP_NEGATIVE_CURVATURE,
    NCP_LOST_IN_ROUND_OFF /* x is so large that its residual means nothing */
} ncp_krylov_outcome;

/* Takes the vectors for this level. False if the arena has failed. */
bool ncp_krylov_allocate(ncp_krylov *krylov, const ncp_level *level, ncp_arena *arena);

/* Flexible conjugate gradients, for a symmetric matrix. */
ncp_krylov_outcome ncp_conjugate_gradients(ncp_krylov *krylov);

/* Van der Vorst's BiCGStab, preconditioned from the right. */
ncp_krylov_outcome ncp_bicgstab(ncp_krylov *krylov);

#endif
