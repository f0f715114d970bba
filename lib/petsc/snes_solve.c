/* SNESSolve(): runs the core on the SNES's callbacks until the SNES has a reason to end. */
#include "snes.h"

static int stop_on(SNES snes, PetscErrorCode error, int otherwise) {
    ncp_snes *self = snes->data;
    if (!self->error)
        self->error = error;
    return error ? -1 : otherwise;
}

/* Differenced Jacobians read F from the SNES, so every point is evaluated in the SNES's own vectors. */
static PetscErrorCode compute_function(SNES snes, const double *x, double *out, bool *undefined) {
    ncp_snes *self = snes->data;
    const PetscInt own = self->solver->layout.own;
    double *point = NULL;
    const double *values = NULL;
    PetscCall(VecGetArrayWrite(snes->vec_sol, &point));
    PetscCall(PetscArraycpy(point, x, own));
    PetscCall(VecRestoreArrayWrite(snes->vec_sol, &point));
    PetscCall(SNESComputeFunction(snes, snes->vec_sol, snes->vec_func));
    *undefined = snes->domainerror;
    self->undefined = *undefined ? SNES_DIVERGED_FUNCTION_DOMAIN : SNES_CONVERGED_ITERATING;
    snes->domainerror = PETSC_FALSE;
    PetscCall(VecGetArrayRead(snes->vec_func, &values));
    PetscCall(PetscArraycpy(out, values, own));
    return VecRestoreArrayRead(snes->vec_func, &values);
}

/* The core heeds the monitor before its next step only, and may first move to another method's start. That
 * must not replace the iterate on which the SNES has ended. */
static int evaluate(const double *x, double *out, void *user) {
    SNES snes = user;
    bool undefined = false;
    if (snes->reason != SNES_CONVERGED_ITERATING)
        return -1;
    const PetscErrorCode error = compute_function(snes, x, out, &undefined);
    return stop_on(snes, error, undefined);
}

static int differentiate(const double *x, double *out, void *user) {
    SNES snes = user;
    ncp_snes *self = snes->data;
    (void)x;
    PetscErrorCode error = SNESComputeJacobian(snes, snes->vec_sol, snes->jacobian, snes->jacobian_pre);
    const bool undefined = snes->jacobiandomainerror;
    snes->jacobiandomainerror = PETSC_FALSE;
    if (undefined)
        self->undefined = SNES_DIVERGED_JACOBIAN_DOMAIN;
    if (!error)
        error = ncp_snes_read_jacobian(snes, &self->pattern, out, &self->outgrown);
    return stop_on(snes, error, self->outgrown ? -1 : undefined);
}

static int watch(const ncp_progress *progress, void *user) {
    SNES snes = user;
    const PetscErrorCode error = ncp_snes_report(snes, progress);
    return stop_on(snes, error, snes->reason != SNES_CONVERGED_ITERATING);
}

static PetscErrorCode give_problem(SNES snes) {
    ncp_snes *self = snes->data;
    PetscInt block_size = 1;
    PetscCall(ncp_snes_grow_pattern(snes, &self->pattern));
    PetscCall(MatGetBlockSize(snes->jacobian_pre, &block_size));
    const ncp_petsc_problem problem = {
        .size = sizeof problem,
        .part[NCP_G] = {evaluate, differentiate, snes, self->pattern.start, self->pattern.column},
        .block_size = block_size};
    NCP_SNES_CALL(snes, self->solver, ncp_petsc_set_problem(self->solver, &problem));
    return 0;
}

/* SNESVI's own types never leave the bounds, and programs rely on it. */
static PetscErrorCode make_solver(SNES snes) {
    ncp_snes *self = snes->data;
    PetscInt own = 0;
    PetscCall(VecGetLocalSize(snes->vec_sol, &own));
    NCP_SNES_CALL(snes, NULL, ncp_petsc_create(&self->solver, PetscObjectComm((PetscObject)snes), own, own));
    (void)ncp_set_option(self->solver->core, "keep_bounds", "true");
    (void)ncp_set_monitor(self->solver->core, watch, snes);
    return give_problem(snes);
}

static void set_tolerance(ncp_solver *core, const char *name, double value) {
    char text[32];
    /* Whole digits and an exponent need no decimal point, which is the locale's. */
    const int exponent = value > 1e-290 ? (int)floor(log10(value)) - 3 : 0;
    (void)snprintf(text, sizeof text, "%.0fe%d", floor(value / pow(10, exponent)), exponent);
    (void)ncp_set_option(core, name, text);
}

/* The core tests the largest entry and the SNES the 2-norm. Tolerances divided by sqrt(n) imply the SNES's,
 * and spare the core a Jacobian at the answer. */
static PetscErrorCode give_options(SNES snes, bool with_tolerances) {
    const ncp_snes *self = snes->data;
    ncp_petsc *solver = self->solver;
    const double share = with_tolerances ? 1 / sqrt(PetscMax(solver->layout.total, 1)) : 0;
    set_tolerance(solver->core, "tolerance", share * snes->abstol);
    set_tolerance(solver->core, "relative_tolerance", share * snes->rtol);
    for (int k = 0; k < NCP_SNES_MOST_OPTIONS; k++)
        if (self->option[k][0])
            NCP_SNES_CALL(snes, solver,
                          ncp_petsc_set_option(solver, ncp_describe_option(k)->name, self->option[k]));
    (void)ncp_set_log(solver->core, self->log && solver->rank == 0 ? ncp_log_to_stream : NULL, PETSC_STDOUT);
    return 0;
}

/* What any rank has seen of a run's end. */
enum { FAILED, OUTGROWN, UNDEFINED, KSP_FAILED, ENDINGS };

static SNESConvergedReason reason_for(SNES snes, ncp_status status, const double ending[ENDINGS]) {
    switch (status) {
    case NCP_OK:
        return SNES_CONVERGED_FNORM_ABS;
    case NCP_ROUNDOFF:
        return snes->stol > 0 ? SNES_CONVERGED_SNORM_RELATIVE : SNES_DIVERGED_LINE_SEARCH;
    case NCP_DOMAIN:
        return ending[UNDEFINED] > 0 ? (SNESConvergedReason)-ending[UNDEFINED] : SNES_DIVERGED_FNORM_NAN;
    case NCP_ITERATION_LIMIT:
    case NCP_TIME_LIMIT:
        return SNES_DIVERGED_MAX_IT;
    default:
        return status == NCP_SINGULAR || ending[KSP_FAILED] > 0 ? SNES_DIVERGED_LINEAR_SOLVE
                                                                : SNES_DIVERGED_LOCAL_MIN;
    }
}

static PetscErrorCode run_core(SNES snes, double *x, ncp_status *status, double ending[ENDINGS]) {
    ncp_snes *self = snes->data;
    ncp_petsc *solver = self->solver;
    KSPConvergedReason linear = KSP_CONVERGED_ITERATING;
    self->error = 0;
    self->outgrown = PETSC_FALSE;
    *status = ncp_petsc_solve(solver, x);
    snes->linear_its += solver->krylov.iterations;
    snes->numLinearSolveFailures += solver->krylov.failures;
    solver->krylov.iterations = solver->krylov.failures = 0;
    PetscCall(KSPGetConvergedReason(snes->ksp, &linear));
    const PetscErrorCode error = self->error ? self->error : solver->layout.error;
    ending[FAILED] = error;
    ending[OUTGROWN] = self->outgrown;
    ending[UNDEFINED] = -self->undefined;
    ending[KSP_FAILED] = linear < 0;
    ncp_layout_reduce(ending, 0, ENDINGS, &solver->layout);
    PetscCall(error);
    PetscCheck(ending[FAILED] == 0, PETSC_COMM_SELF, (PetscErrorCode)ending[FAILED],
               "Another rank has failed");
    NCP_SNES_CALL(snes, solver, *status == NCP_BAD_INPUT || *status == NCP_NO_MEMORY ? *status : NCP_OK);
    return 0;
}

/* The point at which the Jacobian outgrew its pattern was about to become the next iterate. */
static PetscErrorCode resume_with_grown_pattern(SNES snes, double *x) {
    ncp_snes *self = snes->data;
    const double *latest = NULL;
    PetscCall(VecGetArrayRead(snes->vec_sol, &latest));
    PetscCall(PetscArraycpy(x, latest, self->solver->layout.own));
    PetscCall(VecRestoreArrayRead(snes->vec_sol, &latest));
    self->starts_anew = PETSC_TRUE;
    return give_problem(snes);
}

/* The core runs again after the pattern has grown, and when the program's own test asks for more than its
 * tolerances do. Where the SNES's test ends the solve, its vectors already hold that iterate. */
static PetscErrorCode iterate(SNES snes, double *x) {
    const ncp_snes *self = snes->data;
    bool with_tolerances = !ncp_snes_has_own_test(self);
    for (;;) {
        ncp_status status = NCP_OK;
        double ending[ENDINGS];
        PetscCall(give_options(snes, with_tolerances && snes->iter == 0));
        PetscCall(run_core(snes, x, &status, ending));
        if (snes->reason > 0)
            return 0;
        if (!snes->reason && ending[OUTGROWN] > 0) {
            PetscCall(resume_with_grown_pattern(snes, x));
        } else if (!snes->reason && status == NCP_OK && with_tolerances) {
            with_tolerances = false;
        } else {
            if (!snes->reason || (status == NCP_OK && ncp_snes_has_own_test(self)))
                snes->reason = reason_for(snes, status, ending);
            if (status != NCP_OK)
                PetscCall(PetscInfo(snes, "%s\n", ncp_petsc_message(self->solver)));
            return ncp_snes_show_point(snes, x);
        }
    }
}

PetscErrorCode ncp_snes_solve(SNES snes) {
    ncp_snes *self = snes->data;
    double *x = NULL;
    snes->iter = snes->numFailures = snes->numLinearSolveFailures = 0;
    snes->reason = SNES_CONVERGED_ITERATING;
    self->has_reported = PETSC_FALSE;
    self->starts_anew = PETSC_TRUE;
    if (!self->solver)
        PetscCall(make_solver(snes));
    PetscCall(SNESGetKSP(snes, &snes->ksp));
    PetscCall(ncp_krylov_adopt(&self->solver->krylov, snes->ksp, snes->jacobian_pre));
    PetscCall(ncp_snes_give_bounds(snes));
    PetscCall(VecCopy(snes->vec_sol, snes->work[0]));
    PetscCall(VecCopy(snes->vec_sol, snes->work[1]));
    PetscCall(VecGetArray(snes->work[1], &x));
    const PetscErrorCode error = iterate(snes, x);
    PetscCall(VecRestoreArray(snes->work[1], &x));
    return error;
}
