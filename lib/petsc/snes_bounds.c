/* A SNES's bounds: from vectors, from a function or from its DM. */
#include "snes.h"

#include <petscdm.h>

static PetscErrorCode hold(Vec *held, Vec vector) {
    PetscCall(PetscObjectReference((PetscObject)vector));
    PetscCall(VecDestroy(held));
    *held = vector;
    return 0;
}

PetscErrorCode ncp_snes_set_bounds(SNES snes, Vec lower, Vec upper) {
    PetscCall(hold(&snes->xl, lower));
    return hold(&snes->xu, upper);
}

PetscErrorCode ncp_snes_set_bounds_function(SNES snes, PetscErrorCode (*compute)(SNES, Vec, Vec)) {
    snes->ops->computevariablebounds = compute;
    snes->usersetbounds = PETSC_FALSE;
    return snes->setupcalled ? ncp_snes_compute_bounds(snes) : 0;
}

PetscErrorCode ncp_snes_compute_bounds(SNES snes) {
    PetscBool in_dm = PETSC_FALSE;
    if (snes->usersetbounds && snes->xl)
        return 0;
    if (snes->dm)
        PetscCall(DMHasVariableBounds(snes->dm, &in_dm));
    PetscCheck(!snes->usersetbounds || snes->ops->computevariablebounds || in_dm,
               PetscObjectComm((PetscObject)snes), PETSC_ERR_ARG_WRONGSTATE,
               "The bounds' vectors went with SNESReset() or a coarser grid: give them again, or use "
               "SNESVISetComputeVariableBounds()");
    PetscCall(VecDestroy(&snes->xl));
    PetscCall(VecDestroy(&snes->xu));
    PetscCall(VecDuplicate(snes->work[0], &snes->xl));
    PetscCall(VecDuplicate(snes->work[0], &snes->xu));
    PetscCall(VecSet(snes->xl, PETSC_NINFINITY));
    PetscCall(VecSet(snes->xu, PETSC_INFINITY));
    if (snes->ops->computevariablebounds)
        return snes->ops->computevariablebounds(snes, snes->xl, snes->xu);
    return in_dm ? DMComputeVariableBounds(snes->dm, snes->xl, snes->xu) : 0;
}

/* PETSc's infinity is a finite number. */
static PetscErrorCode copy_bound(Vec bound, double *copy, PetscInt count) {
    const PetscScalar *entries = NULL;
    PetscCall(VecGetArrayRead(bound, &entries));
    for (PetscInt i = 0; i < count; i++)
        copy[i] = fabs(entries[i]) >= PETSC_INFINITY ? copysign(INFINITY, entries[i]) : entries[i];
    return VecRestoreArrayRead(bound, &entries);
}

PetscErrorCode ncp_snes_give_bounds(SNES snes) {
    ncp_petsc *solver = ((ncp_snes *)snes->data)->solver;
    const PetscInt own = solver->layout.own;
    PetscInt sizes[2];
    PetscCall(VecGetLocalSize(snes->xl, &sizes[0]));
    PetscCall(VecGetLocalSize(snes->xu, &sizes[1]));
    const ncp_status sized = sizes[0] == own && sizes[1] == own
                                 ? NCP_OK
                                 : ncp_petsc_refuse(solver, "The bounds and the solution differ in size.");
    NCP_SNES_CALL(snes, solver, ncp_petsc_agree(solver, sized));
    double *lower = NULL;
    double *upper = NULL;
    PetscCall(PetscMalloc2(own, &lower, own, &upper));
    PetscCall(copy_bound(snes->xl, lower, own));
    PetscCall(copy_bound(snes->xu, upper, own));
    const ncp_status status = ncp_petsc_set_bounds(solver, lower, upper);
    PetscCall(PetscFree2(lower, upper));
    NCP_SNES_CALL(snes, solver, status);
    return 0;
}
