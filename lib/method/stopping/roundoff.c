#include "method/stopping/roundoff.h"

#include "base/reduce.h"

/* A residual that has fallen by this factor, in any units, has been solved for and not merely outgrown. */
static const double LONG_FALL = 1e-6;
/* Unknowns that have grown by less than this are of the size that the caller expected. */
static const double MODEST_GROWTH = 100;

static double residual_of(const ncp_run *run, const ncp_point *point, ncp_index i) {
    return fabs(ncp_row_residual(run->problem, &run->problem->scaling, point, i));
}

/* A quick look at one of the worst rows. Its field may be larger than it is, so half its digits will do. */
static bool may_be_within_roundoff(const ncp_run *run, const ncp_point *point, double negligible) {
    const ncp_problem *problem = run->problem;
    const double *x = ncp_with_ghosts(problem, point->x);
    ncp_index i = 0;
    while (i < problem->size && residual_of(run, point, i) < point->residual)
        i++;
    bool too_large = false;
    if (i < problem->size && point->residual > negligible) {
        const double share = sqrt(DBL_EPSILON);
        const double g = point->g[i];
        const double gap = point->f[i] - (g > 0 ? problem->lower[i] : problem->upper[i]);
        too_large = fabs(g) > share * ncp_term_size(&problem->g_jacobian, i, x, g) &&
                    fabs(gap) > share * ncp_term_size(&problem->f_jacobian, i, x, point->f[i]);
    }
    return !ncp_global_any(run->context, too_large);
}

bool ncp_is_within_roundoff(ncp_run *run, const ncp_point *point) {
    const ncp_problem *problem = run->problem;
    /* With a tolerance of 0, a row whose terms all vanish at the solution would be refined for ever. */
    const double negligible =
        ncp_max(run->target, DBL_EPSILON * DBL_EPSILON * ncp_min(run->start_residual, 1));
    if (!may_be_within_roundoff(run, point, negligible))
        return false;
    ncp_relative_scaling(&run->gauge, problem, point);
    bool above = false;
    for (ncp_index i = 0; i < problem->size && !above; i++)
        above = residual_of(run, point, i) > negligible &&
                fabs(ncp_row_residual(problem, &run->gauge.relative, point, i)) > NCP_ROUNDOFF_SHARE;
    return !ncp_global_any(run->context, above);
}

static bool has_grown(const ncp_run *run) {
    const ncp_problem *problem = run->problem;
    bool grown = false;
    for (ncp_index j = 0; j < problem->size; j++)
        grown = grown || fabs(run->trial->x[j]) / MODEST_GROWTH >
                             ncp_max(fabs(run->start[j]), problem->scaling.typical[j]);
    return ncp_global_any(run->context, grown);
}

/* Rows in other units may hide the fall from the caller's residual. So compare row by row: some row must have
 * fallen far, and none that misses the tolerance may be about where it began. */
static bool has_fallen_by_rows(const ncp_run *run, const ncp_point *start) {
    const ncp_problem *problem = run->problem;
    double found[2] = {0}; /* a row of either kind */
    for (ncp_index i = 0; i < problem->size; i++) {
        const double relative = fabs(ncp_row_residual(problem, &run->gauge.relative, start, i));
        const double before = residual_of(run, start, i);
        const double now = residual_of(run, run->trial, i);
        found[0] += LONG_FALL * relative > NCP_ROUNDOFF_SHARE;
        found[1] += now > run->target && now > before / MODEST_GROWTH && before > now / MODEST_GROWTH;
    }
    ncp_reduce(run->context, found, 2, 0);
    return found[0] > 0 && found[1] == 0;
}

ncp_status ncp_check_runaway(ncp_run *run, bool *ran_away) {
    ncp_problem *problem = run->problem;
    *ran_away = run->trial->residual > LONG_FALL * run->start_residual && has_grown(run);
    if (!*ran_away)
        return NCP_OK;
    ncp_copy(run->spare.x, run->start, problem->size);
    const ncp_status status = ncp_evaluate(problem, &run->spare);
    *ran_away = status != NCP_OK || !has_fallen_by_rows(run, &run->spare);
    return status == NCP_DOMAIN ? NCP_OK : status;
}
