/* Groups a rank's nodes into the aggregates of a coarser level, by repeated pairing along the strongest
 * couplings (Notay, 2010). No aggregate crosses between ranks, so this needs no communication. */
#ifndef NCP_PETSC_LINEAR_AGGREGATES_H
#define NCP_PETSC_LINEAR_AGGREGATES_H

#include "petsc/linear/block_matrix.h"

typedef struct {
    PetscInt count;
    PetscInt *of_node;      /* the aggregate of each node */
    PetscInt *start, *node; /* the nodes of each aggregate, in CSR */
} ncp_aggregates;

PetscErrorCode ncp_petsc_aggregates_create(ncp_aggregates *aggregates, const ncp_block_matrix *matrix);
PetscErrorCode ncp_petsc_aggregates_destroy(ncp_aggregates *aggregates);

#endif
