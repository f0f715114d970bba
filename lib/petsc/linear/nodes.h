/* Eliminates from a Newton system the pairs that read the unknowns of one node alone.
 *
 * A node with n unknowns has m rows of H and n - m pairs, whose rows are C x = b_C. Each pair is solved for
 * one unknown, its pivot. With y for the m unknowns that are kept, the node's unknowns are
 *
 *     x = Z y + Y b_C,   where C Z = 0 and C Y = I.
 *
 * The KSP gets the rows of H in terms of y, a matrix of m by m blocks:   (A_H Z) y = b_H - A_H Y b_C. */
#ifndef NCP_PETSC_LINEAR_NODES_H
#define NCP_PETSC_LINEAR_NODES_H

#include "petsc/linear/block_matrix.h"
#include "petsc/linear/rows.h"

/* Entries of a row of H that lie in consecutive columns of one node. */
typedef struct {
    PetscInt entry, column, length;
} ncp_entry_run;

typedef struct {
    ncp_layout *layout;
    ncp_block_matrix matrix;
    PetscInt count, unknowns, equations; /* the nodes of this rank, n and m */

    PetscInt *order; /* for each node, its kept unknowns and then its pivots, counted from its first */
    double *basis;   /* the n columns of [Z Y], each with an entry for each own unknown and each ghost */
    double *work;    /* one more such vector */
    double *tableau; /* room for one node's [C I] and the sizes of its columns */

    PetscInt *run_start; /* for each row of H */
    ncp_entry_run *run;
    PetscInt *slot;   /* of each run in `matrix` */
    PetscInt *unused; /* for each row of H, its entry that has no run, or -1 */
} ncp_nodes;

PetscErrorCode ncp_petsc_nodes_create(ncp_nodes *nodes, ncp_layout *layout, const ncp_petsc_problem *problem);
PetscErrorCode ncp_petsc_nodes_destroy(ncp_nodes *nodes);

/* The rest is collective. This writes `matrix`, and makes it if it is missing. `regular`: no node's pairs
 * depend on each other. */
PetscErrorCode ncp_petsc_nodes_reduce_matrix(ncp_nodes *nodes, const ncp_local_rows *a,
                                             ncp_matrix_change *change, bool *regular);

/* The KSP's right-hand side for A x = b or A' x = b, and then x from the KSP's solution. */
void ncp_petsc_nodes_reduce_rhs(const ncp_nodes *nodes, const ncp_local_rows *a, const double *b,
                                bool transposed, double *rhs);
void ncp_petsc_nodes_expand(const ncp_nodes *nodes, const ncp_local_rows *a, const double *b, bool transposed,
                            const double *solution, double *x);

#endif
