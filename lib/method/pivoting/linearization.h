/* The linear problem that pivoting solves: find the step d with
 *
 *     lower <= f + F d <= upper  complementary to  g + G d. */
#ifndef NCP_METHOD_LINEARIZATION_H
#define NCP_METHOD_LINEARIZATION_H

#include "linear/matrix/matrix.h"

typedef struct {
    ncp_index size;
    const ncp_matrix *f_jacobian; /* NULL for the identity */
    const ncp_matrix *g_jacobian;
    const double *x; /* the point, whose size says how much round-off f and g have */
    const double *f, *g, *lower, *upper;
} ncp_linearization;

#endif
