#include "linear/iterative/level.h"

/* A term in a sum of many may be lost in the round-off of the others, so the diagonal's size counts too. The
 * conjugate gradient method does not notice a difference of this share. */
static const double SYMMETRY_TOLERANCE = 1e-10;

bool ncp_level_allocate(ncp_level *level, ncp_arena *arena) {
    const ncp_shape s = level->shape;
    const ncp_graph *graph = &level->graph;
    level->own = NCP_TAKE(arena, double, ncp_level_values(level) + 1);
    level->inverse = NCP_RESERVE(arena, double, ncp_own_size(s) * graph->nodes);
    level->factored =
        s.b > NCP_LARGEST_UNKEPT ? NCP_RESERVE(arena, double, ncp_own_size(s) * graph->nodes) : NULL;
    level->relaxation = -1;
    level->work = NCP_RESERVE(arena, double, ncp_level_unknowns(level));
    level->column_sum =
        s.full && s.b > 1 ? NCP_RESERVE(arena, double, ncp_own_size(s) * graph->nodes) : level->work;
    if (arena->failed)
        return false;
    level->lower = level->own + ncp_own_size(s) * graph->nodes;
    level->upper = level->lower + ncp_coupling_size(s) * graph->edges;
    return true;
}

/* Whether one block is the other's transpose. They are b by b, or else only diagonals. */
NCP_KERNEL bool are_mirrored(ptrdiff_t b, bool full, const double *one, const double *other,
                             const double *own) {
    bool mirrored = true;
    for (ptrdiff_t i = 0; i < b; i++)
        for (ptrdiff_t j = 0; j < (full ? b : 1); j++)
            mirrored &=
                fabs(one[j * b + i] - other[full ? i * b + j : i]) <=
                SYMMETRY_TOLERANCE * ncp_min(fabs(own[i * b + i]), fabs(own[(full ? j : i) * (b + 1)]));
    return mirrored;
}

NCP_KERNEL bool is_symmetric(ptrdiff_t b, const ncp_level *level) {
    const ncp_level it = *level;
    const bool full = it.shape.full;
    const ptrdiff_t size = full ? b * b : b;
    bool symmetric = true;
    for (ptrdiff_t i = 0, e = 0; symmetric && i < it.graph.nodes; i++) {
        const double *own = it.own + b * b * i;
        symmetric = b == 1 || are_mirrored(b, true, own, own, own);
        for (; e < it.graph.start[i + 1]; e++)
            symmetric &= are_mirrored(b, b == 1 || full, it.lower + size * e, it.upper + size * e, own);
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
