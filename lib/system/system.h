/* Solves Newton systems: assembles the matrix, eliminates local rows, and hands the rest to the linear
 * layer. */
#ifndef NCP_SYSTEM_SYSTEM_H
#define NCP_SYSTEM_SYSTEM_H

#include "linear/linear.h"
#include "system/elimination.h"
#include "system/newton_matrix.h"

/* Each elimination removes one local row from a block, so a cell with several pairs takes several. */
enum { NCP_MOST_ELIMINATIONS = 8 };

typedef struct {
    ncp_arena arena;
    const ncp_problem *problem;
    ncp_newton_matrix newton;
    ncp_elimination *elimination[NCP_MOST_ELIMINATIONS];
    int eliminations;
    bool reduced; /* whether the eliminations hold the present matrix */
    /* Whether the matrix is g' with the ratios on its diagonal, which the iterative solver takes as they are.
     */
    bool is_shifted_jacobian;
    const double *ratio; /* of the present solve */
    double *shift;       /* the ratios of the rows that have room for one; NULL if all do */
    ncp_linear *linear;
} ncp_system;

/* `own` is the caller's linear solver or NULL. With `shift_equations` the shiftable rows of H have a diagonal
 * entry, and with `own` all do. NULL if there is no memory. */
ncp_system *ncp_system_create(const ncp_problem *problem, const ncp_linear_solver *own, bool shift_equations);
void ncp_system_destroy(ncp_system *system);

/* Solves the rows at the problem's present Jacobians to a relative `tolerance`; 0 is exact. `definite` is as
 * in ncp_linear_request. Fails with NCP_SINGULAR, NCP_NO_MEMORY or NCP_STOPPED. */
ncp_status ncp_system_solve(ncp_system *system, const ncp_rows *rows, double tolerance, bool definite,
                            double *step);

/* The same, exactly, with the transposed matrix and without the weights. */
ncp_status ncp_system_solve_transposed(ncp_system *system, const ncp_rows *rows, double *solution);

#endif
