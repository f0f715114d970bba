/* The registration of the SNES type "ncp", its view and its life. */
#include "petsc/snes/bounds.h"
#include "petsc/snes/jacobian.h"
#include "petsc/snes/options.h"
#include "petsc/snes/solve.h"

/* PETSc's default of 50 suits one method, and here the limit counts the steps of all. */
enum { MOST_ITERATIONS = 1000 };

static PetscErrorCode view(SNES snes, PetscViewer viewer) {
    const ncp_snes *self = ncp_snes_of(snes);
    PetscBool ascii = PETSC_FALSE;
    SNESConvergedReason reason = SNES_CONVERGED_ITERATING;
    PetscCall(PetscObjectTypeCompare((PetscObject)viewer, PETSCVIEWERASCII, &ascii));
    if (!ascii)
        return 0;
    PetscCall(PetscViewerASCIIPrintf(viewer, "  libncp %s\n", ncp_version()));
    PetscCall(ncp_snes_view_options(snes, viewer));
    if (!self->solver)
        return 0;
    const ncp_stats *stats = ncp_get_stats(self->solver->core);
    PetscCall(PetscViewerASCIIPrintf(
        viewer, "  last method=%s, linear solver=%s, error estimate=%g, reductions=%lld\n", stats->method,
        self->solver->krylov.matrix ? "KSP" : stats->linear_solver, stats->error_estimate,
        (long long)stats->reductions));
    PetscCall(SNESGetConvergedReason(snes, &reason));
    return reason < 0 ? PetscViewerASCIIPrintf(viewer, "  %s\n", ncp_petsc_message(self->solver)) : 0;
}

static PetscErrorCode release(ncp_snes *self) {
    ncp_petsc_destroy(self->solver);
    self->solver = NULL;
    PetscCall(VecDestroy(&self->iterate));
    PetscCall(VecDestroy(&self->point));
    return ncp_snes_free_pattern(&self->pattern);
}

static PetscErrorCode set_up(SNES snes) {
    ncp_snes *self = ncp_snes_of(snes);
    Vec function = NULL;
    PetscCall(release(self));
    PetscCall(SNESGetFunction(snes, &function, NULL, NULL));
    PetscCall(VecDuplicate(function, &self->iterate));
    PetscCall(VecDuplicate(function, &self->point));
    PetscCall(SNESSetUpMatrices(snes));
    return ncp_snes_compute_bounds(snes);
}

static PetscErrorCode reset(SNES snes) {
    PetscCall(release(ncp_snes_of(snes)));
    PetscCall(VecDestroy(&snes->xl));
    return VecDestroy(&snes->xu);
}

static PetscErrorCode compose(SNES snes, PetscErrorCode (*set_bounds)(SNES, Vec, Vec),
                              PetscErrorCode (*set_function)(SNES, PetscErrorCode (*)(SNES, Vec, Vec))) {
    PetscCall(PetscObjectComposeFunction((PetscObject)snes, "SNESVISetVariableBounds_C", set_bounds));
    return PetscObjectComposeFunction((PetscObject)snes, "SNESVISetComputeVariableBounds_C", set_function);
}

/* On a change of type the bounds stay for the next one, which inherits every operation that it does not
 * set. */
static PetscErrorCode destroy(SNES snes) {
    PetscCall(release(ncp_snes_of(snes)));
    PetscCall(compose(snes, NULL, NULL));
    snes->ops->reset = NULL;
    return PetscFree(snes->data);
}

static PetscErrorCode create(SNES snes) {
    ncp_snes *self = NULL;
    PetscCall(PetscNew(&self));
    snes->data = self;
    snes->ops->setfromoptions = ncp_snes_read_options;
    snes->ops->setup = set_up;
    snes->ops->solve = ncp_snes_solve;
    snes->ops->view = view;
    snes->ops->reset = reset;
    snes->ops->destroy = destroy;
    NCP_SNES_DEFAULT_ITERATIONS(snes, MOST_ITERATIONS);
    snes->usesksp = PETSC_TRUE;
    snes->usesnpc = PETSC_FALSE;
    snes->alwayscomputesfinalresidual = PETSC_TRUE;
    return compose(snes, ncp_snes_set_bounds, ncp_snes_set_bounds_function);
}

PetscErrorCode ncp_petsc_register(void) {
    return SNESRegister(SNESNCP, create);
}

/* The name that -dll_append derives from libncp_petsc.so. */
NCP_API PetscErrorCode PetscDLLibraryRegister_ncp_petsc(void);
PetscErrorCode PetscDLLibraryRegister_ncp_petsc(void) {
    return ncp_petsc_register();
}
