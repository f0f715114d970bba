/* An order of the nodes of a graph that keeps neighbours close. */
#ifndef NCP_LINEAR_ORDERING_H
#define NCP_LINEAR_ORDERING_H

#include "linear/matrix/matrix.h"

/* Node j is column j of `pattern` and row row_of[j]. Writes the nodes in breadth-first order, or in the given
 * one if that is narrower; the dense nodes come last. Returns the bandwidth without them, or -1 for lack of
 * memory. */
ncp_index ncp_order_for_band(const ncp_matrix *pattern, const ncp_index *row_of, ncp_index *order);

/* Likewise for incomplete factors, which are best in the order of a structured grid. So the given order stays
 * unless it is much wider. The bandwidth returned is still the lesser of the two. */
ncp_index ncp_order_for_sweeps(const ncp_matrix *pattern, const ncp_index *row_of, ncp_index *order);

#endif
