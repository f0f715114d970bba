/* The symbolic phase of A = L D U without pivoting: an order, and the pattern that L and U' then share. */
#ifndef NCP_LINEAR_SYMBOLIC_H
#define NCP_LINEAR_SYMBOLIC_H

#include "linear/matrix/matrix.h"

#include <ncp/ncp.h>

enum {
    NCP_NO_PLACE = -1,
    /* Columns of a supernode. More would not speed up the BLAS, and would store a larger unused triangle. */
    NCP_WIDEST_SUPERNODE = 96
};

/* A row's place is its number in the order of elimination. A supernode is a run of columns of L that are
 * stored with one pattern, as a dense panel by columns. Its rows begin with its own columns.
 *
 * The first `leaves` supernodes are single short columns, for which the overhead of dense kernels would
 * exceed the arithmetic. Instead `target` lists where each of their products l_a u_b goes, for the rows
 * a >= b below the diagonal, by a and then by b. */
typedef struct {
    ncp_index size;    /* how many rows have a place */
    ncp_index *row_at; /* the matrix's row at each place */
    ncp_index *place;  /* of each row of the matrix, or NCP_NO_PLACE */
    ncp_index supernodes, leaves;
    ncp_index *supernode;       /* of each place */
    ncp_index *first;           /* place of each supernode, and `size` after the last */
    ncp_index *row_start, *row; /* the places of each supernode's rows, ascending */
    ncp_index *panel_start;     /* in the array of all panels */
    ncp_index *target;
    ncp_index *position; /* in that array of each entry of A between placed rows, or of its mirror image */
    double operations;   /* multiplications to compute L */

    /* No selection of rows needs more entries in the panels, or more rows in one. */
    ncp_index most_entries, most_rows;

    struct ncp_symbolic_work *work;
} ncp_symbolic;

/* Orders the pattern of A + A' by AMD, and analyses it with all rows. `matrix` is borrowed, and all memory
 * comes from the arena. Fails only with NCP_NO_MEMORY. */
ncp_status ncp_symbolic_create(ncp_symbolic *symbolic, const ncp_matrix *matrix, ncp_arena *arena);

/* Analyses again, in the same order and memory, for at least the rows and columns that are `selected`. NULL
 * selects all. */
void ncp_symbolic_select(ncp_symbolic *symbolic, const bool *selected);

#endif
