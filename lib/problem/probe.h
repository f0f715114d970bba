/* Moves some unknowns away from a point, and measures how the rows change: the common ground of finite
 * differences and the derivative checker. A probe watches some of the parts, and numbers their rows in one
 * sequence: H's, F's, then G's. */
#ifndef NCP_PROBLEM_PROBE_H
#define NCP_PROBLEM_PROBE_H

#include "problem/problem.h"

typedef struct {
    ncp_problem *problem;
    ncp_index first_row[4], first_entry[4]; /* by ncp_part, and then the totals */
    ncp_matrix by_column;                   /* the transposed pattern; its values are slopes */
    ncp_index *source;                      /* where each of its entries is among the parts' own */
    ncp_matrix colours;                     /* row c lists the columns of colour c, which share no row */

    const ncp_point *point;
    ncp_point moved;
    double *step;   /* of each unknown */
    double *change; /* of each row, in the latest move */
    double *terms;  /* of each row: |value| + sum of |slope x|. Its round-off is DBL_EPSILON times this */
} ncp_probe;

/* `watched` goes by ncp_part. False if there is no memory. */
bool ncp_probe_create(ncp_probe *probe, ncp_problem *problem, const bool watched[3], ncp_arena *arena);

/* Makes an evaluated point the one that the moves start from. */
void ncp_probe_begin(ncp_probe *probe, const ncp_point *point);

/* Whether unknown j stays within its bounds if it takes this step. */
bool ncp_probe_has_room(const ncp_probe *probe, ncp_index j, double step);

/* Moves the listed unknowns by their steps, and fills `change`. Each step becomes what rounding, and the
 * bounds under keep_bounds, have left of it. Fails with NCP_DOMAIN, NCP_STOPPED or NCP_TIME_LIMIT. */
ncp_status ncp_probe_move(ncp_probe *probe, const ncp_index *columns, ncp_index count);

/* Fills `terms` from the slopes. */
void ncp_probe_sum_terms(ncp_probe *probe);

/* Copies the slopes into the problem's Jacobians. */
void ncp_probe_write_jacobians(const ncp_probe *probe);

static inline ncp_part ncp_probe_part(const ncp_probe *probe, ncp_index row) {
    return row < probe->first_row[NCP_F] ? NCP_H : row < probe->first_row[NCP_G] ? NCP_F : NCP_G;
}

/* The problem's number for one of the probe's rows. */
static inline ncp_index ncp_probe_problem_row(const ncp_probe *probe, ncp_index row) {
    const ncp_part part = ncp_probe_part(probe, row);
    return ncp_first_row(probe->problem, part) + row - probe->first_row[part];
}

/* The row's value at the point. */
static inline double ncp_probe_value(const ncp_probe *probe, ncp_index row) {
    const double *values = ncp_probe_part(probe, row) == NCP_F ? probe->point->f : probe->point->g;
    return values[ncp_probe_problem_row(probe, row)];
}

/* The place in the problem's Jacobians of entry p of `by_column`. */
static inline double *ncp_probe_entry(const ncp_probe *probe, ncp_index p) {
    const ncp_part part = ncp_probe_part(probe, probe->by_column.column[p]);
    return ncp_part_entries(probe->problem, part) + (probe->source[p] - probe->first_entry[part]);
}

#endif
