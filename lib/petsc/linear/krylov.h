/* libncp's Newton systems in a KSP. It gets each system without the fixed unknowns (free_set.h) or, where the
 * problem has local pairs, without those (nodes.h). */
#ifndef NCP_PETSC_LINEAR_KRYLOV_H
#define NCP_PETSC_LINEAR_KRYLOV_H

#include "petsc/linear/free_set.h"
#include "petsc/linear/nodes.h"

typedef struct {
    ncp_layout *layout;
    KSP ksp;
    bool configured;              /* the KSP has read its options */
    bool adopted;                 /* the program chose its preconditioner for the rows in their own order */
    PetscInt block_size;          /* of the problem */
    MatNullSpace near_null_space; /* the program's, or NULL */

    ncp_local_rows rows;
    bool has_nodes; /* which of the next two is in use */
    ncp_nodes nodes;
    ncp_free_set free_set;

    Mat matrix; /* the KSP's: that of `nodes` or `free_set`, or a copy in AIJ format */
    Vec rhs, solution;
    bool pc_is_stale; /* it must be built again, even if the program lags it */
    bool uses_klu;
    bool pc_failed; /* PETSc remembers a failed factorisation until it gets another Mat */

    PetscInt iterations, failures; /* of the KSP, until the caller clears them */
    bool last_failed;              /* its latest solve did */
} ncp_krylov;

PetscErrorCode ncp_petsc_krylov_create(ncp_krylov *krylov, ncp_layout *layout);
PetscErrorCode ncp_petsc_krylov_destroy(ncp_krylov *krylov);

/* Takes the problem's block size, diagonal and local pairs, once the layout has its ghosts. */
PetscErrorCode ncp_petsc_krylov_describe(ncp_krylov *krylov, const ncp_petsc_problem *problem);

/* Works from now on with a KSP that the program has set up for a matrix like `model`. */
PetscErrorCode ncp_petsc_krylov_adopt(ncp_krylov *krylov, KSP ksp, Mat model);

ncp_linear_solver ncp_petsc_krylov_callbacks(ncp_krylov *krylov);

#endif
