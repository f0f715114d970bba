#include "petsc/snes/solve.h"

#include "petsc/snes/bounds.h"
#include "petsc/snes/iterate.h"
#include "petsc/snes/jacobian.h"
#include "petsc/snes/options.h"

/* ---- The core's callbacks ---- */

static bool has_ended(SNES snes) {
    SNESConvergedReason reason = SNES_CONVERGED_ITERATING;
    return SNESGetConvergedReason(snes, &reason) != 0 || reason != SNES_CONVERGED_ITERATING;
}

/* What a callback returns: "stop" after an error or once the SNES has a reason, else whether x is outside the
 * domain. */
static int answer(SNES snes, PetscErrorCode error, bool undefined) {
    ncp_snes_progress *progress = &ncp_snes_of(snes)->progress;
    if (!progress->error)
        progress->error = error;
    return error || has_ended(snes) ? -1 : undefined;
}

/* A run starts where F has just been evaluated. After the end no point may replace the last iterate. */
static PetscErrorCode compute_function(SNES snes, const double *x, double *out) {
    ncp_snes *self = ncp_snes_of(snes);
    ncp_snes_progress *progress = &self->progress;
    const double *values = NULL;
    if (progress->pending_limit && !progress->starts_run)
        PetscCall(SNESSetConvergedReason(snes, progress->pending_limit));
    if (has_ended(snes))
        return 0;
    PetscCall((progress->starts_run ? ncp_snes_go_to : ncp_snes_evaluate)(snes, x));
    progress->starts_run = false;
    PetscCall(VecGetArrayRead(progress->function, &values));
    PetscCall(PetscArraycpy(out, values, self->solver->layout.own));
    return VecRestoreArrayRead(progress->function, &values);
}

static int evaluate(const double *x, double *out, void *user) {
    SNES snes = user;
    const PetscErrorCode error = compute_function(snes, x, out);
    return answer(snes, error, ncp_snes_of(snes)->progress.undefined == SNES_DIVERGED_FUNCTION_DOMAIN);
}

static PetscErrorCode compute_jacobian(SNES snes, const double *x, double *out) {
    ncp_snes *self = ncp_snes_of(snes);
    ncp_snes_progress *progress = &self->progress;
    Mat action = NULL;
    Mat entries = NULL;
    if (!has_ended(snes))
        PetscCall(ncp_snes_visit(snes, x));
    if (has_ended(snes))
        return 0;
    PetscCall(ncp_snes_go_to(snes, x));
    if (!progress->has_jacobian) {
        PetscCall(SNESGetJacobian(snes, &action, &entries, NULL, NULL));
        snes->jacobiandomainerror = PETSC_FALSE;
        PetscCall(SNESComputeJacobian(snes, progress->solution, action, entries));
        progress->has_jacobian = true;
        progress->undefined =
            snes->jacobiandomainerror ? SNES_DIVERGED_JACOBIAN_DOMAIN : SNES_CONVERGED_ITERATING;
    }
    return ncp_snes_read_jacobian(snes, &self->pattern, out, &progress->outgrown);
}

static int differentiate(const double *x, double *out, void *user) {
    SNES snes = user;
    const ncp_snes_progress *progress = &ncp_snes_of(snes)->progress;
    const int result = answer(snes, compute_jacobian(snes, x, out), false);
    return result < 0 || progress->outgrown ? -1 : progress->undefined == SNES_DIVERGED_JACOBIAN_DOMAIN;
}

static int watch(const ncp_progress *progress, void *user) {
    SNES snes = user;
    return answer(snes, has_ended(snes) ? 0 : ncp_snes_visit(snes, progress->x), false);
}

/* ---- Its problem and tolerances ---- */

static PetscErrorCode give_problem(SNES snes) {
    ncp_snes *self = ncp_snes_of(snes);
    Mat matrix = NULL;
    PetscInt block_size = 1;
    PetscCall(ncp_snes_grow_pattern(snes, &self->pattern));
    PetscCall(SNESGetJacobian(snes, NULL, &matrix, NULL, NULL));
    PetscCall(MatGetBlockSize(matrix, &block_size));
    const ncp_petsc_problem problem = {
        .size = sizeof problem,
        .part[NCP_G] = {evaluate, differentiate, snes, self->pattern.start, self->pattern.column},
        .block_size = block_size};
    NCP_SNES_CALL(snes, self->solver, ncp_petsc_set_problem(self->solver, &problem));
    /* A new problem comes with the KSP as its linear solver, which an option may have replaced. */
    self->options.given = false;
    return ncp_snes_give_options(snes);
}

static PetscErrorCode prepare_solver(SNES snes) {
    ncp_snes *self = ncp_snes_of(snes);
    KSP ksp = NULL;
    Mat matrix = NULL;
    if (!self->solver) {
        PetscInt own = 0;
        PetscCall(VecGetLocalSize(self->point, &own));
        NCP_SNES_CALL(snes, NULL,
                      ncp_petsc_create(&self->solver, PetscObjectComm((PetscObject)snes), own, own));
        (void)ncp_set_monitor(self->solver->core, watch, snes);
    }
    if (!self->solver->point)
        PetscCall(give_problem(snes));
    PetscCall(SNESGetKSP(snes, &ksp));
    PetscCall(SNESGetJacobian(snes, NULL, &matrix, NULL, NULL));
    PetscCall(ncp_petsc_krylov_adopt(&self->solver->krylov, ksp, matrix));
    PetscCall(ncp_snes_give_options(snes));
    return ncp_snes_give_bounds(snes);
}

/* The core tests the residual's largest entry and the SNES its 2-norm, which is at most sqrt(n) times that.
 * So these tolerances imply the SNES's. The core's relative one refers to the iterate at which its run
 * starts. */
static PetscErrorCode give_tolerances(SNES snes) {
    /* A run that starts close to the SNES's tolerance must still make progress to prove its answer. */
    const double loosest = 0.1;
    const ncp_snes *self = ncp_snes_of(snes);
    const ncp_snes_progress *progress = &self->progress;
    PetscReal absolute = 0;
    PetscReal relative = 0;
    PetscCall(SNESGetTolerances(snes, &absolute, &relative, NULL, NULL, NULL));
    const double share = progress->confirmed ? 0 : 1 / sqrt(PetscMax((double)self->solver->layout.total, 1));
    double fall = share * relative;
    if (progress->largest_entry > 0)
        fall = fmin(fall * progress->first_norm, fmax(loosest, relative) * progress->largest_entry) /
               progress->largest_entry;
    ncp_snes_give_tolerances(snes, share * absolute, fall);
    return 0;
}

/* ---- Its runs ---- */

/* What any rank has seen of a run's end. */
enum { FAILED, OUTGROWN, UNDEFINED, KSP_FAILED, ENDINGS };

static PetscErrorCode run_core(SNES snes, double *x, ncp_status *status, double ending[ENDINGS]) {
    ncp_snes_progress *progress = &ncp_snes_of(snes)->progress;
    ncp_petsc *solver = ncp_snes_of(snes)->solver;
    PetscCall(give_tolerances(snes));
    progress->starts_run = true;
    progress->outgrown = solver->krylov.last_failed = false;
    *status = ncp_petsc_solve(solver, x);
    snes->linear_its += solver->krylov.iterations;
    snes->numLinearSolveFailures += solver->krylov.failures;
    solver->krylov.iterations = solver->krylov.failures = 0;
    const PetscErrorCode error = progress->error ? progress->error : solver->layout.error;
    ending[FAILED] = error;
    ending[OUTGROWN] = progress->outgrown;
    ending[UNDEFINED] = -progress->undefined;
    ending[KSP_FAILED] = solver->krylov.last_failed;
    ncp_layout_reduce(ending, 0, ENDINGS, &solver->layout);
    PetscCall(error);
    PetscCheck(ending[FAILED] == 0, PETSC_COMM_SELF, (PetscErrorCode)ending[FAILED],
               "Another rank has failed");
    NCP_SNES_CALL(snes, solver, *status == NCP_BAD_INPUT || *status == NCP_NO_MEMORY ? *status : NCP_OK);
    return 0;
}

static SNESConvergedReason reason_for_failure(ncp_status status, const double ending[ENDINGS]) {
    switch (status) {
    case NCP_DOMAIN:
        return ending[UNDEFINED] > 0 ? (SNESConvergedReason)-ending[UNDEFINED] : NCP_SNES_DIVERGED_NAN;
    case NCP_ITERATION_LIMIT:
    case NCP_TIME_LIMIT:
        return SNES_DIVERGED_MAX_IT;
    default:
        return status == NCP_SINGULAR || ending[KSP_FAILED] > 0 ? SNES_DIVERGED_LINEAR_SOLVE
                                                                : SNES_DIVERGED_LOCAL_MIN;
    }
}

/* The core calls x a solution, or as good as round-off allows. If the SNES's test asks for more, the SNES
 * gets no reason yet, and the core runs again without tolerances. */
static PetscErrorCode conclude_at_solution(SNES snes, const double *x, ncp_status status) {
    ncp_snes *self = ncp_snes_of(snes);
    ncp_snes_progress *progress = &self->progress;
    PetscReal step_tolerance = 0;
    PetscCall(ncp_snes_visit(snes, x));
    if (has_ended(snes))
        return 0;
    PetscCall(ncp_snes_go_to(snes, x));
    PetscCall(SNESGetTolerances(snes, NULL, NULL, &step_tolerance, NULL, NULL));
    SNESConvergedReason reason = progress->pending_success;
    if (!reason && status == NCP_ROUNDOFF)
        reason = step_tolerance > 0 ? SNES_CONVERGED_SNORM_RELATIVE : SNES_DIVERGED_LINE_SEARCH;
    else if (!reason && (progress->confirmed || self->options.replace_test))
        reason = SNES_CONVERGED_FNORM_ABS;
    progress->confirmed = true;
    return SNESSetConvergedReason(snes, reason);
}

/* The next run starts at the point whose Jacobian outgrew the pattern. */
static PetscErrorCode resume_with_grown_pattern(SNES snes, double *x) {
    const ncp_snes *self = ncp_snes_of(snes);
    const double *latest = NULL;
    PetscCall(VecGetArrayRead(self->progress.solution, &latest));
    PetscCall(PetscArraycpy(x, latest, self->solver->layout.own));
    PetscCall(VecRestoreArrayRead(self->progress.solution, &latest));
    return give_problem(snes);
}

/* After a failure the SNES gets the core's best point. */
static PetscErrorCode run_once(SNES snes, double *x) {
    ncp_status status = NCP_OK;
    double ending[ENDINGS];
    SNESConvergedReason reason = SNES_CONVERGED_ITERATING;
    PetscCall(run_core(snes, x, &status, ending));
    PetscCall(SNESGetConvergedReason(snes, &reason));
    if (reason > 0)
        return 0;
    if (!reason && ending[OUTGROWN] > 0)
        return resume_with_grown_pattern(snes, x);
    if (!reason && (status == NCP_OK || status == NCP_ROUNDOFF))
        return conclude_at_solution(snes, x, status);
    PetscCall(PetscInfo(snes, "%s\n", ncp_petsc_message(ncp_snes_of(snes)->solver)));
    PetscCall(SNESSetConvergedReason(snes, reason ? reason : reason_for_failure(status, ending)));
    return ncp_snes_end_at(snes, x);
}

/* The start, moved inside the bounds, is iterate 0. One that is not finite is left for the core to refuse. */
static PetscErrorCode visit_start(SNES snes, double *x) {
    ncp_snes *self = ncp_snes_of(snes);
    ncp_petsc *solver = self->solver;
    bool finite = true;
    for (PetscInt i = 0; i < solver->layout.own; i++)
        if (isfinite(x[i]))
            x[i] = PetscClipInterval(x[i], solver->bounds[0][i], solver->bounds[1][i]);
        else
            finite = false;
    if (ncp_layout_any(&solver->layout, !finite))
        return 0;
    double error = ncp_snes_evaluate(snes, x);
    ncp_layout_reduce(&error, 0, 1, &solver->layout);
    PetscCheck(error == 0, PETSC_COMM_SELF, (PetscErrorCode)error, "The function has failed at the start");
    return ncp_snes_visit(snes, x);
}

static PetscErrorCode run_until_ended(SNES snes, double *x) {
    PetscCall(visit_start(snes, x));
    while (!has_ended(snes))
        PetscCall(run_once(snes, x));
    return 0;
}

PetscErrorCode ncp_snes_solve(SNES snes) {
    ncp_snes *self = ncp_snes_of(snes);
    double *x = NULL;
    self->progress = (ncp_snes_progress){0};
    snes->numLinearSolveFailures = 0;
    PetscCall(SNESSetIterationNumber(snes, 0));
    PetscCall(SNESSetConvergedReason(snes, SNES_CONVERGED_ITERATING));
    PetscCall(SNESGetSolution(snes, &self->progress.solution));
    PetscCall(SNESGetFunction(snes, &self->progress.function, NULL, NULL));
    PetscCall(prepare_solver(snes));
    PetscCall(VecCopy(self->progress.solution, self->point));
    PetscCall(VecGetArray(self->point, &x));
    const PetscErrorCode error = run_until_ended(snes, x);
    PetscCall(VecRestoreArray(self->point, &x));
    return error;
}
