/* Lemke's method (Cottle, Pang and Stone, "The Linear Complementarity Problem", 4.4) adds t times a cover to
 * rows, so that a known basis solves the problem at t = 1, and follows the solutions until t = 0. On that
 * path each pair but one has f_i held at a bound or g_i held at 0. The last row to be held makes it both in
 * its pair, and the other row of that pair is then released.
 *
 * The path cannot loop, since ties are broken lexicographically by a random infinitesimal perturbation. It
 * can fail by running off along a ray, so there are several starts:
 *
 *  - NEARBY: the active set of the present point. It takes few pivots and finds a solution close by, as
 *    Newton's method needs. It succeeds for a P-matrix.
 *  - VERTEX: a vertex of the set that the bounds and equations leave, with a cover on the g_i alone, so that
 *    the path stays in that set (Cao and Ferris, 1996). It succeeds if the set is compact, as for mixed
 *    strategies or a finite box, for a solvable monotone problem, and for the copositive matrices of
 * friction.
 *  - SPARING: the same without a cover on the g_i that hold strictly, so that they too confine the path.
 *  - HOWSON: Lemke and Howson's start, with no t, for a bimatrix game in the form x, y >= 0, A y >= 1,
 *    B x >= 1, where every cover leads straight to a ray. */
#include "method/pivoting/lemke_path.h"

#include "base/machine.h"
#include "base/numbers.h"

#include <math.h>

typedef enum { NEARBY, VERTEX, SPARING, HOWSON } start;

/* Later ones of a kind differ in their vertex and cover. */
static const start STARTS[] = {NEARBY, VERTEX, SPARING, HOWSON, VERTEX, SPARING, VERTEX, HOWSON, VERTEX};

/* A path usually takes one or two pivots a pair, but in games far more. A pivot on n pairs takes about n^2
 * nanoseconds, so the second limit keeps all paths of a large problem to seconds. */
static const double PIVOTS_PER_PAIR = 500;
static const double MOST_WORK = 2e9;
/* Of a redundant equation, as a share of its terms: more is a contradiction. */
static const double CONSISTENT = 1e-9;

typedef struct {
    ncp_basis *basis;
    ncp_index n;
    uint64_t draws;
    double pivots_left, deadline;
} path;

static double between_1_and_2(path *self) {
    return 1 + ncp_scramble(self->draws++);
}

static bool is_fixed(const ncp_basis *basis, ncp_index i) {
    return basis->lower[i] == basis->upper[i];
}

static bool is_equation(const ncp_basis *basis, ncp_index i) {
    return basis->lower[i] == -INFINITY && basis->upper[i] == INFINITY;
}

static bool is_true_pair(const ncp_basis *basis, ncp_index i) {
    return !is_fixed(basis, i) && !is_equation(basis, i);
}

/* The way that f_i may leave the bound where it is held, which is also the sign that g_i must have. */
static double inward(const ncp_basis *basis, ncp_index i) {
    return basis->level[i] == basis->lower[i] ? 1 : -1;
}

static void limit_sign_of_g(ncp_basis *basis, ncp_index i) {
    basis->low[basis->pairs + i] = inward(basis, i) > 0 ? 0 : -INFINITY;
    basis->high[basis->pairs + i] = inward(basis, i) > 0 ? INFINITY : 0;
}

/* Releases a row up to the next one that blocks, and returns that, or NCP_NONE if the path ends here. */
static ncp_index pivot(path *self, ncp_index released, double sign, ncp_index preferred) {
    ncp_basis *basis = self->basis;
    if (self->pivots_left-- <= 0 || (self->deadline > 0 && ncp_now() > self->deadline))
        return NCP_NONE;
    ncp_basis_find_edge(basis, released, sign);
    const ncp_index r = ncp_basis_find_blocking(basis, preferred);
    if (r == NCP_NONE ||
        !ncp_basis_advance(basis, released, r, basis->rate[r] > 0 ? basis->high[r] : basis->low[r]))
        return NCP_NONE;
    return r;
}

/* Complementary pivots from a row that has just been held, until `goal` or `other_goal` is. */
static bool follow(path *self, ncp_index row, ncp_index goal, ncp_index other_goal) {
    const ncp_index n = self->n;
    while (row != NCP_NONE && row != goal && row != other_goal) {
        const ncp_index i = row % n;
        limit_sign_of_g(self->basis, i);
        row = pivot(self, row < n ? n + i : i, inward(self->basis, i), goal);
    }
    return row != NCP_NONE;
}

/* Gives each row that is not held an infinitesimal push into its interval. */
static void perturb(path *self) {
    ncp_basis *basis = self->basis;
    for (ncp_index r = 0; r <= 2 * self->n; r++) {
        const bool is_low = basis->value[r] - basis->low[r] <= basis->high[r] - basis->value[r];
        basis->perturbation[r] = basis->slot[r] != NCP_NONE ? 0 : (is_low ? 1 : -1) * between_1_and_2(self);
    }
}

/* Covers the rows that are outside their intervals at t = 0. For VERTEX also all other g_i, and for SPARING
 * those at 0. Then takes t to 1, in units of the largest violation, which it returns. */
static double cover_rows(path *self, start kind) {
    ncp_basis *basis = self->basis;
    const ncp_index t = ncp_t_row(basis);
    double largest = 0;
    for (ncp_index r = 0; r < t; r++) {
        const double violation = basis->slot[r] == NCP_NONE ? ncp_basis_violation(basis, r) : 0;
        basis->rate[r] = violation;
        largest = ncp_max(largest, fabs(violation));
    }
    for (ncp_index r = 0; r < t && largest > 0; r++) {
        const double violation = basis->rate[r];
        const double sign = (basis->high[r] == INFINITY) - (basis->low[r] == -INFINITY);
        const double margin =
            ncp_min(fabs(violation), basis->high[r] - basis->low[r]) * between_1_and_2(self) / 3;
        if (kind == NEARBY || r < self->n)
            basis->cover[r] = (violation + copysign(margin, violation)) / largest;
        else if (basis->slot[r] == NCP_NONE && (kind == VERTEX || sign * basis->value[r] <= 0))
            basis->cover[r] = sign * between_1_and_2(self);
    }
    basis->level[t] = largest;
    ncp_basis_locate(basis);
    perturb(self);
    return largest;
}

/* From a basis with one held row in each pair. */
static bool remove_cover(path *self, start kind) {
    ncp_basis *basis = self->basis;
    const ncp_index t = ncp_t_row(basis);
    const double violation = cover_rows(self, kind);
    /* A nearby path that turns back beyond its start is not worth following. */
    basis->high[t] = kind == NEARBY ? violation : INFINITY;
    return violation == 0 || (follow(self, pivot(self, t, -1, t), t, t) && basis->level[t] == 0);
}

/* The slot of a bound that the expressed row depends on, or NCP_NONE. With `sign`, leaving that bound must
 * move the row that way. The choice leans to the large pivots. */
static ncp_index find_bound_to_leave(path *self, double least, double sign) {
    const ncp_basis *basis = self->basis;
    ncp_index best = NCP_NONE;
    double best_merit = 0;
    for (ncp_index s = 0; s <= self->n; s++) {
        const ncp_index i = basis->held[s];
        if (i == NCP_NONE || i >= self->n || is_fixed(basis, i))
            continue;
        const double gain =
            sign == 0 ? fabs(basis->pivot_row[s]) : sign * inward(basis, i) * basis->pivot_row[s];
        const double merit = gain > least ? gain * between_1_and_2(self) : 0;
        best = merit > best_merit ? s : best;
        best_merit = ncp_max(best_merit, merit);
    }
    return best;
}

/* The simplex method's phase 1: brings the f_i that are not held within their bounds, by minimising t. */
static bool find_feasible_vertex(path *self) {
    ncp_basis *basis = self->basis;
    const ncp_index t = ncp_t_row(basis);
    ncp_index row = cover_rows(self, NEARBY) > 0 ? pivot(self, t, -1, t) : t;
    while (row != t && row != NCP_NONE) {
        const ncp_index slot = find_bound_to_leave(self, ncp_basis_express(basis, t), -1);
        row =
            slot == NCP_NONE ? NCP_NONE : pivot(self, basis->held[slot], inward(basis, basis->held[slot]), t);
    }
    /* With t held at 0, the covers are in that slot's column of the inverse alone. */
    ncp_fill(basis->cover, t, 0);
    for (ncp_index j = 0; row == t && j < self->n; j++)
        basis->inverse[j * (self->n + 1) + basis->slot[t]] = 0;
    return row == t;
}

/* Whether the equations that could not be held follow from the others. */
static bool are_equations_consistent(const ncp_basis *basis) {
    const double size = ncp_basis_term_size(basis);
    for (ncp_index i = 0; i < basis->pairs; i++) {
        const ncp_index r = is_fixed(basis, i) ? i : basis->pairs + i;
        const double level = r == i ? basis->lower[i] : 0;
        if (!is_true_pair(basis, i) && !(fabs(basis->value[r] - level) <= CONSISTENT * size))
            return false;
    }
    return true;
}

static void limit_f(ncp_basis *basis) {
    for (ncp_index i = 0; i < basis->pairs; i++)
        if (is_true_pair(basis, i)) {
            basis->low[i] = basis->lower[i];
            basis->high[i] = basis->upper[i];
        }
}

static void limit_g(ncp_basis *basis) {
    for (ncp_index i = 0; i < basis->pairs; i++)
        if (is_true_pair(basis, i) && basis->slot[i] != NCP_NONE)
            limit_sign_of_g(basis, i);
}

/* A pair that cannot be held on the side that min() gives it is held on the other. */
static bool hold_active_set(const path *self) {
    ncp_basis *basis = self->basis;
    const ncp_index n = self->n;
    for (ncp_index i = 0; i < n; i++) {
        const double g = basis->constant[n + i];
        if (is_fixed(basis, i) || -basis->lower[i] <= g || -basis->upper[i] >= g)
            (void)ncp_basis_hold(basis, i, -basis->lower[i] <= g ? basis->lower[i] : basis->upper[i]);
    }
    for (ncp_index i = 0; i < n; i++)
        if (is_equation(basis, i))
            (void)ncp_basis_hold(basis, n + i, 0);
    for (ncp_index i = 0; i < n; i++)
        if (is_true_pair(basis, i) && basis->slot[i] == NCP_NONE && !ncp_basis_hold(basis, n + i, 0) &&
            !ncp_basis_hold(basis, i,
                            -basis->lower[i] <= basis->upper[i] ? basis->lower[i] : basis->upper[i]))
            return false;
    limit_f(basis);
    ncp_basis_locate(basis);
    return true;
}

/* An equation that no free unknown can satisfy is a constraint, and takes an f_i off its bound. */
static void hold_equation(path *self, ncp_index row) {
    if (ncp_basis_hold(self->basis, row, 0))
        return;
    const ncp_index slot = find_bound_to_leave(self, ncp_basis_express(self->basis, row), 0);
    if (slot != NCP_NONE)
        ncp_basis_exchange(self->basis, slot, row, 0);
}

/* Holds as many f_i as possible at a bound: the nearer one, or `at_random` either. Where the equations leave
 * f_i off its bounds, their multipliers are still vacant, and hold g_i instead. */
static bool hold_vertex(path *self, bool at_random) {
    ncp_basis *basis = self->basis;
    const ncp_index n = self->n;
    for (ncp_index i = 0; i < n; i++)
        if (is_fixed(basis, i))
            (void)ncp_basis_hold(basis, i, basis->lower[i]);
    for (ncp_index i = 0; i < n; i++) {
        const bool has_choice = at_random && basis->lower[i] > -INFINITY && basis->upper[i] < INFINITY;
        const bool is_low = has_choice ? between_1_and_2(self) < 1.5 : -basis->lower[i] <= basis->upper[i];
        if (is_true_pair(basis, i))
            (void)ncp_basis_hold(basis, i, is_low ? basis->lower[i] : basis->upper[i]);
    }
    for (ncp_index i = 0; i < n; i++)
        if (is_equation(basis, i))
            hold_equation(self, n + i);
    limit_f(basis);
    ncp_basis_locate(basis);
    if (!find_feasible_vertex(self))
        return false;
    for (ncp_index i = 0; i < n; i++)
        if (is_true_pair(basis, i) && basis->slot[i] == NCP_NONE && !ncp_basis_hold(basis, n + i, 0))
            return false;
    ncp_basis_locate(basis);
    return true;
}

/* Releases f_i until the last of the violated g_j that it raises is 0. Returns j, or NCP_NONE. */
static ncp_index raise_until_feasible(ncp_basis *basis, ncp_index i) {
    if (!is_true_pair(basis, i) || basis->slot[i] == NCP_NONE)
        return NCP_NONE;
    ncp_basis_find_edge(basis, i, inward(basis, i));
    ncp_index last = NCP_NONE;
    double longest = 0;
    for (ncp_index r = basis->pairs; r < ncp_t_row(basis); r++) {
        const double length = basis->rate[r] != 0 ? ncp_basis_violation(basis, r) / basis->rate[r] : 0;
        last = length > longest ? r : last;
        longest = ncp_max(longest, length);
    }
    return last != NCP_NONE && ncp_basis_advance(basis, i, last, 0) ? last - basis->pairs : NCP_NONE;
}

/* One strategy of each player makes all rows feasible. Then only the first pair is not complementary. */
static bool follow_howson(path *self) {
    ncp_basis *basis = self->basis;
    const ncp_index first = (ncp_index)((between_1_and_2(self) - 1) * self->n);
    const ncp_index second = raise_until_feasible(basis, first);
    const ncp_index third = second == NCP_NONE ? NCP_NONE : raise_until_feasible(basis, second);
    bool feasible = third != NCP_NONE;
    for (ncp_index r = 0; feasible && r < ncp_t_row(basis); r++)
        feasible = basis->slot[r] != NCP_NONE || ncp_basis_violation(basis, r) == 0;
    perturb(self);
    if (!feasible || !follow(self, self->n + third, first, self->n + first))
        return false;
    /* At its other bound, f needs g of the other sign. */
    limit_sign_of_g(basis, first);
    return ncp_basis_violation(basis, self->n + first) == 0;
}

static bool try_start(path *self, int number) {
    const start kind = STARTS[number];
    ncp_basis_reset(self->basis);
    if (!(kind == NEARBY ? hold_active_set(self) : hold_vertex(self, number > 1)) ||
        !are_equations_consistent(self->basis))
        return false;
    limit_g(self->basis);
    return kind == HOWSON ? follow_howson(self) : remove_cover(self, kind);
}

bool ncp_lemke_solve(ncp_basis *basis, const ncp_linearization *problem, ncp_lemke_settings settings,
                     double *step) {
    const ncp_index n = problem->size;
    path self = {.basis = basis, .n = n, .draws = settings.seed << 32U, .deadline = settings.deadline};
    double pivots = ncp_min(PIVOTS_PER_PAIR * n, MOST_WORK / n / n);
    ncp_basis_load(basis, problem);
    for (int number = 0; number < (int)(sizeof STARTS / sizeof *STARTS); number++) {
        /* Each start may use half of what is left, so that one long path does not shut out the others. */
        const double allowed = self.pivots_left = pivots / 2;
        if (try_start(&self, number)) {
            ncp_basis_locate(basis);
            for (ncp_index j = 0; j < n; j++) {
                const bool on_bound = !problem->f_jacobian && basis->slot[j] != NCP_NONE;
                const double bound = inward(basis, j) > 0 ? problem->lower[j] : problem->upper[j];
                step[j] = on_bound ? bound - problem->f[j] : basis->unit[j] * basis->z[j];
            }
            return true;
        }
        pivots -= allowed - self.pivots_left;
    }
    return false;
}
