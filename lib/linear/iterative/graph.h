/* The graphs of a multigrid hierarchy, and how each merges into the next. */
#ifndef NCP_LINEAR_GRAPH_H
#define NCP_LINEAR_GRAPH_H

#include "linear/matrix/matrix.h"

/* The edges start[i] <= e < start[i + 1] join node i to the nodes low[e] < i. A matrix on the graph has a
 * slot for each entry: (i, i) at i, then (i, low[e]) at nodes + e, then (low[e], i) at nodes + edges + e. */
typedef struct {
    ncp_index nodes, edges;
    ncp_index *start, *low;
} ncp_graph;

static inline ncp_index ncp_graph_slots(const ncp_graph *graph) {
    return graph->nodes + 2 * graph->edges;
}

/* The slot of the transposed entry. */
static inline ncp_index ncp_graph_mirror(const ncp_graph *graph, ncp_index slot) {
    const ncp_index across = slot < graph->nodes + graph->edges ? slot + graph->edges : slot - graph->edges;
    return slot < graph->nodes ? slot : across;
}

/* The graph on `nodes` nodes of a pattern whose rows may be unsorted, and whose index i becomes node
 * place[i]. Writes the slot of each entry, which may overwrite the pattern's columns. False for lack of
 * memory. */
bool ncp_graph_build(ncp_graph *graph, ncp_index nodes, const ncp_matrix *pattern, const ncp_index *place,
                     ncp_index *slot, ncp_arena *arena);

/* Merges strongly joined nodes in pairs, over and over, until about a quarter of the slots or no edges
 * remain. Edges of strength 0 join nothing. Replaces the strengths by the coarse graph's, and writes where
 * each slot of the diagonal and the lower triangle goes, which for a node's slot is its aggregate. False for
 * lack of memory. */
bool ncp_graph_coarsen(const ncp_graph *fine, float *strength, ncp_graph *coarse, ncp_index *coarse_slot,
                       ncp_arena *arena);

#endif
