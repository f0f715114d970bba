#include "method/start.h"

#include "base/reduce.h"
#include "method/step.h"
#include "method/stopping/stopping.h"

#include <string.h>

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

/* Whether the trial point and its values are those of the previous solve's answer. */
static bool repeats(const ncp_run *run, const ncp_point *answer) {
    const size_t bytes = (size_t)run->problem->size * sizeof(double);
    return answer && answer->residual == run->trial->residual &&
           !ncp_global_any(run->context, memcmp(answer->x, run->trial->x, bytes) != 0 ||
                                             memcmp(answer->g, run->trial->g, bytes) != 0);
}

/* `answer` is the previous solve's, if that was certain, or NULL. */
static ncp_status try_start(ncp_run *run, double relative_tolerance, const ncp_point *answer) {
    ncp_problem *problem = run->problem;
    ncp_point *point = run->trial;
    NCP_TRY(ncp_evaluate(problem, point));
    run->start_residual = point->residual;
    run->target = ncp_max(run->context->settings.tolerance, relative_tolerance * point->residual);
    if (point->residual <= run->target && !ncp_is_within_bounds(problem, point->x)) {
        ncp_project(problem, point->x);
        NCP_TRY(ncp_evaluate(problem, point));
    }
    ncp_copy(run->start, point->x, problem->size);
    const bool is_small = point->residual <= run->target;
    ncp_verdict verdict = {.residual = NCP_UNSOLVED, .error = INFINITY};
    ncp_status status = NCP_OK;
    if (is_small && repeats(run, answer)) {
        verdict = ncp_judge_again(run, run->best_verdict.error);
    } else {
        /* A start is in the domain only if its Jacobians are, but no step may mean no need for them. */
        if (is_small ? point->residual > 0 : ncp_run_check_limits(run) == NCP_OK)
            status = ncp_evaluate_jacobians(problem, point);
        if (is_small && status == NCP_OK)
            verdict = ncp_judge_start(run);
        else if (is_small)
            verdict.residual = NCP_WITHIN_TOLERANCE;
    }
    ncp_run_jump(run, verdict);
    return status;
}

ncp_status ncp_start(ncp_run *run, const double *x) {
    const ncp_problem *problem = run->problem;
    const ncp_point *answer = run->solved && run->best_verdict.certain ? run->best : NULL;
    run->best = run->current = NULL;
    run->trial = run->points + (answer == run->points);
    run->scaling = &problem->scaling;
    run->doubts = 0;
    run->active.favours_free = run->context->settings.method != NCP_METHOD_NEWTON;
    run->active.after_full_step = run->overshot = run->stop_requested = run->solved =
        run->gauge.fields_are_fresh = false;
    ncp_copy(run->trial->x, x, problem->size);
    if (ncp_keeps_bounds(problem))
        ncp_project(problem, run->trial->x);
    ncp_status status = try_start(run, run->context->settings.relative_tolerance, answer);
    /* Beside a pole the residual is huge, so a share of it would be no tolerance at all. */
    for (size_t k = 0; status == NCP_DOMAIN && k < sizeof MARGINS / sizeof *MARGINS; k++) {
        move_inside(problem, x, MARGINS[k], run->trial->x);
        status = try_start(run, 0, NULL);
    }
    if (status == NCP_DOMAIN)
        return ncp_fail(run->context, status, "The problem is undefined at the start and near it. %s",
                        run->context->message);
    if (status == NCP_OK)
        ncp_run_report(run, 0);
    return status;
}
