/* Pairwise aggregation, after Notay. */
#include "linear/iterative/graph.h"

#include "linear/matrix/vector.h"

#include <string.h>

/* A node does not pair along an edge below this share of its strongest: errors are not smooth there. */
static const double WEAK_EDGE = 0.5;
/* A cycle visits each level twice as often as the one above, so levels must shrink by well over two. Two
 * rounds of pairing on a regular grid give four, less a little at its rim. */
static const double LEAST_SHRINKAGE = 3.5;

enum { NONE = -1 };

/* Lists the entries off the diagonal by their higher node, whose share of `sorted` ends at end[node]. Each
 * one's slot gets twice its lower node, plus 1 in the upper triangle. On the diagonal it gets -1 less the
 * node. */
static void sort_entries(const ncp_matrix *pattern, const ncp_index *place, ncp_index nodes, ncp_index *end,
                         ncp_index *sorted, ncp_index *slot) {
    const ncp_matrix a = *pattern;
    for (ncp_index i = 0; i < a.rows; i++)
        for (ncp_index k = a.start[i]; k < a.start[i + 1]; k++)
            end[ncp_index_max(place[i], place[a.column[k]]) + 1] += place[i] != place[a.column[k]];
    for (ncp_index i = 0; i < nodes; i++)
        end[i + 1] += end[i];
    for (ncp_index i = 0; i < a.rows; i++)
        for (ncp_index k = a.start[i]; k < a.start[i + 1]; k++) {
            const ncp_index row = place[i];
            const ncp_index column = place[a.column[k]];
            slot[k] = row == column ? -1 - row : 2 * ncp_index_min(row, column) + (row < column);
            if (row != column)
                sorted[end[ncp_index_max(row, column)]++] = k;
        }
}

/* Replaces the lower node in those slots by the edge, and `sorted` by the graph's `low`. */
static void number_edges(ncp_graph *graph, const ncp_index *end, ncp_index *listed_until, ncp_index *sorted,
                         ncp_index *slot) {
    ncp_index edges = 0;
    for (ncp_index high = 0, s = 0; high < graph->nodes; high++) {
        for (const ncp_index first = edges; s < end[high]; s++) {
            ncp_index *entry = slot + sorted[s];
            const ncp_index low = *entry / 2;
            if (listed_until[low] <= first) {
                sorted[edges] = low;
                listed_until[low] = ++edges;
            }
            *entry = 2 * (listed_until[low] - 1) + *entry % 2;
        }
        graph->start[high + 1] = edges;
    }
    graph->edges = edges;
}

static ncp_index *copy_of(const ncp_index *from, ncp_index count, ncp_arena *arena) {
    ncp_index *copy = NCP_RESERVE(arena, ncp_index, count);
    return copy ? memcpy(copy, from, (size_t)count * sizeof *copy) : NULL;
}

bool ncp_graph_build(ncp_graph *graph, ncp_index nodes, const ncp_matrix *pattern, const ncp_index *place,
                     ncp_index *slot, ncp_arena *arena) {
    const ncp_index entries = ncp_matrix_entries(pattern);
    ncp_arena scratch = {0};
    ncp_index *end = NCP_TAKE(&scratch, ncp_index, nodes + 1);
    ncp_index *sorted = NCP_RESERVE(&scratch, ncp_index, entries);
    ncp_index *listed_until = NCP_TAKE(&scratch, ncp_index, nodes);
    *graph = (ncp_graph){.nodes = nodes, .start = NCP_TAKE(arena, ncp_index, nodes + 1)};
    if (!scratch.failed && graph->start) {
        sort_entries(pattern, place, nodes, end, sorted, slot);
        number_edges(graph, end, listed_until, sorted, slot);
        const ncp_index edges = graph->edges;
        for (ncp_index k = 0; k < entries; k++)
            slot[k] = slot[k] < 0 ? -1 - slot[k] : nodes + (slot[k] >> 1) + (slot[k] & 1 ? edges : 0);
        graph->low = copy_of(sorted, edges, arena);
    }
    ncp_arena_release(&scratch);
    return graph->low != NULL;
}

typedef struct {
    float strength;
    ncp_index node;
} neighbour;

static void consider(neighbour *best, float strength, ncp_index node) {
    if (strength > best->strength)
        *best = (neighbour){strength, node};
}

/* From the last node down, each takes its strongest free neighbour, or else joins the aggregate of its
 * strongest. Nodes without any all form one aggregate. Returns the number of aggregates. */
static ncp_index pair_nodes(const ncp_graph *graph, const float *strength, neighbour *strongest,
                            ncp_index *aggregate) {
    for (ncp_index i = 0; i < graph->nodes; i++) {
        aggregate[i] = NONE;
        for (ncp_index e = graph->start[i]; e < graph->start[i + 1]; e++) {
            consider(&strongest[i], strength[e], graph->low[e]);
            consider(&strongest[graph->low[e]], strength[e], i);
        }
    }
    ncp_index count = 0;
    ncp_index isolated = NONE;
    for (ncp_index i = graph->nodes - 1; i >= 0; i--) {
        if (aggregate[i] != NONE)
            continue;
        neighbour best = {0};
        for (ncp_index e = graph->start[i]; e < graph->start[i + 1]; e++)
            if (aggregate[graph->low[e]] == NONE)
                consider(&best, strength[e], graph->low[e]);
        if (strongest[i].strength == 0)
            aggregate[i] = isolated = isolated == NONE ? count++ : isolated;
        else if (best.strength / WEAK_EDGE >= strongest[i].strength)
            aggregate[i] = aggregate[best.node] = count++;
        else
            aggregate[i] = aggregate[strongest[i].node];
    }
    for (ncp_index i = 0; i < graph->nodes; i++)
        aggregate[i] = count - 1 - aggregate[i];
    return count;
}

/* One round, which at least halves the nodes that have neighbours. */
static bool merge_pairs(const ncp_graph *fine, float *strength, ncp_graph *coarse, ncp_index *coarse_slot,
                        ncp_arena *arena) {
    const ncp_matrix triangle = {fine->nodes, fine->nodes, fine->start, fine->low, NULL};
    ncp_index *lower = coarse_slot + fine->nodes;
    ncp_arena scratch = {0};
    neighbour *strongest = NCP_TAKE(&scratch, neighbour, fine->nodes);
    const ncp_index aggregates = strongest ? pair_nodes(fine, strength, strongest, coarse_slot) : NONE;
    ncp_arena_release(&scratch);
    const bool built =
        aggregates != NONE && ncp_graph_build(coarse, aggregates, &triangle, coarse_slot, lower, arena);
    float *sum = built ? NCP_TAKE(&scratch, float, coarse->edges) : NULL;
    if (!sum)
        return false;
    for (ncp_index e = 0; e < fine->edges; e++)
        if (lower[e] >= coarse->nodes)
            sum[ncp_index_min(lower[e], ncp_graph_mirror(coarse, lower[e])) - coarse->nodes] += strength[e];
    memcpy(strength, sum, (size_t)coarse->edges * sizeof *sum);
    ncp_arena_release(&scratch);
    return true;
}

bool ncp_graph_coarsen(const ncp_graph *fine, float *strength, ncp_graph *coarse, ncp_index *coarse_slot,
                       ncp_arena *arena) {
    ncp_arena scratch = {0};
    bool built = merge_pairs(fine, strength, coarse, coarse_slot, &scratch);
    while (built && coarse->edges > 0 && LEAST_SHRINKAGE * ncp_graph_slots(coarse) > ncp_graph_slots(fine)) {
        const ncp_graph between = *coarse;
        ncp_index *next = NCP_RESERVE(&scratch, ncp_index, between.nodes + between.edges);
        built = next && merge_pairs(&between, strength, coarse, next, &scratch);
        for (ncp_index s = 0; built && s < fine->nodes + fine->edges; s++) {
            const ncp_index slot = coarse_slot[s];
            coarse_slot[s] = slot < between.nodes + between.edges
                                 ? next[slot]
                                 : ncp_graph_mirror(coarse, next[slot - between.edges]);
        }
    }
    if (built) {
        coarse->start = copy_of(coarse->start, coarse->nodes + 1, arena);
        coarse->low = copy_of(coarse->low, coarse->edges, arena);
    }
    ncp_arena_release(&scratch);
    return built && !arena->failed;
}
