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

/* Lists the entries off the diagonal by their higher node, whose share of `sorted` ends at end[node]. */
static void sort_by_high(ncp_entry_list entries, ncp_index nodes, ncp_index *end, ncp_index *sorted) {
    for (ncp_index k = 0; k < entries.count; k++)
        end[ncp_index_max(entries.row[k], entries.column[k]) + 1] += entries.row[k] != entries.column[k];
    for (ncp_index i = 0; i < nodes; i++)
        end[i + 1] += end[i];
    for (ncp_index k = 0; k < entries.count; k++)
        if (entries.row[k] != entries.column[k])
            sorted[end[ncp_index_max(entries.row[k], entries.column[k])]++] = k;
}

/* Fills in the graph but for `low`, and writes the edge of each entry off the diagonal. */
static bool number_edges(ncp_graph *graph, ncp_entry_list entries, ncp_index *edge) {
    ncp_arena scratch = {0};
    ncp_index *end = NCP_TAKE(&scratch, ncp_index, graph->nodes + 1);
    ncp_index *sorted = NCP_TAKE(&scratch, ncp_index, entries.count);
    ncp_index *count_after = NCP_TAKE(&scratch, ncp_index, graph->nodes); /* the latest edge to each node */
    const bool has_memory = !scratch.failed;
    if (has_memory)
        sort_by_high(entries, graph->nodes, end, sorted);
    for (ncp_index high = 0, s = 0; has_memory && high < graph->nodes; high++) {
        for (; s < end[high]; s++) {
            const ncp_index low = ncp_index_min(entries.row[sorted[s]], entries.column[sorted[s]]);
            if (count_after[low] <= graph->start[high])
                count_after[low] = ++graph->edges;
            edge[sorted[s]] = count_after[low] - 1;
        }
        graph->start[high + 1] = graph->edges;
    }
    ncp_arena_release(&scratch);
    return has_memory;
}

bool ncp_graph_build(ncp_graph *graph, ncp_index nodes, ncp_entry_list entries, ncp_index *slot,
                     ncp_arena *arena) {
    *graph = (ncp_graph){.nodes = nodes, .start = NCP_TAKE(arena, ncp_index, nodes + 1)};
    if (!graph->start || !number_edges(graph, entries, slot))
        return false;
    graph->low = NCP_TAKE(arena, ncp_index, graph->edges);
    for (ncp_index k = 0; graph->low && k < entries.count; k++) {
        const ncp_index i = entries.row[k];
        const ncp_index j = entries.column[k];
        if (i != j)
            graph->low[slot[k]] = ncp_index_min(i, j);
        slot[k] = i == j ? i : slot[k] + nodes + (i < j ? graph->edges : 0);
    }
    return graph->low != NULL;
}

static ncp_index *copy_of(const ncp_index *from, ncp_index count, ncp_arena *arena) {
    ncp_index *copy = NCP_TAKE(arena, ncp_index, count);
    return copy ? memcpy(copy, from, (size_t)count * sizeof *copy) : NULL;
}

bool ncp_graph_from_pattern(ncp_graph *graph, const ncp_matrix *pattern, const ncp_index *place,
                            ncp_arena *arena) {
    const ncp_matrix a = *pattern;
    ncp_arena scratch = {0};
    ncp_index *end = NCP_TAKE(&scratch, ncp_index, a.rows + 1);
    ncp_index *low = NCP_RESERVE(&scratch, ncp_index, ncp_matrix_entries(&a));
    ncp_index *listed_until = NCP_TAKE(&scratch, ncp_index, a.rows);
    *graph = (ncp_graph){.nodes = a.rows, .start = NCP_TAKE(arena, ncp_index, a.rows + 1)};
    if (!scratch.failed && graph->start) {
        for (ncp_index i = 0; i < a.rows; i++)
            for (ncp_index k = a.start[i]; k < a.start[i + 1]; k++)
                end[ncp_index_max(place[i], place[a.column[k]]) + 1]++;
        for (ncp_index i = 0; i < a.rows; i++)
            end[i + 1] += end[i];
        for (ncp_index i = 0; i < a.rows; i++)
            for (ncp_index k = a.start[i]; k < a.start[i + 1]; k++)
                low[end[ncp_index_max(place[i], place[a.column[k]])]++] =
                    ncp_index_min(place[i], place[a.column[k]]);
        ncp_index edges = 0;
        for (ncp_index i = 0, k = 0; i < a.rows; i++) {
            for (; k < end[i]; k++)
                if (listed_until[low[k]] <= graph->start[i]) {
                    low[edges] = low[k];
                    listed_until[low[k]] = ++edges;
                }
            graph->start[i + 1] = edges;
        }
        graph->edges = edges;
        graph->low = copy_of(low, edges, arena);
    }
    ncp_arena_release(&scratch);
    return graph->low != NULL;
}

typedef struct {
    double strength;
    ncp_index node;
} neighbour;

static void consider(neighbour *best, double strength, ncp_index node) {
    if (strength > best->strength)
        *best = (neighbour){strength, node};
}

/* From the last node down, each takes its strongest free neighbour, or else joins the aggregate of its
 * strongest. Nodes without any all form one aggregate. Returns the number of aggregates. */
static ncp_index pair_nodes(const ncp_graph *graph, const double *strength, neighbour *strongest,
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

/* The graph of the aggregates, which begin `coarse_slot`. Writes the rest of that. */
static bool contract(const ncp_graph *fine, ncp_index aggregates, ncp_graph *coarse, ncp_index *coarse_slot,
                     ncp_arena *arena) {
    ncp_arena scratch = {0};
    ncp_index *row = NCP_TAKE(&scratch, ncp_index, fine->edges);
    ncp_index *column = NCP_TAKE(&scratch, ncp_index, fine->edges);
    ncp_index *lower = coarse_slot + fine->nodes;
    for (ncp_index i = 0; !scratch.failed && i < fine->nodes; i++)
        for (ncp_index e = fine->start[i]; e < fine->start[i + 1]; e++) {
            row[e] = coarse_slot[i];
            column[e] = coarse_slot[fine->low[e]];
        }
    const bool built =
        !scratch.failed &&
        ncp_graph_build(coarse, aggregates, (ncp_entry_list){fine->edges, row, column}, lower, arena);
    for (ncp_index e = 0; built && e < fine->edges; e++)
        lower[fine->edges + e] = lower[e] + ((row[e] > column[e]) - (row[e] < column[e])) * coarse->edges;
    ncp_arena_release(&scratch);
    return built;
}

/* One round, which at least halves the nodes that have neighbours. */
static bool merge_pairs(const ncp_graph *fine, double *strength, ncp_graph *coarse, ncp_index *coarse_slot,
                        ncp_arena *arena) {
    ncp_arena scratch = {0};
    neighbour *strongest = NCP_TAKE(&scratch, neighbour, fine->nodes);
    const bool built = strongest && contract(fine, pair_nodes(fine, strength, strongest, coarse_slot), coarse,
                                             coarse_slot, arena);
    ncp_arena_release(&scratch);
    double *sum = built ? NCP_TAKE(&scratch, double, coarse->edges) : NULL;
    if (!sum)
        return false;
    const ncp_index *lower = coarse_slot + fine->nodes;
    for (ncp_index e = 0; e < fine->edges; e++)
        if (lower[e] >= coarse->nodes)
            sum[ncp_index_min(lower[e], lower[fine->edges + e]) - coarse->nodes] += strength[e];
    memcpy(strength, sum, (size_t)coarse->edges * sizeof *sum);
    ncp_arena_release(&scratch);
    return true;
}

bool ncp_graph_coarsen(const ncp_graph *fine, double *strength, ncp_graph *coarse, ncp_index *coarse_slot,
                       ncp_arena *arena) {
    ncp_arena scratch = {0};
    bool built = merge_pairs(fine, strength, coarse, coarse_slot, &scratch);
    while (built && coarse->edges > 0 && LEAST_SHRINKAGE * ncp_graph_slots(coarse) > ncp_graph_slots(fine)) {
        const ncp_graph between = *coarse;
        ncp_index *next_slot = NCP_TAKE(&scratch, ncp_index, ncp_graph_slots(&between));
        built = next_slot && merge_pairs(&between, strength, coarse, next_slot, &scratch);
        for (ncp_index s = 0; built && s < ncp_graph_slots(fine); s++)
            coarse_slot[s] = next_slot[coarse_slot[s]];
    }
    if (built) {
        coarse->start = copy_of(coarse->start, coarse->nodes + 1, arena);
        coarse->low = copy_of(coarse->low, coarse->edges, arena);
    }
    ncp_arena_release(&scratch);
    return built && !arena->failed;
}
