#include "petsc/linear/pivots.h"

#include <btf.h>
#include <math.h>

/* An entry this far below its row's largest would swamp an incomplete factorisation in round-off. */
static const double NEGLIGIBLE = 1e-12;

static double least_pivot(const ncp_local_rows *a, PetscInt i) {
    double largest = 0;
    for (ncp_int k = a->start[i]; k < a->start[i + 1]; k++)
        largest = PetscMax(largest, fabs(a->value[k]));
    return NEGLIGIBLE * largest;
}

static bool has_pivot(const ncp_local_rows *a, PetscInt i, PetscInt place) {
    for (ncp_int k = a->start[i]; k < a->start[i + 1]; k++)
        if (a->column[k] == place)
            return fabs(a->value[k]) > least_pivot(a, i);
    return false;
}

/* The bipartite graph for BTF, which gives each row in turn its first free candidate and reassigns others
 * only when none is free. */
typedef struct {
    PetscInt *order;
    int *start, *candidate;
} graph;

/* Rows that have a pivot come first, so that they keep it; then those with the least choice. */
static PetscErrorCode order_rows(const ncp_local_rows *a, const PetscInt *place, PetscInt *order) {
    PetscInt *key = NULL;
    PetscCall(PetscMalloc1(a->rows, &key));
    for (PetscInt i = 0; i < a->rows; i++) {
        order[i] = i;
        key[i] = has_pivot(a, i, place[i]) ? 0 : (PetscInt)(a->start[i + 1] - a->start[i]);
    }
    PetscCall(PetscIntSortSemiOrderedWithArray(a->rows, key, order));
    return PetscFree(key);
}

/* A row prefers its present place, and then its larger entries. */
static PetscErrorCode list_candidates(const ncp_local_rows *a, const PetscInt *place, const graph *g) {
    PetscReal *key = NULL;
    PetscInt *column = NULL;
    PetscCall(PetscMalloc2(a->rows, &key, a->rows, &column));
    g->start[0] = 0;
    for (PetscInt r = 0; r < a->rows; r++) {
        const PetscInt i = g->order[r];
        const double least = least_pivot(a, i);
        PetscInt count = 0;
        for (ncp_int k = a->start[i]; k < a->start[i + 1] && a->column[k] < a->rows; k++)
            if (fabs(a->value[k]) > least) {
                key[count] = a->column[k] == place[i] ? -PETSC_MAX_REAL : -fabs(a->value[k]);
                column[count++] = (PetscInt)a->column[k];
            }
        PetscCall(PetscSortRealWithArrayInt(count, key, column));
        for (PetscInt k = 0; k < count; k++)
            g->candidate[g->start[r] + k] = (int)column[k];
        g->start[r + 1] = g->start[r] + (int)count;
    }
    return PetscFree2(key, column);
}

/* Rows left without a pivot take the places left over. */
static PetscErrorCode match(PetscInt rows, const graph *g, PetscInt *place, bool *moved) {
    int *row_at = NULL;
    int *work = NULL;
    bool *placed = NULL;
    double effort = 0;
    PetscCall(PetscCalloc3(rows, &row_at, 5 * (size_t)rows, &work, rows, &placed));
    btf_maxtrans((int)rows, (int)rows, g->start, g->candidate, 0, &effort, row_at, work);
    for (PetscInt j = 0; j < rows; j++)
        if (row_at[j] >= 0)
            placed[row_at[j]] = true;
    for (PetscInt j = 0, spare = 0; j < rows; j++) {
        while (row_at[j] < 0 && placed[spare])
            spare++;
        const PetscInt i = g->order[row_at[j] >= 0 ? row_at[j] : spare++];
        *moved = *moved || place[i] != j;
        place[i] = j;
    }
    return PetscFree3(row_at, work, placed);
}

PetscErrorCode ncp_petsc_mend_pivots(const ncp_local_rows *a, PetscInt *place, bool *moved) {
    PetscInt sound = 0;
    *moved = false;
    while (sound < a->rows && has_pivot(a, sound, place[sound]))
        sound++;
    if (sound == a->rows)
        return 0;
    graph g;
    PetscCall(PetscMalloc3(a->rows, &g.order, a->rows + 1, &g.start, a->start[a->rows], &g.candidate));
    PetscCall(order_rows(a, place, g.order));
    PetscCall(list_candidates(a, place, &g));
    PetscCall(match(a->rows, &g, place, moved));
    return PetscFree3(g.order, g.start, g.candidate);
}
