#include "petsc/layout.h"

PetscErrorCode ncp_layout_create(ncp_layout *layout, MPI_Comm comm, PetscInt own) {
    *layout = (ncp_layout){.comm = MPI_COMM_NULL, .own = own};
    PetscCall(PetscCommDuplicate(comm, &layout->comm, NULL));
    PetscCallMPI(MPI_Comm_rank(comm, &layout->rank));
    PetscCallMPI(MPI_Comm_size(comm, &layout->ranks));
    PetscCall(PetscLayoutCreateFromSizes(layout->comm, own, PETSC_DECIDE, 1, &layout->ranges));
    PetscCall(PetscLayoutGetRange(layout->ranges, &layout->first, NULL));
    return PetscLayoutGetSize(layout->ranges, &layout->total);
}

PetscErrorCode ncp_layout_destroy(ncp_layout *layout) {
    PetscCall(PetscSFDestroy(&layout->exchange));
    PetscCall(PetscLayoutDestroy(&layout->ranges));
    PetscCall(PetscFree(layout->ghost));
    return PetscCommDestroy(&layout->comm);
}

PetscErrorCode ncp_layout_set_ghosts(ncp_layout *layout, PetscInt count, PetscInt *ghost) {
    PetscCall(PetscFree(layout->ghost));
    layout->ghosts = count;
    layout->ghost = ghost;
    PetscCall(PetscSFDestroy(&layout->exchange));
    PetscCall(PetscSFCreate(layout->comm, &layout->exchange));
    PetscCall(PetscSFSetGraphLayout(layout->exchange, layout->ranges, count, NULL, PETSC_COPY_VALUES, ghost));
    return PetscSFSetUp(layout->exchange);
}

int ncp_layout_note(ncp_layout *layout, PetscErrorCode error) {
    if (!layout->error)
        layout->error = error;
    return error ? -1 : 0;
}

static PetscErrorCode reduce(MPI_Comm comm, double *values, int count, MPI_Op operation) {
    if (count > 0)
        PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, operation, comm));
    return 0;
}

void ncp_layout_reduce(double *values, int sums, int maxima, void *user) {
    ncp_layout *layout = user;
    if (layout->ranks == 1)
        return;
    ncp_layout_note(layout, reduce(layout->comm, values, sums, MPI_SUM));
    ncp_layout_note(layout, reduce(layout->comm, values + sums, maxima, MPI_MAX));
}

bool ncp_layout_any(ncp_layout *layout, bool condition) {
    double largest = condition;
    ncp_layout_reduce(&largest, 0, 1, layout);
    return largest > 0;
}

void ncp_layout_fill_ghosts(double *vector, void *user) {
    ncp_layout *layout = user;
    if (layout->ranks == 1)
        return;
    double *ghosts = layout->ghosts > 0 ? vector + layout->own : NULL;
    ncp_layout_note(layout, PetscSFBcastBegin(layout->exchange, MPI_DOUBLE, vector, ghosts, MPI_REPLACE));
    ncp_layout_note(layout, PetscSFBcastEnd(layout->exchange, MPI_DOUBLE, vector, ghosts, MPI_REPLACE));
}

void ncp_layout_add_ghosts(double *vector, void *user) {
    ncp_layout *layout = user;
    if (layout->ranks == 1)
        return;
    const double *ghosts = layout->ghosts > 0 ? vector + layout->own : NULL;
    ncp_layout_note(layout, PetscSFReduceBegin(layout->exchange, MPI_DOUBLE, ghosts, vector, MPI_SUM));
    ncp_layout_note(layout, PetscSFReduceEnd(layout->exchange, MPI_DOUBLE, ghosts, vector, MPI_SUM));
}
