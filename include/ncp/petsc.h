/* libncp on PETSc and MPI: the problem of <ncp/ncp.h>, spread over the ranks of a communicator.
 *
 * Each rank has its own unknowns and as many rows. Global numbers count from 0, through rank 0's unknowns,
 * then rank 1's, and so on, as in a Vec. Everything else that a rank gives or gets is its own share.
 *
 * PETSc must be initialised. A call that returns an ncp_status is collective, and gives the same status and
 * message on all ranks. The rules of <ncp/ncp.h> apply. */
#ifndef NCP_PETSC_H
#define NCP_PETSC_H

#include <ncp/ncp.h>
#include <petscksp.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Makes `-snes_type ncp` available. Loading the shared library with `-dll_append` does the same. */
#define SNESNCP "ncp"
NCP_API PetscErrorCode ncp_petsc_register(void);

typedef struct ncp_petsc ncp_petsc;

/* The sizes are this rank's, and may be 0. On failure *solver is NULL and ncp_petsc_message(NULL) gives the
 * rule for the sizes. */
NCP_API ncp_status ncp_petsc_create(ncp_petsc **solver, MPI_Comm comm, ncp_int unknowns, ncp_int pairs);

/* Collective. Accepts NULL. */
NCP_API void ncp_petsc_destroy(ncp_petsc *solver);

/* This rank's rows of H, F or G. The callbacks' x holds the rank's own unknowns and then its ghosts. Every
 * rank calls its callbacks at every point, so they may be collective. */
typedef struct {
    ncp_callback value, jacobian;
    void *user;
    const ncp_int *row_start;
    const ncp_int *column; /* global numbers */
} ncp_petsc_part;

typedef struct {
    size_t size;
    /* By ncp_part. One without rows may stay zero. Where no rank gives F, it is each rank's last `pairs`
     * unknowns. */
    ncp_petsc_part part[3];
    /* The global numbers of the other ranks' unknowns that the callbacks read, in the order that they want.
     * NULL: those that the patterns name, in increasing order. */
    ncp_int ghost_count;
    const ncp_int *ghosts;
    /* For each row, the own unknown, counted from 0, whose place it takes in the KSP's matrix. NULL: row i
     * takes place i. Rows move from there when the diagonal would hold a zero. */
    const ncp_int *diagonal;
    /* Unknowns per node, for the preconditioner; 0 means 1. */
    ncp_int block_size;
    /* If not 0: each node has this many pairs, which read its own unknowns alone, and the rows of H, F and G
     * go node by node. The pairs are then eliminated, so that the KSP gets the rows of H, and its default
     * preconditioner is multigrid. Give F. */
    ncp_int local_pairs;
} ncp_petsc_problem;

NCP_API ncp_status ncp_petsc_set_problem(ncp_petsc *solver, const ncp_petsc_problem *problem);

/* As their namesakes in <ncp/ncp.h>. All ranks must give an option alike. */
NCP_API ncp_status ncp_petsc_set_bounds(ncp_petsc *solver, const double *lower, const double *upper);
NCP_API ncp_status ncp_petsc_set_scales(ncp_petsc *solver, const double *unknowns, const double *h,
                                        const double *f, const double *g);
NCP_API ncp_status ncp_petsc_set_option(ncp_petsc *solver, const char *name, const char *value);
NCP_API ncp_status ncp_petsc_solve(ncp_petsc *solver, double *x);

/* It begins with the rank that met the cause, and counts rows within that rank. */
NCP_API const char *ncp_petsc_message(const ncp_petsc *solver);

/* This rank's share, for the ncp_get_ functions, a monitor, a log or a C-function. ncp_solve(),
 * ncp_sensitivity() and ncp_adjoint() on it are collective. */
NCP_API ncp_solver *ncp_petsc_get_solver(const ncp_petsc *solver);

/* Solves the Newton systems. It reads PETSc's options before its first one, so what the caller sets here
 * serves as the default. Its relative tolerance starts as 0, which lets libncp choose one for each system. */
NCP_API KSP ncp_petsc_get_ksp(const ncp_petsc *solver);

#ifdef __cplusplus
}
#endif

#endif
