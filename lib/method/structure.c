#include "method/structure.h"

#include "base/reduce.h"
#include "problem/linearity.h"

#include <math.h>

/* A sample of this many rows shows whether a large Jacobian is symmetric. A wrong guess costs only time. */
enum { SAMPLED_ROWS = 1000 };

/* As shares of a row's largest entry. A callback may take differences of its own. Ours can lose all but a
 * digit or two where a law saturates, so that its slope is small beside its value. */
static const double ASYMMETRY = 1e-5;
static const double ASYMMETRY_OF_DIFFERENCES = 0.03;

static bool is_fixed(const ncp_problem *problem, ncp_index i) {
    return problem->lower[i] == problem->upper[i];
}

/* Whether entry k couples row i to another unknown of this process that can move. */
static bool is_coupling(const ncp_problem *problem, ncp_index i, ncp_index k) {
    const ncp_index j = problem->g_jacobian.column[k];
    return j != i && j < problem->size && !is_fixed(problem, j);
}

static double mirror_entry(const ncp_matrix *matrix, ncp_index i, ncp_index k) {
    return ncp_matrix_entry(matrix, matrix->column[k], i);
}

static bool is_symmetric_row(const ncp_problem *problem, ncp_index i, double tolerance) {
    const ncp_matrix *g = &problem->g_jacobian;
    double norm = 0;
    double difference = 0;
    for (ncp_index k = g->start[i]; k < g->start[i + 1]; k++) {
        norm = ncp_max(norm, fabs(g->value[k]));
        if (is_coupling(problem, i, k))
            difference = ncp_max(difference, fabs(g->value[k] - mirror_entry(g, i, k)));
    }
    return difference <= tolerance * norm;
}

bool ncp_is_symmetric(const ncp_problem *problem) {
    const double tolerance = problem->differences ? ASYMMETRY_OF_DIFFERENCES : ASYMMETRY;
    const ncp_index stride = 1 + problem->size / SAMPLED_ROWS;
    bool symmetric = ncp_is_box(problem);
    /* One row from each stretch, at an uneven place, so that the sample misses no component of a cell. */
    for (ncp_index first = 0; symmetric && first < problem->size; first += stride) {
        const ncp_index i = first + (ncp_index)(stride * ncp_scramble((uint64_t)first));
        symmetric = i >= problem->size || is_fixed(problem, i) || is_symmetric_row(problem, i, tolerance);
    }
    return !ncp_global_any(problem->context, !symmetric);
}

/* Whether row i is a constraint whose multiplier acts back with the opposite sign. */
static bool is_skew_row(const ncp_problem *problem, ncp_index i) {
    const ncp_matrix *g = &problem->g_jacobian;
    for (ncp_index k = g->start[i]; k < g->start[i + 1]; k++)
        if (is_coupling(problem, i, k) && g->value[k] != 0 &&
            (g->value[k] > 0) == (mirror_entry(g, i, k) > 0) && mirror_entry(g, i, k) != 0)
            return false;
    return true;
}

ncp_problem_structure ncp_read_structure(const ncp_problem *problem) {
    enum { BOUNDED, UNBOUNDED, ZERO, NEGATIVE, UNCONFINED, NOT_SKEW, KINDS };
    double found[KINDS] = {0}; /* rows of each kind */
    const bool box = ncp_is_box(problem);
    for (ncp_index i = 0; i < problem->size; i++) {
        if (is_fixed(problem, i))
            continue;
        const int bounds = isfinite(problem->lower[i]) + isfinite(problem->upper[i]);
        const double diagonal = box ? ncp_matrix_entry(&problem->g_jacobian, i, i) : 0;
        found[BOUNDED] += bounds > 0;
        found[UNBOUNDED] += bounds == 0;
        found[ZERO] += diagonal == 0;
        found[NEGATIVE] += diagonal < 0;
        found[UNCONFINED] += diagonal <= 0 && bounds < 2;
        found[NOT_SKEW] += box && diagonal == 0 && found[NOT_SKEW] == 0 && !is_skew_row(problem, i);
    }
    ncp_reduce(problem->context, found, KINDS, 0);
    return (ncp_problem_structure){.known = true,
                                   .has_bounds = found[BOUNDED] > 0,
                                   .mostly_bounded = found[BOUNDED] > found[UNBOUNDED],
                                   .positive_diagonal = box && found[ZERO] + found[NEGATIVE] == 0,
                                   .symmetric = found[UNCONFINED] == 0 && ncp_is_symmetric(problem),
                                   .saddle_point =
                                       box && found[ZERO] > 0 && found[NEGATIVE] + found[NOT_SKEW] == 0};
}

bool ncp_seems_linear(const ncp_problem *problem) {
    return !ncp_global_any(problem->context, !ncp_seems_affine(problem));
}
