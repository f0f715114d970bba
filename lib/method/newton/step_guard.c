#include "method/newton/step_guard.h"

#include "base/reduce.h"

/* The factor c. A fifth power then grows less than fourfold in a step. */
static const double REACH = 0.3;
/* A step that leaves this share of the residual shows Newton's own convergence, which cuts would spoil. */
static const double FAST_FALL = 0.2;

/* Until one step leaves this share, the iteration is healthy and needs no guard. */
static const double SLOW_FALL = 0.85;

static double largest_unknown(const ncp_run *run) {
    double largest = 0;
    for (ncp_index j = 0; j < run->problem->size; j++)
        largest = ncp_max(largest, fabs(run->current->x[j]) / run->scaling->typical[j]);
    return ncp_global_max(run->context, largest);
}

static bool cut_steps(ncp_run *run) {
    const ncp_problem *problem = run->problem;
    const double reach = REACH * largest_unknown(run);
    bool cut = false;
    for (ncp_index j = 0; j < problem->size; j++) {
        const double x = run->current->x[j];
        const double moved = x - run->saved[j];
        const double end = x + run->step[j];
        const double step =
            (ncp_is_box(problem) ? ncp_clamp(end, problem->lower[j], problem->upper[j]) : end) - x;
        const double limit = reach * run->scaling->typical[j];
        const bool undoes = moved != 0 && signbit(step) != signbit(moved) && fabs(step) > fabs(moved) / 2;
        if (undoes || (limit > 0 && fabs(step) > limit)) {
            run->step[j] = undoes ? -moved / 2 : copysign(limit, step);
            cut = true;
        }
    }
    return ncp_global_any(run->context, cut);
}

bool ncp_guard_step(ncp_step_guard *guard, ncp_run *run) {
    const bool knows_move = guard->has_previous_point;
    guard->has_previous_point = !ncp_seems_linear(run->problem);
    if (!guard->has_previous_point)
        return false;
    guard->is_engaged = guard->is_engaged || (run->previous_residual > 0 &&
                                              run->current->residual > SLOW_FALL * run->previous_residual);
    const bool converges =
        run->current == run->best && run->current->residual < FAST_FALL * run->previous_residual;
    const bool cut = knows_move && guard->is_engaged && !converges && run->verdict.residual == NCP_UNSOLVED &&
                     cut_steps(run);
    ncp_copy(run->saved, run->current->x, run->problem->size);
    return cut;
}
