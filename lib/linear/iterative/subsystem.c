#include "linear/iterative/subsystem.h"

#include <string.h>

/* In a sweep each node waits for its lower neighbours, so this many lines of a grid are interleaved. */
static const double INTERLEAVED_LINES = 8;

enum { OUTSIDE = -1 };

bool ncp_subsystem_covers(const ncp_subsystem *subsystem, const ncp_free_set *set) {
    const ncp_index nodes = subsystem->level.graph.nodes;
    if (nodes == set->cells->of.cells)
        return true;
    ncp_index held = 0;
    for (ncp_index i = 0; i < nodes; i++)
        held += set->free_unknowns[subsystem->cell[i]] > 0;
    return nodes > 0 && held == set->free_cells;
}

/* The work of one build. */
typedef struct {
    const ncp_matrix *matrix;
    const ncp_cells *cells;
    ncp_index nodes;
    ncp_index *cell;   /* of each node */
    ncp_index *node;   /* of each cell, or OUTSIDE */
    ncp_matrix next;   /* row i lists the other nodes that node i's equations involve */
    ncp_index entries; /* in the nodes' rows of the matrix */
} builder;

/* The positions of the entries in equation k of a cell. */
static inline ncp_row_range entries_of(const builder *self, ncp_index cell, int k) {
    const ncp_index i = self->cells->row[(ptrdiff_t)self->cells->of.block * cell + k];
    return i < 0 ? (ncp_row_range){0, 0}
                 : (ncp_row_range){self->matrix->start[i], self->matrix->start[i + 1]};
}

/* Appends the cell's neighbours to the `count` cells that are taken, and returns their new number. */
static ncp_index take_neighbours(const builder *self, ncp_index cell, ncp_index count) {
    for (int k = 0; k < self->cells->of.block; k++) {
        const ncp_row_range row = entries_of(self, cell, k);
        for (ncp_index e = row.first; e < row.end; e++) {
            const ncp_index c = self->cells->of.cell[self->matrix->column[e]];
            if (self->node[c] == OUTSIDE)
                self->cell[self->node[c] = count++] = c;
        }
    }
    return count;
}

/* Takes the free cells, then their neighbours breadth first, and numbers them in the order of the cells.
 * Returns the number of next neighbours, which it takes in any case. */
static ncp_index choose_cells(builder *self, const ncp_free_set *set, ncp_index wanted) {
    const ncp_partition of = self->cells->of;
    ncp_index count = 0;
    for (ncp_index c = 0; c < of.cells; c++) {
        const bool taken = wanted == of.cells || set->free_unknowns[c] > 0;
        self->node[c] = taken ? count : OUTSIDE;
        if (taken)
            self->cell[count++] = c;
    }
    self->nodes = count;
    const ncp_index free_cells = count;
    if (count == of.cells)
        return 0;
    ncp_index next_neighbours = 0;
    for (ncp_index head = 0; head < count && (count < wanted || head < free_cells); head++) {
        count = take_neighbours(self, self->cell[head], count);
        next_neighbours = head < free_cells ? count - free_cells : next_neighbours;
    }
    self->nodes = 0;
    for (ncp_index c = 0; c < of.cells; c++)
        if (self->node[c] != OUTSIDE)
            self->cell[self->node[c] = self->nodes++] = c;
    return next_neighbours;
}

static bool list_neighbours(builder *self, ncp_arena *scratch) {
    const ncp_partition of = self->cells->of;
    for (ncp_index i = 0; i < self->nodes; i++)
        for (int k = 0; k < of.block; k++)
            self->entries +=
                entries_of(self, self->cell[i], k).end - entries_of(self, self->cell[i], k).first;
    ncp_index *start = NCP_TAKE(scratch, ncp_index, self->nodes + 1);
    ncp_index *list = NCP_RESERVE(scratch, ncp_index, self->entries);
    ncp_index *listed_until = NCP_TAKE(scratch, ncp_index, self->nodes);
    for (ncp_index i = 0, count = 0; !scratch->failed && i < self->nodes; i++) {
        const ncp_index first = count;
        for (int k = 0; k < of.block; k++) {
            const ncp_row_range row = entries_of(self, self->cell[i], k);
            for (ncp_index e = row.first; e < row.end; e++) {
                const ncp_index j = self->node[of.cell[self->matrix->column[e]]];
                if (j != OUTSIDE && j != i && listed_until[j] <= first) {
                    list[count++] = j;
                    listed_until[j] = count;
                }
            }
        }
        start[i + 1] = count;
    }
    self->next = (ncp_matrix){self->nodes, self->nodes, start, list, NULL};
    return !scratch->failed;
}

/* Level scheduling of the nodes first <= i < end: each comes as soon as all its lower neighbours have. That
 * changes no result of a sweep, but consecutive nodes no longer wait for each other. Writes their new places.
 * `count` has room for one more than there are. */
static void schedule(const ncp_matrix *next, ncp_index first, ncp_index end, ncp_index *place,
                     ncp_index *count) {
    memset(count, 0, (size_t)(end - first + 1) * sizeof *count);
    ncp_index *depth = place;
    for (ncp_index i = first; i < end; i++) {
        ncp_index own = depth[i];
        for (ncp_index k = next->start[i]; k < next->start[i + 1]; k++)
            if (next->column[k] >= first && next->column[k] < i)
                own = ncp_index_max(own, depth[next->column[k]] + 1);
        for (ncp_index k = next->start[i]; k < next->start[i + 1]; k++)
            if (next->column[k] > i && next->column[k] < end)
                depth[next->column[k]] = ncp_index_max(depth[next->column[k]], own + 1);
        count[(depth[i] = own) + 1]++;
    }
    for (ncp_index d = 0; d < end - first; d++)
        count[d + 1] += count[d];
    for (ncp_index i = first; i < end; i++)
        place[i] = first + count[depth[i]]++;
}

/* Renumbers the nodes for the sweeps, and makes their graph. */
static bool make_graph(builder *self, ncp_subsystem *subsystem, ncp_arena *scratch) {
    const ncp_index nodes = self->nodes;
    ncp_index *place = NCP_TAKE(scratch, ncp_index, nodes);
    ncp_index *count = NCP_RESERVE(scratch, ncp_index, nodes + 1);
    subsystem->cell = NCP_RESERVE(&subsystem->arena, ncp_index, nodes);
    if (scratch->failed || !subsystem->cell)
        return false;
    /* Larger blocks give the processor enough to do within a node. */
    const ncp_index run = self->cells->of.block > 2
                              ? 1
                              : (ncp_index)ncp_min(INTERLEAVED_LINES * (self->cells->width + 0.0) + 1, nodes);
    for (ncp_index first = 0; first < nodes; first += ncp_index_min(run, nodes - first))
        schedule(&self->next, first, first + ncp_index_min(run, nodes - first), place, count);
    for (ncp_index i = 0; i < nodes; i++)
        subsystem->cell[self->node[self->cell[i]] = place[i]] = self->cell[i];
    return ncp_graph_from_pattern(&subsystem->level.graph, &self->next, place, &subsystem->arena);
}

/* `slot` holds, for each node, the slot of its block in the row of node i. */
static ncp_index *find_row_targets(const builder *self, const ncp_subsystem *subsystem, ncp_index i,
                                   const ncp_index *slot, ncp_index *target) {
    const ncp_partition of = self->cells->of;
    const ncp_shape s = subsystem->level.shape;
    const ncp_index nowhere = (ncp_index)ncp_level_values(&subsystem->level);
    for (int k = 0; k < s.b; k++) {
        const ptrdiff_t place = (ptrdiff_t)s.b * subsystem->cell[i] + k;
        subsystem->row[s.b * i + k] = self->cells->row[place];
        subsystem->column[s.b * i + k] = self->cells->column[place];
        const ncp_row_range row = entries_of(self, subsystem->cell[i], k);
        for (ncp_index e = row.first; e < row.end; e++) {
            const ncp_index column = self->matrix->column[e];
            const ncp_index j = self->node[of.cell[column]];
            const int within = s.full || j == i ? s.b * of.component[column] + k : k;
            *target++ = j == OUTSIDE ? nowhere : slot[j] + within;
        }
    }
    return target;
}

static bool find_targets(const builder *self, ncp_subsystem *subsystem, ncp_arena *scratch) {
    const ncp_graph graph = subsystem->level.graph;
    const ncp_shape s = subsystem->level.shape;
    ncp_arena *arena = &subsystem->arena;
    const ncp_index unknowns = ncp_level_unknowns(&subsystem->level);
    subsystem->column = NCP_RESERVE(arena, ncp_index, unknowns);
    subsystem->row =
        self->cells->row == self->cells->column ? subsystem->column : NCP_RESERVE(arena, ncp_index, unknowns);
    subsystem->first_target = NCP_RESERVE(arena, ncp_index, graph.nodes);
    subsystem->target = NCP_RESERVE(arena, ncp_index, self->entries);
    subsystem->stale = NCP_RESERVE(arena, unsigned char, graph.nodes);
    const ncp_matrix below = {graph.nodes, graph.nodes, graph.start, graph.low, NULL};
    ncp_matrix above;
    ncp_index *edge = NULL;
    ncp_index *offset = NCP_RESERVE(scratch, ncp_index, graph.nodes);
    if (arena->failed || !ncp_matrix_transpose_pattern(&below, scratch, &above, &edge))
        return false;
    ncp_index *target = subsystem->target;
    for (ncp_index i = 0; i < graph.nodes; i++) {
        offset[i] = (ncp_index)ncp_slot_offset(s, graph.nodes, i);
        for (ncp_index e = graph.start[i]; e < graph.start[i + 1]; e++)
            offset[graph.low[e]] = (ncp_index)ncp_slot_offset(s, graph.nodes, graph.nodes + e);
        for (ncp_index k = above.start[i]; k < above.start[i + 1]; k++)
            offset[above.column[k]] =
                (ncp_index)ncp_slot_offset(s, graph.nodes, graph.nodes + graph.edges + edge[k]);
        subsystem->first_target[i] = (ncp_index)(target - subsystem->target);
        target = find_row_targets(self, subsystem, i, offset, target);
    }
    return true;
}

bool ncp_subsystem_build(ncp_subsystem *subsystem, ncp_free_set *set, ncp_index wanted) {
    ncp_subsystem_release(subsystem);
    const ncp_cells *cells = set->cells;
    subsystem->level.shape = (ncp_shape){cells->of.block, cells->cross_coupled || cells->of.block <= 2};
    ncp_arena scratch = {0};
    ncp_arena graph_scratch = {0};
    builder self = {.matrix = set->matrix, .cells = cells};
    self.cell = NCP_RESERVE(&scratch, ncp_index, cells->of.cells);
    self.node = NCP_RESERVE(&scratch, ncp_index, cells->of.cells);
    if (!scratch.failed)
        subsystem->next_neighbours = choose_cells(&self, set, wanted);
    bool built = !scratch.failed && list_neighbours(&self, &graph_scratch) &&
                 make_graph(&self, subsystem, &graph_scratch);
    ncp_arena_release(&graph_scratch);
    built = built && ncp_level_allocate(&subsystem->level, &subsystem->arena) &&
            find_targets(&self, subsystem, &scratch);
    ncp_arena_release(&scratch);
    if (!built)
        ncp_subsystem_release(subsystem);
    set->changed = set->all_changed = true;
    return built;
}

/* A node's row is stale if its own cell has changed, or if a neighbour has gained or lost a column. */
static void mark_stale_nodes(const ncp_subsystem *subsystem, const ncp_free_set *set) {
    enum { BESIDE_A_SWITCH = NCP_SHIFTED };
    const ncp_graph graph = subsystem->level.graph;
    unsigned char *restrict stale = subsystem->stale;
    for (ncp_index i = 0, e = 0; i < graph.nodes; i++) {
        unsigned own = set->change[subsystem->cell[i]];
        const bool switched = own & NCP_SWITCHED;
        for (; e < graph.start[i + 1]; e++) {
            own |= stale[graph.low[e]] & NCP_SWITCHED ? BESIDE_A_SWITCH : 0;
            if (switched)
                stale[graph.low[e]] |= BESIDE_A_SWITCH;
        }
        stale[i] = (unsigned char)own;
    }
}

NCP_KERNEL void load_nodes(ptrdiff_t b, const ncp_subsystem *subsystem, const ncp_free_set *set) {
    const ncp_subsystem it = *subsystem;
    const ncp_matrix a = *set->matrix;
    const unsigned char *state = set->state;
    const bool all = set->all_changed;
    double *value = it.level.own;
    for (ptrdiff_t i = 0; i < it.level.graph.nodes; i++) {
        if (!all && !it.stale[i])
            continue;
        const ncp_index *target = it.target + it.first_target[i];
        for (ptrdiff_t k = 0; k < b; k++) {
            double *diagonal = value + b * b * i + (b + 1) * k;
            const ncp_index row = it.row[b * i + k];
            const ncp_index j = it.column[b * i + k];
            const bool is_free = j >= 0 && state[j] == NCP_FREE;
            const ncp_index first = row < 0 ? 0 : a.start[row];
            const ncp_index end = row < 0 ? 0 : a.start[row + 1];
            if (is_free) {
                static const double KEPT[] = {[NCP_FIXED] = 0, [NCP_ALONE] = 0, [NCP_FREE] = 1};
                *diagonal = 0;
                for (ncp_index e = first; e < end; e++)
                    value[*target++] = KEPT[state[a.column[e]]] * a.value[e];
                *diagonal += set->shift[j];
            } else {
                for (ncp_index e = first; e < end; e++)
                    value[*target++] = 0;
                *diagonal = 1;
            }
        }
    }
}

void ncp_subsystem_load(const ncp_subsystem *subsystem, ncp_free_set *set) {
    if (!set->all_changed)
        mark_stale_nodes(subsystem, set);
    if (subsystem->level.shape.b == 1)
        load_nodes(1, subsystem, set);
    else
        load_nodes(subsystem->level.shape.b, subsystem, set);
    memset(set->change, NCP_UNTOUCHED, (size_t)set->cells->of.cells);
    set->changed = set->all_changed = false;
}

void ncp_subsystem_release(ncp_subsystem *subsystem) {
    ncp_arena_release(&subsystem->arena);
    *subsystem = (ncp_subsystem){0};
}
