/* One status and one message for all ranks. */
#include "solver.h"

ncp_status ncp_petsc_refuse(ncp_petsc *solver, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(solver->message, sizeof solver->message, format, arguments);
    va_end(arguments);
    return NCP_BAD_INPUT;
}

ncp_status ncp_petsc_no_memory(ncp_petsc *solver) {
    ncp_petsc_refuse(solver, "There is no memory for this rank's share of the problem.");
    return NCP_NO_MEMORY;
}

ncp_status ncp_petsc_from_core(ncp_petsc *solver, ncp_status status) {
    (void)snprintf(solver->message, sizeof solver->message, "%s", ncp_message(solver->core));
    return status;
}

ncp_status ncp_petsc_from_petsc(ncp_petsc *solver, PetscErrorCode error) {
    const char *kind = NULL;
    char *detail = NULL;
    if (!error)
        return NCP_OK;
    (void)PetscErrorMessage(error, &kind, &detail);
    ncp_petsc_refuse(solver, "PETSc failed with error %d: %s", (int)error,
                     detail && *detail ? detail : (kind ? kind : "no message"));
    return error == PETSC_ERR_MEM ? NCP_NO_MEMORY : NCP_BAD_INPUT;
}

/* The core refers to "another process" for the cause, for the worst row, or for both. */
static int knowledge(ncp_status status, const char *message) {
    if (status == NCP_OK)
        return 0;
    if (strstr(message, "on another process"))
        return 1;
    return strstr(message, "another process") ? 2 : 3;
}

ncp_status ncp_petsc_agree(ncp_petsc *solver, ncp_status status) {
    MPI_Comm comm = solver->layout.comm;
    struct {
        int knowledge, rank;
    } best = {knowledge(status, solver->message), solver->rank};
    struct {
        ncp_status status;
        char message[NCP_PETSC_MESSAGE_SIZE];
    } verdict = {.status = status};
    MPI_Allreduce(MPI_IN_PLACE, &best, 1, MPI_2INT, MPI_MAXLOC, comm);
    if (best.knowledge > 0) {
        (void)PetscSNPrintf(verdict.message, sizeof verdict.message, "Rank %d: %s", best.rank,
                            solver->message);
        MPI_Bcast(&verdict, (int)sizeof verdict, MPI_BYTE, best.rank, comm);
    }
    memcpy(solver->message, verdict.message, sizeof solver->message);
    return verdict.status;
}

bool ncp_petsc_alike(ncp_petsc *solver, double value) {
    double extremes[2] = {value, -value};
    ncp_layout_reduce(extremes, 0, 2, &solver->layout);
    return extremes[0] == -extremes[1];
}
