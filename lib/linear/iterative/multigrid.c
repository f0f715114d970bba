#include "linear/iterative/multigrid.h"

#include "linear/iterative/ilu.h"
#include "linear/matrix/matching.h"

#include <string.h>

/* A row that its diagonal dominates by more than this is left to the smoother. */
static const double LEAST_SHARE = 1e-3;

/* Dense nodes come last, and take no correction: they change the matrix by a low rank, which costs a Krylov
 * method a few steps, but their incomplete pivots would spoil every level. */
static ncp_index count_sparse_nodes(const ncp_graph *graph) {
    ncp_index nodes = graph->nodes;
    while (nodes > 0 && ncp_is_dense_line(graph->start[nodes] - graph->start[nodes - 1], graph->nodes))
        nodes--;
    return nodes;
}

/* The larger of the two entries by which an edge joins component k to itself. */
static double component_strength(const ncp_level *level, ptrdiff_t e, ptrdiff_t k) {
    const ncp_shape s = level->shape;
    const ptrdiff_t at = ncp_coupling_size(s) * e + (s.full ? s.b + 1 : 1) * k;
    return ncp_max(fabs(level->lower[at]), fabs(level->upper[at]));
}

/* An edge's strength is the sum of its components', each over its mean so that units do not matter. Where a
 * component's vanishes, as at a bound, it is taken to be that mean. Dense nodes neighbour nothing in
 * particular. */
static void measure_edges(const ncp_level *level, float *strength) {
    const ncp_index edges = level->graph.start[count_sparse_nodes(&level->graph)];
    for (ptrdiff_t k = 0; k < level->shape.b; k++) {
        double sum = 0;
        double known = 0;
        for (ptrdiff_t e = 0; e < edges; e++) {
            sum += component_strength(level, e, k);
            known += component_strength(level, e, k) > 0;
        }
        if (known == 0)
            continue;
        const double scale = known / sum;
        for (ptrdiff_t e = 0; e < edges; e++)
            strength[e] +=
                component_strength(level, e, k) > 0 ? (float)(scale * component_strength(level, e, k)) : 1;
    }
}

/* Uses up the strengths. */
static bool add_levels(ncp_level *level, float *strength, ncp_arena *arena) {
    for (; level->graph.edges > 0; level = level->coarse) {
        ncp_level *coarse = level->coarse = NCP_TAKE(arena, ncp_level, 1);
        level->coarse_slot = NCP_RESERVE(arena, ncp_index, level->graph.nodes + level->graph.edges);
        level->share = NCP_RESERVE(arena, double, ncp_level_unknowns(level));
        if (arena->failed ||
            !ncp_graph_coarsen(&level->graph, strength, &coarse->graph, level->coarse_slot, arena))
            return false;
        coarse->shape = level->shape;
        level->coarse_side = NCP_RESERVE(arena, double, ncp_level_unknowns(coarse));
        level->coarse_product = NCP_RESERVE(arena, double, ncp_level_unknowns(coarse));
        for (int visit = 0; visit < 2; visit++)
            level->coarse_solution[visit] = NCP_RESERVE(arena, double, ncp_level_unknowns(coarse));
        if (!ncp_level_allocate(coarse, arena))
            return false;
    }
    return true;
}

bool ncp_multigrid_coarsen(ncp_level *finest, ncp_arena *arena) {
    ncp_arena scratch = {0};
    float *strength = NCP_TAKE(&scratch, float, finest->graph.edges);
    if (strength)
        measure_edges(finest, strength);
    const bool made = strength && add_levels(finest, strength, arena);
    ncp_arena_release(&scratch);
    if (!made)
        finest->coarse = NULL;
    return made;
}

/* Adds the magnitudes in each row of a coupling. */
NCP_KERNEL void add_row_magnitudes(ncp_shape s, const double *restrict coupling, double *restrict sum) {
    for (ptrdiff_t j = 0; j < (s.full ? s.b : 1); j++)
        for (ptrdiff_t k = 0; k < s.b; k++)
            sum[k] += fabs(coupling[j * s.b + k]);
}

/* An equation without neighbours ties down an unknown of its cell: the one that it alone involves, if there
 * is one. */
NCP_KERNEL void pin_unknowns(ptrdiff_t b, const double *own, double *share) {
    bool pinned[NCP_LARGEST_CELL];
    for (ptrdiff_t j = 0; j < b; j++)
        pinned[j] = false;
    for (ptrdiff_t k = 0; k < b; k++) {
        ptrdiff_t count = 0;
        ptrdiff_t last = 0;
        for (ptrdiff_t j = 0; share[k] == 0 && j < b; j++)
            if (own[j * b + k] != 0)
                last = j, count++;
        pinned[last] |= count == 1;
    }
    for (ptrdiff_t j = 0; j < b; j++)
        share[j] = share[j] > 0 && !pinned[j];
}

/* An unknown follows its neighbours as far as one Jacobi step from a constant says: not at all at a bound,
 * and little under a barrier's large diagonal. The columns of a block may differ in their units, so there it
 * only counts whether a row has neighbours. */
NCP_KERNEL void find_shares(ncp_shape s, const ncp_level *level) {
    const ncp_level it = *level;
    const ptrdiff_t b = s.b;
    const ptrdiff_t size = ncp_coupling_size(s);
    for (ptrdiff_t i = 0, e = 0; i < it.graph.nodes; i++) {
        double sum[NCP_LARGEST_CELL];
        ncp_cell_clear(b, sum);
        for (; e < it.graph.start[i + 1]; e++) {
            add_row_magnitudes(s, it.lower + size * e, sum);
            add_row_magnitudes(s, it.upper + size * e, it.share + b * it.graph.low[e]);
        }
        ncp_cell_copy(b, sum, it.share + b * i);
    }
    const ptrdiff_t sparse = count_sparse_nodes(&it.graph);
    for (ptrdiff_t i = 0; i < sparse; i++) {
        if (b > 1) {
            pin_unknowns(b, it.own + b * b * i, it.share + b * i);
            continue;
        }
        const double diagonal = fabs(it.own[i]);
        const double neighbours = it.share[i];
        it.share[i] = neighbours <= LEAST_SHARE * diagonal ? 0 : neighbours / ncp_max(neighbours, diagonal);
    }
    memset(it.share + b * sparse, 0, (size_t)(b * (it.graph.nodes - sparse)) * sizeof *it.share);
}

/* sum += diag(row_share) block diag(column_share). A diagonal block goes to every `stride`th number of sum.
 */
NCP_KERNEL void add_shared_block(ncp_shape s, const double *row_share, const double *restrict block,
                                 const double *column_share, double *restrict sum, ptrdiff_t stride) {
    for (ptrdiff_t j = 0; j < s.b; j++) {
        for (ptrdiff_t k = 0; s.full && k < s.b; k++)
            sum[j * s.b + k] += row_share[k] * column_share[j] * block[j * s.b + k];
        if (!s.full)
            sum[j * stride] += row_share[j] * column_share[j] * block[j];
    }
}

NCP_KERNEL void add_coupling(ncp_shape s, const double *row_share, const double *coupling,
                             const double *column_share, const ncp_level *coarse, ncp_index slot) {
    const ptrdiff_t offset = s.full ? ncp_own_size(s) * slot : ncp_slot_offset(s, coarse->graph.nodes, slot);
    add_shared_block(s, row_share, coupling, column_share, coarse->own + offset,
                     slot < coarse->graph.nodes ? s.b + 1 : 1);
}

NCP_KERNEL void form_coarse_matrix(ncp_shape s, const ncp_level *level) {
    const ncp_level it = *level;
    const ncp_level coarse = *it.coarse;
    const ptrdiff_t b = s.b;
    const ptrdiff_t size = ncp_coupling_size(s);
    const ncp_index *lower_slot = it.coarse_slot + it.graph.nodes;
    memset(coarse.own, 0, (size_t)ncp_level_values(&coarse) * sizeof *coarse.own);
    for (ptrdiff_t i = 0, e = 0; i < it.graph.nodes; i++) {
        const double *own = it.share + b * i;
        add_shared_block((ncp_shape){s.b, true}, own, it.own + b * b * i, own,
                         coarse.own + b * b * it.coarse_slot[i], 0);
        for (; e < it.graph.start[i + 1]; e++) {
            const double *other = it.share + b * it.graph.low[e];
            add_coupling(s, own, it.lower + size * e, other, &coarse, lower_slot[e]);
            add_coupling(s, other, it.upper + size * e, own, &coarse,
                         ncp_graph_mirror(&coarse.graph, lower_slot[e]));
        }
    }
    /* A coarse unknown in which none takes a share gets a row of the identity. */
    for (double *own = coarse.own; own < coarse.lower; own += b * b) {
        double magnitude[NCP_LARGEST_CELL];
        ncp_cell_clear(b, magnitude);
        add_row_magnitudes((ncp_shape){s.b, true}, own, magnitude);
        for (ptrdiff_t k = 0; k < b; k++)
            if (magnitude[k] == 0)
                own[k * b + k] = 1;
    }
}

NCP_KERNEL void update(ncp_shape s, const ncp_level *level) {
    find_shares(s, level);
    form_coarse_matrix(s, level);
}

bool ncp_multigrid_factor(ncp_level *finest) {
    for (ncp_level *level = finest; level; level = level->coarse) {
        if (level->coarse) {
            NCP_WITH_SHAPE(level->shape, update, level);
            level->coarse->symmetric = level->symmetric;
        }
        if (!ncp_ilu_factor(level, 0))
            return false;
    }
    return true;
}
