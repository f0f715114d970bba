/* Each level is smoothed by the incomplete factors M = (D + L) D^-1 (D + U), where L and U are the matrix's
 * own triangles and the pivots D give M its diagonal: A = L + D + E + U, with E the diagonal of L D^-1 U.
 *
 * A cycle takes a correction e from two cycles on the next level, then z = e + M^-1 (r - A e). As in
 * Eisenstat's trick, the products with A cancel against the sweeps:
 *
 *     (D + L) y = r - E e - U e,     (D + U) z = D y + U e,     r - A z = L (y - z) + E e - E z,
 *
 * so z and its residual together read each triangle twice. */
#include "linear/iterative/level.h"

#include "linear/matrix/block.h"

#include <string.h>

/* Corrections that are constant on aggregates have too much energy, so Galerkin's come out too short. Two
 * cycles in a row converge for any factor below 2. */
static const double OVERCORRECTION = 1.4;
/* A row that its diagonal dominates by more than this is left to the smoother. */
static const double LEAST_SHARE = 1e-3;

bool ncp_level_create(ncp_level *level, double *strength, ncp_arena *arena) {

    const ptrdiff_t b = level->block;
    const ncp_graph *graph = &level->graph;
    level->inverse = NCP_TAKE(arena, double, graph->nodes *(b * b));
    level->share = NCP_TAKE(arena, double, b * graph->nodes);
    level->work = NCP_TAKE(arena, double, b * graph->nodes);
    if (graph->edges == 0)
        return !arena->failed;
    ncp_level *coarse = level->coarse = NCP_TAKE(arena, ncp_level, 1);
    level->coarse_slot = NCP_TAKE(arena, ncp_index, ncp_graph_slots(graph));
    if (arena->failed || !ncp_graph_coarsen(graph, strength, &coarse->graph, level->coarse_slot, arena))
        return false;
    coarse->block = level->block;
    coarse->sparse_nodes = coarse->graph.nodes;
    coarse->value = NCP_TAKE(arena, double, ncp_graph_slots(&coarse->graph) * (b * b));
    for (int visit = 0; visit < 2; visit++) {
        level->coarse_side[visit] = NCP_TAKE(arena, double, b * coarse->graph.nodes);
        level->coarse_solution[visit] = NCP_TAKE(arena, double, b * coarse->graph.nodes);
    }
    return ncp_level_create(coarse, strength, arena);
}

NCP_KERNEL const double *lower_triangle(ptrdiff_t b, const ncp_level *level) {
    return level->value + b * b * level->graph.nodes;
}

NCP_KERNEL const double *upper_triangle(ptrdiff_t b, const ncp_level *level) {
    return lower_triangle(b, level) + b * b * level->graph.edges;
}

NCP_KERNEL void add_row_magnitudes(ptrdiff_t b, const double *restrict block, double *restrict sum) {
    for (int j = 0; j < b; j++)
        for (int k = 0; k < b; k++)
            sum[k] += fabs(block[j * b + k]);
}

/* An unknown follows its neighbours as far as one Jacobi step from a constant says: not at all at a bound,
 * and little under a barrier's large diagonal. The columns of a block may differ in their units, so there it
 * only counts whether a row has neighbours. */
NCP_KERNEL void find_shares(ptrdiff_t b, const ncp_level *level) {
    const ncp_graph graph = level->graph;
    const double *lower = lower_triangle(b, level);
    const double *upper = upper_triangle(b, level);
    double *share = level->share;
    for (ptrdiff_t i = 0, e = 0; i < graph.nodes; i++) {
        double sum[NCP_LARGEST_BLOCK] = {0};
        for (; e < graph.start[i + 1]; e++) {
            add_row_magnitudes(b, lower + b * b * e, sum);
            add_row_magnitudes(b, upper + b * b * e, share + b * graph.low[e]);
        }
        ncp_block_copy(b, sum, share + b * i);
    }
    for (ptrdiff_t k = 0; k < b * graph.nodes; k++) {
        const double ratio = b == 1 ? share[k] / fabs(level->value[k]) : share[k] > 0;
        share[k] = ratio >= LEAST_SHARE && k < b * level->sparse_nodes ? ncp_min(ratio, 1) : 0;
    }
}

NCP_KERNEL void add_shared_block(ptrdiff_t b, const double *row_share, const double *restrict block,
                                 const double *column_share, double *restrict sum) {
    for (int j = 0; j < b; j++)
        for (int k = 0; k < b; k++)
            sum[j * b + k] += row_share[k] * column_share[j] * block[j * b + k];
}

/* P' A P, where P gives each unknown its share of its aggregate's value. */
NCP_KERNEL void form_coarse_matrix(ptrdiff_t b, const ncp_level *level) {
    const ncp_graph graph = level->graph;
    const double *lower = lower_triangle(b, level);
    const double *upper = upper_triangle(b, level);
    const ncp_index *slot = level->coarse_slot;
    double *sum = level->coarse->value;
    memset(sum, 0, (size_t)(b * b * ncp_graph_slots(&level->coarse->graph)) * sizeof *sum);
    for (ptrdiff_t i = 0, e = 0; i < graph.nodes; i++) {
        const double *own = level->share + b * i;
        add_shared_block(b, own, level->value + b * b * i, own, sum + b * b * slot[i]);
        for (; e < graph.start[i + 1]; e++) {
            const double *other = level->share + b * graph.low[e];
            add_shared_block(b, own, lower + b * b * e, other, sum + b * b * slot[graph.nodes + e]);
            add_shared_block(b, other, upper + b * b * e, own,
                             sum + b * b * slot[graph.nodes + graph.edges + e]);
        }
    }
    /* A coarse unknown in which none takes a share gets a row of the identity. */
    for (ptrdiff_t i = 0; i < level->coarse->graph.nodes; i++, sum += b * b) {
        double magnitude[NCP_LARGEST_BLOCK] = {0};
        add_row_magnitudes(b, sum, magnitude);
        for (int k = 0; k < b; k++)
            if (magnitude[k] == 0)
                sum[k * b + k] = 1;
    }
}

/* Writes D^-1, and E over the diagonal. */
NCP_KERNEL bool find_pivots(ptrdiff_t b, const ncp_level *level) {
    const ncp_graph graph = level->graph;
    const double *lower = lower_triangle(b, level);
    const double *upper = upper_triangle(b, level);
    bool regular = true;
    for (ptrdiff_t i = 0, e = 0; i < graph.nodes; i++) {
        double *diagonal = level->value + b * b * i;
        double pivot[NCP_BLOCK_ROOM];
        ncp_block_copy(b * b, diagonal, pivot);
        for (; e < graph.start[i + 1]; e++) {
            double multiplier[NCP_BLOCK_ROOM];
            ncp_block_multiply(b, b, lower + b * b * e, level->inverse + b * b * graph.low[e], multiplier);
            ncp_block_subtract(b, b, multiplier, upper + b * b * e, pivot);
        }
        for (int k = 0; k < b * b; k++)
            diagonal[k] -= pivot[k];
        regular &= isnormal(ncp_block_invert(b, pivot, level->inverse + b * b * i)) != 0;
    }
    return regular;
}

NCP_KERNEL bool factor(ptrdiff_t b, const ncp_level *level) {
    if (level->coarse) {
        find_shares(b, level);
        form_coarse_matrix(b, level);
    }
    return find_pivots(b, level);
}

bool ncp_level_factor(const ncp_level *level) {
    while (level && NCP_WITH_BLOCK(level->block, factor, level))
        level = level->coarse;
    return !level;
}

/* The coarse side is P' r. */
NCP_KERNEL void restrict_side(ptrdiff_t b, const ncp_level *level, const double *restrict r) {
    double *restrict side = level->coarse_side[0];
    memset(side, 0, (size_t)(b * level->coarse->graph.nodes) * sizeof *side);
    for (ptrdiff_t i = 0; i < level->graph.nodes; i++)
        for (int k = 0; k < b; k++)
            side[b * level->coarse_slot[i] + k] += level->share[b * i + k] * r[b * i + k];
}

/* With e from the coarse solution: work = -U e and t = E e. */
NCP_KERNEL void prolong(ptrdiff_t b, const ncp_level *level, double *restrict t) {
    const ncp_level it = *level;
    const double *upper = upper_triangle(b, level);
    const double zero[NCP_LARGEST_BLOCK] = {0};
    for (ptrdiff_t i = 0, e = 0; i < it.graph.nodes; i++) {
        double correction[NCP_LARGEST_BLOCK];
        for (int k = 0; k < b; k++)
            correction[k] =
                OVERCORRECTION * it.share[b * i + k] * it.coarse_solution[0][b * it.coarse_slot[i] + k];
        ncp_block_multiply(b, 1, it.value + b * b * i, correction, t + b * i);
        ncp_block_copy(b, zero, it.work + b * i);
        for (; e < it.graph.start[i + 1]; e++)
            ncp_block_subtract(b, 1, upper + b * b * e, correction, it.work + b * it.graph.low[e]);
    }
}

NCP_KERNEL void sweep_forward(ptrdiff_t b, const ncp_level *level, const double *r, const double *t,
                              double *restrict y) {
    const ncp_level it = *level;
    const double *lower = lower_triangle(b, level);
    for (ptrdiff_t i = 0, e = 0; i < it.graph.nodes; i++) {
        double sum[NCP_LARGEST_BLOCK];
        for (int k = 0; k < b; k++)
            sum[k] = r[b * i + k] - t[b * i + k] + it.work[b * i + k];
        for (; e < it.graph.start[i + 1]; e++)
            ncp_block_subtract(b, 1, lower + b * b * e, y + b * it.graph.low[e], sum);
        ncp_block_multiply(b, 1, it.inverse + b * b * i, sum, y + b * i);
    }
}

/* Turns y into z, and leaves work = y - z. */
NCP_KERNEL void sweep_backward(ptrdiff_t b, const ncp_level *level, double *restrict z) {
    const ncp_level it = *level;
    const double *upper = upper_triangle(b, level);
    for (ptrdiff_t i = it.graph.nodes - 1, e = it.graph.edges - 1; i >= 0; i--) {
        double change[NCP_LARGEST_BLOCK];
        double known[NCP_LARGEST_BLOCK];
        ncp_block_multiply(b, 1, it.inverse + b * b * i, it.work + b * i, change);
        ncp_block_copy(b, change, it.work + b * i);
        for (int k = 0; k < b; k++)
            known[k] = z[b * i + k] - change[k];
        ncp_block_copy(b, known, z + b * i);
        for (; e >= it.graph.start[i]; e--)
            ncp_block_add(b, 1, upper + b * b * e, known, it.work + b * it.graph.low[e]);
    }
}

/* Turns t = E e into r - A z. */
NCP_KERNEL void find_residual(ptrdiff_t b, const ncp_level *level, const double *z, double *restrict t) {
    const ncp_level it = *level;
    const double *lower = lower_triangle(b, level);
    for (ptrdiff_t i = 0, e = 0; i < it.graph.nodes; i++) {
        double sum[NCP_LARGEST_BLOCK];
        ncp_block_copy(b, t + b * i, sum);
        ncp_block_subtract(b, 1, it.value + b * b * i, z + b * i, sum);
        for (; e < it.graph.start[i + 1]; e++)
            ncp_block_add(b, 1, lower + b * b * e, it.work + b * it.graph.low[e], sum);
        ncp_block_copy(b, sum, t + b * i);
    }
}

NCP_KERNEL void divide_by_diagonal(ptrdiff_t b, const ncp_level *level, const double *r, double *z,
                                   double *t) {
    for (ptrdiff_t i = 0; i < level->graph.nodes; i++)
        ncp_block_multiply(b, 1, level->inverse + b * b * i, r + b * i, z + b * i);
    memset(t, 0, (size_t)(b * level->graph.nodes) * sizeof *t);
}

/* Uses t as room, and leaves the residual there if asked. */
static void cycle(const ncp_level *level, const double *r, double *z, double *t, bool with_residual) {
    const int b = level->block;
    const ncp_level *coarse = level->coarse;
    if (!coarse) {
        NCP_WITH_BLOCK(b, divide_by_diagonal, level, r, z, t);
        return;
    }
    double *const *side = level->coarse_side;
    double *const *solution = level->coarse_solution;
    NCP_WITH_BLOCK(b, restrict_side, level, r);
    cycle(coarse, side[0], solution[0], side[1], true);
    cycle(coarse, side[1], solution[1], side[0], false);
    ncp_add_multiple(b * coarse->graph.nodes, 1, solution[1], solution[0]);
    NCP_WITH_BLOCK(b, prolong, level, t);
    NCP_WITH_BLOCK(b, sweep_forward, level, r, t, z);
    NCP_WITH_BLOCK(b, sweep_backward, level, z);
    if (with_residual)
        NCP_WITH_BLOCK(b, find_residual, level, z, t);
}

void ncp_level_cycle(const ncp_level *level, const double *r, double *z, double *residual) {
    cycle(level, r, z, residual, true);
}
