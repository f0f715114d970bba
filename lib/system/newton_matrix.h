/* Assembles the matrix of the rows that a method chose, on one pattern for all choices. */
#ifndef NCP_SYSTEM_NEWTON_MATRIX_H
#define NCP_SYSTEM_NEWTON_MATRIX_H

#include "system/rows.h"

typedef struct {
    ncp_matrix matrix;
    ncp_index first_f_row; /* rows before this one have no room for f' */
    ncp_index *f_place;    /* the position of each entry of f', or -1 */
    ncp_index *g_place;    /* and of g'; NULL if the matrix has the pattern of g' */
    double *ratio;         /* what the matrix holds now */
    uint64_t jacobian_version;
    /* If set, rows with a ratio of 0 are left unwritten, for a reader who takes them from g'. Only without
     * `g_place`. */
    bool omits_plain_rows;
} ncp_newton_matrix;

/* Which rows of H have room for a ratio, on their diagonal. The others ignore it. */
typedef enum { NCP_NO_EQUATIONS, NCP_SHIFTABLE_EQUATIONS, NCP_ALL_EQUATIONS } ncp_diagonal;

/* False if the arena has failed. */
bool ncp_newton_matrix_create(ncp_newton_matrix *newton, const ncp_problem *problem, ncp_diagonal diagonal,
                              ncp_arena *arena);

/* Rewrites the rows that differ from what it holds, and returns the range of them. */
ncp_row_range ncp_newton_matrix_assemble(ncp_newton_matrix *newton, const ncp_problem *problem,
                                         const double *ratio);

#endif
