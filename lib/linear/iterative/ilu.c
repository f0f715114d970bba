#include "linear/iterative/ilu.h"

#include <string.h>

/* Just short of 1, where the largest eigenvalues of M^-1 A grow with the grid. */
static const double RELAXATION = 0.95;
/* Keeping the column sums helps only where couplings oppose the diagonal in sign, as in an M-matrix. Mixed
 * derivatives add a few that do not, but in elasticity and in fourth-order equations they weigh more than
 * this share of the others, and the pivots would break down. */
static const double MOST_WRONG_SIGNS = 0.1;
/* That is judged from about this many nodes. */
enum { SAMPLED_NODES = 251 };
/* A pivot is kept until an entry of its own block has changed by this share. */
static const double LARGEST_CHANGE = 0.02;

double ncp_ilu_relaxation(const ncp_level *level) {
    const ncp_shape s = level->shape;
    const ncp_graph *graph = &level->graph;
    double right = 0;
    double wrong = 0;
    for (ptrdiff_t i = 0; i < graph->nodes; i += 1 + graph->nodes / SAMPLED_NODES)
        for (ptrdiff_t e = graph->start[i]; e < graph->start[i + 1]; e++)
            for (ptrdiff_t k = 0; k < s.b; k++) {
                const double own = level->own[ncp_own_size(s) * i + (s.b + 1) * k];
                const double coupling = level->lower[ncp_coupling_size(s) * e + (s.full ? s.b + 1 : 1) * k];
                const double ratio = own == 0 ? 0 : ncp_clamp(coupling / own, -1, 1);
                right += ncp_max(-ratio, 0);
                wrong += ncp_max(ratio, 0);
            }
    return wrong <= MOST_WRONG_SIGNS * right ? RELAXATION : 0;
}

/* y = keep y + factor x, entry by entry. */
NCP_KERNEL void replace_column(ptrdiff_t b, const double *keep, double factor, const double *x, double *y) {
    double sum[NCP_LARGEST_CELL];
    ncp_diagonal_times(b, 0, keep, y, sum);
    ncp_cell_add(b, factor, x, sum);
    ncp_cell_copy(b, sum, y);
}

/* Gauss-Jordan elimination in place, by operations on columns. Each row takes its largest remaining entry as
 * the pivot, which the equations' units do not affect. Columns are only ever written whole, since a processor
 * stalls when it loads a pair of which it has just stored one half. */
NCP_KERNEL bool invert_by_elimination(ptrdiff_t b, double *a) {
    static const double UNIT[2 * NCP_LARGEST_CELL] = {[NCP_LARGEST_CELL] = 1};
    ptrdiff_t partner[NCP_LARGEST_CELL];
    NCP_UNROLL
    for (ptrdiff_t k = 0; k < b; k++) {
        ptrdiff_t best = k;
        double largest = fabs(a[k * b + k]);
        for (ptrdiff_t j = k + 1; j < b; j++) {
            best = fabs(a[j * b + k]) > largest ? j : best;
            largest = ncp_max(fabs(a[j * b + k]), largest);
        }
        if (!isnormal(largest))
            return false;
        partner[k] = best;
        const double *unit = UNIT + NCP_LARGEST_CELL - k;
        const double reciprocal = 1 / a[best * b + k];
        double others[NCP_LARGEST_CELL];
        double column[NCP_LARGEST_CELL];
        for (ptrdiff_t i = 0; i < b; i++)
            others[i] = 1 - unit[i];
        ncp_cell_copy(b, a + best * b, column);
        ncp_cell_copy(b, a + k * b, a + best * b);
        replace_column(b, others, 1, unit, column);
        for (ptrdiff_t j = 0; j < b; j++)
            if (j != k && a[j * b + k] != 0)
                replace_column(b, others, -a[j * b + k] * reciprocal, column, a + j * b);
        ncp_cell_clear(b, a + k * b);
        ncp_cell_add(b, reciprocal, column, a + k * b);
    }
    for (ptrdiff_t k = b - 2; k >= 0; k--)
        for (ptrdiff_t j = 0; partner[k] != k && j < b; j++)
            ncp_swap(a + j * b + k, a + j * b + partner[k]);
    return true;
}

NCP_KERNEL bool invert(ptrdiff_t b, const double *restrict a, double *restrict inverse) {
    if (b > NCP_LARGEST_BLOCK) {
        for (ptrdiff_t j = 0; j < b; j++)
            ncp_cell_copy(b, a + j * b, inverse + j * b);
        return invert_by_elimination(b, inverse);
    }
    double block[NCP_BLOCK_ROOM] = {0};
    memcpy(block, a, (size_t)(b * b) * sizeof *a);
    return isnormal(ncp_block_invert(b, block, inverse));
}

/* pivot -= left inverse right, for two couplings. */
NCP_KERNEL void subtract_fill(ncp_shape s, const double *left, const double *inverse, const double *right,
                              double *pivot) {
    const ptrdiff_t b = s.b;
    for (ptrdiff_t j = 0; j < b; j++) {
        double column[NCP_LARGEST_CELL];
        if (s.full) {
            ncp_own_times(b, 0, inverse, right + j * b, column);
        } else if (right[j] != 0) {
            ncp_cell_clear(b, column);
            ncp_cell_add(b, right[j], inverse + j * b, column);
        } else {
            continue;
        }
        ncp_coupling_times(s, -1, left, column, pivot + j * b);
    }
}

/* The sums S_k. For single unknowns, `inverse` gets the sums of the magnitudes. */
NCP_KERNEL void sum_columns(ncp_shape s, const ncp_level *level) {
    const ncp_level it = *level;
    const ptrdiff_t size = ncp_coupling_size(s);
    memset(it.column_sum, 0, (size_t)(size * it.graph.nodes) * sizeof *it.column_sum);
    if (s.b == 1)
        memset(it.inverse, 0, (size_t)it.graph.nodes * sizeof *it.inverse);
    for (ptrdiff_t e = 0; e < it.graph.edges; e++) {
        ncp_cell_add(size, 1, it.lower + size * e, it.column_sum + size * it.graph.low[e]);
        if (s.b == 1)
            it.inverse[it.graph.low[e]] += fabs(it.lower[e]);
    }
}

/* Outside the M-matrices a pivot may come close to zero or change its sign. The forward sweep stays stable if
 * it is at least the sum of the magnitudes below it, as it always is in a diagonally dominant M-matrix. */
static inline double stable_pivot(double pivot, double own, double below) {
    const double sign = own < 0 ? -1 : 1;
    return sign * ncp_max(sign * pivot, ncp_min(fabs(own), below));
}

/* Whether elimination has turned a diagonal entry's sign, which marks a breakdown in a block. */
NCP_KERNEL bool has_flipped(ptrdiff_t b, const double *own, const double *pivot) {
    bool flipped = false;
    for (ptrdiff_t k = 0; k < b * b; k += b + 1)
        flipped |= own[k] * pivot[k] < 0;
    return flipped;
}

NCP_KERNEL bool has_changed(ptrdiff_t count, const double *now, const double *before) {
    double excess[NCP_LANES] = {0};
    NCP_IN_LANES(count, excess[lane] = ncp_max(fabs(now[i] - before[i]) - LARGEST_CHANGE * fabs(before[i]),
                                               excess[lane]));
    return ncp_sum_of_lanes(excess) > 0;
}

NCP_KERNEL void find_pivot(ncp_shape s, const ncp_level *it, ptrdiff_t i, double relaxation, double *pivot) {
    const ptrdiff_t own_size = ncp_own_size(s);
    const ptrdiff_t size = ncp_coupling_size(s);
    for (ptrdiff_t j = 0; j < s.b; j++)
        ncp_cell_copy(s.b, it->own + own_size * i + j * s.b, pivot + j * s.b);
    for (ptrdiff_t e = it->graph.start[i]; e < it->graph.start[i + 1]; e++) {
        const ptrdiff_t k = it->graph.low[e];
        const double *left = it->lower + size * e;
        double mixed[NCP_CELL_ROOM];
        if (relaxation > 0) {
            for (ptrdiff_t l = 0; l < size; l++)
                mixed[l] = (1 - relaxation) * left[l] + relaxation * it->column_sum[size * k + l];
            left = mixed;
        }
        subtract_fill(s, left, it->inverse + own_size * k, it->upper + size * e, pivot);
    }
}

NCP_KERNEL bool factor(ncp_shape s, const ncp_level *level, double relaxation) {
    const ncp_level it = *level;
    const ptrdiff_t own_size = ncp_own_size(s);
    if (relaxation > 0 || s.b == 1)
        sum_columns(s, level);
    for (ptrdiff_t i = 0; i < it.graph.nodes; i++) {
        const double *own = it.own + own_size * i;
        double *inverse = it.inverse + own_size * i;
        if (s.b > NCP_LARGEST_UNKEPT) {
            if (it.relaxation == relaxation && !has_changed(own_size, own, it.factored + own_size * i))
                continue;
            ncp_cell_copy(own_size, own, it.factored + own_size * i);
        }
        double pivot[NCP_CELL_ROOM];
        find_pivot(s, &it, i, relaxation, pivot);
        if (s.b == 1)
            pivot[0] = stable_pivot(pivot[0], own[0], inverse[0]);
        const double *choice = s.b > 1 && has_flipped(s.b, own, pivot) ? own : pivot;
        while (!invert(s.b, choice, inverse)) {
            if (choice == own)
                return false;
            choice = own;
        }
    }
    return true;
}

bool ncp_ilu_factor(ncp_level *level, double relaxation) {
    const bool regular = NCP_WITH_SHAPE(level->shape, factor, level, relaxation);
    level->relaxation = regular ? relaxation : -1;
    return regular;
}
