#include "method/pivoting/cholesky_update.h"

#include "base/numbers.h"
#include "linear/matrix/vector.h"

/* A row whose pivot is below this share of its diagonal entry joins only if no other will do, since it
 * costs as many digits. */
static const double DEPENDENT = 1e-7;

void ncp_block_cholesky_allocate(ncp_block_cholesky *block, ncp_index n, ncp_arena *arena) {
    block->n = n;
    block->member = NCP_RESERVE(arena, ncp_index, n + 1);
    block->l = NCP_RESERVE(arena, double, (size_t)n *(size_t)n);
    block->inverse = NCP_RESERVE(arena, double, n);
    block->work = NCP_RESERVE(arena, double, n);
}

static inline double *column_of(const ncp_block_cholesky *self, ptrdiff_t c) {
    return self->l + c * self->n;
}

/* l_rc = factor (m_rc - sum of l_rk work_k over k < c), for `rows` rows from r on. */
NCP_KERNEL void eliminate_rows(const int rows, const ncp_block_cholesky *self, ptrdiff_t c, ptrdiff_t r,
                               double factor) {
    const double *m = self->matrix + (ptrdiff_t)self->member[c] * self->n;
    double sum[8];
    NCP_UNROLL
    for (int i = 0; i < rows; i++)
        sum[i] = m[self->member[r + i]];
    const double *l = self->l + r;
    for (ptrdiff_t k = 0; k < c; k++, l += self->n) {
#pragma omp simd
        for (int i = 0; i < rows; i++)
            sum[i] -= l[i] * self->work[k];
    }
    NCP_UNROLL
    for (int i = 0; i < rows; i++)
        column_of(self, c)[r + i] = factor * sum[i];
}

/* Writes d_k l_ck to `work`, and returns the pivot of column c. */
static inline double begin_column(const ncp_block_cholesky *self, ptrdiff_t c) {
    double pivot = self->matrix[(ptrdiff_t)self->member[c] * (self->n + 1)];
    for (ptrdiff_t k = 0; k < c; k++) {
        self->work[k] = column_of(self, k)[k] * column_of(self, k)[c];
        pivot -= self->work[k] * column_of(self, k)[c];
    }
    return pivot;
}

/* Rows r <= i < end of column c, several at a time so that their sums stay in registers. */
static inline void finish_column(const ncp_block_cholesky *self, ptrdiff_t c, ptrdiff_t r, ptrdiff_t end) {
    const double inverse = self->inverse[c];
    for (; r + 8 <= end; r += 8)
        eliminate_rows(8, self, c, r, inverse);
    if ((end - r) & 4)
        eliminate_rows(4, self, c, r, inverse);
    if ((end - r) & 2)
        eliminate_rows(2, self, c, r + ((end - r) & 4), inverse);
    if ((end - r) & 1)
        eliminate_rows(1, self, c, end - 1, inverse);
}

static void extend_old_columns(const ncp_block_cholesky *self, ptrdiff_t end) {
    for (ptrdiff_t c = 0; c < self->size; c++) {
        (void)begin_column(self, c);
        finish_column(self, c, self->size, end);
    }
}

static inline void set_pivot(ncp_block_cholesky *self, ptrdiff_t c, double pivot) {
    column_of(self, c)[c] = pivot;
    self->inverse[c] = 1 / pivot;
}

/* By columns, each from those on its left. The last candidate takes the place of a dependent one. */
void ncp_block_cholesky_extend(ncp_block_cholesky *block, ncp_index count) {
    ptrdiff_t end = block->size + count;
    extend_old_columns(block, end);
    while (block->size < end) {
        const ptrdiff_t c = block->size;
        const double pivot = begin_column(block, c);
        if (pivot > DEPENDENT * block->matrix[(ptrdiff_t)block->member[c] * (block->n + 1)]) {
            set_pivot(block, c, pivot);
            finish_column(block, c, ++block->size, end);
        } else {
            block->member[c] = block->member[--end];
            for (ptrdiff_t k = 0; k < c; k++)
                column_of(block, k)[c] = column_of(block, k)[end];
        }
    }
}

double ncp_block_cholesky_force(ncp_block_cholesky *block, ncp_index row) {
    const double diagonal = block->matrix[(ptrdiff_t)row * (block->n + 1)];
    block->member[block->size] = row;
    extend_old_columns(block, block->size + 1);
    const double pivot = begin_column(block, block->size);
    set_pivot(block, block->size++, ncp_max(pivot, NCP_ZERO_PIVOT * diagonal));
    return pivot / diagonal;
}

/* The rows after k get d_k l_k l_k' back: a positive rank-one update, by method C1 of Gill, Golub, Murray and
 * Saunders (1974). */
void ncp_block_cholesky_remove(ncp_block_cholesky *block, ncp_index k) {
    const ptrdiff_t size = --block->size;
    double *restrict v = block->work;
    double weight = column_of(block, k)[k];
    for (ptrdiff_t r = k; r < size; r++) {
        v[r] = column_of(block, k)[r + 1];
        block->member[r] = block->member[r + 1];
        for (ptrdiff_t c = 0; c < k; c++)
            column_of(block, c)[r] = column_of(block, c)[r + 1];
    }
    for (ptrdiff_t c = k; c < size; c++) {
        const double *restrict old = column_of(block, c + 1) + 1;
        double *restrict column = column_of(block, c);
        const double leading = v[c];
        set_pivot(block, c, old[c] + weight * leading * leading);
        const double gain = weight * leading * block->inverse[c];
        weight *= old[c] * block->inverse[c];
        for (ptrdiff_t r = c + 1; r < size; r++) {
            v[r] -= leading * old[r];
            column[r] = old[r] + gain * v[r];
        }
    }
}

void ncp_block_cholesky_solve(const ncp_block_cholesky *block, double *restrict y) {
    const ptrdiff_t size = block->size;
    for (ptrdiff_t c = 0; c < size; c++) {
        const double known = y[c];
        for (ptrdiff_t r = c + 1; r < size; r++)
            y[r] -= column_of(block, c)[r] * known;
        y[c] = known * block->inverse[c];
    }
    for (ptrdiff_t r = size - 1; r > 0; r--)
        for (ptrdiff_t c = 0; c < r; c++)
            y[c] -= column_of(block, c)[r] * y[r];
}
