/* Groups the columns of a pattern so that no two of a group share a row (Curtis, Powell and Reid). One
 * evaluation then differences a whole group, so a stencil costs the same few evaluations at any size. */
#ifndef NCP_PROBLEM_COLOURING_H
#define NCP_PROBLEM_COLOURING_H

#include "linear/matrix/matrix.h"

/* From a pattern and its transpose. Row c of `colours` lists the columns of colour c. False if there is no
 * memory. */
bool ncp_colour_columns(const ncp_matrix *by_row, const ncp_matrix *by_column, ncp_arena *arena,
                        ncp_matrix *colours);

#endif
