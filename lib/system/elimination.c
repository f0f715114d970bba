/* With local row r and pivot p:   x_p = (b_r - sum of r_j x_j over the kept j) / r_p,
 * so each kept column becomes A_j - (r_j / r_p) A_p, and the right-hand side b - (b_r / r_p) A_p. */
#include "system/elimination.h"

#include "base/numbers.h"
#include "linear/matrix/vector.h"

#include <math.h>

/* The extra passes pay only if they remove this share of the rows of a system too large to solve densely. */
static const double LEAST_SHARE = 0.05;
enum { LEAST_ROWS = 24 };
/* The pivot stays while it is this large beside the best. A change of pivot changes what a reduced unknown
 * means, which spoils old factors as a preconditioner. */
static const double SAFE_PIVOT = 1e-4;
/* So the sizes of the columns matter only to within orders of magnitude, which their units decide. They serve
 * for this many matrices. */
enum { USES_OF_SIZES = 8 };

/* A block with a local row: its entries, and places 0 .. kept - 1 of `order` before the pivot's. */
typedef struct {
    const ncp_index *columns;
    ncp_index *order;
    const double *size;
    ncp_index kept, row;
    const double *local;
} block;

/* The array that holds the values of row i, at their positions in the full matrix. */
static inline const double *values_of(const ncp_elimination *elimination, ncp_index i) {
    return elimination->plain && elimination->ratio[i] == 0 ? elimination->plain->value
                                                            : elimination->full->value;
}

static inline block block_at(const ncp_elimination *elimination, ncp_index b) {
    const ncp_matrix *members = &elimination->blocks.members;
    const ncp_index first = members->start[b];
    const ncp_index row = elimination->blocks.local_row[b];
    return (block){.columns = members->column + first,
                   .order = elimination->order + first,
                   .size = elimination->size,
                   .kept = members->start[b + 1] - first - (row >= 0),
                   .row = row,
                   .local = row >= 0 ? values_of(elimination, row) + elimination->full->start[row] : NULL};
}

/* Lists the kept rows. Writes for each block's first column the reduced columns of the block, and for the
 * others none. */
static void number_blocks(const ncp_elimination *elimination, bool *is_local, ncp_row_range *reduced) {
    const ncp_blocks *blocks = &elimination->blocks;
    for (ncp_index b = 0, count = 0; b < blocks->members.rows; b++) {
        const block it = block_at(elimination, b);
        for (ncp_index place = 0; place < it.kept + (it.row >= 0); place++)
            it.order[place] = place;
        reduced[it.columns[0]] = (ncp_row_range){count, count + it.kept};
        count += it.kept;
        if (it.row >= 0)
            is_local[it.row] = true;
    }
    for (ncp_index i = 0, count = 0; i < elimination->full->rows; i++)
        if (!is_local[i])
            elimination->kept_row[count++] = i;
}

/* A row has all the columns of a block or none. */
static void make_reduced_pattern(ncp_elimination *elimination, const ncp_row_range *reduced) {
    const ncp_matrix full = *elimination->full;
    const ncp_matrix out = elimination->reduced;
    for (ncp_index r = 0, count = 0; r < out.rows; r++) {
        const ncp_index i = elimination->kept_row[r];
        for (ncp_index k = full.start[i]; k < full.start[i + 1]; k++)
            for (ncp_index c = reduced[full.column[k]].first; c < reduced[full.column[k]].end; c++)
                out.column[count++] = c;
        out.start[r + 1] = count;
    }
}

/* Finds the blocks' common width, and returns whether each block's columns are consecutive. */
static bool survey_blocks(ncp_elimination *elimination) {
    const ncp_matrix *members = &elimination->blocks.members;
    elimination->width = members->start[1];
    for (ncp_index b = 0; b < members->rows; b++)
        if (members->start[b + 1] - members->start[b] != elimination->width)
            elimination->width = 0;
    bool consecutive = true;
    for (ncp_index k = 0; k < members->columns; k++)
        consecutive &= members->column[k] == k;
    return consecutive;
}

/* `position` has room for each column. */
static void find_sources(const ncp_elimination *elimination, ncp_index *block_of, ncp_index *position) {
    const ncp_matrix *full = elimination->full;
    const ncp_matrix *members = &elimination->blocks.members;
    for (ncp_index b = 0; b < members->rows; b++)
        block_of[members->column[members->start[b]]] = b + 1; /* at its first column, and 0 elsewhere */
    for (ncp_index i = 0, count = 0; i < full->rows; i++) {
        for (ncp_index k = full->start[i]; k < full->start[i + 1]; k++)
            position[full->column[k]] = k;
        for (ncp_index k = full->start[i]; k < full->start[i + 1]; k++) {
            const ncp_index b = block_of[full->column[k]];
            for (ncp_index m = b > 0 ? members->start[b - 1] : 0; m < members->start[b]; m++)
                elimination->source[count++] = position[members->column[m]];
        }
    }
}

ncp_elimination *ncp_elimination_create(const ncp_matrix *full, ncp_arena *arena) {
    ncp_blocks blocks;
    if (full->rows < LEAST_ROWS || !ncp_blocks_find(&blocks, full, LEAST_SHARE * full->rows, arena))
        return NULL;
    ncp_elimination *elimination = NCP_TAKE(arena, ncp_elimination, 1);
    if (!elimination)
        return NULL;
    const ncp_index size = full->rows - blocks.local_rows;
    *elimination = (ncp_elimination){.full = full, .blocks = blocks};
    elimination->rhs = NCP_TAKE(arena, double, size);
    elimination->weight = NCP_TAKE(arena, double, size);
    elimination->solution = NCP_TAKE(arena, double, size);
    elimination->kept_row = NCP_TAKE(arena, ncp_index, size);
    elimination->column = NCP_RESERVE(arena, ncp_reduced_column, size);
    elimination->order = NCP_TAKE(arena, ncp_index, full->rows);
    elimination->size = NCP_TAKE(arena, double, full->rows);
    elimination->work = NCP_RESERVE(arena, double, full->rows);
    elimination->reduced = (ncp_matrix){size, size, NCP_TAKE(arena, ncp_index, size + 1),
                                        NCP_RESERVE(arena, ncp_index, ncp_matrix_entries(full)), NULL};
    ncp_arena scratch = {0};
    bool *is_local = NCP_TAKE(&scratch, bool, full->rows);
    ncp_row_range *reduced = NCP_TAKE(&scratch, ncp_row_range, full->rows);
    if (!survey_blocks(elimination)) {
        elimination->source = NCP_RESERVE(arena, ncp_index, ncp_matrix_entries(full));
        ncp_index *block_of = NCP_TAKE(&scratch, ncp_index, full->rows);
        ncp_index *position = NCP_RESERVE(&scratch, ncp_index, full->rows);
        if (!arena->failed && !scratch.failed)
            find_sources(elimination, block_of, position);
    }
    arena->failed |= scratch.failed;
    if (!arena->failed) {
        number_blocks(elimination, is_local, reduced);
        make_reduced_pattern(elimination, reduced);
        elimination->reduced.value = NCP_TAKE(arena, double, ncp_matrix_entries(&elimination->reduced));
    }
    ncp_arena_release(&scratch);
    return arena->failed ? NULL : elimination;
}

/* The quality of a pivot is the local row's entry over the size of its column. Pivot p magnifies column j by
 * quality_j / quality_p, whatever the units of the unknowns and of the local row. Returns whether the quality
 * of one place is below a share of another's. */
static inline bool is_worse(const block *it, ncp_index one, double share, ncp_index other) {
    const double entry = fabs(it->local[it->order[one]]);
    const double rival = fabs(it->local[it->order[other]]);
    return rival > 0 && (entry == 0 || entry * it->size[it->columns[it->order[other]]] <
                                           share * rival * it->size[it->columns[it->order[one]]]);
}

NCP_KERNEL void revise_pivot(const block *it) {
    ncp_index rival = 0;
    for (ncp_index place = 1; place < it->kept; place++)
        rival = is_worse(it, rival, 1, place) ? place : rival;
    if (!is_worse(it, it->kept, SAFE_PIVOT, rival))
        return;
    const ncp_index pivot = it->order[rival];
    it->order[rival] = it->order[it->kept];
    it->order[it->kept] = pivot;
}

static void measure_columns(ncp_elimination *elimination) {
    const ncp_matrix full = *elimination->full;
    double *restrict size = elimination->size;
    ncp_fill(size, full.columns, 0);
    for (ncp_index r = 0; r < elimination->reduced.rows; r++) {
        const ncp_index i = elimination->kept_row[r];
        const double *value = values_of(elimination, i);
        for (ncp_index k = full.start[i]; k < full.start[i + 1]; k++)
            size[full.column[k]] += fabs(value[k]);
    }
    elimination->uses_left = USES_OF_SIZES;
}

/* Revises the pivots, and describes the reduced columns. False if a local row is zero. */
NCP_KERNEL bool choose_pivots(int common_width, const ncp_index *source, const ncp_elimination *elimination) {
    (void)source;
    const ncp_elimination self = *elimination;
    ncp_reduced_column *column = self.column;
    for (ncp_index b = 0; b < self.blocks.members.rows; b++) {
        block it = block_at(&self, b);
        const ncp_index first = self.blocks.members.start[b];
        if (!it.local) {
            *column++ = (ncp_reduced_column){.first = first, .width = 1};
            continue;
        }
        it.kept = common_width > 0 ? common_width - 1 : it.kept;
        revise_pivot(&it);
        const ncp_index pivot = it.order[it.kept];
        if (it.local[pivot] == 0)
            return false;
        const double inverse = 1 / it.local[pivot];
        for (ncp_index place = 0; place < it.kept; place++)
            *column++ = (ncp_reduced_column){.multiple = it.local[it.order[place]] * inverse,
                                             .first = first,
                                             .width = (unsigned char)(it.kept + 1),
                                             .kept = (unsigned char)it.order[place],
                                             .pivot = (unsigned char)pivot};
    }
    return true;
}

/* kernel(width, source, ...), with constants for cells of two to four consecutive unknowns. */
#define WITH_LAYOUT(it, kernel, ...)                                                                         \
    ((it)->source       ? kernel((it)->width, (it)->source, __VA_ARGS__)                                     \
     : (it)->width == 2 ? kernel(2, NULL, __VA_ARGS__)                                                       \
     : (it)->width == 3 ? kernel(3, NULL, __VA_ARGS__)                                                       \
     : (it)->width == 4 ? kernel(4, NULL, __VA_ARGS__)                                                       \
                        : kernel((it)->width, NULL, __VA_ARGS__))

NCP_KERNEL double entry_at(const double *value, const ncp_index *source, ptrdiff_t k) {
    return value[source ? source[k] : k];
}

NCP_KERNEL void substitute(int common_width, const ncp_index *source, const ncp_elimination *elimination) {
    const ncp_elimination it = *elimination;
    for (ptrdiff_t r = 0, out = 0; r < it.reduced.rows; r++) {
        const double *value = values_of(&it, it.kept_row[r]);
        for (ptrdiff_t k = it.full->start[it.kept_row[r]]; out < it.reduced.start[r + 1];) {
            const ncp_reduced_column *column = it.column + it.reduced.column[out];
            const int width = common_width > 0 ? common_width : column->width;
            const double pivot = entry_at(value, source, k + column->pivot);
            for (int place = 0; place < width - (width > 1); place++)
                it.reduced.value[out++] =
                    entry_at(value, source, k + column[place].kept) - column[place].multiple * pivot;
            k += width;
        }
    }
}

bool ncp_elimination_reduce_matrix(ncp_elimination *elimination) {
    if (elimination->uses_left == 0)
        measure_columns(elimination);
    elimination->uses_left--;
    if (!WITH_LAYOUT(elimination, choose_pivots, elimination))
        return false;
    WITH_LAYOUT(elimination, substitute, elimination);
    return true;
}

static void reduce_transposed_rhs(ncp_elimination *elimination, const double *b) {
    ncp_fill(elimination->weight, elimination->reduced.rows, 1);
    for (ncp_index c = 0; c < elimination->reduced.rows; c++) {
        const ncp_reduced_column *it = elimination->column + c;
        const ncp_index *columns = elimination->blocks.members.column + it->first;
        elimination->rhs[c] = b[columns[it->kept]] - it->multiple * b[columns[it->pivot]];
    }
}

/* `work` has the value of each block's pivot unknown, at the block's first place in `members`. */
NCP_KERNEL void subtract_pivot_columns(int common_width, const ncp_index *source,
                                       const ncp_elimination *elimination) {
    const ncp_elimination it = *elimination;
    for (ptrdiff_t r = 0, out = 0; r < it.reduced.rows; r++) {
        const double *value = values_of(&it, it.kept_row[r]);
        double sum = 0;
        for (ptrdiff_t k = it.full->start[it.kept_row[r]]; out < it.reduced.start[r + 1];) {
            const ncp_reduced_column *column = it.column + it.reduced.column[out];
            const int width = common_width > 0 ? common_width : column->width;
            sum += entry_at(value, source, k + column->pivot) * it.work[column->first];
            k += width;
            out += width - (width > 1);
        }
        it.rhs[r] -= sum;
    }
}

void ncp_elimination_reduce_rhs(ncp_elimination *elimination, const double *b, const double *weight,
                                bool transposed) {
    if (transposed) {
        reduce_transposed_rhs(elimination, b);
        return;
    }
    for (ncp_index r = 0; r < elimination->reduced.rows; r++) {
        elimination->rhs[r] = b[elimination->kept_row[r]];
        elimination->weight[r] = weight[elimination->kept_row[r]];
    }
    bool moves = false;
    const ncp_elimination it = *elimination;
    for (ncp_index n = 0, c = 0; n < it.blocks.members.rows; n++) {
        const ncp_reduced_column *column = it.column + c;
        const ncp_index row = it.blocks.local_row[n];
        const bool unsatisfied = row >= 0 && b[row] != 0;
        it.work[column->first] =
            unsatisfied ? b[row] / values_of(&it, row)[it.full->start[row] + column->pivot] : 0;
        moves |= unsatisfied;
        c += column->width - (row >= 0);
    }
    if (moves)
        WITH_LAYOUT(elimination, subtract_pivot_columns, elimination);
}

/* The pivot's column of A, read as an equation of A' x = b, gives the local row's entry of x. */
static void expand_transposed(const ncp_elimination *elimination, const double *b, double *x) {
    const ncp_matrix *full = elimination->full;
    double *rest = elimination->work;
    ncp_copy(rest, b, full->columns);
    for (ncp_index r = 0; r < elimination->reduced.rows; r++) {
        const ncp_index i = elimination->kept_row[r];
        x[i] = elimination->solution[r];
        for (ncp_index k = full->start[i]; k < full->start[i + 1]; k++)
            rest[full->column[k]] -= values_of(elimination, i)[k] * x[i];
    }
    for (ncp_index n = 0; n < elimination->blocks.members.rows; n++) {
        const block it = block_at(elimination, n);
        if (it.local)
            x[it.row] = rest[it.columns[it.order[it.kept]]] / it.local[it.order[it.kept]];
    }
}

/* `work` is as subtract_pivot_columns() had it. */
NCP_KERNEL void expand(int common_width, const ncp_index *source, const ncp_elimination *elimination,
                       double *x) {
    (void)source;
    const ncp_elimination it = *elimination;
    for (ptrdiff_t c = 0; c < it.reduced.rows;) {
        const ncp_reduced_column *column = it.column + c;
        const ncp_index *columns = it.blocks.members.column + column->first;
        const int width = common_width > 0 ? common_width : column->width;
        double pivot = it.work[column->first];
        for (int place = 0; place < width - (width > 1); place++, c++) {
            x[columns[column[place].kept]] = it.solution[c];
            pivot -= column[place].multiple * it.solution[c];
        }
        if (width > 1)
            x[columns[column->pivot]] = pivot;
    }
}

void ncp_elimination_expand(const ncp_elimination *elimination, const double *b, bool transposed, double *x) {
    if (transposed) {
        expand_transposed(elimination, b, x);
        return;
    }
    WITH_LAYOUT(elimination, expand, elimination, x);
}
