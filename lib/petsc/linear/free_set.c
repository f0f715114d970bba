#include "petsc/linear/free_set.h"

#include "petsc/linear/pivots.h"

/* A new matrix and its symbolic factorisation cost several Krylov steps, and their PETSc objects as much as
 * solving for some hundred unknowns. So the fixed members stay while they are at most this share of the free
 * ones, and this many more on each rank. */
static const double SPARE_SHARE = 0.2;
static const double SPARE_MEMBERS = 500;
/* A lagged preconditioner is built again once a diagonal entry has changed by this factor, as it does when a
 * barrier or a shift changes: the lag was meant for changes of the Jacobian alone. */
static const double STALE_FACTOR = 2;
/* PETSc's factorisations take a pivot below 2e-14 for zero, whatever the units. A matrix whose entries are
 * all below this is scaled up to about 1. Any other keeps the units for which the program set its options. */
static const double TINY_ENTRIES = 1e-6;

PetscErrorCode ncp_petsc_free_set_create(ncp_free_set *set, ncp_layout *layout, const ncp_int *diagonal) {
    const PetscInt own = layout->own;
    const PetscInt columns = own + layout->ghosts;
    *set = (ncp_free_set){.layout = layout};
    PetscCall(PetscCalloc6(own, &set->place, own, &set->member, own, &set->diagonal, columns, &set->pivot,
                           columns, &set->number, columns, &set->work));
    for (PetscInt i = 0; i < own; i++)
        set->place[i] = diagonal ? (PetscInt)diagonal[i] : i;
    return 0;
}

PetscErrorCode ncp_petsc_free_set_destroy(ncp_free_set *set) {
    PetscCall(ncp_petsc_block_matrix_destroy(&set->matrix));
    PetscCall(PetscFree(set->slot));
    return PetscFree6(set->place, set->member, set->diagonal, set->pivot, set->number, set->work);
}

/* Sums over the ranks: the free unknowns, those of them that are no members, the ranks whose rows have
 * moved, and those that need all unknowns as members. */
enum { FREE, OUTSIDE, MOVED, NEED_ALL, COUNTS };

static void find_fixed_unknowns(const ncp_free_set *set, const ncp_local_rows *a, double count[COUNTS]) {
    PetscInt free_unknowns = 0;
    PetscInt outside = 0;
    for (PetscInt i = 0; i < a->rows; i++) {
        const PetscInt j = set->place[i];
        const ncp_int end = a->start[i + 1];
        double pivot = 0;
        ncp_int k = a->start[i];
        for (; k < end && (a->value[k] == 0 || a->column[k] == j); k++)
            pivot += a->value[k];
        set->pivot[j] = k == end ? pivot : 0;
        if (set->pivot[j] == 0) {
            free_unknowns++;
            outside += set->number[j] == NCP_NO_SLOT;
        }
    }
    count[FREE] = (double)free_unknowns;
    count[OUTSIDE] = (double)outside;
    ncp_layout_fill_ghosts(set->pivot, set->layout);
}

static double spare_members(double free_unknowns, int ranks) {
    return SPARE_SHARE * free_unknowns + SPARE_MEMBERS * ranks;
}

/* Marks in `number` while the members are chosen. */
enum { MEMBER = 0, REACHED_MEMBER = 1 };

/* A free set that has just grown will probably grow on from there. So a breadth-first search on this rank,
 * from the `length` rows in set->member, adds the nearest fixed unknowns: half as many as may be spare. */
static void add_neighbours(const ncp_free_set *set, const ncp_local_rows *a, PetscInt length,
                           PetscInt members) {
    PetscInt *queue = set->member;
    double *row_at = set->work;
    PetscInt room = (PetscInt)(spare_members((double)members, 1) / 2);
    for (PetscInt i = 0; length > 0 && i < a->rows; i++)
        row_at[set->place[i]] = (double)i;
    for (PetscInt next = 0; next < length; next++)
        for (ncp_int k = a->start[queue[next]]; k < a->start[queue[next] + 1] && room > 0; k++) {
            const ncp_int j = a->column[k];
            if (j >= a->rows || set->number[j] == REACHED_MEMBER)
                continue;
            room -= set->number[j] == NCP_NO_SLOT;
            set->number[j] = REACHED_MEMBER;
            queue[length++] = (PetscInt)row_at[j];
        }
}

static void choose_members(const ncp_free_set *set, const ncp_local_rows *a, bool all) {
    PetscInt members = 0;
    PetscInt newly_free = 0;
    for (PetscInt i = 0; i < a->rows; i++) {
        double *mark = &set->number[set->place[i]];
        if (!all && set->pivot[set->place[i]] != 0) {
            *mark = NCP_NO_SLOT;
            continue;
        }
        members++;
        if (!all && *mark == NCP_NO_SLOT)
            set->member[newly_free++] = i;
        *mark = *mark == NCP_NO_SLOT ? REACHED_MEMBER : MEMBER;
    }
    add_neighbours(set, a, newly_free, members);
}

/* The members keep the order of the unknowns. */
static PetscErrorCode number_members(ncp_free_set *set, const ncp_local_rows *a) {
    PetscInt members = 0;
    for (PetscInt j = 0; j < a->rows; j++)
        if (set->number[j] != NCP_NO_SLOT)
            set->number[j] = (double)members++;
    PetscCall(ncp_petsc_block_matrix_destroy(&set->matrix));
    PetscCall(ncp_petsc_block_matrix_create(&set->matrix, set->layout->comm, 1, members));
    for (PetscInt i = 0; i < a->rows; i++) {
        double *number = &set->number[set->place[i]];
        if (*number != NCP_NO_SLOT) {
            set->member[(PetscInt)*number] = i;
            *number += (double)set->matrix.first;
        }
    }
    ncp_layout_fill_ghosts(set->number, set->layout);
    return 0;
}

static void choose_scale(ncp_free_set *set, const ncp_local_rows *a) {
    double largest = 0;
    for (PetscInt r = 0; r < set->matrix.rows && largest < TINY_ENTRIES; r++) {
        const PetscInt i = set->member[r];
        for (ncp_int k = a->start[i]; set->pivot[set->place[i]] == 0 && k < a->start[i + 1]; k++)
            largest = PetscMax(largest, fabs(a->value[k]));
    }
    ncp_layout_reduce(&largest, 0, 1, set->layout);
    set->scale = largest < TINY_ENTRIES && isnormal(largest) ? ldexp(1, -ilogb(largest)) : 1;
}

static PetscErrorCode make_matrix(ncp_free_set *set, const ncp_local_rows *a, bool all) {
    PetscInt *start = NULL;
    choose_members(set, a, all);
    PetscCall(number_members(set, a));
    choose_scale(set, a);
    const PetscInt members = set->matrix.rows;
    PetscCall(PetscMalloc1(members + 1, &start));
    start[0] = 0;
    for (PetscInt r = 0; r < members; r++)
        start[r + 1] = start[r] + (PetscInt)(a->start[set->member[r] + 1] - a->start[set->member[r]]);
    PetscCall(PetscFree(set->slot));
    PetscCall(PetscMalloc1(start[members], &set->slot));
    PetscInt *slot = set->slot;
    for (PetscInt r = 0; r < members; r++)
        for (ncp_int k = a->start[set->member[r]]; k < a->start[set->member[r] + 1]; k++)
            *slot++ = (PetscInt)set->number[a->column[k]];
    PetscCall(ncp_petsc_block_matrix_set_pattern(&set->matrix, start, set->slot));
    return PetscFree(start);
}

/* Returns whether any entry has changed. */
static bool write_entries(const ncp_free_set *set, const ncp_local_rows *a) {
    const PetscInt *slot = set->slot;
    const double *pivot = set->pivot;
    double *own = set->matrix.own.value;
    double *foreign = set->matrix.foreign.value;
    const double scale = set->scale;
    bool changed = false;
    for (PetscInt r = 0; r < set->matrix.rows; r++) {
        const PetscInt i = set->member[r];
        const PetscInt place = set->place[i];
        for (ncp_int k = a->start[i]; k < a->start[i + 1]; k++, slot++) {
            if (*slot == NCP_NO_SLOT)
                continue;
            const ncp_int j = a->column[k];
            const double value = pivot[j] != 0 ? j == place : scale * a->value[k];
            double *entry = *slot >= 0 ? own + *slot : foreign + (-2 - *slot);
            changed |= value != *entry;
            *entry = value;
        }
    }
    return changed;
}

/* Writes the size of each member's diagonal entry, and 0 for a fixed member. */
static void read_diagonal(const ncp_free_set *set, double *diagonal) {
    const ncp_block_rows *own = &set->matrix.own;
    for (PetscInt r = 0; r < set->matrix.rows; r++) {
        PetscInt k = own->start[r];
        while (own->column[k] != r)
            k++;
        diagonal[r] = set->pivot[set->place[set->member[r]]] != 0 ? 0 : fabs(own->value[k]);
    }
}

static bool diagonal_has_drifted(const ncp_free_set *set) {
    const double *then = set->diagonal;
    double *now = set->work;
    read_diagonal(set, now);
    for (PetscInt r = 0; r < set->matrix.rows; r++)
        if (now[r] / STALE_FACTOR > then[r] || then[r] / STALE_FACTOR > now[r])
            return true;
    return false;
}

PetscErrorCode ncp_petsc_free_set_reduce_matrix(ncp_free_set *set, const ncp_local_rows *a, bool lags,
                                                ncp_matrix_change *change) {
    bool moved = false;
    if (set->may_reorder)
        PetscCall(ncp_petsc_mend_pivots(a, set->place, &moved));
    double count[COUNTS] = {[MOVED] = moved, [NEED_ALL] = !set->may_shrink};
    find_fixed_unknowns(set, a, count);
    ncp_layout_reduce(count, COUNTS, 0, set->layout);
    const double most_members = count[FREE] + spare_members(count[FREE], set->layout->ranks);
    const bool fits = count[NEED_ALL] > 0 ? set->matrix.total == set->layout->total
                                          : count[OUTSIDE] == 0 && (double)set->matrix.total <= most_members;
    const bool renews = !set->matrix.mat || count[MOVED] > 0 || !fits;
    if (renews)
        PetscCall(make_matrix(set, a, count[NEED_ALL] > 0 || (double)set->layout->total <= most_members));
    double gravest = write_entries(set, a) ? NCP_MATRIX_NEW_VALUES : NCP_MATRIX_SAME;
    if (lags && diagonal_has_drifted(set))
        gravest = NCP_MATRIX_NEW_ROWS;
    ncp_layout_reduce(&gravest, 0, 1, set->layout);
    *change = renews ? NCP_MATRIX_NEW_MAT : (ncp_matrix_change)gravest;
    if (*change == NCP_MATRIX_SAME)
        return 0;
    if (!lags || *change != NCP_MATRIX_NEW_VALUES)
        read_diagonal(set, set->diagonal);
    return ncp_petsc_block_matrix_assemble(&set->matrix);
}

/* Leaves x_X in `work`, with zeros for the free unknowns. Returns whether any of it is not zero: mostly the
 * fixed unknowns are at their bounds already. */
static bool solve_fixed_rows(const ncp_free_set *set, const ncp_local_rows *a, const double *b) {
    double *known = set->work;
    bool any = false;
    for (PetscInt i = 0; i < a->rows; i++) {
        const PetscInt j = set->place[i];
        known[j] = b[i] != 0 && set->pivot[j] != 0 ? b[i] / set->pivot[j] : 0;
        any |= known[j] != 0;
    }
    ncp_layout_fill_ghosts(known, set->layout);
    for (PetscInt j = a->rows; j < a->rows + set->layout->ghosts; j++)
        any |= known[j] != 0;
    return any;
}

void ncp_petsc_free_set_reduce_rhs(const ncp_free_set *set, const ncp_local_rows *a, const double *b,
                                   bool transposed, double *rhs) {
    const bool coupled = !transposed && solve_fixed_rows(set, a, b);
    for (PetscInt r = 0; r < set->matrix.rows; r++) {
        const PetscInt i = set->member[r];
        double rest = b[transposed ? set->place[i] : i];
        for (ncp_int k = a->start[i]; coupled && k < a->start[i + 1]; k++)
            rest -= a->value[k] * set->work[a->column[k]]; /* b_F - A_FX x_X */
        rhs[r] = set->pivot[set->place[i]] != 0 ? 0 : rest;
    }
}

/* A' y = b splits into A_FF' y_F = b_F, which the KSP has solved, and d_j y_j = b_j - (A_FX' y_F)_j. */
static void expand_transposed(const ncp_free_set *set, const ncp_local_rows *a, const double *b,
                              const double *solution, double *y) {
    double *column_sum = set->work;
    for (PetscInt j = 0; j < a->rows + set->layout->ghosts; j++)
        column_sum[j] = 0;
    for (PetscInt r = 0; r < set->matrix.rows; r++) {
        const PetscInt i = set->member[r];
        y[i] = set->pivot[set->place[i]] != 0 ? 0 : set->scale * solution[r];
        for (ncp_int k = a->start[i]; k < a->start[i + 1]; k++)
            column_sum[a->column[k]] += a->value[k] * y[i];
    }
    ncp_layout_add_ghosts(column_sum, set->layout);
    for (PetscInt i = 0; i < a->rows; i++) {
        const PetscInt j = set->place[i];
        if (set->pivot[j] != 0)
            y[i] = (b[j] - column_sum[j]) / set->pivot[j];
    }
}

void ncp_petsc_free_set_expand(const ncp_free_set *set, const ncp_local_rows *a, const double *b,
                               bool transposed, const double *solution, double *x) {
    if (transposed) {
        expand_transposed(set, a, b, solution, x);
        return;
    }
    for (PetscInt j = 0; j < a->rows; j++)
        x[j] = set->work[j];
    for (PetscInt r = 0; r < set->matrix.rows; r++) {
        const PetscInt j = set->place[set->member[r]];
        if (set->pivot[j] == 0)
            x[j] = set->scale * solution[r];
    }
}
