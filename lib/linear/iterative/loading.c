#include "linear/iterative/loading.h"

#include <string.h>

/* A node's rows are stale if its cell has switched, or if a neighbour has, and so gained or lost a column. */
static void mark_stale_nodes(const ncp_subsystem *subsystem, const ncp_free_set *set) {
    enum { SWITCHED = 1, BESIDE_A_SWITCH = 2 };
    const ncp_graph graph = subsystem->level.graph;
    unsigned char *restrict stale = subsystem->stale;
    for (ncp_index m = 0; m < graph.nodes; m++)
        stale[subsystem->node[m]] = set->switched[subsystem->cell[m]] ? SWITCHED : 0;
    for (ncp_index i = 0; i < graph.nodes; i++)
        for (ncp_index e = graph.start[i]; e < graph.start[i + 1]; e++)
            if ((stale[i] | stale[graph.low[e]]) & SWITCHED) {
                stale[i] |= BESIDE_A_SWITCH;
                stale[graph.low[e]] |= BESIDE_A_SWITCH;
            }
}

/* Writes an unknown's row without its shift, and returns its diagonal entry. */
NCP_KERNEL double load_row(const ncp_free_set *set, ncp_index j, ncp_row_range entries,
                           const ncp_index *target, double *value, double *diagonal) {
    static const double KEPT[] = {[NCP_FIXED] = 0, [NCP_ALONE] = 0, [NCP_FREE] = 1};
    const ncp_matrix *a = set->matrix;
    const ptrdiff_t count = entries.end - entries.first;
    const double *restrict from = a->value + entries.first;
    const ncp_index *column = a->column + entries.first;
    if (j < 0 || set->state[j] != NCP_FREE) {
        for (ptrdiff_t e = 0; e < count; e++)
            value[target[e]] = 0;
        return 1;
    }
    *diagonal = 0;
    NCP_SHORT_LOOP
    for (ptrdiff_t e = 0; e < count; e++)
        value[target[e]] = KEPT[set->state[column[e]]] * from[e];
    return *diagonal;
}

/* The blocks of consecutive cells lie far apart in the order of the sweeps, so the places of later rows are
 * fetched while this one is written. */
NCP_KERNEL void fetch_ahead(ptrdiff_t b, const ncp_subsystem *it, const ncp_index *target, ptrdiff_t count) {
    enum { AHEAD = 128 }; /* entries, which take about as long as a load from memory */
    if (b > 1 && it->target + it->entries - target >= AHEAD + count)
        for (ptrdiff_t e = 0; e < count; e += b)
            __builtin_prefetch(it->level.own + target[AHEAD + e], 1);
}

NCP_KERNEL void load_members(ptrdiff_t b, const ncp_subsystem *subsystem, const ncp_free_set *free_set) {
    const ncp_subsystem it = *subsystem;
    const ncp_free_set set = *free_set;
    const ncp_cells cells = *set.cells;
    const ncp_index *start = set.matrix->start;
    const ncp_index *target = it.target;
    for (ptrdiff_t m = 0; m < it.level.graph.nodes; m++) {
        const bool stale = set.change == NCP_ALL_NEW || (set.change == NCP_SWITCHED && it.stale[it.node[m]]);
        for (ptrdiff_t k = 0; k < b; k++) {
            double *diagonal = it.level.own + b * b * it.node[m] + (b + 1) * k;
            const ncp_index i = cells.row[b * it.cell[m] + k];
            const ncp_index j = cells.column[b * it.cell[m] + k];
            const ncp_row_range entries =
                i < 0 ? (ncp_row_range){0, 0} : (ncp_row_range){start[i], start[i + 1]};
            if (stale) {
                fetch_ahead(b, &it, target, entries.end - entries.first);
                it.unshifted[b * m + k] = load_row(&set, j, entries, target, it.level.own, diagonal);
            }
            *diagonal = it.unshifted[b * m + k] + (j >= 0 && set.state[j] == NCP_FREE ? set.shift[j] : 0);
            target += entries.end - entries.first;
        }
    }
}

void ncp_load_subsystem(ncp_subsystem *subsystem, ncp_free_set *set) {
    ncp_level *level = &subsystem->level;
    if (set->change == NCP_SWITCHED)
        mark_stale_nodes(subsystem, set);
    if (level->shape.b == 1)
        load_members(1, subsystem, set);
    else
        load_members(level->shape.b, subsystem, set);
    level->symmetric = ncp_level_is_symmetric(level);
    memset(set->switched, 0, (size_t)set->cells->of.cells * sizeof *set->switched);
    set->change = NCP_UNCHANGED;
}
