/* Levenberg-Marquardt steps, which exist and lead downhill also where the Newton matrix is singular. */
#ifndef NCP_SYSTEM_DAMPED_H
#define NCP_SYSTEM_DAMPED_H

#include "system/newton_matrix.h"

typedef struct ncp_damped ncp_damped;

/* For a serial problem. NULL if there is no memory. */
ncp_damped *ncp_damped_create(const ncp_problem *problem);
void ncp_damped_destroy(ncp_damped *damped);

/* Takes the weighted rows, at the problem's present Jacobians, as a system M y = b for y = step / typical.
 * Unless `x` is NULL, an unknown stays put if it is at a bound and the merit falls outward. */
void ncp_damped_set_rows(ncp_damped *damped, const ncp_rows *rows, const ncp_scaling *scaling,
                         const double *x);

/* The step that minimises |M y - b|^2 + damping |y|^2, and the merit's slope along it. Fails with
 * NCP_SINGULAR or NCP_NO_MEMORY. */
ncp_status ncp_damped_step(ncp_damped *damped, double damping, double *step, double *slope);

#endif
