/* Lemke's method on a linear problem with any bounds, equations and F. */
#ifndef NCP_METHOD_LEMKE_PATH_H
#define NCP_METHOD_LEMKE_PATH_H

#include "method/pivoting/basis.h"

typedef struct {
    uint64_t seed;   /* of the covers and of the later starts */
    double deadline; /* on the clock of ncp_now(), or 0 for none */
} ncp_lemke_settings;

/* `basis` is the workspace. Writes a solution to `step`, or returns false if no path from a few starts
 * reaches one within a number of pivots that depends on the size alone. */
bool ncp_lemke_solve(ncp_basis *basis, const ncp_linearization *problem, ncp_lemke_settings settings,
                     double *step);

#endif
