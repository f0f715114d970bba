/* Reads a SNES's Jacobian. Its pattern is known only once it is assembled, and may grow later. */
#ifndef NCP_PETSC_SNES_JACOBIAN_H
#define NCP_PETSC_SNES_JACOBIAN_H

#include "petsc/snes/state.h"

/* Adds the places of the Jacobian's entries to the pattern; only the diagonal before it is first
 * assembled. */
PetscErrorCode ncp_snes_grow_pattern(SNES snes, ncp_snes_pattern *pattern);
PetscErrorCode ncp_snes_free_pattern(ncp_snes_pattern *pattern);

/* Copies the Jacobian's entries to their places. `outgrown`: one that is not zero has none on this rank. */
PetscErrorCode ncp_snes_read_jacobian(SNES snes, ncp_snes_pattern *pattern, double *entries, bool *outgrown);

#endif
