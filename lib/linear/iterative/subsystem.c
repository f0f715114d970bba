#include "linear/iterative/subsystem.h"

#include <string.h>

/* In a sweep each node waits for its lower neighbours, so this many lines of a grid are interleaved, of which
 * each coarse level keeps half. Cells of more than two unknowns have more work to overlap, and need only the
 * second figure. */
static const double INTERLEAVED_LINES = 32, INTERLEAVED_LINES_OF_BLOCKS = 4;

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
    ncp_index members;
    ncp_index *cell;   /* of each member */
    ncp_index *member; /* of each cell, or OUTSIDE */
    ncp_matrix next;   /* row i lists the other members that member i's equations involve */
    ncp_index entries; /* in the members' rows of the matrix */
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
            if (self->member[c] == OUTSIDE)
                self->cell[self->member[c] = count++] = c;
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
        self->member[c] = taken ? count : OUTSIDE;
        if (taken)
            self->cell[count++] = c;
    }
    self->members = count;
    const ncp_index free_cells = count;
    if (count == of.cells)
        return 0;
    ncp_index next_neighbours = 0;
    for (ncp_index head = 0; head < count && (count < wanted || head < free_cells); head++) {
        count = take_neighbours(self, self->cell[head], count);
        next_neighbours = head < free_cells ? count - free_cells : next_neighbours;
    }
    self->members = 0;
    for (ncp_index c = 0; c < of.cells; c++)
        if (self->member[c] != OUTSIDE)
            self->cell[self->member[c] = self->members++] = c;
    return next_neighbours;
}

static bool list_neighbours(builder *self, ncp_arena *scratch) {
    const ncp_partition of = self->cells->of;
    for (ncp_index i = 0; i < self->members; i++)
        for (int k = 0; k < of.block; k++)
            self->entries +=
                entries_of(self, self->cell[i], k).end - entries_of(self, self->cell[i], k).first;
    ncp_index *start = NCP_TAKE(scratch, ncp_index, self->members + 1);
    ncp_index *list = NCP_RESERVE(scratch, ncp_index, self->entries);
    ncp_index *listed_until = NCP_TAKE(scratch, ncp_index, self->members);
    for (ncp_index i = 0, count = 0; !scratch->failed && i < self->members; i++) {
        const ncp_index first = count;
        for (int k = 0; k < of.block; k++) {
            const ncp_row_range row = entries_of(self, self->cell[i], k);
            for (ncp_index e = row.first; e < row.end; e++) {
                const ncp_index j = self->member[of.cell[self->matrix->column[e]]];
                if (j != OUTSIDE && j != i && listed_until[j] <= first) {
                    list[count++] = j;
                    listed_until[j] = count;
                }
            }
        }
        start[i + 1] = count;
    }
    self->next = (ncp_matrix){self->members, self->members, start, list, NULL};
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

/* Numbers the nodes for the sweeps, and makes their graph. Each neighbour in `next` is replaced by its slot.
 */
static bool make_graph(const builder *self, ncp_subsystem *subsystem, ncp_arena *scratch) {
    const ncp_index nodes = self->members;
    const double lines = self->cells->of.block > 2 ? INTERLEAVED_LINES_OF_BLOCKS : INTERLEAVED_LINES;
    const ncp_index run = (ncp_index)ncp_min(lines * self->cells->width + 1, nodes);
    ncp_index *count = NCP_RESERVE(scratch, ncp_index, run + 1);
    subsystem->node = NCP_TAKE(&subsystem->arena, ncp_index, nodes);
    if (!count || !subsystem->node)
        return false;
    for (ncp_index first = 0; first < nodes; first += ncp_index_min(run, nodes - first))
        schedule(&self->next, first, first + ncp_index_min(run, nodes - first), subsystem->node, count);
    return ncp_graph_build(&subsystem->level.graph, nodes, &self->next, subsystem->node, self->next.column,
                           &subsystem->arena);
}

/* This meets the neighbours in the order in which list_neighbours() did. `listed_until` has a zero for each
 * member. */
static void find_targets(const builder *self, const ncp_subsystem *subsystem, ncp_index *listed_until) {
    const ncp_partition of = self->cells->of;
    const ncp_shape s = subsystem->level.shape;
    const ptrdiff_t nowhere = ncp_level_values(&subsystem->level);
    ncp_index *target = subsystem->target;
    for (ncp_index i = 0, count = 0; i < self->members; i++)
        for (int k = 0; k < s.b; k++) {
            const ncp_row_range row = entries_of(self, self->cell[i], k);
            for (ncp_index e = row.first; e < row.end; e++) {
                const ncp_index column = self->matrix->column[e];
                const ncp_index j = self->member[of.cell[column]];
                if (j == OUTSIDE) {
                    *target++ = (ncp_index)nowhere;
                    continue;
                }
                if (j != i && listed_until[j] <= self->next.start[i])
                    listed_until[j] = ++count;
                const ncp_index slot = j == i ? subsystem->node[i] : self->next.column[listed_until[j] - 1];
                const int within = s.full || j == i ? s.b * of.component[column] + k : k;
                *target++ = (ncp_index)ncp_slot_offset(s, self->members, slot) + within;
            }
        }
}

static bool build(builder *self, ncp_subsystem *subsystem, ncp_arena *scratch) {
    ncp_arena *arena = &subsystem->arena;
    if (!list_neighbours(self, scratch) || !make_graph(self, subsystem, scratch))
        return false;
    subsystem->entries = self->entries;
    subsystem->target = NCP_RESERVE(arena, ncp_index, self->entries);
    subsystem->unshifted = NCP_RESERVE(arena, double, ncp_level_unknowns(&subsystem->level));
    subsystem->stale = NCP_RESERVE(arena, unsigned char, self->members);
    ncp_index *listed_until = NCP_TAKE(scratch, ncp_index, self->members);
    if (!listed_until || !ncp_level_allocate(&subsystem->level, arena))
        return false;
    find_targets(self, subsystem, listed_until);
    return true;
}

bool ncp_subsystem_build(ncp_subsystem *subsystem, ncp_free_set *set, ncp_index wanted) {
    ncp_subsystem_release(subsystem);
    const ncp_cells *cells = set->cells;
    subsystem->level.shape = (ncp_shape){cells->of.block, cells->full};
    ncp_arena scratch = {0};
    builder self = {.matrix = set->matrix, .cells = cells};
    self.cell = subsystem->cell = NCP_RESERVE(&subsystem->arena, ncp_index, cells->of.cells);
    self.member = NCP_RESERVE(&scratch, ncp_index, cells->of.cells);
    if (self.cell && self.member)
        subsystem->next_neighbours = choose_cells(&self, set, wanted);
    const bool built = self.cell && self.member && build(&self, subsystem, &scratch);
    ncp_arena_release(&scratch);
    if (!built)
        ncp_subsystem_release(subsystem);
    set->change = NCP_ALL_NEW;
    return built;
}

void ncp_subsystem_release(ncp_subsystem *subsystem) {
    ncp_arena_release(&subsystem->arena);
    *subsystem = (ncp_subsystem){0};
}
