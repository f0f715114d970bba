/* What a SNES's monitors and convergence test see. Its function norm is the 2-norm of
 * median(x - lower, x - upper, F), which is zero at solutions only. */
#include "snes.h"

/* Neither a short step nor a large residual on the way says how a complementarity solve will end. */
PetscErrorCode ncp_snes_converged(SNES snes, PetscInt iteration, PetscReal x_norm, PetscReal step_norm,
                                  PetscReal norm, SNESConvergedReason *reason, void *context) {
    (void)x_norm, (void)step_norm, (void)context;
    *reason = SNES_CONVERGED_ITERATING;
    if (iteration == 0)
        snes->ttol = norm * snes->rtol;
    if (norm < snes->abstol && (iteration > 0 || !snes->forceiteration))
        *reason = SNES_CONVERGED_FNORM_ABS;
    else if (iteration > 0 && norm <= snes->ttol)
        *reason = SNES_CONVERGED_FNORM_RELATIVE;
    return 0;
}

enum { RESIDUAL, SOLUTION, STEP, AT_LOWER, AT_UPPER, SUMS };

/* work[0] holds the previous iterate. */
static PetscErrorCode take_point(SNES snes, const double *x, double sums[SUMS]) {
    ncp_petsc *solver = ((ncp_snes *)snes->data)->solver;
    enum { CURRENT, FUNCTION, PREVIOUS, UPDATE, VECTORS };
    const Vec vectors[VECTORS] = {snes->vec_sol, snes->vec_func, snes->work[0], snes->vec_sol_update};
    double *entries[VECTORS];
    for (int k = 0; k < VECTORS; k++)
        PetscCall(VecGetArray(vectors[k], &entries[k]));
    (void)ncp_get_values(solver->core, NCP_G, entries[FUNCTION]);
    for (PetscInt i = 0; i < solver->layout.own; i++) {
        const double f = entries[FUNCTION][i];
        const double above_lower = x[i] - solver->bounds[0][i];
        const double above_upper = x[i] - solver->bounds[1][i];
        entries[UPDATE][i] = entries[PREVIOUS][i] - x[i];
        entries[CURRENT][i] = entries[PREVIOUS][i] = x[i];
        sums[RESIDUAL] += PetscSqr(PetscMin(above_lower, PetscMax(above_upper, f)));
        sums[SOLUTION] += PetscSqr(x[i]);
        sums[STEP] += PetscSqr(entries[UPDATE][i]);
        sums[AT_LOWER] += above_lower <= f;
        sums[AT_UPPER] += above_lower > f && above_upper >= f;
    }
    for (int k = 0; k < VECTORS; k++)
        PetscCall(VecRestoreArray(vectors[k], &entries[k]));
    ncp_layout_reduce(sums, SUMS, 0, &solver->layout);
    snes->norm = sqrt(sums[RESIDUAL]);
    snes->xnorm = sqrt(sums[SOLUTION]);
    snes->ynorm = sqrt(sums[STEP]);
    return 0;
}

PetscErrorCode ncp_snes_show_point(SNES snes, const double *x) {
    return take_point(snes, x, (double[SUMS]){0});
}

static PetscErrorCode print_active_set(SNES snes, const double sums[SUMS]) {
    PetscViewer viewer = NULL;
    PetscCall(PetscViewerASCIIGetStdout(PetscObjectComm((PetscObject)snes), &viewer));
    PetscCall(PetscViewerASCIIAddTab(viewer, ((PetscObject)snes)->tablevel));
    PetscCall(PetscViewerASCIIPrintf(
        viewer, "%3" PetscInt_FMT " SNES VI Function norm %g, at lower bounds %.0f, at upper bounds %.0f\n",
        snes->iter, snes->norm, sums[AT_LOWER], sums[AT_UPPER]));
    return PetscViewerASCIISubtractTab(viewer, ((PetscObject)snes)->tablevel);
}

/* One of libncp's own tolerances takes the place of the SNES's test. */
static PetscErrorCode decide(SNES snes, const ncp_progress *progress) {
    const ncp_snes *self = snes->data;
    /* A test of the step must not take a shortened one for convergence. */
    const PetscReal full_step = snes->ynorm / (progress->step > 0 ? progress->step : 1);
    if (!ncp_snes_has_own_test(self))
        PetscCall(snes->ops->converged(snes, snes->iter, snes->xnorm, full_step, snes->norm, &snes->reason,
                                       snes->cnvP));
    /* The core counts each of its runs from 0. */
    const char *limit = ncp_snes_option(self, "max_iterations");
    if (!snes->reason && (snes->iter >= snes->max_its || (limit && snes->iter >= strtod(limit, NULL))))
        snes->reason = SNES_DIVERGED_MAX_IT;
    if (!snes->reason && snes->max_funcs >= 0 && snes->nfuncs >= snes->max_funcs)
        snes->reason = SNES_DIVERGED_FUNCTION_COUNT;
    return !snes->reason && snes->ops->update ? snes->ops->update(snes, snes->iter) : 0;
}

PetscErrorCode ncp_snes_report(SNES snes, const ncp_progress *progress) {
    ncp_snes *self = snes->data;
    double sums[SUMS] = {0};
    if (progress->iteration == 0 && !self->starts_anew)
        return 0;
    snes->iter += self->has_reported ? 1 : 0;
    self->has_reported = PETSC_TRUE;
    self->starts_anew = PETSC_FALSE;
    PetscCall(take_point(snes, progress->x, sums));
    PetscCall(SNESLogConvergenceHistory(snes, snes->norm, self->solver->krylov.iterations));
    snes->linear_its += self->solver->krylov.iterations;
    self->solver->krylov.iterations = 0;
    if (self->vi_monitor)
        PetscCall(print_active_set(snes, sums));
    PetscCall(SNESMonitor(snes, snes->iter, snes->norm));
    return decide(snes, progress);
}
