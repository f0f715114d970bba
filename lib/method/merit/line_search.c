/* A projected, non-monotone line search, after De Luca, Facchinei and Kanzow. With Phi the penalised
 * Fischer-Burmeister equations and V their Jacobian, the merit |Phi|^2 / 2 must fall along the first of these
 * directions that allows it:
 *
 *     V d = -Phi                              Newton's
 *     (V + shift I) d = -Phi                  for a singular V
 *     (V' V + damping I) d = -V' Phi          Levenberg and Marquardt's, which tends to the gradient's */
#include "base/reduce.h"
#include "method/methods.h"
#include "method/stagnation.h"
#include "system/c_function.h"

#include <limits.h>

/* A step must improve on the worst of this many merits, so that a narrow valley does not force short steps.
 */
enum { MEMORY = 4 };
/* Of the linear solves. The test on the merit assumes the slope of an exact one. */
static const double ACCURACY = 1e-6;
/* A direction that is good only over a shorter share of its length makes way for the next. */
static const double SHORTEST = 1e-2;

/* Shift and damping are these shares of |Phi|, which keeps convergence fast at singular solutions. The
 * damping acts on V' V, so it starts as the square of the shift. */
static const double SHIFT = 1e-2;
static const double FIRST_DAMPING = 1e-4;
/* Less is lost in round-off. From there, so many hundredfold rises reach the gradient's direction. */
static const double LEAST_DAMPING = 1e-14;
static const int DAMPING_TRIES = 8;

/* Idle steps before it gives up, most likely at a local minimum of the merit. */
static const double PATIENCE = 7;

typedef struct {
    ncp_run *run;
    const ncp_c_function *phi;
    ncp_perturbation perturbation;
    double merit, reference, trial_merit;
    double length, damping;
} descent;

static double merit_at(const descent *it, const ncp_point *point) {
    return ncp_rows_reformulate(NULL, it->run->problem, it->run->scaling, point, it->phi, &it->perturbation);
}

static void write_rows(const descent *it, double shift) {
    ncp_run *run = it->run;
    ncp_perturbation shifted = it->perturbation;
    shifted.shift = shift;
    (void)ncp_rows_reformulate(&run->rows, run->problem, run->scaling, run->current, it->phi, &shifted);
}

static double norm_below_one(const descent *it) {
    return ncp_min(1, sqrt(2 * it->merit));
}

/* An equal merit means that the projection has undone the step. */
static bool improves(const descent *it, double slope) {
    return it->run->trial->residual <= it->run->target ||
           (it->trial_merit <= it->reference + NCP_ARMIJO * it->length * slope &&
            it->trial_merit != it->merit);
}

static ncp_status backtrack(descent *it, double slope) {
    ncp_run *run = it->run;
    for (int halvings = 0; (it->length = ldexp(1, -halvings)) >= SHORTEST; halvings++) {
        ncp_status status = ncp_run_try(run, it->length, true);
        if (status == NCP_OK) {
            it->trial_merit = merit_at(it, run->trial);
            if (!improves(it, slope))
                continue;
            status = ncp_run_linearize_trial(run);
        }
        if (status != NCP_DOMAIN)
            return status;
    }
    return NCP_STALLED;
}

static ncp_status search_newton(descent *it, double shift) {
    NCP_TRY(ncp_run_linearize(it->run));
    write_rows(it, shift);
    NCP_TRY(
        ncp_run_solve_rows(it->run, (ncp_step_request){.tolerance = ACCURACY,
                                                       .shifted = shift + it->perturbation.strength > 0}));
    return backtrack(it, -2 * it->merit);
}

static ncp_status search_damped(descent *it) {
    ncp_run *run = it->run;
    NCP_TRY(ncp_run_linearize(run));
    if (!run->damped)
        run->damped = ncp_damped_create(run->problem);
    if (!run->damped)
        return ncp_fail(run->context, NCP_NO_MEMORY, "There is no memory for a least-squares step.");
    write_rows(it, 0);
    ncp_damped_set_rows(run->damped, &run->rows, run->scaling,
                        ncp_is_box(run->problem) ? run->current->x : NULL);
    ncp_status status = NCP_STALLED;
    for (int k = 0; k < DAMPING_TRIES && ncp_gave_up(status); k++) {
        double slope = 0;
        status = ncp_damped_step(run->damped, it->damping * norm_below_one(it), run->step, &slope);
        if (status == NCP_OK)
            status = slope < -1e-12 * it->merit ? backtrack(it, slope) : NCP_STALLED;
        /* Much more damping after a failure, a little more after a short step, less after a full one. */
        const double change = it->length == 1 ? 0.1 : 3;
        it->damping = ncp_max(it->damping * (status == NCP_OK ? change : 100), LEAST_DAMPING);
    }
    return status;
}

static ncp_status take_step(descent *it) {
    ncp_status status = search_newton(it, 0);
    if (ncp_gave_up(status))
        status = search_newton(it, SHIFT * norm_below_one(it));
    if (ncp_gave_up(status) && !ncp_distributed(it->run->context))
        status = search_damped(it);
    NCP_TRY(status);
    it->merit = it->trial_merit;
    return ncp_run_accept(it->run, it->length);
}

ncp_status ncp_descend(ncp_run *run, const ncp_perturbation *perturbation, double fall, int most_steps) {
    descent it = {.run = run,
                  .phi = ncp_run_c_function(run, NCP_C_PENALIZED),
                  .perturbation = *perturbation,
                  .damping = FIRST_DAMPING};
    it.merit = merit_at(&it, run->current);
    const double goal = fall * it.merit;
    double recent[MEMORY] = {0};
    ncp_stagnation stagnation = {.record = it.merit};
    for (int steps = 0; !ncp_run_solved(run) && !(it.merit < goal); steps++) {
        if (steps >= most_steps || stagnation.idle >= PATIENCE || !isfinite(it.merit))
            return NCP_STALLED;
        recent[steps % MEMORY] = it.merit;
        it.reference = 0;
        for (int k = 0; k < MEMORY; k++)
            it.reference = ncp_max(it.reference, recent[k]);
        NCP_TRY(take_step(&it));
        ncp_stagnation_add(&stagnation, it.merit, 1);
    }
    return NCP_OK;
}

ncp_status ncp_line_search(ncp_run *run) {
    return ncp_descend(run, &(ncp_perturbation){0}, 0, INT_MAX);
}
