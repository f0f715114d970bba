#include "method/start.h"

/* How far each attempt moves from the bounds, as a share of an unknown's size. */
static const double MARGINS[] = {0, 1e-8, 1e-4, 1e-2, 0.5};

/* Unknowns inside their bounds move too, by uneven amounts: 1 / x and 1 / (x - y) are undefined without any
 * bound. */
static void move_inside(const ncp_problem *problem, const double *x, double margin, double *moved) {
    for (ncp_index j = 0; j < problem->size; j++) {
        const double lower = ncp_is_box(problem) ? problem->lower[j] : -INFINITY;
        const double upper = ncp_is_box(problem) ? problem->upper[j] : INFINITY;
        const double inside = ncp_clamp(x[j], lower, upper);
        const double size = ncp_min(ncp_max(fabs(inside), problem->scaling.typical[j]), (upper - lower) / 2);
        const double distance = margin * size * (1 + ncp_scramble((uint64_t)j));
        moved[j] =
            ncp_clamp(upper - inside < inside - lower ? inside - distance : inside + distance, lower, upper);
    }
}

/* A start needs Jacobians too, unless it is the solution. */
static ncp_status try_start(ncp_run *run, double relative_tolerance) {
    const ncp_settings *settings = &run->context->settings;
    NCP_TRY(ncp_evaluate(run->problem, run->trial));
    run->start_residual = run->trial->residual;
    run->target = ncp_max(settings->tolerance, relative_tolerance * run->start_residual);
    ncp_copy(run->start, run->trial->x, run->problem->size);
    const ncp_status status = settings->max_iterations == 0 ? NCP_OK : ncp_run_check_trial(run);
    ncp_run_jump(run);
    return status;
}

ncp_status ncp_start(ncp_run *run, const double *x) {
    const ncp_problem *problem = run->problem;
    run->best = run->current = NULL;
    run->trial = run->points;
    run->scaling = &problem->scaling;
    run->visits_to_floor = 0;
    run->active.after_full_step = false;
    run->stop_requested = false;
    ncp_copy(run->trial->x, x, problem->size);
    if (ncp_keeps_bounds(problem))
        ncp_project(problem, run->trial->x);
    ncp_status status = try_start(run, run->context->settings.relative_tolerance);
    /* Beside a pole the residual is huge, so a share of it would be no tolerance at all. */
    for (size_t k = 0; status == NCP_DOMAIN && k < sizeof MARGINS / sizeof *MARGINS; k++) {
        move_inside(problem, x, MARGINS[k], run->trial->x);
        status = try_start(run, 0);
    }
    if (status == NCP_DOMAIN)
        return ncp_fail(run->context, status, "The problem is undefined at the start and near it. %s",
                        run->context->message);
    if (status == NCP_OK)
        ncp_run_report(run, 0);
    return status;
}
