/* With the columns l_k of L D and u_k of U' D, eliminating pivot d_k is
 *
 *     a_ij -= l_ik u_jk / d_k      for i, j > k.
 *
 * The two triangles take the same operations with l and u exchanged, and a symmetric matrix needs only one of
 * them. Leaves pass their updates on at once. Each other supernode collects those of its descendants when its
 * turn comes, as dense products: the left-looking method that CHOLMOD uses for Cholesky (Chen, Davis, Hager
 * and Rajamanickam, 2008). CHOLMOD itself has it only for positive definite matrices. */
#include "linear/direct/supernodal.h"

#include "linear/direct/lapack.h"
#include "linear/matrix/vector.h"

#include <float.h>
#include <string.h>

enum {
    NONE = -1,
    /* Columns that are factorised one by one, since a call of the BLAS would cost more. */
    UNBLOCKED = 4
};

/* Products with the inverse of a smaller pivot could overflow. */
static const double LEAST_PIVOT = 1e-150;

typedef struct {
    ncp_index first, width, rows;
    const ncp_index *row;
    ncp_index start;
} panel;

static inline panel panel_of(const ncp_symbolic *symbolic, ncp_index s) {
    return (panel){.first = symbolic->first[s],
                   .width = symbolic->first[s + 1] - symbolic->first[s],
                   .rows = symbolic->row_start[s + 1] - symbolic->row_start[s],
                   .row = symbolic->row + symbolic->row_start[s],
                   .start = symbolic->panel_start[s]};
}

ncp_status ncp_supernodal_create(ncp_supernodal *factors, const ncp_matrix *matrix, ncp_arena *arena) {
    const ncp_symbolic *symbolic = &factors->symbolic;
    if (ncp_symbolic_create(&factors->symbolic, matrix, arena) != NCP_OK)
        return NCP_NO_MEMORY;
    const size_t widest = (size_t)ncp_index_min(NCP_WIDEST_SUPERNODE, matrix->rows);
    factors->lower = NCP_RESERVE(arena, double, symbolic->most_entries);
    factors->room_for_upper = NCP_RESERVE(arena, double, symbolic->most_entries);
    factors->inverse = NCP_RESERVE(arena, double, matrix->rows);
    factors->product = NCP_RESERVE(arena, double, widest *(size_t)symbolic->most_rows);
    factors->scaled = NCP_RESERVE(arena, double, widest *widest);
    factors->local_row = NCP_RESERVE(arena, ncp_index, matrix->rows);
    factors->waiting = NCP_RESERVE(arena, ncp_index, matrix->rows);
    factors->next_waiting = NCP_RESERVE(arena, ncp_index, matrix->rows);
    factors->rows_done = NCP_RESERVE(arena, ncp_index, matrix->rows);
    return arena->failed ? NCP_NO_MEMORY : NCP_OK;
}

void ncp_supernodal_clear(ncp_supernodal *factors, bool symmetric) {
    const size_t bytes = (size_t)factors->symbolic.panel_start[factors->symbolic.supernodes] * sizeof(double);
    memset(factors->lower, 0, bytes);
    factors->upper = symmetric ? factors->lower : memset(factors->room_for_upper, 0, bytes);
}

/* Until its pivot is known, inverse[p] holds the diagonal entry of A. */
static inline bool invert_pivot(ncp_supernodal *self, ncp_index p, double pivot, bool only_positive) {
    if (!((only_positive ? pivot : fabs(pivot)) > DBL_EPSILON * fabs(self->inverse[p]) + LEAST_PIVOT)) {
        pivot = only_positive || !self->spare_pivot ? 0 : self->spare_pivot[self->symbolic.row_at[p]];
        self->positive = false;
        if (!(fabs(pivot) > LEAST_PIVOT))
            return false;
    }
    self->inverse[p] = 1 / pivot;
    self->positive &= pivot > 0;
    return true;
}

NCP_KERNEL bool factor_leaves(ncp_supernodal *self, bool symmetric, bool only_positive) {
    const ncp_index *target = self->symbolic.target;
    const ncp_index *start = self->symbolic.panel_start;
    double *lower = self->lower;
    double *upper = symmetric ? lower : self->upper;
    for (ncp_index s = 0; s < self->symbolic.leaves; s++) {
        if (!invert_pivot(self, s, lower[start[s]], only_positive))
            return false;
        const double inverse = self->inverse[s];
        for (ncp_index a = start[s] + 1; a < start[s + 1]; a++) {
            const double l = lower[a] * inverse;
            const double u = upper[a] * inverse;
            for (ncp_index b = start[s] + 1; b <= a; b++, target++) {
                lower[*target] -= l * upper[b];
                if (!symmetric)
                    upper[*target] -= u * lower[b];
            }
        }
    }
    return true;
}

/* Part of the update by the pivots `from` <= k < `to` of a panel: that of its rows i >= `top`, in the columns
 * of its rows `top` <= j < `top` + `columns`. */
typedef struct {
    const panel *source;
    ncp_index from, to, top, columns;
} update;

/* C = keep C - L D^-1 U', for the triangle l whose opposite is u. */
static void multiply(const ncp_supernodal *self, const update *it, const double *l, const double *u,
                     double keep, double *c, int c_stride) {
    const panel *source = it->source;
    const ptrdiff_t corner = source->start + (ptrdiff_t)it->from * source->rows + it->top;
    const int rows = source->rows - it->top;
    const int terms = it->to - it->from;
    for (ptrdiff_t k = 0; k < terms; k++) {
        const double inverse = self->inverse[source->first + it->from + k];
        for (ptrdiff_t j = 0; j < it->columns; j++)
            self->scaled[k * it->columns + j] = u[corner + k * source->rows + j] * inverse;
    }
    const double minus = -1;
    dgemm_("N", "T", &rows, &it->columns, &terms, &minus, l + corner, &source->rows, self->scaled,
           &it->columns, &keep, c, &c_stride, 1, 1);
}

static void update_ancestor(const ncp_supernodal *self, const update *it, const panel *ancestor, double *l,
                            const double *u) {
    const ncp_index *row = it->source->row + it->top;
    const ncp_index rows = it->source->rows - it->top;
    multiply(self, it, l, u, 0, self->product, rows);
    for (ptrdiff_t j = 0; j < it->columns; j++) {
        double *column = l + ancestor->start + (ptrdiff_t)(row[j] - ancestor->first) * ancestor->rows;
        const double *product = self->product + j * rows;
        for (ptrdiff_t i = j; i < rows; i++)
            column[self->local_row[row[i]]] += product[i];
    }
}

/* Column j of a panel gets the updates of its columns from <= k < j. */
static void update_column(const ncp_supernodal *self, const panel *it, ncp_index from, ncp_index j, double *l,
                          const double *u) {
    const ptrdiff_t rows = it->rows;
    const ptrdiff_t row_j = it->start + j;
    for (ptrdiff_t k = from; k < j; k++)
        ncp_add_multiple(it->rows - j, -u[row_j + k * rows] * self->inverse[it->first + k],
                         l + row_j + k * rows, l + row_j + j * rows);
}

/* The columns from <= j < to, by halves, so that most of the work is in products of matrices. */
static bool factor_columns(ncp_supernodal *self, const panel *it, ncp_index from, ncp_index to,
                           bool only_positive) {
    const bool symmetric = self->upper == self->lower;
    if (to - from <= UNBLOCKED) {
        for (ncp_index j = from; j < to; j++) {
            update_column(self, it, from, j, self->lower, self->upper);
            if (!symmetric)
                update_column(self, it, from, j, self->upper, self->lower);
            if (!invert_pivot(self, it->first + j, self->lower[it->start + j * it->rows + j], only_positive))
                return false;
        }
        return true;
    }
    const ncp_index middle = from + (to - from) / 2;
    if (!factor_columns(self, it, from, middle, only_positive))
        return false;
    const update right_half = {it, from, middle, middle, to - middle};
    const ncp_index corner = it->start + middle * it->rows + middle;
    multiply(self, &right_half, self->lower, self->upper, 1, self->lower + corner, it->rows);
    if (!symmetric)
        multiply(self, &right_half, self->upper, self->lower, 1, self->upper + corner, it->rows);
    return factor_columns(self, it, middle, to, only_positive);
}

/* Queues supernode s for the ancestor that owns its next row, if it has one. */
static void wait_for_ancestor(ncp_supernodal *self, ncp_index s, const panel *it, ncp_index rows_done) {
    if (rows_done == it->rows)
        return;
    const ncp_index ancestor = self->symbolic.supernode[it->row[rows_done]];
    self->rows_done[s] = rows_done;
    self->next_waiting[s] = self->waiting[ancestor];
    self->waiting[ancestor] = s;
}

static void collect_updates(ncp_supernodal *self, ncp_index s, const panel *it) {
    for (ncp_index i = 0; i < it->rows; i++)
        self->local_row[it->row[i]] = i;
    while (self->waiting[s] != NONE) {
        const ncp_index descendant = self->waiting[s];
        const panel source = panel_of(&self->symbolic, descendant);
        update next = {&source, 0, source.width, self->rows_done[descendant], 1};
        while (next.top + next.columns < source.rows &&
               source.row[next.top + next.columns] < it->first + it->width)
            next.columns++;
        update_ancestor(self, &next, it, self->lower, self->upper);
        if (self->upper != self->lower)
            update_ancestor(self, &next, it, self->upper, self->lower);
        self->waiting[s] = self->next_waiting[descendant];
        wait_for_ancestor(self, descendant, &source, next.top + next.columns);
    }
}

bool ncp_supernodal_factor(ncp_supernodal *factors, bool only_positive) {
    const ncp_symbolic *symbolic = &factors->symbolic;
    for (ncp_index s = 0; s < symbolic->leaves; s++)
        factors->inverse[s] = factors->lower[symbolic->panel_start[s]];
    for (ncp_index s = symbolic->leaves; s < symbolic->supernodes; s++) {
        const panel it = panel_of(symbolic, s);
        for (ncp_index j = 0; j < it.width; j++)
            factors->inverse[it.first + j] = factors->lower[it.start + j * it.rows + j];
        factors->waiting[s] = NONE;
    }
    factors->positive = true;
    if (!(factors->upper == factors->lower ? factor_leaves(factors, true, only_positive)
                                           : factor_leaves(factors, false, only_positive)))
        return false;
    for (ncp_index s = symbolic->leaves; s < symbolic->supernodes; s++) {
        const panel it = panel_of(symbolic, s);
        collect_updates(factors, s, &it);
        if (!factor_columns(factors, &it, 0, it.width, only_positive))
            return false;
        wait_for_ancestor(factors, s, &it, it.width);
    }
    return true;
}

/* y = L^-1 y. A leaf's entries and their rows have the same indices. */
static void solve_forward(const ncp_supernodal *self, const double *l, double *y) {
    const ncp_symbolic *symbolic = &self->symbolic;
    for (ncp_index s = 0; s < symbolic->leaves; s++) {
        const double known = y[s] * self->inverse[s];
        for (ncp_index k = symbolic->row_start[s] + 1; k < symbolic->row_start[s + 1]; k++)
            y[symbolic->row[k]] -= l[k] * known;
    }
    double *dense = self->product;
    for (ncp_index s = symbolic->leaves; s < symbolic->supernodes; s++) {
        const panel it = panel_of(symbolic, s);
        for (ncp_index i = 0; i < it.rows; i++)
            dense[i] = y[it.row[i]];
        for (ncp_index j = 0, below = it.start + 1; j < it.width; j++, below += it.rows + 1)
            ncp_add_multiple(it.rows - j - 1, -dense[j] * self->inverse[it.first + j], l + below,
                             dense + j + 1);
        for (ncp_index i = 0; i < it.rows; i++)
            y[it.row[i]] = dense[i];
    }
}

/* y = (D U)^-1 y */
static void solve_backward(const ncp_supernodal *self, const double *u, double *y) {
    const ncp_symbolic *symbolic = &self->symbolic;
    double *dense = self->product;
    for (ncp_index s = symbolic->supernodes - 1; s >= symbolic->leaves; s--) {
        const panel it = panel_of(symbolic, s);
        for (ncp_index i = 0; i < it.rows; i++)
            dense[i] = y[it.row[i]];
        for (ncp_index j = it.width - 1; j >= 0; j--) {
            const ncp_index below = it.start + j * it.rows + j + 1;
            const double sum = dense[j] - ncp_dot(it.rows - j - 1, u + below, dense + j + 1);
            y[it.first + j] = dense[j] = sum * self->inverse[it.first + j];
        }
    }
    for (ncp_index s = symbolic->leaves - 1; s >= 0; s--) {
        double sum = y[s];
        for (ncp_index k = symbolic->row_start[s] + 1; k < symbolic->row_start[s + 1]; k++)
            sum -= u[k] * y[symbolic->row[k]];
        y[s] = sum * self->inverse[s];
    }
}

void ncp_supernodal_solve(const ncp_supernodal *factors, bool transposed, double *y) {
    solve_forward(factors, transposed ? factors->upper : factors->lower, y);
    solve_backward(factors, transposed ? factors->lower : factors->upper, y);
}
