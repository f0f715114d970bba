#include "method/stopping/fields.h"

#include "base/numbers.h"

#include <math.h>
#include <string.h>

/* Rows are alike if their largest coefficients are within this factor: less than a power of ten. */
static const double ALIKE = 8;
/* A coefficient below this share of its row's largest is no tie to the other rows of its column. */
static const double WEAK = 1e-3;
/* A row is compared with this many of the latest rows in each of its columns, so the work is linear. */
enum { REMEMBERED = 3 };

void ncp_fields_allocate(ncp_fields *fields, ncp_index rows, ncp_index columns, ncp_arena *arena) {
    *fields = (ncp_fields){.latest = NCP_RESERVE(arena, ncp_index, (size_t)REMEMBERED * columns),
                           .of_row = NCP_RESERVE(arena, ncp_index, rows),
                           .loners = NCP_RESERVE(arena, ncp_index, rows)};
}

/* Disjoint sets with path halving. A root holds minus the size of its set. */
static ncp_index find_root(ncp_index *parent, ncp_index i) {
    while (parent[i] >= 0) {
        if (parent[parent[i]] >= 0)
            parent[i] = parent[parent[i]];
        i = parent[i];
    }
    return i;
}

/* The lower row becomes the root, so every row comes after its parent. */
static void unite(ncp_index *parent, ncp_index a, ncp_index b) {
    a = find_root(parent, a);
    b = find_root(parent, b);
    if (a == b)
        return;
    const ncp_index root = a < b ? a : b;
    parent[root] = parent[a] + parent[b];
    parent[a + b - root] = root;
}

/* `latest` holds rows, counted from 1, of one column. Row i takes the place of one that it is like. */
static void join_column(ncp_index *parent, const double *norm, ncp_index latest[REMEMBERED], ncp_index i) {
    int place = 0;
    for (; place < REMEMBERED && latest[place] > 0; place++) {
        const ncp_index other = latest[place] - 1;
        if (norm[other] / ALIKE <= norm[i] && norm[i] / ALIKE <= norm[other]) {
            unite(parent, other, i);
            break;
        }
    }
    latest[place < REMEMBERED ? place : i % REMEMBERED] = i + 1;
}

static void join_like_rows(const ncp_fields *fields, const ncp_matrix *jacobian, double *norm) {
    ncp_index *parent = fields->of_row;
    ncp_index *latest = memset(fields->latest, 0, sizeof *latest * REMEMBERED * (size_t)jacobian->columns);
    for (ncp_index i = 0; i < jacobian->rows; i++) {
        norm[i] = 0;
        for (ncp_index k = jacobian->start[i]; k < jacobian->start[i + 1]; k++)
            norm[i] = ncp_max(norm[i], fabs(jacobian->value[k]));
        for (ncp_index k = jacobian->start[i]; k < jacobian->start[i + 1]; k++)
            if (fabs(jacobian->value[k]) > WEAK * norm[i])
                join_column(parent, norm, latest + (size_t)REMEMBERED * jacobian->column[k], i);
    }
}

void ncp_fields_find(ncp_fields *fields, const ncp_matrix *jacobian, double *scratch) {
    ncp_index *of_row = fields->of_row;
    for (ncp_index i = 0; i < jacobian->rows; i++)
        of_row[i] = -1;
    if (jacobian->rows >= NCP_SMALLEST_FIELD)
        join_like_rows(fields, jacobian, scratch);
    fields->count = fields->loner_count = 0;
    for (ncp_index i = 0; i < jacobian->rows; i++) {
        if (of_row[i] >= 0)
            of_row[i] = of_row[of_row[i]];
        else
            of_row[i] = -of_row[i] >= NCP_SMALLEST_FIELD ? fields->count++ : -1;
        if (of_row[i] < 0)
            fields->loners[fields->loner_count++] = i;
    }
}
