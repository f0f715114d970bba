/* The solutions of g = M x + q in a box minimise the energy x' M x / 2 + q' x. This is Dantzig's method for
 * that (Cottle, Pang and Stone, "The Linear Complementarity Problem", 4.2). Some unknowns F are free and have
 * g = 0. Of the others, N, the one that g pulls hardest into the box is driven, while the free ones follow so
 * as to keep their g, until its own g is 0 and it joins them, or until some unknown meets a bound and stops
 * being free. The energy falls all the way, so no free set comes twice. An unknown that depends on the free
 * ones, as a redundant contact does, cannot change its g, so it always replaces one of them.
 *
 * The rates are a row of the symmetric tableau
 *
 *     T_FF = -M_FF^-1,     T_FN = M_FF^-1 M_FN,     T_NN = M_NN - M_NF M_FF^-1 M_FN,
 *
 * Only the rows of F are stored, and one rank-one update keeps them up to date as an unknown joins or leaves.
 * That takes more operations than updating a Cholesky factor of M_FF, but in loops of one length without
 * dependences, which at these sizes is faster. */
#include "method/pivoting/tableau.h"

#include "base/numbers.h"
#include "base/simd.h"
#include "linear/matrix/vector.h"

enum {
    LANES = 8, /* doubles in the widest vector register */
    NONE = -1,
    /* About one pivot for two unknowns is usual; this many for each means that round-off makes a cycle. */
    PIVOTS_PER_UNKNOWN = 10
};

/* Of g, as a share of its terms. */
static const double ROUNDOFF = 4e-15;
/* The g of a dependent row sums those of the free rows, and may have this many times their round-off. */
static const double INHERITED = 1e3;
/* As a share of its entry of M, a diagonal entry of T_NN is zero within the first, and below the second it
 * shows that M is indefinite. */
static const double ZERO_PIVOT = 1e-12;
static const double NEGATIVE_PIVOT = -1e-6;

/* gcc does not vectorise a reduction that it has first unrolled. */
#define KEEP_LOOP _Pragma("GCC unroll 1")

static double *take_aligned(ncp_arena *arena, ptrdiff_t count) {
    double *room = NCP_TAKE(arena, double, count + LANES);
    return room ? room + (LANES - (uintptr_t)room / sizeof *room % LANES) : NULL;
}

void ncp_tableau_allocate(ncp_tableau *tableau, ncp_index size, ncp_arena *arena) {
    const ptrdiff_t stride = tableau->stride = ((ptrdiff_t)size + LANES - 1) / LANES * LANES;
    double **const vectors[] = {&tableau->x,     &tableau->g,    &tableau->lower,
                                &tableau->upper, &tableau->free, &tableau->weight};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        *vectors[k] = take_aligned(arena, stride);
    tableau->entries = take_aligned(arena, stride * stride);
    tableau->member = NCP_TAKE(arena, ncp_index, size);
}

/* Begins with no free unknown, at f moved into the box. Returns the sum of m_jj x_j^2. */
NCP_KERNEL double load(const ncp_tableau *self, ptrdiff_t n, const ncp_linearization *problem) {
    const double *m = problem->g_jacobian->value;
    const ncp_linearization given = *problem;
#pragma omp simd
    for (ptrdiff_t i = 0; i < n; i++) {
        self->lower[i] = given.lower[i];
        self->upper[i] = given.upper[i];
        self->x[i] = ncp_clamp(given.f[i], given.lower[i], given.upper[i]);
        self->g[i] = given.g[i];
        self->free[i] = 0;
        self->weight[i] = 1 / m[i * (n + 1)];
    }
    double size = 0;
    for (ptrdiff_t j = 0; j < n; j++) {
        if (self->x[j] != given.f[j])
            ncp_add_multiple((ncp_index)n, self->x[j] - given.f[j], m + j * n, self->g);
        size += m[j * (n + 1)] * self->x[j] * self->x[j];
    }
    return size;
}

/* The unknown with the largest g^2 / m_ii among those that g pulls into the box, or NONE. Positive doubles
 * are ordered as their bits are, so with the index in the last of those, one maximum finds both. */
NCP_KERNEL ptrdiff_t find_driven(const ncp_tableau *self, ptrdiff_t stride) {
    const int64_t index_bits = NCP_LARGEST_TABLEAU - 1;
    int64_t largest = 0;
    KEEP_LOOP
    for (ptrdiff_t i = 0; i < stride; i++) {
        const double g = self->g[i];
        const bool is_pulled =
            ((g < 0) & (self->x[i] < self->upper[i])) | ((g > 0) & (self->x[i] > self->lower[i]));
        const union {
            double value;
            int64_t bits;
        } pull = {g * g * self->weight[i] * (is_pulled ? 1 : 0)};
        const int64_t key = (pull.bits & ~index_bits) | i;
        largest = key > largest ? key : largest;
    }
    return largest > index_bits ? (ptrdiff_t)(largest & index_bits) : NONE;
}

/* Writes the tableau's row for an unknown of N, whose row of M is m, behind the `count` stored ones. */
NCP_KERNEL const double *find_row(const ncp_tableau *self, ptrdiff_t stride, ptrdiff_t n, ptrdiff_t count,
                                  const double *m) {
    double *row = self->entries + count * stride;
#pragma omp simd
    for (ptrdiff_t i = 0; i < n; i++)
        row[i] = (1 - self->free[i]) * m[i];
    ptrdiff_t k = 0;
    for (; stride > LANES && k + 4 <= count; k += 4) {
        const double *four = self->entries + k * stride;
        const double a[4] = {m[self->member[k]], m[self->member[k + 1]], m[self->member[k + 2]],
                             m[self->member[k + 3]]};
#pragma omp simd
        for (ptrdiff_t i = 0; i < stride; i++)
            row[i] -= (a[0] * four[i] + a[1] * four[stride + i]) +
                      (a[2] * four[2 * stride + i] + a[3] * four[3 * stride + i]);
    }
    for (; k < count; k++) {
        const double a = m[self->member[k]];
#pragma omp simd
        for (ptrdiff_t i = 0; i < stride; i++)
            row[i] -= a * self->entries[k * stride + i];
    }
    return row;
}

/* How x_i moves with x_j. */
NCP_KERNEL double rate_of(const ncp_tableau *self, const double *row, ptrdiff_t j, ptrdiff_t i) {
    return (i == j ? 1 : 0) - self->free[i] * row[i];
}

/* Shortens the change of x_j to what the bounds allow. Returns the unknown that then meets one, or NONE. */
NCP_KERNEL ptrdiff_t find_blocking(const ncp_tableau *self, ptrdiff_t stride, const double *row, ptrdiff_t j,
                                   double *change) {
    int64_t leaves = 0;
    KEEP_LOOP
    for (ptrdiff_t i = 0; i < stride; i++) {
        const double moved = self->x[i] + *change * rate_of(self, row, j, i);
        leaves |= (moved < self->lower[i]) | (moved > self->upper[i]);
    }
    ptrdiff_t blocking = NONE;
    for (ptrdiff_t i = 0; leaves && i < stride; i++) {
        const double rate = rate_of(self, row, j, i);
        const double room = (*change * rate < 0 ? self->lower[i] : self->upper[i]) - self->x[i];
        if (fabs(*change * rate) > fabs(room)) {
            *change = copysign(room / rate, *change);
            blocking = i;
        }
    }
    return blocking;
}

/* x_j changes, and `blocking` ends on its bound. Without one, g_j ends at 0. */
NCP_KERNEL void drive(const ncp_tableau *self, ptrdiff_t stride, const double *row, ptrdiff_t j,
                      double change, ptrdiff_t blocking) {
    const ptrdiff_t settled = blocking == NONE ? j : NONE;
#pragma omp simd
    for (ptrdiff_t i = 0; i < stride; i++) {
        const double moved = self->x[i] + change * rate_of(self, row, j, i);
        self->x[i] = ncp_clamp(moved, self->lower[i], self->upper[i]);
        self->g[i] = (self->g[i] + change * row[i]) * (i == settled ? 0 : 1 - self->free[i]);
    }
    if (blocking != NONE) {
        const double x = self->x[blocking];
        const bool is_low = x - self->lower[blocking] < self->upper[blocking] - x;
        self->x[blocking] = is_low ? self->lower[blocking] : self->upper[blocking];
    }
}

/* Unknown k, whose row stands behind the `count` others, joins the free ones if `sign` is 1, and leaves them
 * if it is -1:
 *
 *     T_ij -= T_ik T_kj / T_kk,     T_ik = T_ki = sign T_ki / T_kk,     T_kk = -1 / T_kk. */
NCP_KERNEL void pivot(const ncp_tableau *self, ptrdiff_t stride, ptrdiff_t count, ptrdiff_t k, double sign) {
    double *scaled = self->entries + count * stride;
    const double inverse = 1 / scaled[k];
#pragma omp simd
    for (ptrdiff_t j = 0; j < stride; j++) {
        scaled[j] = inverse * (j == k ? -sign : scaled[j]);
        self->free[j] += j == k ? sign : 0;
    }
    for (ptrdiff_t i = 0; i < count; i++) {
        double *row = self->entries + i * stride;
        const double multiplier = row[k];
#pragma omp simd
        for (ptrdiff_t j = 0; j < stride; j++)
            row[j] = (j == k ? 0 : row[j]) - multiplier * scaled[j];
    }
    self->member[count] = (ncp_index)k;
}

/* Exchanges the row of unknown k with the one behind the `count` others. */
NCP_KERNEL void move_behind(const ncp_tableau *self, ptrdiff_t stride, ptrdiff_t count, ptrdiff_t k) {
    ptrdiff_t place = 0;
    while (self->member[place] != k)
        place++;
    self->member[place] = self->member[count];
    for (ptrdiff_t j = 0; j < stride; j++)
        ncp_swap(&self->entries[place * stride + j], &self->entries[count * stride + j]);
}

/* With |m_ij|^2 <= m_ii m_jj, the round-off in g_i^2 / m_ii is at most ROUNDOFF^2 n times the sum of
 * m_jj x_j^2, which `size` follows from above. */
NCP_KERNEL bool minimize(const ncp_tableau *self, ptrdiff_t stride, ptrdiff_t n,
                         const ncp_linearization *problem) {
    const double *m = problem->g_jacobian->value;
    double size = load(self, n, problem);
    for (ptrdiff_t turn = 0, count = 0; turn <= PIVOTS_PER_UNKNOWN * n; turn++) {
        const ptrdiff_t j = find_driven(self, stride);
        if (j == NONE)
            return true;
        const double g = self->g[j];
        const double *row = find_row(self, stride, n, count, m + j * n);
        const double slope = row[j];
        const double share = slope * self->weight[j];
        const bool depends = share < ZERO_PIVOT;
        const double roundoff = depends ? INHERITED * ROUNDOFF : ROUNDOFF;
        if (g * g * self->weight[j] <= roundoff * roundoff * (double)n * size)
            return true;
        double change = depends ? -g * self->weight[j] / ZERO_PIVOT : -g / slope;
        const ptrdiff_t blocking = find_blocking(self, stride, row, j, &change);
        if (share < NEGATIVE_PIVOT || (depends && blocking == NONE))
            return false;
        drive(self, stride, row, j, change, blocking);
        size += m[j * (n + 1)] * change * change;
        if (blocking == NONE) {
            pivot(self, stride, count++, j, 1);
        } else if (blocking != j) {
            move_behind(self, stride, --count, blocking);
            pivot(self, stride, count, blocking, -1);
        }
    }
    return false;
}

/* The smallest problems get loops of one turn. */
NCP_SIMD_CLONES static bool minimize_any(const ncp_tableau *tableau, const ncp_linearization *problem) {
    const ncp_tableau self = *tableau;
    if (problem->size == LANES)
        return minimize(&self, LANES, LANES, problem);
    if (self.stride == LANES)
        return minimize(&self, LANES, problem->size, problem);
    return minimize(&self, self.stride, problem->size, problem);
}

bool ncp_tableau_solve(const ncp_tableau *tableau, const ncp_linearization *problem, double *step) {
    const bool solved = minimize_any(tableau, problem);
    for (ncp_index i = 0; i < problem->size; i++)
        step[i] = tableau->x[i] - problem->f[i];
    return solved;
}
