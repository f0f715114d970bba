#include "petsc/agreement.h"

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
    ncp_error_detail detail = NULL;
    if (!error)
        return NCP_OK;
    (void)PetscErrorMessage(error, &kind, &detail);
    ncp_petsc_refuse(solver, "PETSc failed with error %d: %s", (int)error,
                     detail && *detail ? detail : (kind ? kind : "no message"));
    return error == PETSC_ERR_MEM ? NCP_NO_MEMORY : NCP_BAD_INPUT;
}

/* Spreads the status and message of the rank with the highest `priority`, the lowest such rank on a tie.
 * Priority 0 stands for success. */
static ncp_status spread_verdict(ncp_petsc *solver, ncp_status status, int priority) {
    const ncp_layout *layout = &solver->layout;
    struct {
        int priority, rank;
    } chosen = {priority, layout->rank};
    if (layout->ranks > 1)
        MPI_Allreduce(MPI_IN_PLACE, &chosen, 1, MPI_2INT, MPI_MAXLOC, layout->comm);
    if (chosen.priority == 0) {
        solver->message[0] = '\0';
        return NCP_OK;
    }
    struct {
        ncp_status status;
        char message[NCP_PETSC_MESSAGE_SIZE];
    } verdict = {.status = status};
    (void)PetscSNPrintf(verdict.message, sizeof verdict.message, "Rank %d: %s", chosen.rank, solver->message);
    MPI_Bcast(&verdict, (int)sizeof verdict, MPI_BYTE, chosen.rank, layout->comm);
    memcpy(solver->message, verdict.message, sizeof solver->message);
    return verdict.status;
}

ncp_status ncp_petsc_agree(ncp_petsc *solver, ncp_status status) {
    return spread_verdict(solver, status, status != NCP_OK);
}

ncp_status ncp_petsc_agree_on_solve(ncp_petsc *solver, ncp_status status) {
    enum { FAILED = 1, HAS_WORST_ROW = 1, KNOWS_CAUSE = 2, HAS_PETSC_ERROR = 5 };
    const ncp_stats *stats = ncp_get_stats(solver->core);
    if (solver->layout.error)
        return spread_verdict(solver, ncp_petsc_from_petsc(solver, solver->layout.error), HAS_PETSC_ERROR);
    const int priority =
        FAILED + (stats->cause_is_local ? KNOWS_CAUSE : 0) + (stats->worst_row >= 0 ? HAS_WORST_ROW : 0);
    return spread_verdict(solver, ncp_petsc_from_core(solver, status), status == NCP_OK ? 0 : priority);
}

bool ncp_petsc_alike(ncp_petsc *solver, double value) {
    double extremes[2] = {value, -value};
    ncp_layout_reduce(extremes, 0, 2, &solver->layout);
    return extremes[0] == -extremes[1];
}
