/* A cycle takes a correction e from two cycles on the next level, and smooths it once: z = e + M^-1 (r - A
 * e). With M = (D + L) D^-1 (D + U), the sweeps share their products with those for A e and A z, as in
 * Eisenstat's trick:
 *
 *     y = e + D^-1 (r - L y - C e - U e),     z = y - D^-1 (U z - U e),     A z = L z + C z + U z.
 *
 * So z and A z together read each triangle twice. Without coarse levels e is 0, and U is read only once. */
#include "linear/iterative/cycle.h"

#include <string.h>

/* Corrections that are constant on aggregates have too much energy, so Galerkin's come out too short. Two
 * cycles in a row converge for any factor below 2. */
static const double OVERCORRECTION = 1.4;

/* kernel(s, count, ...). With small blocks a loop over a few edges is mostly its own tests, so the counts of
 * the usual meshes become constants. */
#define WITH_COUNT(s, count, kernel, ...)                                                                    \
    ((s).b != 1 && (s).b != 2 ? kernel(s, count, __VA_ARGS__)                                                \
     : (count) == 2           ? kernel(s, 2, __VA_ARGS__)                                                    \
     : (count) == 3           ? kernel(s, 3, __VA_ARGS__)                                                    \
     : (count) == 4           ? kernel(s, 4, __VA_ARGS__)                                                    \
                              : kernel(s, count, __VA_ARGS__))

NCP_KERNEL void gather(ncp_shape s, ptrdiff_t count, double sign, const double *coupling,
                       const ncp_index *node, const double *x, double *sum) {
    NCP_SHORT_LOOP
    for (ptrdiff_t e = 0; e < count; e++)
        ncp_coupling_times(s, sign, coupling + ncp_coupling_size(s) * e, x + (ptrdiff_t)s.b * node[e], sum);
}

NCP_KERNEL void scatter(ncp_shape s, ptrdiff_t count, double sign, const double *coupling,
                        const ncp_index *node, const double *value, double *sums) {
    NCP_SHORT_LOOP
    for (ptrdiff_t e = 0; e < count; e++)
        ncp_coupling_times(s, sign, coupling + ncp_coupling_size(s) * e, value,
                           sums + (ptrdiff_t)s.b * node[e]);
}

/* sum += sign (L x)_i. Takes the first edge of node i, and returns that of the next node. */
NCP_KERNEL ptrdiff_t gather_lower(ncp_shape s, const ncp_level *it, ptrdiff_t i, ptrdiff_t first, double sign,
                                  const double *x, double *sum) {
    const ptrdiff_t end = it->graph.start[i + 1];
    WITH_COUNT(s, end - first, gather, sign, it->lower + ncp_coupling_size(s) * first, it->graph.low + first,
               x, sum);
    return end;
}

/* work += sign U x, for the x that is `value` at node i and zero elsewhere. If A is symmetric it reads L' for
 * U, so that a cycle has half as much to keep in the cache. That is not worth transposing blocks of two. */
NCP_KERNEL void scatter_upper(ncp_shape s, const ncp_level *it, ptrdiff_t i, double sign,
                              const double *value) {
    const ptrdiff_t first = it->graph.start[i];
    const ptrdiff_t end = it->graph.start[i + 1];
    const ptrdiff_t b = s.b;
    if (s.full && b > 2 && it->symmetric) {
        for (ptrdiff_t e = first; e < end; e++)
            ncp_transposed_times(b, sign, it->lower + b * b * e, value, it->work + b * it->graph.low[e]);
        return;
    }
    const double *upper = it->symmetric && b != 2 ? it->lower : it->upper;
    WITH_COUNT(s, end - first, scatter, sign, upper + ncp_coupling_size(s) * first, it->graph.low + first,
               value, it->work);
}

/* The coarse side is P' r. */
NCP_KERNEL void restrict_side(ncp_shape s, const ncp_level *level, const double *restrict r) {
    const ptrdiff_t b = s.b;
    const ncp_level it = *level;
    memset(it.coarse_side, 0, (size_t)ncp_level_unknowns(it.coarse) * sizeof *r);
    for (ptrdiff_t i = 0; i < it.graph.nodes; i++)
        ncp_diagonal_times(b, 1, it.share + b * i, r + b * i, it.coarse_side + b * it.coarse_slot[i]);
}

/* e = P times the coarse solution, and work = -U e. */
NCP_KERNEL void prolong(ncp_shape s, const ncp_level *level, double *restrict e) {
    const ptrdiff_t b = s.b;
    const ncp_level it = *level;
    for (ptrdiff_t i = 0; i < it.graph.nodes; i++) {
        double value[NCP_LARGEST_CELL];
        ncp_diagonal_times(b, 0, it.share + b * i, it.coarse_solution[0] + b * it.coarse_slot[i], value);
        ncp_cell_copy(b, value, e + b * i);
        ncp_cell_clear(b, it.work + b * i);
        scatter_upper(s, &it, i, -1, value);
    }
}

/* Turns e into y, and keeps a copy t of work = -U e. */
NCP_KERNEL void sweep_from_correction(ncp_shape s, const ncp_level *level, const double *r, double *y,
                                      double *t) {
    const ncp_level it = *level;
    const ptrdiff_t b = s.b;
    for (ptrdiff_t i = 0, e = 0; i < it.graph.nodes; i++) {
        double sum[NCP_LARGEST_CELL];
        ncp_cell_copy(b, it.work + b * i, sum);
        ncp_cell_copy(b, sum, t + b * i);
        ncp_cell_add(b, 1, r + b * i, sum);
        ncp_own_times(b, -1, it.own + b * b * i, y + b * i, sum);
        e = gather_lower(s, &it, i, e, -1, y, sum);
        ncp_own_times(b, 1, it.inverse + b * b * i, sum, y + b * i);
    }
}

/* The same for e = 0. */
NCP_KERNEL void sweep_from_zero(ncp_shape s, const ncp_level *level, const double *r, double *y, double *t) {
    const ncp_level it = *level;
    const ptrdiff_t b = s.b;
    for (ptrdiff_t i = 0, e = 0; i < it.graph.nodes; i++) {
        double sum[NCP_LARGEST_CELL];
        ncp_cell_copy(b, r + b * i, sum);
        e = gather_lower(s, &it, i, e, -1, y, sum);
        ncp_own_times(b, 0, it.inverse + b * b * i, sum, y + b * i);
        ncp_cell_clear(b, it.work + b * i);
        ncp_cell_clear(b, t + b * i);
    }
}

/* Turns y into z, and leaves work = U z - U e. */
NCP_KERNEL void sweep_backward(ncp_shape s, const ncp_level *level, double *z) {
    const ncp_level it = *level;
    const ptrdiff_t b = s.b;
    for (ptrdiff_t i = it.graph.nodes - 1; i >= 0; i--) {
        double value[NCP_LARGEST_CELL];
        ncp_cell_copy(b, z + b * i, value);
        ncp_own_times(b, -1, it.inverse + b * b * i, it.work + b * i, value);
        ncp_cell_copy(b, value, z + b * i);
        scatter_upper(s, &it, i, 1, value);
    }
}

/* Turns t into A z. */
NCP_KERNEL void multiply(ncp_shape s, const ncp_level *level, const double *z, double *t) {
    const ncp_level it = *level;
    const ptrdiff_t b = s.b;
    for (ptrdiff_t i = 0, e = 0; i < it.graph.nodes; i++) {
        double sum[NCP_LARGEST_CELL];
        ncp_cell_copy(b, it.work + b * i, sum);
        ncp_cell_add(b, -1, t + b * i, sum);
        ncp_own_times(b, 1, it.own + b * b * i, z + b * i, sum);
        e = gather_lower(s, &it, i, e, 1, z, sum);
        ncp_cell_copy(b, sum, t + b * i);
    }
}

/* Finishes a cycle after its forward sweep. */
static void finish(const ncp_level *level, double *z, double *t, bool with_product) {
    NCP_WITH_SHAPE(level->shape, sweep_backward, level, z);
    if (with_product)
        NCP_WITH_SHAPE(level->shape, multiply, level, z, t);
}

void ncp_cycle_one_level(const ncp_level *level, const double *r, double *z, double *product) {
    NCP_WITH_SHAPE(level->shape, sweep_from_zero, level, r, z, product);
    finish(level, z, product, true);
}

/* Uses t as room, and leaves A z there if asked. */
static void cycle(const ncp_level *level, const double *r, double *z, double *t, bool with_product) {
    if (!level->coarse) {
        ncp_cycle_one_level(level, r, z, t);
        return;
    }
    const ncp_index n = ncp_level_unknowns(level->coarse);
    double *restrict first = level->coarse_solution[0];
    double *restrict second = level->coarse_solution[1];
    NCP_WITH_SHAPE(level->shape, restrict_side, level, r);
    cycle(level->coarse, level->coarse_side, first, level->coarse_product, true);
    ncp_add_multiple(n, -1, level->coarse_product, level->coarse_side);
    cycle(level->coarse, level->coarse_side, second, level->coarse_product, false);
    for (ncp_index i = 0; i < n; i++)
        first[i] = OVERCORRECTION * (first[i] + second[i]);
    NCP_WITH_SHAPE(level->shape, prolong, level, z);
    NCP_WITH_SHAPE(level->shape, sweep_from_correction, level, r, z, t);
    finish(level, z, t, with_product);
}

void ncp_cycle_all_levels(const ncp_level *level, const double *r, double *z, double *product) {
    cycle(level, r, z, product, true);
}
