#include "method/roundoff.h"

#include "base/reduce.h"

#include <float.h>

/* Storing x costs half an ulp of each term, and each operation of a callback adds as much. */
static const double ROUNDOFF = 8 * DBL_EPSILON;
/* A point on the floor may still round to a residual below the tolerance, so it gets a few tries. */
enum { VISITS = 3 };

static double shrink(double value, double by) {
    return value - ncp_clamp(value, -by, by);
}

/* Whether every row meets the tolerance once its values give up their round-off. */
static bool on_floor(const ncp_run *run, const ncp_point *point) {
    const ncp_problem *problem = run->problem;
    const ncp_scaling *scaling = &problem->scaling;
    const double *x = ncp_with_ghosts(problem, point->x);
    const double target = ncp_max(run->target, DBL_EPSILON * DBL_EPSILON * ncp_min(run->start_residual, 1));
    bool above = false;
    for (ncp_index i = 0; i < problem->size && !above; i++) {
        if (fabs(ncp_row_residual(problem, scaling, point, i)) <= target)
            continue;
        const double f_noise = ROUNDOFF * ncp_term_size(&problem->f_jacobian, i, x, point->f[i]);
        const double g_noise = ROUNDOFF * ncp_term_size(&problem->g_jacobian, i, x, point->g[i]);
        const double above_lower = scaling->f_weight[i] * shrink(point->f[i] - problem->lower[i], f_noise);
        const double above_upper = scaling->f_weight[i] * shrink(point->f[i] - problem->upper[i], f_noise);
        const double g = scaling->g_weight[i] * shrink(point->g[i], g_noise);
        above = !(fabs(ncp_min(above_lower, ncp_max(above_upper, g))) <= target);
    }
    return !ncp_global_any(run->context, above);
}

static bool has_grown(const ncp_run *run, double factor) {
    const ncp_problem *problem = run->problem;
    bool grown = false;
    for (ncp_index j = 0; j < problem->size; j++)
        grown = grown ||
                fabs(run->best->x[j]) > factor * ncp_max(fabs(run->start[j]), problem->scaling.typical[j]);
    return ncp_global_any(run->context, grown);
}

/* Iterates that run off to infinity raise the floor until it meets any residual. A floor counts only if the
 * residual fell a long way to it, or if x is still of the start's size. */
static bool ran_away(const ncp_run *run) {
    return run->best->residual > 1e-6 * run->start_residual && has_grown(run, 100);
}

bool ncp_floor_is_doubtful(const ncp_run *run) {
    return run->best->residual > 1e-6 && has_grown(run, 1e6);
}

ncp_status ncp_watch_roundoff(ncp_run *run, double best_before) {
    const double residual = run->current->residual;
    const bool hovers = residual > best_before / 2 && residual < 100 * best_before;
    if (!hovers || !on_floor(run, run->current) || ++run->visits_to_floor < VISITS ||
        !on_floor(run, run->best) || ran_away(run))
        return NCP_OK;
    return NCP_ROUNDOFF;
}
