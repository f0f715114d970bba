#include "method/stopping/zeros.h"

#include "base/reduce.h"

/* An unknown that has shrunk to this share of its start may be on its way to zero. */
static const double SHRUNK = 1e-3;

/* Marks the unknowns that have shrunk and, once a further step has not ended the doubt, those whose term is
 * lost in some row. A trace on its way to a small root is not taken for zero before it has had that step. */
static void mark_vanishing(const ncp_run *run, double allowed, double *marks) {
    const ncp_matrix *g = &run->problem->g_jacobian;
    const double *x = run->trial->x;
    for (ncp_index j = 0; j < g->rows; j++)
        marks[j] = fabs(x[j]) <= SHRUNK * fabs(run->start[j]);
    for (ncp_index i = 0; run->doubts > 0 && i < g->rows; i++)
        for (ncp_index k = g->start[i]; k < g->start[i + 1] && g->column[k] < g->rows; k++)
            if (g->value[k] != 0 &&
                fabs(g->value[k] * x[g->column[k]]) * run->gauge.relative.g_weight[i] <= allowed)
                marks[g->column[k]] = 1;
}

bool ncp_zero_vanishing_unknowns(const ncp_run *run, double allowed, ncp_point *zeroed) {
    const ncp_problem *problem = run->problem;
    const ncp_matrix *g = &problem->g_jacobian;
    const ncp_point *point = run->trial;
    double *is_vanishing = zeroed->g;
    double *x = zeroed->x;
    mark_vanishing(run, allowed, is_vanishing);
    ncp_copy(x, point->x, problem->size);
    for (ncp_index i = 0; i < problem->size; i++) {
        if (fabs(ncp_row_residual(problem, &run->gauge.relative, point, i)) <= allowed)
            continue;
        for (ncp_index k = g->start[i]; k < g->start[i + 1] && g->column[k] < problem->size; k++)
            if (g->value[k] != 0 && is_vanishing[g->column[k]] != 0)
                x[g->column[k]] = 0;
        const ncp_side side = ncp_row_side(problem, &problem->scaling, point, i);
        if (ncp_is_box(problem) && side != NCP_BETWEEN)
            x[i] = side == NCP_AT_LOWER ? problem->lower[i] : problem->upper[i];
    }
    ncp_project(problem, x);
    bool changed = false;
    for (ncp_index j = 0; j < problem->size; j++)
        changed = changed || x[j] != point->x[j];
    return ncp_global_any(run->context, changed);
}
