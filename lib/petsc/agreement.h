/* One status and one message for all ranks. */
#ifndef NCP_PETSC_AGREEMENT_H
#define NCP_PETSC_AGREEMENT_H

#include "petsc/share.h"

/* Sets this rank's message, and returns NCP_BAD_INPUT. */
ncp_status ncp_petsc_refuse(ncp_petsc *solver, const char *format, ...) PETSC_ATTRIBUTE_FORMAT(2, 3);

/* Likewise with NCP_NO_MEMORY. */
ncp_status ncp_petsc_no_memory(ncp_petsc *solver);

/* Takes this rank's message from the core, or from PETSc. */
ncp_status ncp_petsc_from_core(ncp_petsc *solver, ncp_status status);
ncp_status ncp_petsc_from_petsc(ncp_petsc *solver, PetscErrorCode error);

/* Collective: gives every rank the status and message of the first rank that has failed. */
ncp_status ncp_petsc_agree(ncp_petsc *solver, ncp_status status);

/* Likewise after ncp_solve(), which fails on all ranks: the message is that of a rank that met the cause. */
ncp_status ncp_petsc_agree_on_solve(ncp_petsc *solver, ncp_status status);

/* Collective: whether all ranks give the same number. */
bool ncp_petsc_alike(ncp_petsc *solver, double value);

#endif
