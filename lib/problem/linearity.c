#include "problem/linearity.h"

#include "problem/evaluate.h"

#include <float.h>
#include <math.h>

enum {
    /* One repeat may be a step that changed next to nothing. */
    CONVINCING = 2,
    /* A piecewise linear problem repeats for a few steps at a time, so after a change it takes this many
       more. */
    PENALTY = 16,
    /* Every so many rows are tested, which costs a tenth of copying the entries. */
    STRIDE = 32,
    /* Below this many entries, evaluating them costs no more than the test. */
    LEAST_ENTRIES = 256
};
/* Of the terms at both points. It allows for constants that cancel in the callback. */
static const double ROUNDOFF = 100 * DBL_EPSILON;

void ncp_note_linearity(ncp_problem *problem, bool same) {
    problem->linearity.evidence = same ? problem->linearity.evidence + 1 : -PENALTY;
}

bool ncp_seems_affine(const ncp_problem *problem) {
    return ncp_is_affine(problem) || problem->linearity.evidence >= CONVINCING;
}

/* Whether y_to - y_from = J (x_to - x_from) in row i, to round-off. */
static bool predicts(const ncp_matrix *jacobian, ncp_index i, const double *x_from, double y_from,
                     const double *x_to, double y_to) {
    double error = y_to - y_from;
    double terms = fabs(y_to) + fabs(y_from);
    for (ncp_index k = jacobian->start[i]; k < jacobian->start[i + 1]; k++) {
        const ncp_index j = jacobian->column[k];
        error -= jacobian->value[k] * (x_to[j] - x_from[j]);
        terms += fabs(jacobian->value[k]) * (fabs(x_to[j]) + fabs(x_from[j]));
    }
    return fabs(error) <= ROUNDOFF * terms;
}

static bool predicts_row(const ncp_problem *problem, const ncp_point *from, const ncp_point *to,
                         ncp_index i) {
    return predicts(&problem->g_jacobian, i, from->x, from->g[i], to->x, to->g[i]) &&
           (ncp_is_box(problem) || predicts(&problem->f_jacobian, i, from->x, from->f[i], to->x, to->f[i]));
}

bool ncp_carry_jacobians(ncp_problem *problem, const ncp_point *from, const ncp_point *to) {
    ncp_linearity *linearity = &problem->linearity;
    if (linearity->evidence < CONVINCING || problem->jacobian_stamp != from->stamp ||
        ncp_is_affine(problem) || ncp_distributed(problem->context) ||
        ncp_matrix_entries(&problem->g_jacobian) < LEAST_ENTRIES ||
        !predicts_row(problem, from, to, ncp_worst_row(problem, to)))
        return false;
    linearity->first_sampled = (linearity->first_sampled + 1) % STRIDE;
    for (ptrdiff_t i = linearity->first_sampled; i < problem->size; i += STRIDE)
        if (!predicts_row(problem, from, to, (ncp_index)i))
            return false;
    problem->jacobian_stamp = linearity->carried_stamp = to->stamp;
    problem->repeats++;
    return true;
}

void ncp_distrust_carried_jacobians(ncp_problem *problem) {
    if (problem->jacobian_stamp == problem->linearity.carried_stamp)
        problem->jacobian_stamp = 0;
}
