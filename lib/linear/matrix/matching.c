/* The assignment problem for the costs -log |a_ij|, by shortest augmenting paths. Prices on rows and columns
 * keep every reduced cost at or above zero, and the matched ones at zero, so Dijkstra's search applies. */
#include "linear/matrix/matching.h"

#include <math.h>

/* The caller's diagonal usually makes the pattern symmetric and suits the later matrices as well, so another
 * entry must be this many times larger to take its place. */
static const double DIAGONAL_BIAS = 1e3;
/* More than the logarithms of any two doubles differ. */
static const double COST_OF_ZERO = 2000;

enum { NONE = -1, UNSEEN = -1, SETTLED = -2 };

typedef struct {
    const ncp_matrix *matrix;
    double *cost, *row_price, *column_price;
    ncp_index *row_of, *column_of;
    /* The search, over columns. */
    double *distance;
    ncp_index *reached_from; /* a row */
    ncp_index *heap, heap_size;
    ncp_index *place; /* in the heap, or UNSEEN or SETTLED */
    ncp_index *seen, seen_count;
    ncp_index nearest_free;
} assignment;

static bool diagonal_is_best(const ncp_matrix *a) {
    for (ncp_index i = 0; i < a->rows; i++) {
        double diagonal = -1;
        double largest = 0;
        for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++) {
            const double size = fabs(a->value[k]);
            diagonal = a->column[k] == i ? size : diagonal;
            largest = size > largest ? size : largest;
        }
        if (DIAGONAL_BIAS * diagonal < largest)
            return false;
    }
    return true;
}

static double reduced_cost(const assignment *self, ncp_index i, ncp_index k) {
    return self->cost[k] - self->row_price[i] - self->column_price[self->matrix->column[k]];
}

/* A few stored entries on the diagonal are an accident of the order of the rows. */
static bool diagonal_is_meant(const ncp_matrix *a) {
    ncp_index stored = 0;
    for (ncp_index i = 0; i < a->rows; i++)
        stored += ncp_matrix_find(a, i, i) >= 0;
    return stored >= a->rows / 2;
}

static void set_costs_and_prices(assignment *self) {
    const ncp_matrix *a = self->matrix;
    const double bias = diagonal_is_meant(a) ? log(DIAGONAL_BIAS) : 0;
    for (ncp_index j = 0; j < a->rows; j++) {
        self->row_price[j] = self->column_price[j] = INFINITY;
        self->row_of[j] = self->column_of[j] = NONE;
        self->place[j] = UNSEEN;
    }
    for (ncp_index i = 0; i < a->rows; i++) {
        for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++) {
            self->cost[k] = isnormal(a->value[k]) ? -log(fabs(a->value[k])) : COST_OF_ZERO;
            self->cost[k] -= a->column[k] == i ? bias : 0;
            self->row_price[i] = fmin(self->row_price[i], self->cost[k]);
        }
        for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++)
            self->column_price[a->column[k]] =
                fmin(self->column_price[a->column[k]], self->cost[k] - self->row_price[i]);
    }
}

static void put(assignment *self, ncp_index place, ncp_index j) {
    self->heap[place] = j;
    self->place[j] = place;
}

static void sift_up(assignment *self, ncp_index place, ncp_index j) {
    for (; place > 0 && self->distance[self->heap[(place - 1) / 2]] > self->distance[j];
         place = (place - 1) / 2)
        put(self, place, self->heap[(place - 1) / 2]);
    put(self, place, j);
}

/* The hole at the top sinks to a leaf, and the last column rises from there. */
static ncp_index settle_nearest(assignment *self) {
    const ncp_index nearest = self->heap[0];
    const ncp_index last = self->heap[--self->heap_size];
    ncp_index hole = 0;
    while (hole < self->heap_size / 2) {
        ncp_index child = 2 * hole + 1;
        child += child + 1 < self->heap_size &&
                 self->distance[self->heap[child + 1]] < self->distance[self->heap[child]];
        put(self, hole, self->heap[child]);
        hole = child;
    }
    sift_up(self, hole, last);
    self->place[nearest] = SETTLED;
    return nearest;
}

static double shortest_path(const assignment *self) {
    return self->nearest_free == NONE ? INFINITY : self->distance[self->nearest_free];
}

static void scan_row(assignment *self, ncp_index i, double distance_to_row) {
    const ncp_matrix *a = self->matrix;
    for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++) {
        const ncp_index j = a->column[k];
        const double distance = distance_to_row + fmax(reduced_cost(self, i, k), 0);
        if (distance >= shortest_path(self) || (self->place[j] != UNSEEN && distance >= self->distance[j]))
            continue;
        self->distance[j] = distance;
        self->reached_from[j] = i;
        if (self->row_of[j] == NONE) {
            self->nearest_free = j;
            continue;
        }
        if (self->place[j] == UNSEEN) {
            self->seen[self->seen_count++] = j;
            self->place[j] = self->heap_size++;
        }
        sift_up(self, self->place[j], j);
    }
}

static void update_prices(assignment *self, ncp_index root) {
    const double length = shortest_path(self);
    self->row_price[root] += length;
    for (ncp_index s = 0; s < self->seen_count; s++) {
        const ncp_index j = self->seen[s];
        if (self->place[j] == SETTLED) {
            self->column_price[j] -= length - self->distance[j];
            self->row_price[self->row_of[j]] += length - self->distance[j];
        }
        self->place[j] = UNSEEN;
    }
}

static bool match_row(assignment *self, ncp_index root) {
    self->heap_size = self->seen_count = 0;
    self->nearest_free = NONE;
    scan_row(self, root, 0);
    while (self->heap_size > 0 && self->distance[self->heap[0]] < shortest_path(self)) {
        const ncp_index j = settle_nearest(self);
        scan_row(self, self->row_of[j], self->distance[j]);
    }
    if (self->nearest_free == NONE)
        return false;
    update_prices(self, root);
    for (ncp_index j = self->nearest_free; j != NONE;) {
        const ncp_index i = self->row_of[j] = self->reached_from[j];
        const ncp_index previous = self->column_of[i];
        self->column_of[i] = j;
        j = previous;
    }
    return true;
}

/* Dense rows come last: no search scans a row that has no column yet. */
static bool match_all(assignment *self) {
    const ncp_matrix *a = self->matrix;
    set_costs_and_prices(self);
    for (int dense = 0; dense <= 1; dense++)
        for (ncp_index i = 0; i < a->rows; i++)
            if (ncp_is_dense_line(a->start[i + 1] - a->start[i], a->rows) == dense && !match_row(self, i))
                return false;
    return true;
}

ncp_status ncp_match(const ncp_matrix *matrix, ncp_index *row_of) {
    const ncp_index n = matrix->rows;
    if (diagonal_is_best(matrix)) {
        for (ncp_index j = 0; j < n; j++)
            row_of[j] = j;
        return NCP_OK;
    }
    ncp_arena arena = {0};
    assignment self = {.matrix = matrix, .row_of = row_of};
    self.cost = NCP_TAKE(&arena, double, ncp_matrix_entries(matrix));
    self.row_price = NCP_TAKE(&arena, double, n);
    self.column_price = NCP_TAKE(&arena, double, n);
    self.column_of = NCP_TAKE(&arena, ncp_index, n);
    self.distance = NCP_RESERVE(&arena, double, n);
    self.reached_from = NCP_RESERVE(&arena, ncp_index, n);
    self.heap = NCP_RESERVE(&arena, ncp_index, n);
    self.place = NCP_TAKE(&arena, ncp_index, n);
    self.seen = NCP_TAKE(&arena, ncp_index, n);
    ncp_status status = NCP_NO_MEMORY;
    if (!arena.failed)
        status = match_all(&self) ? NCP_OK : NCP_SINGULAR;
    ncp_arena_release(&arena);
    return status;
}
