/* With local row r and pivot p:   x_p = (b_r - sum of r_j x_j over the kept j) / r_p,
 * so each kept column becomes A_j - (r_j / r_p) A_p, and the right-hand side b - (b_r / r_p) A_p. */
#include "system/elimination.h"

#include "base/numbers.h"

#include <math.h>

/* The extra passes pay only if they remove this share of the rows of a system too large to solve densely. */
static const double LEAST_SHARE = 0.05;
enum { LEAST_ROWS = 24 };
/* The pivot stays while it is this large beside the best. A change of pivot changes what a reduced unknown
 * means, which spoils old factors as a preconditioner. */
static const double SAFE_PIVOT = 1e-4;

/* A block with a local row: its entries, and places 0 .. kept - 1 of `order` before the pivot's. */
typedef struct {
    const ncp_index *columns;
    ncp_index *order;
    ncp_index kept, row;
    const double *local;
} block;

static block block_at(const ncp_elimination *elimination, ncp_index b) {
    const ncp_matrix *members = &elimination->blocks.members;
    const ncp_index first = members->start[b];
    const ncp_index row = elimination->blocks.local_row[b];
    return (block){.columns = members->column + first,
                   .order = elimination->order + first,
                   .kept = members->start[b + 1] - first - (row >= 0),
                   .row = row,
                   .local = row >= 0 ? elimination->full->value + elimination->full->start[row] : NULL};
}

/* The kept rows by column, with their positions in the full matrix. */
static bool index_kept_rows(ncp_elimination *elimination, ncp_arena *arena, ncp_arena *scratch) {
    const ncp_matrix *full = elimination->full;
    bool *is_local = NCP_TAKE(scratch, bool, full->rows);
    ncp_index *position = NCP_TAKE(scratch, ncp_index, ncp_matrix_entries(full));
    ncp_matrix kept = {0, full->columns, NCP_TAKE(scratch, ncp_index, full->rows + 1),
                       NCP_TAKE(scratch, ncp_index, ncp_matrix_entries(full)), NULL};
    if (scratch->failed)
        return false;
    for (ncp_index b = 0; b < elimination->blocks.members.rows; b++)
        if (elimination->blocks.local_row[b] >= 0)
            is_local[elimination->blocks.local_row[b]] = true;
    ncp_index entries = 0;
    for (ncp_index i = 0; i < full->rows; i++) {
        if (is_local[i])
            continue;
        for (ncp_index k = full->start[i]; k < full->start[i + 1]; k++) {
            position[entries] = k;
            kept.column[entries++] = full->column[k];
        }
        elimination->kept_row[kept.rows++] = i;
        kept.start[kept.rows] = entries;
    }
    if (!ncp_matrix_transpose_pattern(&kept, arena, &elimination->by_column, &elimination->source))
        return false;
    for (ncp_index k = 0; k < entries; k++)
        elimination->source[k] = position[elimination->source[k]];
    return true;
}

/* Each reduced column has the rows of its block's columns. */
static bool make_reduced_pattern(ncp_elimination *elimination, ncp_index size, ncp_arena *arena,
                                 ncp_arena *scratch) {
    const ncp_matrix *by_column = &elimination->by_column;
    ncp_matrix transposed = {0, size, NCP_TAKE(scratch, ncp_index, size + 1),
                             NCP_TAKE(scratch, ncp_index, ncp_matrix_entries(by_column)), NULL};
    if (scratch->failed)
        return false;
    ncp_index entries = 0;
    for (ncp_index b = 0; b < elimination->blocks.members.rows; b++) {
        const block it = block_at(elimination, b);
        for (ncp_index place = 0; place < it.kept + (it.row >= 0); place++)
            it.order[place] = place;
        for (ncp_index place = 0; place < it.kept; place++) {
            for (ncp_index k = by_column->start[it.columns[0]]; k < by_column->start[it.columns[0] + 1]; k++)
                transposed.column[entries++] = by_column->column[k];
            transposed.start[++transposed.rows] = entries;
        }
    }
    ncp_matrix *reduced = &elimination->reduced;
    elimination->target = NCP_TAKE(arena, ncp_index, entries);
    if (!ncp_matrix_transpose_pattern(&transposed, arena, reduced, NULL))
        return false;
    reduced->value = NCP_TAKE(arena, double, entries);
    ncp_index *filled = NCP_TAKE(scratch, ncp_index, size);
    for (ncp_index k = 0; filled && k < entries; k++)
        elimination->target[transposed.start[reduced->column[k]] + filled[reduced->column[k]]++] = k;
    return !scratch->failed;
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

    elimination->order = NCP_TAKE(arena, ncp_index, full->rows);
    ncp_arena scratch = {0};
    if (arena->failed || !index_kept_rows(elimination, arena, &scratch) ||
        !make_reduced_pattern(elimination, size, arena, &scratch))
        arena->failed = true;
    ncp_arena_release(&scratch);
    return arena->failed ? NULL : elimination;
}

/* The local row's entry beside the rest of its column. Pivot p magnifies column j by quality_j / quality_p,
 * whatever the units of the unknowns and of the local row. */
static double pivot_quality(const ncp_elimination *elimination, const block *it, ncp_index place) {
    const double entry = fabs(it->local[it->order[place]]);
    if (entry == 0)
        return 0;
    const ncp_index j = it->columns[it->order[place]];
    double size = 0;
    for (ncp_index k = elimination->by_column.start[j]; k < elimination->by_column.start[j + 1]; k++)
        size += fabs(elimination->full->value[elimination->source[k]]);
    return entry / size;
}

static bool choose_pivot(const ncp_elimination *elimination, const block *it) {
    ncp_index rival = it->kept;
    double rival_quality = 0;
    for (ncp_index place = 0; place < it->kept; place++) {
        const double quality = pivot_quality(elimination, it, place);
        if (quality > rival_quality) {
            rival = place;
            rival_quality = quality;
        }
    }
    if (rival != it->kept && pivot_quality(elimination, it, it->kept) < SAFE_PIVOT * rival_quality) {
        const ncp_index pivot = it->order[rival];
        it->order[rival] = it->order[it->kept];
        it->order[it->kept] = pivot;
    }
    return it->local[it->order[it->kept]] != 0;
}

bool ncp_elimination_reduce_matrix(ncp_elimination *elimination) {
    const ncp_index *start = elimination->by_column.start;
    const double *full = elimination->full->value;
    double *reduced = elimination->reduced.value;
    const ncp_index *target = elimination->target;
    for (ncp_index b = 0; b < elimination->blocks.members.rows; b++) {
        const block it = block_at(elimination, b);
        if (it.local && !choose_pivot(elimination, &it))
            return false;
        const ncp_index pivot = it.local ? it.order[it.kept] : 0;
        const double inverse = it.local ? 1 / it.local[pivot] : 0;
        const ncp_index *pivot_source = elimination->source + start[it.columns[pivot]];
        const ncp_index length = start[it.columns[0] + 1] - start[it.columns[0]];
        for (ncp_index place = 0; place < it.kept; place++) {
            const ncp_index *source = elimination->source + start[it.columns[it.order[place]]];
            const double multiple = it.local ? it.local[it.order[place]] * inverse : 0;
            for (ncp_index k = 0; k < length; k++)
                reduced[target[k]] = full[source[k]] - multiple * full[pivot_source[k]];
            target += length;
        }
    }
    return true;
}

static void reduce_transposed_rhs(ncp_elimination *elimination, const double *b) {
    ncp_fill(elimination->weight, elimination->reduced.rows, 1);
    double *rhs = elimination->rhs;
    for (ncp_index n = 0; n < elimination->blocks.members.rows; n++) {
        const block it = block_at(elimination, n);
        for (ncp_index place = 0; place < it.kept; place++, rhs++) {
            *rhs = b[it.columns[it.order[place]]];
            if (it.local)
                *rhs -= it.local[it.order[place]] / it.local[it.order[it.kept]] *
                        b[it.columns[it.order[it.kept]]];
        }
    }
}

void ncp_elimination_reduce_rhs(ncp_elimination *elimination, const double *b, const double *weight,
                                bool transposed) {
    if (transposed) {
        reduce_transposed_rhs(elimination, b);
        return;
    }
    const ncp_matrix *by_column = &elimination->by_column;
    for (ncp_index i = 0; i < elimination->reduced.rows; i++) {
        elimination->rhs[i] = b[elimination->kept_row[i]];
        elimination->weight[i] = weight[elimination->kept_row[i]];
    }
    for (ncp_index n = 0; n < elimination->blocks.members.rows; n++) {
        const block it = block_at(elimination, n);
        if (!it.local || b[it.row] == 0)
            continue;
        const ncp_index j = it.columns[it.order[it.kept]];
        const double share = b[it.row] / it.local[it.order[it.kept]];
        for (ncp_index k = by_column->start[j]; k < by_column->start[j + 1]; k++)
            elimination->rhs[by_column->column[k]] -=
                share * elimination->full->value[elimination->source[k]];
    }
}

/* The pivot's column of A, read as an equation of A' x = b, gives the local row's entry of x. */
static void expand_transposed(const ncp_elimination *elimination, const double *b, double *x) {
    const ncp_matrix *by_column = &elimination->by_column;
    for (ncp_index i = 0; i < elimination->reduced.rows; i++)
        x[elimination->kept_row[i]] = elimination->solution[i];
    for (ncp_index n = 0; n < elimination->blocks.members.rows; n++) {
        const block it = block_at(elimination, n);
        if (!it.local)
            continue;
        const ncp_index j = it.columns[it.order[it.kept]];
        double rest = b[j];
        for (ncp_index k = by_column->start[j]; k < by_column->start[j + 1]; k++)
            rest -= elimination->full->value[elimination->source[k]] *
                    elimination->solution[by_column->column[k]];
        x[it.row] = rest / it.local[it.order[it.kept]];
    }
}

void ncp_elimination_expand(const ncp_elimination *elimination, const double *b, bool transposed, double *x) {
    if (transposed) {
        expand_transposed(elimination, b, x);
        return;
    }
    const double *solution = elimination->solution;
    for (ncp_index n = 0; n < elimination->blocks.members.rows; n++) {
        const block it = block_at(elimination, n);
        double rest = it.local ? b[it.row] : 0;
        for (ncp_index place = 0; place < it.kept; place++, solution++) {
            x[it.columns[it.order[place]]] = *solution;
            rest -= it.local ? it.local[it.order[place]] * *solution : 0;
        }
        if (it.local)
            x[it.columns[it.order[it.kept]]] = rest / it.local[it.order[it.kept]];
    }
}
