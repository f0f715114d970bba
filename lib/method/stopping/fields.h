/* Finds the fields of a discretised problem: large sets of rows that evidently share their units.
 *
 * Far from its source a concentration may be 1e-30 of its peak. Its rows there are tiny, but not by their
 * units, and nobody wants them to six digits. They are told from rows in small units by their company: they
 * share unknowns with rows whose coefficients are of the same size, and so on up to the peak. */
#ifndef NCP_METHOD_STOPPING_FIELDS_H
#define NCP_METHOD_STOPPING_FIELDS_H

#include "linear/matrix/matrix.h"

/* Fewer rows may be alike by chance, and are cheap to solve one by one. */
enum { NCP_SMALLEST_FIELD = 32 };

typedef struct {
    ncp_index count;
    ncp_index *of_row; /* the field of each row, or -1 */
    ncp_index *loners; /* the rows in no field */
    ncp_index loner_count;
    ncp_index *latest; /* workspace: some rows of each column */
} ncp_fields;

void ncp_fields_allocate(ncp_fields *fields, ncp_index rows, ncp_index columns, ncp_arena *arena);

/* `scratch` has an entry for each row. */
void ncp_fields_find(ncp_fields *fields, const ncp_matrix *jacobian, double *scratch);

#endif
