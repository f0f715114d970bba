#include "linear/iterative/free_set.h"

#include "base/numbers.h"
#include "linear/matrix/vector.h"

#include <string.h>

/* Unchanged shifts are passed over in runs of this many. */
enum { RUN = 64 };

bool ncp_free_set_create(ncp_free_set *set, const ncp_matrix *matrix, const ncp_cells *cells,
                         ncp_arena *arena) {
    *set = (ncp_free_set){.matrix = matrix, .cells = cells};
    set->shift = NCP_TAKE(arena, double, matrix->rows);
    set->state = NCP_TAKE(arena, unsigned char, matrix->rows);
    set->free_unknowns = NCP_TAKE(arena, unsigned char, cells->of.cells);
    set->switched = NCP_TAKE(arena, bool, cells->of.cells);
    return !arena->failed;
}

static inline ncp_index row_of(const ncp_cells *cells, ncp_index j) {
    if (cells->row == cells->column)
        return j;
    return cells->row[(ptrdiff_t)cells->of.block * cells->of.cell[j] + cells->of.component[j]];
}

static inline int state_of(const ncp_free_set *set, ncp_index j) {
    if (set->shift[j] == INFINITY)
        return NCP_FIXED;
    const ncp_matrix *a = set->matrix;
    const ncp_index i = row_of(set->cells, j);
    for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++)
        if (a->value[k] != 0 && a->column[k] != j)
            return NCP_FREE;
    return NCP_ALONE;
}

static void switch_state(ncp_free_set *set, ncp_index j, int state) {
    const ncp_index c = set->cells->of.cell[j];
    set->free_cells -= set->free_unknowns[c] > 0;
    set->free_unknowns[c] += (state == NCP_FREE) - (set->state[j] == NCP_FREE);
    set->free_cells += set->free_unknowns[c] > 0;
    set->state[j] = (unsigned char)state;
    set->switched[c] = true;
    set->change = set->change > NCP_SWITCHED ? set->change : NCP_SWITCHED;
}

static void update_shifts(ncp_free_set *set, const double *shift, ncp_index first, ncp_index end) {
    for (ncp_index j = first; j < end; j++) {
        if (shift[j] == set->shift[j])
            continue;
        const bool switches = (shift[j] == INFINITY) != (set->shift[j] == INFINITY);
        set->shift[j] = shift[j];
        set->change = set->change == NCP_UNCHANGED ? NCP_SHIFTED : set->change;
        if (switches)
            switch_state(set, j, state_of(set, j));
    }
}

void ncp_free_set_update(ncp_free_set *set, const double *shift, bool new_values) {
    const ncp_index n = set->matrix->rows;
    if (new_values) {
        set->change = NCP_ALL_NEW;
        if (shift)
            ncp_copy(set->shift, shift, n);
        const ncp_free_set copy = *set; /* which the stores below cannot alias */
        for (ncp_index j = 0; j < n; j++) {
            const int state = state_of(&copy, j);
            if (state != copy.state[j])
                switch_state(set, j, state);
        }
        return;
    }
    for (ncp_index first = 0, count = 0; shift && first < n; first += count) {
        count = ncp_index_min(RUN, n - first);
        if (memcmp(shift + first, set->shift + first, (size_t)count * sizeof *shift) != 0)
            update_shifts(set, shift, first, first + count);
    }
}

double ncp_free_set_solve_rest(const ncp_free_set *set, const double *restrict b, double *restrict x) {
    const ncp_index n = set->matrix->rows;
    const double *restrict shift = set->shift;
    for (ncp_index j = 0; j < n; j++) {
        const double side = b[j];
        x[j] = shift[j] == INFINITY ? side : 0;
    }
    double least = 1;
    for (const unsigned char *at = set->state; (at = memchr(at, NCP_ALONE, (size_t)(set->state + n - at)));
         at++) {
        const ncp_index j = (ncp_index)(at - set->state);
        const ncp_index i = row_of(set->cells, j);
        const ncp_index k = ncp_matrix_find(set->matrix, i, j);
        const double diagonal = (k < 0 ? 0 : set->matrix->value[k]) + shift[j];
        x[j] = diagonal == 0 ? NAN : b[i] / diagonal;
        if (!isfinite(x[j]))
            return 0;
        least = ncp_min(least, diagonal);
    }
    return least;
}
