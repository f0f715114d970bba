#include "snesvi.h"

#include <petsc/private/snesimpl.h>
#include <stdlib.h>

void must(PetscErrorCode error) {
    if (error)
        exit(EXIT_FAILURE);
}

/* PETSc's event hooks take no context. */
static struct {
    measurement *totals;
    PetscLogEvent solve, set_up;
    int depth; /* a multigrid cycle or set-up holds events of its own */
    double start;
    char back_end[64];
} watch;

static PetscErrorCode begin_event(PetscLogEvent event, int thread, PetscObject a, PetscObject b,
                                  PetscObject c, PetscObject d) {
    (void)thread, (void)a, (void)b, (void)c, (void)d;
    if (event != watch.solve && event != watch.set_up)
        return 0;
    if (watch.depth++ == 0) {
        watch.totals->factorizations += event == watch.set_up;
        watch.start = wall_seconds();
    }
    return 0;
}

static PetscErrorCode end_event(PetscLogEvent event, int thread, PetscObject a, PetscObject b, PetscObject c,
                                PetscObject d) {
    (void)thread, (void)a, (void)b, (void)c, (void)d;
    if ((event == watch.solve || event == watch.set_up) && --watch.depth == 0)
        watch.totals->linear_seconds += wall_seconds() - watch.start;
    return 0;
}

void snesvi_begin(const char *flags, measurement *totals) {
    must(PetscOptionsClear(NULL));
    must(PetscOptionsInsertString(NULL, "-snes_linesearch_type basic -snes_max_it 2000"));
    must(PetscOptionsInsertString(NULL, flags));
    must(KSPInitializePackage());
    must(PCInitializePackage());
    must(PetscLogEventGetId("KSPSolve", &watch.solve));
    must(PetscLogEventGetId("PCSetUp", &watch.set_up));
    must(PetscLogSet(begin_event, end_event));
    watch.totals = totals;
    watch.back_end[0] = '\0';
    totals->back_end = watch.back_end;
}

static PetscErrorCode converged(SNES snes, PetscInt iteration, PetscReal x_norm, PetscReal step_norm,
                                PetscReal f_norm, SNESConvergedReason *reason, void *context) {
    (void)iteration, (void)x_norm, (void)step_norm, (void)f_norm, (void)context;
    const Vec vectors[4] = {snes->vec_sol, snes->vec_func, snes->xl, snes->xu};
    const PetscScalar *entries[4];
    PetscInt n = 0;
    PetscCall(VecGetLocalSize(snes->vec_sol, &n));
    for (int k = 0; k < 4; k++)
        PetscCall(VecGetArrayRead(vectors[k], &entries[k]));
    const double residual = box_residual(n, entries[0], entries[1], entries[2], entries[3]);
    for (int k = 0; k < 4; k++)
        PetscCall(VecRestoreArrayRead(vectors[k], &entries[k]));
    *reason = isinf(residual) ? SNES_DIVERGED_FNORM_NAN : SNES_CONVERGED_ITERATING;
    if (residual <= snes->abstol)
        *reason = SNES_CONVERGED_FNORM_ABS;
    return 0;
}

void snesvi_configure(SNES snes, const workload *work) {
    must(SNESSetFromOptions(snes));
    snes->abstol = work->tolerance;
    must(SNESSetConvergenceTest(snes, converged, NULL, NULL));
}

static void name_back_end(SNES snes) {
    KSP ksp = NULL;
    PC pc = NULL;
    KSPType method = NULL;
    PCType preconditioner = NULL;
    must(SNESGetKSP(snes, &ksp));
    must(KSPGetPC(ksp, &pc));
    must(KSPGetType(ksp, &method));
    must(PCGetType(pc, &preconditioner));
    must(PetscSNPrintf(watch.back_end, sizeof watch.back_end, "%s+%s", method, preconditioner));
}

bool snesvi_solve(SNES snes, Vec x) {
    must(SNESSolve(snes, NULL, x));
    watch.totals->iterations += snes->iter;
    watch.totals->linear_iterations += snes->linear_its;
    if (watch.back_end[0] == '\0')
        name_back_end(snes);
    if (snes->reason < 0)
        (void)fprintf(stderr, "ncp-bench: SNES ended with %s\n", SNESConvergedReasons[snes->reason]);
    return snes->reason > 0;
}
