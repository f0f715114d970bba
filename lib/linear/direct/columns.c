#include "linear/direct/columns.h"

#include "linear/matrix/matching.h"
#include "linear/matrix/vector.h"

/* Into how many pieces row i is cut, which is also the most entries in each; 0 if it stays whole. */
static ncp_index pieces_of(const ncp_matrix *a, ncp_index i) {
    const ncp_index length = a->start[i + 1] - a->start[i];
    return ncp_is_dense_line(length, ncp_matrix_entries(a)) ? (ncp_index)sqrt(length) + 1 : 0;
}

ncp_status ncp_columns_create(ncp_columns *self, const ncp_matrix *matrix, ncp_arena *arena) {
    const ncp_matrix *a = self->matrix = matrix;
    size_t n = (size_t)a->rows;
    for (ncp_index i = 0; i < a->rows; i++)
        n += (size_t)pieces_of(a, i);
    const size_t entries = (size_t)ncp_matrix_entries(a) + 2 * (n - (size_t)a->rows);
    if (entries > NCP_INDEX_MAX)
        return NCP_NO_MEMORY;
    self->size = (ncp_index)n;
    self->row_of = NCP_TAKE(arena, ncp_index, n);
    self->start = NCP_TAKE(arena, SuiteSparse_long, n + 1);
    self->row = NCP_TAKE(arena, SuiteSparse_long, entries);
    self->value = NCP_TAKE(arena, double, entries);
    self->cursor = NCP_TAKE(arena, ncp_index, n);
    self->weight = NCP_TAKE(arena, double, n);
    if (arena->failed)
        return NCP_NO_MEMORY;
    for (ncp_index k = 0; k < ncp_matrix_entries(a); k++)
        self->start[a->column[k] + 1]++;
    for (ncp_index j = 0; j < self->size; j++)
        self->start[j + 1] += self->start[j] + (j < a->rows ? 0 : 2);

    return ncp_match(a, self->row_of);
}

/* The rows of a column must come in ascending order. */
static void append(const ncp_columns *self, ncp_index i, ncp_index j, double value) {
    const ncp_index place = self->cursor[j]++;
    self->row[place] = i;
    self->value[place] = value;
}

static void load_new_rows(const ncp_columns *self) {
    const ncp_matrix *a = self->matrix;
    for (ncp_index i = 0, next = a->rows; next < self->size; i++) {
        const ncp_index source = self->row_of[i];
        const ncp_index pieces = pieces_of(a, source);
        for (ncp_index k = a->start[source]; pieces > 0 && k < a->start[source + 1]; k++)
            if (a->column[k] != i)
                append(self, next + (k - a->start[source]) / pieces, a->column[k],
                       self->weight[i] * a->value[k]);
        for (ncp_index piece = 0; piece < pieces; piece++, next++) {
            append(self, i, next, 1);
            append(self, next, next, -1);
        }
    }
}

void ncp_columns_load(const ncp_columns *self, const double *weight) {
    const ncp_matrix *a = self->matrix;
    for (ncp_index j = 0; j < self->size; j++)
        self->cursor[j] = (ncp_index)self->start[j];
    for (ncp_index i = 0; i < a->rows; i++) {
        const ncp_index source = self->row_of[i];
        const bool whole = pieces_of(a, source) == 0;
        self->weight[i] = ncp_weight_of(weight, source);
        for (ncp_index k = a->start[source]; k < a->start[source + 1]; k++)
            if (whole || a->column[k] == i)
                append(self, i, a->column[k], self->weight[i] * a->value[k]);
    }
    load_new_rows(self);
}
