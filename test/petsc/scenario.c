#include "scenario.h"

#include <stdlib.h>

int rank, ranks;

void fail_at(const char *file, int line, const char *condition) {
    (void)fprintf(stderr, "%s:%d: on rank %d of %d: %s\n", file, line, rank, ranks, condition);
    ncp_error_detail detail = NULL;
    if (PetscErrorMessage(0, NULL, &detail) == 0 && detail && *detail)
        (void)fprintf(stderr, "PETSc's latest error: %s\n", detail);
    MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
    abort();
}

bool is_last_rank(void) {
    return rank == ranks - 1;
}

int main(int argc, char **argv) {
    MUST(PetscInitialize(&argc, &argv, NULL, NULL));
    MUST(PetscPushErrorHandler(PetscReturnErrorHandler, NULL));
    MPI_Comm_rank(PETSC_COMM_WORLD, &rank);
    MPI_Comm_size(PETSC_COMM_WORLD, &ranks);
    for (const scenario *it = scenarios; it->name; it++) {
        if (argc > 1 && argv[1][0] != '-' && strcmp(argv[1], it->name) != 0)
            continue;
        MUST(PetscPrintf(PETSC_COMM_WORLD, "%s ", it->name));
        it->run();
        MPI_Barrier(PETSC_COMM_WORLD);
        MUST(PetscPrintf(PETSC_COMM_WORLD, "passed\n"));
    }
    MUST(PetscPopErrorHandler());
    return PetscFinalize();
}
