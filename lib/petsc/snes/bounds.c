#include "petsc/snes/bounds.h"

#include "petsc/agreement.h"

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
    return ncp_snes_of(snes)->point ? ncp_snes_compute_bounds(snes) : 0;
}

PetscErrorCode ncp_snes_compute_bounds(SNES snes) {
    DM dm = NULL;
    PetscBool in_dm = PETSC_FALSE;
    if (snes->usersetbounds && snes->xl)
        return 0;
    PetscCall(SNESGetDM(snes, &dm));
    PetscCall(DMHasVariableBounds(dm, &in_dm));
    PetscCheck(!snes->usersetbounds || snes->ops->computevariablebounds || in_dm,
               PetscObjectComm((PetscObject)snes), PETSC_ERR_ARG_WRONGSTATE,
               "The bounds' vectors went with SNESReset() or a coarser grid: give them again, or use "
               "SNESVISetComputeVariableBounds()");
    PetscCall(VecDestroy(&snes->xl));
    PetscCall(VecDestroy(&snes->xu));
    PetscCall(VecDuplicate(ncp_snes_of(snes)->point, &snes->xl));
    PetscCall(VecDuplicate(ncp_snes_of(snes)->point, &snes->xu));
    PetscCall(VecSet(snes->xl, PETSC_NINFINITY));
    PetscCall(VecSet(snes->xu, PETSC_INFINITY));
    if (snes->ops->computevariablebounds)
        return snes->ops->computevariablebounds(snes, snes->xl, snes->xu);
    return in_dm ? DMComputeVariableBounds(dm, snes->xl, snes->xu) : 0;
}

/* Makes PETSc's infinity, which is a finite number, a true one. `changed`: the copy differs from `before`. */
static PetscErrorCode copy_bound(Vec bound, PetscInt count, const double *before, double *copy,
                                 bool *changed) {
    const PetscScalar *entries = NULL;
    PetscCall(VecGetArrayRead(bound, &entries));
    for (PetscInt i = 0; i < count; i++)
        copy[i] = fabs(entries[i]) >= PETSC_INFINITY ? copysign(INFINITY, entries[i]) : entries[i];
    *changed = *changed || !before || (count > 0 && memcmp(copy, before, (size_t)count * sizeof *copy) != 0);
    return VecRestoreArrayRead(bound, &entries);
}

PetscErrorCode ncp_snes_give_bounds(SNES snes) {
    ncp_petsc *solver = ncp_snes_of(snes)->solver;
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
    bool changed = false;
    /* One more, since an empty array would be NULL, which means the default bounds. */
    PetscCall(PetscMalloc2(own + 1, &lower, own + 1, &upper));
    PetscCall(copy_bound(snes->xl, own, solver->bounds[0], lower, &changed));
    PetscCall(copy_bound(snes->xu, own, solver->bounds[1], upper, &changed));
    const ncp_status status =
        ncp_layout_any(&solver->layout, changed) ? ncp_petsc_set_bounds(solver, lower, upper) : NCP_OK;
    PetscCall(PetscFree2(lower, upper));
    NCP_SNES_CALL(snes, solver, status);
    return 0;
}
