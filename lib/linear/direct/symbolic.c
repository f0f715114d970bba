/* Entry (i, j) of L is nonzero if j lies on a path of the elimination tree from an entry of row i of A + A'
 * up to i (Davis, "Direct Methods for Sparse Linear Systems", chapter 4). Walking those paths gives first the
 * tree and the columns' lengths, and then the rows of each supernode. */
#include "linear/direct/symbolic.h"

#include "base/numbers.h"
#include "linear/matrix/vector.h"

#include <amd.h>

enum {
    ROOT = -1,
    /* Entries of a leaf column. Its list of targets grows with their square. */
    LONGEST_LEAF = 10,
    /* Leaves are sorted by height in the tree and by length, so that the processor predicts their loops and
     * overlaps them. Above this height there are too few alike for that. */
    SORTED_HEIGHTS = 32,
    NO_LEAF = SORTED_HEIGHTS + 1,
    /* A supernode may store these many zeros, and this part of its entries more, to be wider. */
    FREE_ZEROS = 32,
    ENTRIES_PER_ZERO = 8
};

/* The last five arrays are indexed by the matrix's rows. */
typedef struct ncp_symbolic_work {
    const ncp_matrix *matrix;
    ncp_matrix earlier; /* for each row, its neighbours in A + A' that AMD puts before it */
    ncp_index *amd_order;
    ncp_index *order; /* the selected rows among those */
    ncp_index *parent, *length, *height, *mark, *cursor;
} workspace;

/* Counts the edges of A + A' in `start`, or with `fill` writes them. */
static void visit_edges(workspace *work, const ncp_index *rank, bool fill) {
    const ncp_matrix *a = work->matrix;
    ncp_index *start = work->earlier.start;
    for (ncp_index i = 0; i < a->rows; i++)
        for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++) {
            const ncp_index j = a->column[k];
            if (j == i || (j > i && ncp_matrix_find(a, j, i) >= 0))
                continue;
            const ncp_index later = rank[i] > rank[j] ? i : j;
            if (fill)
                work->earlier.column[--start[later]] = later == i ? j : i;
            else
                start[later]++;
        }
}

static bool order_graph(workspace *work, ncp_arena *arena) {
    const ncp_matrix *a = work->matrix;
    if (amd_order(a->rows, a->start, a->column, work->amd_order, NULL, NULL) != AMD_OK)
        return false;
    ncp_index *rank = work->mark;
    for (ncp_index k = 0; k < a->rows; k++)
        rank[work->amd_order[k]] = k;
    visit_edges(work, rank, false);
    for (ncp_index i = 0; i < a->rows; i++)
        work->earlier.start[i + 1] += work->earlier.start[i];
    work->earlier.column = NCP_RESERVE(arena, ncp_index, work->earlier.start[a->rows]);
    if (!arena->failed)
        visit_edges(work, rank, true);
    return !arena->failed;
}

/* The elimination tree, and the length of each column of L with its diagonal. */
static void find_tree(ncp_symbolic *self, const bool *selected) {
    const workspace *work = self->work;
    ncp_index *parent = work->parent;
    self->size = 0;
    for (ncp_index k = 0; k < work->matrix->rows; k++) {
        const ncp_index i = work->amd_order[k];
        self->place[i] = NCP_NO_PLACE;
        if (selected && !selected[i])
            continue;
        work->order[self->size++] = work->mark[i] = i;
        parent[i] = ROOT;
        work->length[i] = 1;
        work->height[i] = 0;
        for (ncp_index e = work->earlier.start[i]; e < work->earlier.start[i + 1]; e++) {
            ncp_index j = work->earlier.column[e];
            for (; (!selected || selected[j]) && work->mark[j] != i; j = parent[j]) {
                parent[j] = parent[j] == ROOT ? i : parent[j];
                work->length[j]++;
                work->mark[j] = i;
            }
        }
    }
}

static int leaf_class(const workspace *work, ncp_index i) {
    return work->height[i] * LONGEST_LEAF + (work->height[i] < SORTED_HEIGHTS ? work->length[i] : 1);
}

/* A leaf is a short column with only leaves below it in the tree. */
static void place_leaves(ncp_symbolic *self) {
    const workspace *work = self->work;
    ncp_index *height = work->height;
    ncp_index start[SORTED_HEIGHTS * LONGEST_LEAF + 2] = {0};
    for (ncp_index k = 0; k < self->size; k++) {
        const ncp_index i = work->order[k];
        const ncp_index parent = work->parent[i];
        height[i] = work->length[i] > LONGEST_LEAF ? NO_LEAF : height[i];
        if (height[i] != NO_LEAF)
            start[leaf_class(work, i)]++;
        if (parent != ROOT)
            height[parent] = ncp_index_max(height[parent], height[i] + (height[i] < SORTED_HEIGHTS));
    }
    const int classes = SORTED_HEIGHTS * LONGEST_LEAF + 1;
    for (int c = 0; c < classes; c++)
        start[c + 1] += start[c];
    self->leaves = start[classes];
    for (ncp_index k = 0; k < self->size; k++)
        if (height[work->order[k]] != NO_LEAF)
            self->place[work->order[k]] = start[leaf_class(work, work->order[k]) - 1]++;
}

/* The other columns follow in postorder, which puts each directly after its last child. */
static void place_branches(ncp_symbolic *self) {
    const workspace *work = self->work;
    ncp_index *descendants = work->mark;
    for (ncp_index k = 0; k < self->size; k++)
        descendants[work->order[k]] = 0;
    for (ncp_index k = 0; k < self->size; k++) {
        const ncp_index i = work->order[k];
        if (work->height[i] == NO_LEAF && work->parent[i] != ROOT)
            descendants[work->parent[i]] += descendants[i] + 1;
    }
    ncp_index end_of_roots = self->size;
    for (ncp_index k = self->size - 1; k >= 0; k--) {
        const ncp_index i = work->order[k];
        if (work->height[i] == NO_LEAF) {
            ncp_index *end = work->parent[i] == ROOT ? &end_of_roots : &work->cursor[work->parent[i]];
            work->cursor[i] = self->place[i] = *end - 1;
            *end -= descendants[i] + 1;
        }
        self->row_at[self->place[i]] = i;
    }
}

/* The place after the supernode that begins at `first`. It takes in its parent, whose pattern includes its
 * own, while that adds few zeros. */
static ncp_index supernode_end(const ncp_symbolic *self, ncp_index first) {
    const workspace *work = self->work;
    double zeros = 0;
    ncp_index end = first + 1;
    for (; first >= self->leaves && end < self->size && end - first < NCP_WIDEST_SUPERNODE; end++) {
        const ncp_index child = self->row_at[end - 1];
        const ncp_index parent = self->row_at[end];
        const double width = end - first;
        zeros += width * (work->length[parent] - work->length[child] + 1);
        const double entries = (width + 1) * (work->length[parent] + width / 2);
        if (work->parent[child] != parent || zeros > FREE_ZEROS + entries / ENTRIES_PER_ZERO)
            break;
    }
    return end;
}

typedef struct {
    double entries, row_entries, tallest;
} storage;

/* Starts beyond NCP_INDEX_MAX are cut off; the caller sees that from the totals. */
static storage find_supernodes(ncp_symbolic *self) {
    storage needed = {0};
    ncp_index s = 0;
    self->operations = 0;
    for (ncp_index first = 0; first < self->size; first = self->first[++s]) {
        const ncp_index end = self->first[s + 1] = supernode_end(self, first);
        const double rows = end - first - 1 + self->work->length[self->row_at[end - 1]];
        for (ncp_index p = first; p < end; p++) {
            const double below = rows - 1 - (p - first);
            self->supernode[p] = s;
            self->operations += below * (below + 1) / 2;
        }
        needed.entries += rows * (end - first);
        needed.row_entries += rows;
        needed.tallest = ncp_max(needed.tallest, rows);
        self->panel_start[s + 1] = (ncp_index)ncp_min(needed.entries, NCP_INDEX_MAX);
        self->row_start[s + 1] = (ncp_index)ncp_min(needed.row_entries, NCP_INDEX_MAX);
    }
    self->supernodes = s;
    return needed;
}

static storage count(ncp_symbolic *self, const bool *selected) {
    find_tree(self, selected);
    place_leaves(self);
    place_branches(self);
    return find_supernodes(self);
}

static void find_rows(const ncp_symbolic *self) {
    const workspace *work = self->work;
    ncp_index *end = work->cursor;
    ncp_index *above = work->height;
    for (ncp_index s = 0; s < self->supernodes; s++) {
        const ncp_index parent = work->parent[self->row_at[self->first[s + 1] - 1]];
        above[s] = parent == ROOT ? ROOT : self->supernode[self->place[parent]];
        end[s] = self->row_start[s];
    }
    for (ncp_index p = 0; p < self->size; p++) {
        const ncp_index i = self->row_at[p];
        self->row[end[self->supernode[p]]++] = p;
        for (ncp_index e = work->earlier.start[i]; e < work->earlier.start[i + 1]; e++) {
            const ncp_index q = self->place[work->earlier.column[e]];
            if (q != NCP_NO_PLACE)
                for (ncp_index s = self->supernode[q]; self->row[end[s] - 1] != p; s = above[s])
                    self->row[end[s]++] = p;
        }
    }
}

/* Of entry (p, q) of L, for p >= q. */
static ncp_index position_of(const ncp_symbolic *self, ncp_index p, ncp_index q) {
    const ncp_index s = self->supernode[q];
    const ncp_index *row = self->row + self->row_start[s];
    const ncp_index rows = self->row_start[s + 1] - self->row_start[s];
    ncp_index low = 0;
    for (ncp_index span = rows; span > 1; span -= span / 2)
        low += row[low + span / 2] <= p ? span / 2 : 0;
    return self->panel_start[s] + (q - self->first[s]) * rows + low;
}

static void find_positions(const ncp_symbolic *self) {
    const ncp_matrix *matrix = self->work->matrix;
    for (ncp_index p = 0; p < self->size; p++)
        for (ncp_index k = matrix->start[self->row_at[p]]; k < matrix->start[self->row_at[p] + 1]; k++) {
            const ncp_index q = self->place[matrix->column[k]];
            if (q != NCP_NO_PLACE)
                self->position[k] = position_of(self, ncp_index_max(p, q), ncp_index_min(p, q));
        }
    ncp_index *target = self->target;
    for (ncp_index s = 0; s < self->leaves; s++)
        for (ncp_index a = self->row_start[s] + 1; a < self->row_start[s + 1]; a++)
            for (ncp_index b = self->row_start[s] + 1; b <= a; b++)
                *target++ = position_of(self, self->row[a], self->row[b]);
}

void ncp_symbolic_select(ncp_symbolic *symbolic, const bool *selected) {
    /* Fewer rows have less fill, but their supernodes may be padded with more zeros. */
    if (count(symbolic, selected).entries > symbolic->most_entries)
        (void)count(symbolic, NULL);
    find_rows(symbolic);
    find_positions(symbolic);
}

ncp_status ncp_symbolic_create(ncp_symbolic *symbolic, const ncp_matrix *matrix, ncp_arena *arena) {
    workspace *work = NCP_TAKE(arena, workspace, 1);
    if (!work)
        return NCP_NO_MEMORY;
    *symbolic = (ncp_symbolic){.work = work};
    work->matrix = matrix;
    ncp_index **const by_row[] = {&symbolic->row_at,    &symbolic->place,     &symbolic->supernode,
                                  &symbolic->first,     &symbolic->row_start, &symbolic->panel_start,
                                  &work->earlier.start, &work->amd_order,     &work->order,
                                  &work->parent,        &work->length,        &work->height,
                                  &work->mark,          &work->cursor};
    for (size_t k = 0; k < sizeof by_row / sizeof *by_row; k++)
        *by_row[k] = NCP_TAKE(arena, ncp_index, (size_t)matrix->rows + 1);
    symbolic->position = NCP_RESERVE(arena, ncp_index, ncp_matrix_entries(matrix));
    if (arena->failed || !order_graph(work, arena))
        return NCP_NO_MEMORY;
    const storage needed = count(symbolic, NULL);
    /* The lists get room for any selection; what is only reserved takes no pages. A leaf has fewer than
     * LONGEST_LEAF / 2 targets for each entry. */
    const double targets = ncp_min(needed.entries, (double)matrix->rows * LONGEST_LEAF) * LONGEST_LEAF / 2;
    if (ncp_max(needed.entries, targets) > NCP_INDEX_MAX)
        return NCP_NO_MEMORY;
    symbolic->most_entries = (ncp_index)needed.entries;
    symbolic->most_rows = ncp_index_min((ncp_index)needed.tallest + NCP_WIDEST_SUPERNODE, matrix->rows);
    symbolic->row = NCP_RESERVE(arena, ncp_index, needed.entries);
    symbolic->target = NCP_RESERVE(arena, ncp_index, targets);
    if (arena->failed)
        return NCP_NO_MEMORY;
    find_rows(symbolic);
    find_positions(symbolic);
    return NCP_OK;
}
