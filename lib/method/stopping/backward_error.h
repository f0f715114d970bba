/* The residual in units that do not depend on the caller's: each value over the size of its own terms,
 *
 *     |g_i| / (|g_i| + sum of |g'_ij x_j|),
 *
 * which is the relative change in the row's data that would make x exact (Oettli and Prager). A row of a
 * field (fields.h) takes the size of the field's largest row. The distance of F to a bound is measured by the
 * change that closing it would cause in any row of g, relative to that row's size. */
#ifndef NCP_METHOD_STOPPING_BACKWARD_ERROR_H
#define NCP_METHOD_STOPPING_BACKWARD_ERROR_H

#include "method/stopping/fields.h"
#include "problem/problem.h"

typedef struct {
    ncp_scaling relative; /* weights of one over the rows' sizes, at the latest point that needed them */
    ncp_fields fields;
    ncp_index *largest_row; /* of each field, at that point */
    double *field_size;
    bool has_fields;
    bool fields_are_fresh; /* clear it for a new solve: a large error then makes the gauge look for them again
                            */
} ncp_error_gauge;

/* The caller checks the arena. */
void ncp_error_gauge_allocate(ncp_error_gauge *gauge, const ncp_problem *problem, ncp_arena *arena);

/* Writes gauge->relative for a point at or next to that of the Jacobians. */
void ncp_relative_scaling(ncp_error_gauge *gauge, const ncp_problem *problem, const ncp_point *point);

double ncp_largest_residual_in(const ncp_problem *problem, const ncp_scaling *scaling,
                               const ncp_point *point);

/* The largest residual in the point's relative scaling. It may stop at an upper bound that is at most
 * `enough`; otherwise it has written the scaling. */
double ncp_backward_error(ncp_error_gauge *gauge, const ncp_problem *problem, const ncp_point *point,
                          double enough);

#endif
