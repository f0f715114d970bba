/* The type's registration, options, view and life. */
#include "snes.h"

static const ncp_option_info *describe(int index) {
    return index < NCP_SNES_MOST_OPTIONS ? ncp_describe_option(index) : NULL;
}

const char *ncp_snes_option(const ncp_snes *self, const char *name) {
    for (int k = 0; describe(k); k++)
        if (self->option[k][0] && strcmp(describe(k)->name, name) == 0)
            return self->option[k];
    return NULL;
}

/* A flag without a value means true, as everywhere in PETSc. */
static PetscErrorCode read_option(PetscOptionItems *PetscOptionsObject, const ncp_option_info *info,
                                  char value[NCP_SNES_VALUE_SIZE]) {
    char flag[NCP_SNES_VALUE_SIZE];
    char given[NCP_SNES_VALUE_SIZE] = "";
    PetscBool set = PETSC_FALSE;
    PetscCall(PetscSNPrintf(flag, sizeof flag, "-snes_ncp_%s", info->name));
    PetscCall(PetscOptionsString(flag, info->help, info->values, value, given, sizeof given, &set));
    return set ? PetscStrncpy(value, given[0] ? given : "true", NCP_SNES_VALUE_SIZE) : 0;
}

static PetscErrorCode set_from_options(SNES snes, PetscOptionItems *PetscOptionsObject) {
    ncp_snes *self = snes->data;
    PetscOptionsHeadBegin(PetscOptionsObject, "SNES libncp options");
    for (int k = 0; describe(k); k++)
        PetscCall(read_option(PetscOptionsObject, describe(k), self->option[k]));
    PetscCall(PetscOptionsBool("-snes_ncp_log", "Print libncp's own log, with the method of each step", NULL,
                               self->log, &self->log, NULL));
    PetscCall(PetscOptionsBool("-snes_vi_monitor", "Print how many unknowns are held at a bound", NULL,
                               self->vi_monitor, &self->vi_monitor, NULL));
    PetscOptionsHeadEnd();
    return 0;
}

static PetscErrorCode view(SNES snes, PetscViewer viewer) {
    const ncp_snes *self = snes->data;
    PetscBool ascii = PETSC_FALSE;
    PetscCall(PetscObjectTypeCompare((PetscObject)viewer, PETSCVIEWERASCII, &ascii));
    if (!ascii)
        return 0;
    PetscCall(PetscViewerASCIIPrintf(viewer, "  libncp %s\n", ncp_version()));
    for (int k = 0; describe(k); k++)
        if (self->option[k][0])
            PetscCall(PetscViewerASCIIPrintf(viewer, "  %s=%s\n", describe(k)->name, self->option[k]));
    if (!self->solver)
        return 0;
    const ncp_stats *stats = ncp_get_stats(self->solver->core);
    PetscCall(PetscViewerASCIIPrintf(viewer, "  last method=%s, largest residual=%g, reductions=%lld\n",
                                     stats->method, stats->residual, (long long)stats->reductions));
    return snes->reason < 0 ? PetscViewerASCIIPrintf(viewer, "  %s\n", ncp_petsc_message(self->solver)) : 0;
}

static PetscErrorCode set_up(SNES snes) {
    PetscCall(SNESSetWorkVecs(snes, 2));
    PetscCall(SNESSetUpMatrices(snes));
    return ncp_snes_compute_bounds(snes);
}

static PetscErrorCode release_solver(ncp_snes *self) {
    ncp_petsc_destroy(self->solver);
    self->solver = NULL;
    return ncp_snes_free_pattern(&self->pattern);
}

static PetscErrorCode reset(SNES snes) {
    PetscCall(release_solver(snes->data));
    PetscCall(VecDestroy(&snes->xl));
    return VecDestroy(&snes->xu);
}

static PetscErrorCode compose(SNES snes, PetscErrorCode (*set_bounds)(SNES, Vec, Vec),
                              PetscErrorCode (*set_function)(SNES, SNESVIComputeVariableBoundsFunction)) {
    PetscCall(PetscObjectComposeFunction((PetscObject)snes, "SNESVISetVariableBounds_C", set_bounds));
    return PetscObjectComposeFunction((PetscObject)snes, "SNESVISetComputeVariableBounds_C", set_function);
}

/* On a change of type the bounds stay for the next one, which inherits every operation that it does not
 * set. */
static PetscErrorCode destroy(SNES snes) {
    PetscCall(release_solver(snes->data));
    PetscCall(compose(snes, NULL, NULL));
    snes->ops->reset = NULL;
    if (snes->ops->converged == ncp_snes_converged)
        snes->ops->converged = SNESConvergedDefault;
    return PetscFree(snes->data);
}

/* PETSc's default limit suits one method, and here it counts the steps of all. */
enum { PETSC_MOST_ITERATIONS = 50, MOST_ITERATIONS = 1000 };

static PetscErrorCode create(SNES snes) {
    ncp_snes *self = NULL;
    PetscCall(PetscNew(&self));
    snes->data = self;
    snes->ops->setfromoptions = set_from_options;
    snes->ops->setup = set_up;
    snes->ops->solve = ncp_snes_solve;
    snes->ops->view = view;
    snes->ops->reset = reset;
    snes->ops->destroy = destroy;
    if (snes->ops->converged == SNESConvergedDefault)
        snes->ops->converged = ncp_snes_converged;
    if (!snes->tolerancesset && snes->max_its == PETSC_MOST_ITERATIONS)
        snes->max_its = MOST_ITERATIONS;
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
