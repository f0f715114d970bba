/* The life of a distributed solver, and the collective forms of the core's calls. */
#include "petsc/agreement.h"

#include <stdlib.h>

static ncp_status check_sizes(MPI_Comm comm, ncp_status status, ncp_int unknowns) {
    enum { BAD_INPUT, NO_MEMORY, UNKNOWNS, SUMS };
    double sums[SUMS] = {status == NCP_BAD_INPUT, status == NCP_NO_MEMORY, (double)unknowns};
    MPI_Allreduce(MPI_IN_PLACE, sums, SUMS, MPI_DOUBLE, MPI_SUM, comm);
    if (sums[BAD_INPUT] > 0 || sums[UNKNOWNS] > (double)PETSC_MAX_INT)
        return NCP_BAD_INPUT;
    return sums[NO_MEMORY] > 0 ? NCP_NO_MEMORY : NCP_OK;
}

static PetscErrorCode connect(ncp_petsc *solver, MPI_Comm comm, PetscInt unknowns) {
    PetscCall(ncp_layout_create(&solver->layout, comm, unknowns));
    return ncp_petsc_krylov_create(&solver->krylov, &solver->layout);
}

ncp_status ncp_petsc_create(ncp_petsc **solver, MPI_Comm comm, ncp_int unknowns, ncp_int pairs) {
    if (solver)
        *solver = NULL;
    if (!PetscInitializeCalled || comm == MPI_COMM_NULL)
        return NCP_BAD_INPUT;
    ncp_solver *core = NULL;
    ncp_petsc *made = calloc(1, sizeof *made);
    ncp_status status = made ? ncp_create(solver ? &core : NULL, unknowns, pairs) : NCP_NO_MEMORY;
    status = check_sizes(comm, status, unknowns);
    if (status != NCP_OK || !made || !solver) {
        ncp_destroy(core);
        free(made);
        return status;
    }
    *made = (ncp_petsc){.core = core, .pairs = pairs};
    status = ncp_petsc_agree(made, ncp_petsc_from_petsc(made, connect(made, comm, (PetscInt)unknowns)));
    if (status == NCP_OK)
        *solver = made;
    else
        ncp_petsc_destroy(made);
    return status;
}

static void free_arrays(double **arrays, int count) {
    for (int k = 0; k < count; k++)
        free(arrays[k]);
}

void ncp_petsc_destroy(ncp_petsc *solver) {
    if (!solver)
        return;
    ncp_destroy(solver->core);
    (void)ncp_petsc_krylov_destroy(&solver->krylov);
    (void)ncp_layout_destroy(&solver->layout);
    free_arrays(solver->bounds, 2);
    free_arrays(solver->scales, 4);
    free(solver->point);
    free(solver);
}

enum { MOST_ARRAYS = 4 };
typedef ncp_status (*array_setter)(ncp_solver *core, double *const *arrays);

/* Gives the core copies of the arrays, and keeps them if every rank accepts its own. Otherwise the core gets
 * the `kept` ones back. */
static ncp_status set_everywhere(ncp_petsc *solver, array_setter set, int count, const double *const *given,
                                 const ncp_int *lengths, double **kept) {
    double *copies[MOST_ARRAYS] = {NULL};
    ncp_status status = NCP_OK;
    for (int k = 0; k < count; k++) {
        const size_t bytes = (size_t)lengths[k] * sizeof(double);
        copies[k] = given[k] ? malloc(bytes + 1) : NULL;
        if (copies[k])
            memcpy(copies[k], given[k], bytes);
        else if (given[k])
            status = ncp_petsc_no_memory(solver);
    }
    if (status == NCP_OK)
        status = ncp_petsc_from_core(solver, set(solver->core, copies));
    status = ncp_petsc_agree(solver, status);
    free_arrays(status == NCP_OK ? kept : copies, count);
    if (status == NCP_OK)
        memcpy(kept, copies, (size_t)count * sizeof *kept);
    else
        set(solver->core, kept);
    return status;
}

static ncp_status set_bounds(ncp_solver *core, double *const *bounds) {
    return ncp_set_bounds(core, bounds[0], bounds[1]);
}

static ncp_status set_scales(ncp_solver *core, double *const *scales) {
    return ncp_set_scales(core, scales[0], scales[1], scales[2], scales[3]);
}

ncp_status ncp_petsc_set_bounds(ncp_petsc *solver, const double *lower, const double *upper) {
    if (!solver)
        return NCP_BAD_INPUT;
    return set_everywhere(solver, set_bounds, 2, (const double *[]){lower, upper},
                          (ncp_int[]){solver->pairs, solver->pairs}, solver->bounds);
}

ncp_status ncp_petsc_set_scales(ncp_petsc *solver, const double *unknowns, const double *h, const double *f,
                                const double *g) {
    if (!solver)
        return NCP_BAD_INPUT;
    const ncp_int own = solver->layout.own;
    return set_everywhere(solver, set_scales, 4, (const double *[]){unknowns, h, f, g},
                          (ncp_int[]){own, own - solver->pairs, solver->pairs, solver->pairs},
                          solver->scales);
}

/* The FNV-1a hash of a string and its terminator, continued from `hash`. */
static uint32_t hash_text(uint32_t hash, const char *text) {
    for (; text && *text; text++)
        hash = (hash ^ (unsigned char)*text) * 16777619U;
    return hash * 16777619U;
}

/* Ranks with different options would take different ways through the core, and wait for each other. */
ncp_status ncp_petsc_set_option(ncp_petsc *solver, const char *name, const char *value) {
    if (!solver)
        return NCP_BAD_INPUT;
    if (!ncp_petsc_alike(solver, hash_text(hash_text(2166136261U, name), value)))
        return ncp_petsc_agree(solver,
                               ncp_petsc_refuse(solver, "Another rank does not set %.60s to \"%.60s\".",
                                                name ? name : "(NULL)", value ? value : "(NULL)"));
    return ncp_petsc_agree(solver, ncp_petsc_from_core(solver, ncp_set_option(solver->core, name, value)));
}

ncp_status ncp_petsc_solve(ncp_petsc *solver, double *x) {
    if (!solver)
        return NCP_BAD_INPUT;
    if (!solver->point)
        return ncp_petsc_refuse(solver, "There is no problem yet: call ncp_petsc_set_problem().");
    solver->layout.error = 0;
    return ncp_petsc_agree_on_solve(solver, ncp_solve(solver->core, x));
}

const char *ncp_petsc_message(const ncp_petsc *solver) {
    return solver
               ? solver->message
               : "There is no solver: ncp_petsc_create() needs PETSc initialised, 0 <= pairs <= unknowns on "
                 "every rank, a total that fits a PetscInt, and memory.";
}

ncp_solver *ncp_petsc_get_solver(const ncp_petsc *solver) {
    return solver ? solver->core : NULL;
}

KSP ncp_petsc_get_ksp(const ncp_petsc *solver) {
    return solver ? solver->krylov.ksp : NULL;
}
