/* A matrix as KLU and UMFPACK take it: W A by columns, with the matched entries on its diagonal.
 *
 * UMFPACK's analysis takes quadratic time on a dense row, and a pivot in such a row fills all others. So it
 * is stretched: each piece of it is summed into a new unknown by a new row, and the row itself adds those
 * unknowns to its diagonal term. */
#ifndef NCP_LINEAR_COLUMNS_H
#define NCP_LINEAR_COLUMNS_H

#include "linear/matrix/matrix.h"

#include <SuiteSparse_config.h>
#include <ncp/ncp.h>

typedef struct {
    const ncp_matrix *matrix;
    ncp_index size;    /* with the new rows, which come last */
    ncp_index *row_of; /* the matrix's row that each of the others holds */
    double *weight;    /* its entry of W */
    SuiteSparse_long *start, *row;
    double *value;
    ncp_index *cursor;
} ncp_columns;

/* Matches by the present values of the borrowed matrix, and fails as ncp_match() does. */
ncp_status ncp_columns_create(ncp_columns *self, const ncp_matrix *matrix, ncp_arena *arena);

/* Writes the pattern and the present values. `weight` is the diagonal of W, or NULL for ones. */
void ncp_columns_load(const ncp_columns *self, const double *weight);

#endif
