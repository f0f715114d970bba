#include "petsc/snes/iterate.h"

#include <float.h>

static PetscErrorCode copy_to(Vec vector, const double *x, PetscInt count) {
    double *entries = NULL;
    PetscCall(VecGetArrayWrite(vector, &entries));
    PetscCall(PetscArraycpy(entries, x, count));
    return VecRestoreArrayWrite(vector, &entries);
}

PetscErrorCode ncp_snes_evaluate(SNES snes, const double *x) {
    ncp_snes *self = ncp_snes_of(snes);
    ncp_snes_progress *progress = &self->progress;
    progress->has_values = true;
    progress->has_jacobian = false;
    PetscCall(copy_to(progress->solution, x, self->solver->layout.own));
    PetscCall(SNESComputeFunction(snes, progress->solution, progress->function));
    progress->undefined =
        NCP_SNES_FUNCTION_DOMAIN_ERROR(snes) ? SNES_DIVERGED_FUNCTION_DOMAIN : SNES_CONVERGED_ITERATING;
    return 0;
}

/* Collective: whether the vector differs from x on any rank. */
static PetscErrorCode differs(SNES snes, Vec vector, const double *x, bool *different) {
    ncp_layout *layout = &ncp_snes_of(snes)->solver->layout;
    const double *entries = NULL;
    PetscBool same = PETSC_FALSE;
    PetscCall(VecGetArrayRead(vector, &entries));
    PetscCall(PetscArraycmp(entries, x, layout->own, &same));
    PetscCall(VecRestoreArrayRead(vector, &entries));
    *different = ncp_layout_any(layout, !same);
    return 0;
}

PetscErrorCode ncp_snes_go_to(SNES snes, const double *x) {
    const ncp_snes_progress *progress = &ncp_snes_of(snes)->progress;
    bool elsewhere = true;
    if (progress->has_values)
        PetscCall(differs(snes, progress->solution, x, &elsewhere));
    return elsewhere ? ncp_snes_evaluate(snes, x) : 0;
}

/* Over all ranks: three sums of squares, the rows in which F is not finite, and the residual's largest entry.
 */
enum { RESIDUAL, SOLUTION, STEP, NOT_FINITE, SUMS, LARGEST = SUMS, MEASURES };

/* Moves `iterate` to x and writes the step to `update`, with PETSc's sign. */
static void measure_rows(const ncp_petsc *solver, const double *restrict x, const double *restrict f,
                         double *restrict iterate, double *restrict update, double measure[MEASURES]) {
    const double *restrict lower = solver->bounds[0];
    const double *restrict upper = solver->bounds[1];
    const ptrdiff_t rows = solver->layout.own;
    double residual = 0;
    double solution = 0;
    double step = 0;
    double not_finite = 0;
    double largest = 0;
#pragma omp simd reduction(+ : residual, solution, step, not_finite) reduction(max : largest)
    for (ptrdiff_t i = 0; i < rows; i++) {
        const double above_lower = x[i] - lower[i];
        const double above_upper = x[i] - upper[i];
        const double value = f[i];
        const double at_least_upper = above_upper > value ? above_upper : value;
        const double median = fabs(above_lower < at_least_upper ? above_lower : at_least_upper);
        const double change = iterate[i] - x[i];
        update[i] = change;
        iterate[i] = x[i];
        residual += median * median;
        solution += x[i] * x[i];
        step += change * change;
        not_finite += fabs(value) <= DBL_MAX ? 0.0 : 1.0;
        largest = largest > median ? largest : median;
    }
    memcpy(measure, (double[MEASURES]){residual, solution, step, not_finite, largest},
           MEASURES * sizeof *measure);
}

static PetscErrorCode take_point(SNES snes, const double *x, double measure[MEASURES]) {
    ncp_snes *self = ncp_snes_of(snes);
    Vec update = NULL;
    const double *f = NULL;
    double *iterate = NULL;
    double *step = NULL;
    PetscCall(ncp_snes_go_to(snes, x));
    if (self->progress.iterates == 0)
        PetscCall(VecCopy(self->progress.solution, self->iterate));
    PetscCall(SNESGetSolutionUpdate(snes, &update));
    PetscCall(VecGetArrayRead(self->progress.function, &f));
    PetscCall(VecGetArray(self->iterate, &iterate));
    PetscCall(VecGetArrayWrite(update, &step));
    measure_rows(self->solver, x, f, iterate, step, measure);
    PetscCall(VecRestoreArrayWrite(update, &step));
    PetscCall(VecRestoreArray(self->iterate, &iterate));
    PetscCall(VecRestoreArrayRead(self->progress.function, &f));
    ncp_layout_reduce(measure, SUMS, 1, &self->solver->layout);
    snes->xnorm = sqrt(measure[SOLUTION]);
    snes->ynorm = sqrt(measure[STEP]);
    return SNESSetFunctionNorm(snes, measure[NOT_FINITE] > 0 ? INFINITY : sqrt(measure[RESIDUAL]));
}

PetscErrorCode ncp_snes_end_at(SNES snes, const double *x) {
    return take_point(snes, x, (double[MEASURES]){0});
}

static PetscErrorCode print_active_set(SNES snes, PetscInt iteration, const double *x, double norm) {
    ncp_petsc *solver = ncp_snes_of(snes)->solver;
    Vec function = ncp_snes_of(snes)->progress.function;
    PetscViewer viewer = NULL;
    PetscInt indent = 0;
    const double *f = NULL;
    double held[2] = {0};
    PetscCall(VecGetArrayRead(function, &f));
    for (PetscInt i = 0; i < solver->layout.own; i++)
        if (x[i] - solver->bounds[0][i] <= f[i])
            held[0]++;
        else if (x[i] - solver->bounds[1][i] >= f[i])
            held[1]++;
    PetscCall(VecRestoreArrayRead(function, &f));
    ncp_layout_reduce(held, 2, 0, &solver->layout);
    PetscCall(PetscObjectGetTabLevel((PetscObject)snes, &indent));
    PetscCall(PetscViewerASCIIGetStdout(PetscObjectComm((PetscObject)snes), &viewer));
    PetscCall(PetscViewerASCIIAddTab(viewer, indent));
    PetscCall(PetscViewerASCIIPrintf(
        viewer, "%3" PetscInt_FMT " SNES VI Function norm %g, at lower bounds %.0f, at upper bounds %.0f\n",
        iteration, norm, held[0], held[1]));
    return PetscViewerASCIISubtractTab(viewer, indent);
}

/* Calls the SNES's test, and holds back a success that needs the core's consent. */
static PetscErrorCode run_test(SNES snes, PetscInt iteration, double norm, SNESConvergedReason *reason) {
    ncp_snes_progress *progress = &ncp_snes_of(snes)->progress;
    PetscReal relative = 0;
    PetscCall(SNESGetTolerances(snes, NULL, &relative, NULL, NULL, NULL));
    PetscCall(snes->ops->converged(snes, iteration, snes->xnorm, snes->ynorm, norm, reason, snes->cnvP));
    /* The residual of a complementarity problem may grow a long way before it falls. */
    if (*reason == SNES_DIVERGED_DTOL && snes->ops->converged == SNESConvergedDefault)
        *reason = SNES_CONVERGED_ITERATING;
    /* A test that is content with a smaller fall than the SNES's tolerance has a rule of its own. */
    const bool fell = *reason == SNES_CONVERGED_FNORM_RELATIVE && norm <= relative * progress->first_norm;
    if (!progress->confirmed && (fell || *reason == SNES_CONVERGED_SNORM_RELATIVE)) {
        progress->pending_success = *reason;
        *reason = SNES_CONVERGED_ITERATING;
    }
    return 0;
}

static PetscErrorCode find_limit(SNES snes, PetscInt iteration, SNESConvergedReason *reason) {
    PetscInt most_iterations = 0;
    PetscInt most_evaluations = 0;
    PetscInt evaluations = 0;
    PetscCall(SNESGetTolerances(snes, NULL, NULL, NULL, &most_iterations, &most_evaluations));
    PetscCall(SNESGetNumberFunctionEvals(snes, &evaluations));
    if (iteration >= most_iterations || (double)iteration >= ncp_snes_of(snes)->options.most_iterations)
        *reason = SNES_DIVERGED_MAX_IT;
    else if (most_evaluations >= 0 && evaluations >= most_evaluations)
        *reason = SNES_DIVERGED_FUNCTION_COUNT;
    return 0;
}

/* Where the core may yet accept this iterate, a limit stays pending until it asks for another point. */
static PetscErrorCode decide(SNES snes, PetscInt iteration, double norm) {
    ncp_snes *self = ncp_snes_of(snes);
    ncp_snes_progress *progress = &self->progress;
    SNESConvergedReason reason = SNES_CONVERGED_ITERATING;
    progress->pending_success = SNES_CONVERGED_ITERATING;
    PetscCall(SNESGetConvergedReason(snes, &reason));
    if (!reason && !self->options.replace_test)
        PetscCall(run_test(snes, iteration, norm, &reason));
    if (!reason)
        PetscCall(find_limit(
            snes, iteration,
            progress->pending_success || self->options.replace_test ? &progress->pending_limit : &reason));
    PetscCall(SNESSetConvergedReason(snes, reason));
    return !reason && snes->ops->update ? snes->ops->update(snes, iteration) : 0;
}

PetscErrorCode ncp_snes_visit(SNES snes, const double *x) {
    ncp_snes *self = ncp_snes_of(snes);
    ncp_snes_progress *progress = &self->progress;
    ncp_krylov *krylov = &self->solver->krylov;
    double measure[MEASURES];
    bool is_new = true;
    if (progress->iterates > 0)
        PetscCall(differs(snes, self->iterate, x, &is_new));
    if (!is_new)
        return 0;
    PetscCall(take_point(snes, x, measure));
    if (measure[NOT_FINITE] > 0)
        return 0;
    const PetscInt iteration = progress->iterates++;
    const double norm = sqrt(measure[RESIDUAL]);
    progress->first_norm = iteration == 0 ? norm : progress->first_norm;
    progress->largest_entry = measure[LARGEST];
    PetscCall(SNESSetIterationNumber(snes, iteration));
    PetscCall(SNESLogConvergenceHistory(snes, norm, krylov->iterations));
    snes->linear_its += krylov->iterations;
    krylov->iterations = 0;
    if (self->options.vi_monitor)
        PetscCall(print_active_set(snes, iteration, x, norm));
    PetscCall(SNESMonitor(snes, iteration, norm));
    return decide(snes, iteration, norm);
}
