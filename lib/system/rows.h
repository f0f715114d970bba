/* The rows of a Newton system, as a method chooses them. Row i is
 *
 *     weight (g' + ratio f') step = weight rhs,   or   weight f' step = weight rhs   if ratio is NCP_F_ROW.
 *
 * With the weight kept apart, the matrix stays symmetric where g' is, and a row is unchanged while its ratio
 * is. */
#ifndef NCP_SYSTEM_ROWS_H
#define NCP_SYSTEM_ROWS_H

#include "problem/problem.h"

#include <math.h>

#define NCP_F_ROW INFINITY
/* Past this ratio g' is far below the round-off of f', and its products could overflow. */
#define NCP_LARGEST_RATIO 1e60

typedef struct {
    double *ratio, *rhs, *weight;
} ncp_rows;

bool ncp_rows_allocate(ncp_rows *rows, const ncp_problem *problem, ncp_arena *arena);

/* Row i of Newton-min, for the given side. */
static inline void ncp_rows_set_side(const ncp_rows *rows, const ncp_problem *problem,
                                     const ncp_scaling *scaling, const ncp_point *point, ncp_index i,
                                     ncp_side side) {
    if (side == NCP_BETWEEN) {
        rows->ratio[i] = 0;
        rows->rhs[i] = -point->g[i];
        rows->weight[i] = scaling->g_weight[i];
    } else {
        rows->ratio[i] = NCP_F_ROW;
        rows->rhs[i] = (side == NCP_AT_LOWER ? problem->lower[i] : problem->upper[i]) - point->f[i];
        rows->weight[i] = scaling->f_weight[i];
    }
}

typedef struct {
    signed char *side;       /* an ncp_side for each row */
    double changes;          /* how many the latest selection changed, on all processes */
    double changed_residual; /* the largest among those */
    bool favours_free;       /* departs from min for some pairs, by the Jacobians at the point */
    bool after_full_step;    /* of the rows of the latest selection; the next one clears it */
} ncp_active_set;

/* The rows of Newton-min: updates the active set, and takes for each pair the row of its side. */
void ncp_rows_select(ncp_rows *rows, ncp_active_set *active, const ncp_problem *problem,
                     const ncp_scaling *scaling, const ncp_point *point);

/* The lower bound of row i for a `sign` of 1, and the upper for -1; or an infinite one if it lies far beyond
 * both f and f's scale. Such a bound, often a stand-in for none, would swamp a merit function or a barrier
 * although no step comes near it. */
static inline double ncp_bound_in_reach(const ncp_problem *problem, const ncp_scaling *scaling,
                                        const ncp_point *point, ncp_index i, int sign) {
    const double far = 1e3; /* the automatic scaling is rarely off by more */
    const double bound = sign > 0 ? problem->lower[i] : problem->upper[i];
    const double size = ncp_max(fabs(point->f[i]), 1 / scaling->f_weight[i]);
    return -sign * bound / far > size ? -sign * (double)INFINITY : bound;
}

/* Whether adding a multiple of f to row i makes sense. An equation's f is the unknown of its own number,
 * which may lie anywhere in the caller's grid, and would then fill the factors. It counts as the equation's
 * own if it occurs in it or in the row of one of its unknowns, as a multiplier does, or if the equation is
 * empty. */
bool ncp_is_shiftable(const ncp_problem *problem, ncp_index i);

/* In scaled units and in the shiftable rows, g becomes g + strength (f - centre), and its derivative gets
 * shift f' more. */
typedef struct {
    double strength, shift;
    const double *centre;
} ncp_perturbation;

/* The rows for any C-function; `rows` and `perturbation` may be NULL. Returns the merit: half the squared
 * 2-norm of the reformulated equations. */
double ncp_rows_reformulate(ncp_rows *rows, const ncp_problem *problem, const ncp_scaling *scaling,
                            const ncp_point *point, const ncp_c_function *phi,
                            const ncp_perturbation *perturbation);

#endif
