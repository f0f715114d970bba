/* Aggregation multigrid on the ordered matrix, as a preconditioner. The first values decide the aggregates,
 * and every factorisation renews the numbers. Coarse equations are sums of rows in the caller's units, in
 * which a discretisation is conservative or symmetric. */
#include "linear/backend.h"
#include "linear/iterative/level.h"
#include "linear/matrix/block.h"
#include "linear/matrix/matching.h"

typedef struct {
    const ncp_matrix *matrix;
    ncp_index *target; /* of each entry among the finest level's values */
    ncp_level finest;
} multigrid;

/* Whether this place is the first of its node. Such a row and column stand for their block. */
static bool leads(ptrdiff_t b, ncp_index place) {
    return place % b == 0;
}

/* Row by row, the blocks' positions among the nodes. */
NCP_KERNEL void list_blocks(ptrdiff_t b, const ncp_linear_context *context, ncp_index *row,
                            ncp_index *column) {
    const ncp_matrix *a = context->matrix;
    const ncp_structure *structure = &context->structure;
    for (ncp_index node = 0; node < structure->nodes; node++) {
        const ncp_index i = structure->row[b * node];
        for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++)
            if (leads(b, structure->column_place[a->column[k]])) {
                *row++ = node;
                *column++ = (ncp_index)(structure->column_place[a->column[k]] / b);
            }
    }
}

/* `slot` follows list_blocks(). `slot_at` has room for each node. */
NCP_KERNEL void find_targets(ptrdiff_t b, const ncp_linear_context *context, const ncp_index *slot,
                             ncp_index *slot_at, ncp_index *target) {
    const ncp_matrix *a = context->matrix;
    const ncp_structure *structure = &context->structure;
    for (ncp_index place = 0; place < a->rows; place++) {
        const ncp_index i = structure->row[place];
        for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++) {
            const ncp_index j = structure->column_place[a->column[k]];
            if (leads(b, place) && leads(b, j))
                slot_at[j / b] = *slot++;
            target[k] = (ncp_index)((slot_at[j / b] * b + j % b) * b + place % b);
        }
    }
}

static bool find_graph(multigrid *self, const ncp_linear_context *context, ncp_arena *arena) {
    const int b = context->structure.block;
    const ncp_index blocks = ncp_matrix_entries(self->matrix) / (b * b);
    ncp_arena scratch = {0};
    ncp_index *row = NCP_TAKE(&scratch, ncp_index, blocks);
    ncp_index *column = NCP_TAKE(&scratch, ncp_index, blocks);
    ncp_index *slot = NCP_TAKE(&scratch, ncp_index, blocks);
    if (!scratch.failed)
        NCP_WITH_BLOCK(b, list_blocks, context, row, column);
    const bool found = !scratch.failed && ncp_graph_build(&self->finest.graph, context->structure.nodes,
                                                          (ncp_entry_list){blocks, row, column}, slot, arena);
    if (found)
        NCP_WITH_BLOCK(b, find_targets, context, slot, row, self->target);
    ncp_arena_release(&scratch);
    return found;
}

/* The dense ones come last. */
static ncp_index count_sparse_nodes(const ncp_graph *graph) {
    ncp_index nodes = graph->nodes;
    while (ncp_is_dense_line(graph->start[nodes] - graph->start[nodes - 1], graph->nodes))
        nodes--;
    return nodes;
}

static void load(const multigrid *self) {
    const ncp_index entries = ncp_matrix_entries(self->matrix);
    for (ncp_index k = 0; k < entries; k++)
        self->finest.value[self->target[k]] = self->matrix->value[k];
}

/* The larger of an edge's two blocks, since either row may be at a bound. Where both are, the edge is taken
 * to be an average one. Dense nodes neighbour nothing in particular. */
static void measure_edges(const multigrid *self, double *strength) {
    const ncp_graph *graph = &self->finest.graph;
    const ptrdiff_t b = self->finest.block;
    const double *lower = self->finest.value + b * b * graph->nodes;
    const double *upper = lower + b * b * graph->edges;
    const ncp_index nodes = self->finest.sparse_nodes;
    double sum = 0;
    double known = 0;
    for (ncp_index e = 0; e < graph->start[nodes]; e++) {
        const double size =
            ncp_max(ncp_block_size(b, lower + b * b * e), ncp_block_size(b, upper + b * b * e));
        sum += strength[e] = b == 1 ? size : b == 2 ? sqrt(size) : cbrt(size);
        known += size > 0;
    }
    for (ncp_index e = 0; e < graph->start[nodes]; e++)
        if (strength[e] == 0)
            strength[e] = known > 0 ? sum / known : 1;
}

static ncp_status multigrid_analyze(void *state, const ncp_linear_context *context, ncp_arena *arena) {
    multigrid *self = state;
    const ptrdiff_t b = self->finest.block = context->structure.block;
    self->matrix = context->matrix;
    self->target = NCP_TAKE(arena, ncp_index, ncp_matrix_entries(self->matrix));
    if (!self->target || !find_graph(self, context, arena))
        return NCP_NO_MEMORY;
    self->finest.sparse_nodes = count_sparse_nodes(&self->finest.graph);
    ncp_arena scratch = {0};
    self->finest.value = NCP_TAKE(arena, double, ncp_graph_slots(&self->finest.graph) * (b * b));
    double *strength = self->finest.value ? NCP_TAKE(&scratch, double, self->finest.graph.edges) : NULL;
    if (strength) {
        load(self);
        measure_edges(self, strength);
    }
    const bool created = strength && ncp_level_create(&self->finest, strength, arena);
    ncp_arena_release(&scratch);
    return created ? NCP_OK : NCP_NO_MEMORY;
}

static ncp_status multigrid_factor(void *state, ncp_row_range changed, const ncp_linear_request *request) {
    (void)changed;
    const double *weight = request->weight;
    (void)weight;
    const multigrid *self = state;
    load(self);
    return ncp_level_factor(&self->finest) ? NCP_OK : NCP_SINGULAR;
}

static void multigrid_approximate(void *state, const double *r, double *z, double *residual) {
    ncp_level_cycle(&((const multigrid *)state)->finest, r, z, residual);
}

const ncp_backend ncp_multigrid_backend = {.name = "multigrid",
                                           .size = sizeof(multigrid),
                                           .analyze = multigrid_analyze,
                                           .factor = multigrid_factor,
                                           .approximate = multigrid_approximate};
