/* Which rank owns which unknown, and the communication that libncp's core asks for. */
#ifndef NCP_PETSC_LAYOUT_H
#define NCP_PETSC_LAYOUT_H

#include "petsc/version.h"

#include <ncp/petsc.h>
#include <petscsf.h>
#include <stdbool.h>

typedef struct {
    MPI_Comm comm;
    PetscMPIInt rank, ranks;
    PetscLayout ranges;
    PetscInt first, own, total; /* this rank has the unknowns first <= j < first + own */
    PetscInt ghosts;
    PetscInt *ghost; /* their global numbers */
    PetscSF exchange;
    PetscErrorCode
        error; /* the first that PETSc gave inside a callback of the core, which cannot pass it on */
} ncp_layout;

PetscErrorCode ncp_layout_create(ncp_layout *layout, MPI_Comm comm, PetscInt own);
PetscErrorCode ncp_layout_destroy(ncp_layout *layout);

/* Takes over the array, which came from PetscMalloc(). */
PetscErrorCode ncp_layout_set_ghosts(ncp_layout *layout, PetscInt count, PetscInt *ghost);

/* Remembers an error, and turns it into a callback's "stop". */
int ncp_layout_note(ncp_layout *layout, PetscErrorCode error);

/* The callbacks of ncp_distribution; `user` is the layout. */
void ncp_layout_reduce(double *values, int sums, int maxima, void *user);
void ncp_layout_fill_ghosts(double *vector, void *user);
void ncp_layout_add_ghosts(double *vector, void *user);

/* Collective: whether the condition holds on any rank. */
bool ncp_layout_any(ncp_layout *layout, bool condition);

/* The global number of an own unknown or a ghost. */
static inline PetscInt ncp_layout_global(const ncp_layout *layout, ncp_int column) {
    return column < layout->own ? layout->first + (PetscInt)column : layout->ghost[column - layout->own];
}

static inline bool ncp_layout_owns(const ncp_layout *layout, ncp_int global) {
    return global >= layout->first && global < layout->first + layout->own;
}

#endif
