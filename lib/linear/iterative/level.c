#include "linear/iterative/level.h"

/* Mirrored entries may differ by the round-off of their assembly: this share of themselves and of the lesser
 * of their rows' diagonal entries. The sweeps then take one for the other, so it must be within what
 * correction.c allows for. */
static const double SYMMETRY_TOLERANCE = 1e-12;

bool ncp_level_allocate(ncp_level *level, ncp_arena *arena) {
    const ncp_shape s = level->shape;
    const ncp_graph *graph = &level->graph;
    const size_t values = (size_t)ncp_level_values(level) + NCP_STAGGER;
    const size_t blocks = (size_t)(ncp_own_size(s) * graph->nodes) + NCP_STAGGER;
    const size_t vector = (size_t)ncp_level_unknowns(level) + NCP_STAGGER;
    arena->failed |=
        (double)ncp_own_size(s) * graph->nodes + 2.0 * (double)ncp_coupling_size(s) * graph->edges >
        NCP_INDEX_MAX;
    level->own = arena->failed ? NULL : NCP_TAKE(arena, double, values + blocks + vector);
    level->factored = s.b > NCP_LARGEST_UNKEPT ? NCP_RESERVE(arena, double, blocks) : NULL;
    level->column_sum = s.full && s.b > 1 ? NCP_RESERVE(arena, double, blocks) : NULL;
    if (arena->failed)
        return false;
    level->relaxation = -1;
    level->inverse = level->own + values;
    level->work = level->inverse + blocks;
    level->column_sum = level->column_sum ? level->column_sum : level->work;
    level->lower = level->own + ncp_own_size(s) * graph->nodes;
    level->upper = level->lower + ncp_coupling_size(s) * graph->edges;
    return true;
}

/* Whether the block that joins two cells, whose own blocks are given, is the transpose of its mirror image.
 * They are b by b, or else only diagonals. */
NCP_KERNEL bool are_mirrored(ptrdiff_t b, bool full, const double *block, const double *mirror,
                             const double *row_own, const double *column_own) {
    bool mirrored = true;
    for (ptrdiff_t i = 0; i < b; i++)
        for (ptrdiff_t j = 0; j < (full ? b : 1); j++) {
            const double diagonal =
                ncp_min(fabs(row_own[i * (b + 1)]), fabs(column_own[(full ? j : i) * (b + 1)]));
            const double entry = block[j * b + i];
            mirrored &=
                fabs(entry - mirror[full ? i * b + j : i]) <= SYMMETRY_TOLERANCE * (fabs(entry) + diagonal);
        }
    return mirrored;
}

NCP_KERNEL bool is_symmetric(ptrdiff_t b, const ncp_level *level) {
    const ncp_level it = *level;
    const bool full = it.shape.full;
    const ptrdiff_t size = full ? b * b : b;
    bool symmetric = true;
    for (ptrdiff_t i = 0, e = 0; symmetric && i < it.graph.nodes; i++) {
        const double *own = it.own + b * b * i;
        symmetric = b == 1 || are_mirrored(b, true, own, own, own, own);
        for (; e < it.graph.start[i + 1]; e++)
            symmetric &= are_mirrored(b, b == 1 || full, it.lower + size * e, it.upper + size * e, own,
                                      it.own + b * b * it.graph.low[e]);
    }
    return symmetric;
}

bool ncp_level_is_symmetric(const ncp_level *level) {
    const int b = level->shape.b;
    return b <= NCP_LARGEST_BLOCK ? NCP_WITH_BLOCK(b, is_symmetric, level) : is_symmetric(b, level);
}

double ncp_level_least_diagonal(const ncp_level *level) {
    const ptrdiff_t b = level->shape.b;
    double least = INFINITY;
    for (ptrdiff_t k = 0; k < b; k++)
        for (ptrdiff_t i = 0; i < level->graph.nodes; i++)
            least = ncp_min(least, level->own[b * b * i + (b + 1) * k]);
    return least;
}
