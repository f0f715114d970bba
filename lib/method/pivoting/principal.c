/* Principal pivoting for a box problem g = M x + q with M symmetric and positive semidefinite. Its solutions
 * minimise x' M x / 2 + q' x in the box, and this is an active-set method for that, like Lawson and Hanson's
 * for non-negative least squares:
 *
 *  1. Free all unknowns whose g pulls them into the box, as far as the free block M_FF stays regular.
 *  2. Find the step p with M_FF p = -g_F. If it leaves the box, go as far as the first bound, hold that
 *     unknown there, and repeat. Otherwise take it, and go back to 1.
 *
 * If only dependent unknowns are pulled, as with redundant contacts, one is freed all the same. The step is
 * then a long one along a null vector, and ends where it has replaced another unknown. The energy falls in
 * each round, so no free set comes twice. */
#include "method/pivoting/cholesky_update.h"
#include "method/pivoting/exact_steps.h"
#include "method/pivoting/pivoting.h"

#include <math.h>

enum {
    /* Beyond this the matrix no longer fits the caches, and LAPACK's blocked factorisation is faster. */
    MOST_UNKNOWNS = 600,
    /* Rounds are usually about five in all; this many for each unknown means that round-off makes a cycle. */
    ROUNDS_PER_UNKNOWN = 10,
    NONE = -1
};

/* Of g, as a share of its terms. */
static const double ROUNDOFF = 4e-15;
/* The g of a dependent row sums those of the free rows, and may have this many times their round-off. */
static const double INHERITED = 1e3;
/* Mirrored entries may differ by the round-off of their assembly, as a share of the diagonal. */
static const double SYMMETRY_TOLERANCE = 1e-10;
/* A pivot below this share of its diagonal entry is no round-off: M is indefinite. */
static const double NEGATIVE_PIVOT = -1e-7;

typedef struct ncp_principal_space {
    ncp_linearization problem; /* whose f is the start */
    ncp_block_cholesky free;
    double *x, *g;
    double *step; /* by member of the free block */
    bool *is_free;
} active_set;

/* Symmetry is only sampled, along the diagonal and the first row. A matrix that passes without being
 * symmetric costs some time, and no wrong answer. */
bool ncp_principal_pivoting_applies(const ncp_run *run) {
    const ncp_problem *problem = run->problem;
    const ptrdiff_t n = problem->size;
    if (n > MOST_UNKNOWNS || ncp_matrix_entries(&problem->g_jacobian) != n * n || !ncp_is_box(problem) ||
        ncp_distributed(run->context))
        return false;
    const double *m = problem->g_jacobian.value;
    bool applies = m[0] > 0;
    for (ptrdiff_t i = 1; i < n; i++) {
        const double *diagonal = m + i * (n + 1);
        applies &=
            (*diagonal > 0) &
            (fabs(diagonal[-1] - diagonal[-n]) <= SYMMETRY_TOLERANCE * (*diagonal + diagonal[-n - 1])) &
            (fabs(m[i] - m[i * n]) <= SYMMETRY_TOLERANCE * (*diagonal + m[0]));
    }
    return applies;
}

static double diagonal(const active_set *self, ptrdiff_t i) {
    return self->free.matrix[i * (self->free.n + 1)];
}

/* g at x. Returns a bound on the square of any g_i's round-off, divided by m_ii: |m_ij|^2 <= m_ii m_jj. */
static double update_g(const active_set *self) {
    const ptrdiff_t n = self->free.n;
    const double *start = self->problem.f;
    double *restrict g = self->g;
    double squares = 0;
    for (ptrdiff_t i = 0; i < n; i++)
        g[i] = self->problem.g[i];
    for (ptrdiff_t j = 0; j < n; j++) {
        const double change = self->x[j] - start[j];
        const double *restrict column = self->free.matrix + j * n;
        squares += column[j] * (self->x[j] * self->x[j] + start[j] * start[j]);
        if (change != 0)
            for (ptrdiff_t i = 0; i < n; i++)
                g[i] += change * column[i];
    }
    return ROUNDOFF * ROUNDOFF * (double)n * squares;
}

/* Lists behind the free block the other unknowns that g pulls into the box by more than `roundoff`, and
 * `at_start` also those that are inside it. */
static ncp_index list_candidates(active_set *self, double roundoff, bool at_start) {
    ncp_index *candidate = self->free.member + self->free.size;
    ncp_index count = 0;
    for (ncp_index i = 0; i < self->free.n; i++) {
        const double g = self->g[i];
        const bool can_fall = self->x[i] > self->problem.lower[i];
        const bool can_rise = self->x[i] < self->problem.upper[i];
        const bool is_pulled = ((g < 0) & can_rise) | ((g > 0) & can_fall);
        candidate[count] = i;
        count += (!self->is_free[i]) &
                 ((is_pulled & (g * g > roundoff * diagonal(self, i))) | (at_start & can_fall & can_rise));
    }
    return count;
}

/* How far unknown i is from the bound that a step of this sign moves it toward, with that sign. */
static double room(const active_set *self, ncp_index i, double step) {
    return (step < 0 ? self->problem.lower[i] : self->problem.upper[i]) - self->x[i];
}

/* One turn of step 2. Returns whether the whole step was taken. */
static bool move(active_set *self) {
    ncp_block_cholesky *block = &self->free;
    const ncp_index *member = block->member;
    double *step = self->step;
    for (ncp_index k = 0; k < block->size; k++)
        step[k] = -self->g[member[k]];
    ncp_block_cholesky_solve(block, step);
    double length = 1;
    ncp_index blocking = NONE;
    for (ncp_index k = 0; k < block->size; k++)
        if (length * fabs(step[k]) > fabs(room(self, member[k], step[k]))) {
            length = room(self, member[k], step[k]) / step[k];
            blocking = k;
        }
    for (ncp_index k = 0; k < block->size; k++) {
        const ncp_index i = member[k];
        self->x[i] = ncp_clamp(self->x[i] + length * step[k], self->problem.lower[i], self->problem.upper[i]);
        self->g[i] *= 1 - length;
    }
    if (blocking == NONE)
        return true;
    self->x[member[blocking]] =
        (step[blocking] < 0 ? self->problem.lower : self->problem.upper)[member[blocking]];
    for (ncp_index k = block->size - 1; k >= 0; k--)
        if (step[k] != 0 && room(self, member[k], step[k]) == 0) {
            self->is_free[member[k]] = false;
            ncp_block_cholesky_remove(block, k);
        }
    return false;
}

/* Frees the one of these dependent candidates that is pulled hardest. False if the energy has no minimum. */
static bool exchange_dependent(active_set *self, ncp_index count) {
    const ncp_index *candidate = self->free.member + self->free.size;
    ncp_index best = candidate[0];
    for (ncp_index k = 1; k < count; k++) {
        const ncp_index i = candidate[k];
        best =
            self->g[i] * self->g[i] / diagonal(self, i) > self->g[best] * self->g[best] / diagonal(self, best)
                ? i
                : best;
    }
    self->is_free[best] = true;
    const double pivot = ncp_block_cholesky_force(&self->free, best);
    return pivot > NEGATIVE_PIVOT && (!move(self) || pivot > NCP_ZERO_PIVOT);
}

static bool minimize(active_set *self) {
    ncp_block_cholesky *block = &self->free;
    block->size = 0;
    for (ncp_index i = 0; i < block->n; i++) {
        self->x[i] = ncp_clamp(self->problem.f[i], self->problem.lower[i], self->problem.upper[i]);
        self->is_free[i] = false;
    }
    for (int round = 0; round <= ROUNDS_PER_UNKNOWN * block->n; round++) {
        const ncp_index before = block->size;
        const double roundoff = update_g(self);
        ncp_index count = list_candidates(self, roundoff, round == 0);
        if (count == 0)
            return true;
        ncp_block_cholesky_extend(block, count);
        for (ncp_index k = before; k < block->size; k++)
            self->is_free[block->member[k]] = true;
        if (block->size == before) {
            count = list_candidates(self, INHERITED * INHERITED * roundoff, false);
            if (count == 0 || !exchange_dependent(self, count))
                return count == 0;
        }
        while (!move(self))
            continue;
    }
    return false;
}

static ncp_status need_space(ncp_run *run) {
    if (run->principal)
        return NCP_OK;
    const ncp_index n = run->problem->size;
    active_set space = {.x = NCP_TAKE(&run->arena, double, n),
                        .g = NCP_TAKE(&run->arena, double, n),
                        .step = NCP_TAKE(&run->arena, double, n),
                        .is_free = NCP_TAKE(&run->arena, bool, n)};
    ncp_block_cholesky_allocate(&space.free, n, &run->arena);
    active_set *kept = NCP_TAKE(&run->arena, active_set, 1);
    if (run->arena.failed)
        return ncp_pivoting_lacks_memory(run);
    *(run->principal = kept) = space;
    return NCP_OK;
}

static ncp_status find_step(ncp_run *run) {
    NCP_TRY(ncp_run_linearize(run));
    if (!ncp_principal_pivoting_applies(run))
        return NCP_STALLED;
    NCP_TRY(need_space(run));
    active_set *self = run->principal;
    self->problem = ncp_run_linearization(run);
    self->free.matrix = self->problem.g_jacobian->value;
    if (!minimize(self))
        return NCP_STALLED;
    for (ncp_index i = 0; i < self->free.n; i++)
        run->step[i] = self->x[i] - self->problem.f[i];
    return NCP_OK;
}

ncp_status ncp_principal_pivoting(ncp_run *run) {
    return ncp_take_exact_steps(run, find_step);
}
