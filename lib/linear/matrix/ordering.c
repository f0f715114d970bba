/* Cuthill and McKee's ordering, without its sort by degree: breadth first, from a node on the rim. */
#include "linear/matrix/ordering.h"

#include "linear/matrix/matching.h"
#include "linear/matrix/vector.h"

#include <stdlib.h>

/* Nodes of one front do not wait for each other in a sweep, which is worth one part in this many of width. */
static const double BAND_PREFERENCE = 1 + 1.0 / 16;
/* A grid numbered along its longer side is wider than need be, but a numbering at random is far wider. */
static const double SWEEP_PREFERENCE = 1.0 / 8;

typedef struct {
    const ncp_matrix *pattern;
    const ncp_index *row_of;
    ncp_matrix transposed;
    ncp_index *node_of; /* the inverse of row_of */
    bool *dense, *visited;
    ncp_index *place;
} graph;

static ncp_index degree(const graph *self, ncp_index j) {
    const ncp_index *by_row = self->pattern->start + self->row_of[j];
    return ncp_index_max(by_row[1] - by_row[0], self->transposed.start[j + 1] - self->transposed.start[j]);
}

static void visit(graph *self, ncp_index j, ncp_index *queue, ncp_index *count) {
    if (!self->visited[j]) {
        self->visited[j] = true;
        queue[(*count)++] = j;
    }
}

/* Lists the unvisited nodes that the root reaches, and returns their number. */
static ncp_index search(graph *self, ncp_index root, ncp_index *queue) {
    const ncp_matrix *a = self->pattern;
    ncp_index count = 0;
    visit(self, root, queue, &count);
    for (ncp_index head = 0; head < count; head++) {
        const ncp_index j = queue[head];
        for (ncp_index k = a->start[self->row_of[j]]; k < a->start[self->row_of[j] + 1]; k++)
            visit(self, a->column[k], queue, &count);
        for (ncp_index k = self->transposed.start[j]; k < self->transposed.start[j + 1]; k++)
            visit(self, self->node_of[self->transposed.column[k]], queue, &count);
    }
    return count;
}

/* Appends the dense nodes to the others. */
static void complete_order(graph *self, ncp_index *order, ncp_index done) {
    const ncp_index n = self->pattern->rows;
    for (ncp_index j = 0; j < n; j++)
        if (self->dense[j])
            order[done++] = j;
    for (ncp_index k = 0; k < n; k++)
        self->place[order[k]] = k;
}

static void order_as_given(graph *self, ncp_index *order) {
    ncp_index done = 0;
    for (ncp_index j = 0; j < self->pattern->rows; j++)
        if (!self->dense[j])
            order[done++] = j;
    complete_order(self, order, done);
}

static void order_breadth_first(graph *self, ncp_index *order) {
    ncp_index done = 0;
    for (ncp_index j = 0; j < self->pattern->rows; j++) {
        if (self->visited[j])
            continue;
        /* A first search ends on the rim. */
        const ncp_index count = search(self, j, order + done);
        for (ncp_index k = 0; k < count; k++)
            self->visited[order[done + k]] = false;
        done += search(self, order[done + count - 1], order + done);
    }
    complete_order(self, order, done);
}

static ncp_index bandwidth(const graph *self) {
    const ncp_matrix *a = self->pattern;
    ncp_index width = 0;
    for (ncp_index j = 0; j < a->rows; j++)
        for (ncp_index k = a->start[self->row_of[j]]; k < a->start[self->row_of[j] + 1]; k++)
            if (!self->dense[j] && !self->dense[a->column[k]])
                width = ncp_index_max(width, abs(self->place[j] - self->place[a->column[k]]));
    return width;
}

static ncp_index choose_order(graph *self, double preference, ncp_index *order) {
    const ncp_index n = self->pattern->rows;
    for (ncp_index j = 0; j < n; j++) {
        self->node_of[self->row_of[j]] = j;
        self->visited[j] = self->dense[j] = ncp_is_dense_line(degree(self, j), n);
    }
    order_as_given(self, order);
    const ncp_index given = bandwidth(self);
    order_breadth_first(self, order);
    const ncp_index found = bandwidth(self);
    if (found < preference * given)
        return found;
    order_as_given(self, order);
    return ncp_index_min(given, found);
}

/* The breadth-first order is taken if its bandwidth is below `preference` times the given one's. */
static ncp_index find_order(const ncp_matrix *pattern, const ncp_index *row_of, double preference,
                            ncp_index *order) {
    ncp_arena arena = {0};
    graph self = {.pattern = pattern, .row_of = row_of};
    self.node_of = NCP_TAKE(&arena, ncp_index, pattern->rows);
    self.dense = NCP_TAKE(&arena, bool, pattern->rows);
    self.visited = NCP_TAKE(&arena, bool, pattern->rows);
    self.place = NCP_TAKE(&arena, ncp_index, pattern->rows);
    const ncp_index width = ncp_matrix_transpose_pattern(pattern, &arena, &self.transposed, NULL)
                                ? choose_order(&self, preference, order)
                                : -1;
    ncp_arena_release(&arena);
    return width;
}

ncp_index ncp_order_for_band(const ncp_matrix *pattern, const ncp_index *row_of, ncp_index *order) {
    return find_order(pattern, row_of, BAND_PREFERENCE, order);
}

/* The bandwidth of the given order if no order is likely to be much narrower, or else -1. That is judged by
 * the largest front of one breadth-first search, which follows only the rows and so needs no transpose. The
 * result is lowered to that front. */
static ncp_index check_given_order(const ncp_matrix *a, const ncp_index *row_of, ncp_index *queue,
                                   bool *visited) {
    ncp_index count = 1;
    ncp_index front = 0;
    ncp_index width = 0;
    visited[queue[0] = 0] = true;
    for (ncp_index head = 0; head < count; head++) {
        const ncp_index j = queue[head];
        for (ncp_index k = a->start[row_of[j]]; k < a->start[row_of[j] + 1]; k++) {
            width = ncp_index_max(width, abs(a->column[k] - j));
            if (!visited[a->column[k]])
                visited[queue[count++] = a->column[k]] = true;
        }
        front = ncp_index_max(front, count - head);
    }
    const bool is_good = count == a->rows && width < a->rows / 4 && front >= SWEEP_PREFERENCE * width;
    return is_good ? ncp_index_min(width, front) : -1;
}

ncp_index ncp_order_for_sweeps(const ncp_matrix *pattern, const ncp_index *row_of, ncp_index *order) {
    ncp_arena scratch = {0};
    bool *visited = NCP_TAKE(&scratch, bool, pattern->rows);
    if (!visited)
        return -1;
    const ncp_index width = check_given_order(pattern, row_of, order, visited);
    ncp_arena_release(&scratch);
    for (ncp_index j = 0; j < pattern->rows; j++)
        order[j] = j;
    return width >= 0 ? width : find_order(pattern, row_of, SWEEP_PREFERENCE, order);
}
