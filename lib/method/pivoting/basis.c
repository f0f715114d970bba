/* The revised simplex method's machinery, with an explicit inverse that each exchange updates by
 * Gauss-Jordan elimination. Every edge and vertex is refined once against the rows themselves, so that
 * round-off from an ill-conditioned basis is not carried along the path. */
#include "method/pivoting/basis.h"

#include "base/numbers.h"
#include "linear/matrix/vector.h"

/* A rate below this share of the edge's largest entry may be the round-off of a zero, as with redundant
 * contacts. */
static const double LEAST_RATE = 1e-13;
/* Likewise for the pivots of a first basis, which are not refined. */
static const double LEAST_PIVOT = 1e-11;
/* Of a value, as a share of the largest unknown and of the row's constant. */
static const double ROUNDOFF = 1e-14;
/* When an edge misses its equations by this share, one refinement no longer restores it. */
static const double MOST_DRIFT = 1e-9;
/* No scale or finite bound is larger, so that their products cannot overflow. */
static const double HUGE_SIZE = 1e100;
/* Sinkhorn's iteration forgets the caller's units about this fast. */
enum { SCALING_SWEEPS = 20 };

void ncp_basis_allocate(ncp_basis *basis, ncp_index pairs, size_t entries, ncp_arena *arena) {
    const size_t slots = (size_t)pairs + 1;
    double **const by_row[] = {&basis->constant, &basis->cover, &basis->low,          &basis->high,
                               &basis->level,    &basis->value, &basis->perturbation, &basis->rate};
    double **const by_slot[] = {&basis->unit, &basis->lower, &basis->upper,
                                &basis->z,    &basis->edge,  &basis->pivot_row};
    for (size_t k = 0; k < sizeof by_row / sizeof *by_row; k++)
        *by_row[k] = NCP_TAKE(arena, double, 2 * slots);
    for (size_t k = 0; k < sizeof by_slot / sizeof *by_slot; k++)
        *by_slot[k] = NCP_TAKE(arena, double, slots);
    basis->rows.start = NCP_TAKE(arena, ncp_index, 2 * slots);
    basis->rows.column = NCP_RESERVE(arena, ncp_index, entries);
    basis->rows.value = NCP_RESERVE(arena, double, entries);
    basis->slot = NCP_TAKE(arena, ncp_index, 2 * slots);
    basis->held = NCP_TAKE(arena, ncp_index, slots);
    basis->former = NCP_TAKE(arena, ncp_index, slots);
    basis->inverse = NCP_RESERVE(arena, double, slots *slots);
}

/* Appends the nonzeros of row i of the Jacobian, or of the identity if that is NULL. */
static void copy_row(ncp_matrix *rows, const ncp_matrix *jacobian, ncp_index i) {
    ncp_index count = rows->start[rows->rows];
    for (ncp_index k = jacobian ? jacobian->start[i] : 0; k < (jacobian ? jacobian->start[i + 1] : 1); k++) {
        rows->column[count] = jacobian ? jacobian->column[k] : i;
        rows->value[count] = jacobian ? jacobian->value[k] : 1;
        count += rows->value[count] != 0;
    }
    rows->start[++rows->rows] = count;
}

static double reciprocal_size(double size) {
    return size > 0 ? 1 / ncp_clamp(size, 1 / HUGE_SIZE, HUGE_SIZE) : 1;
}

static double row_scale(const ncp_basis *self, ncp_index r) {
    double sum = 0;
    for (ncp_index k = self->rows.start[r]; k < self->rows.start[r + 1]; k++)
        sum += fabs(self->rows.value[k]) * self->unit[self->rows.column[k]];
    return reciprocal_size(sum);
}

/* Scales rows and columns in turn to sums of 1. A row of F with one entry is a mere bound, and says nothing
 * of its unknown's size. */
static void find_units(ncp_basis *self) {
    const ncp_matrix *a = &self->rows;
    double *sum = self->edge;
    ncp_fill(self->unit, self->pairs, 1);
    for (int sweep = 0; sweep < SCALING_SWEEPS; sweep++) {
        ncp_fill(sum, self->pairs, 0);
        for (ncp_index r = 0; r < a->rows; r++) {
            const double scale =
                r >= self->pairs || a->start[r + 1] - a->start[r] > 1 ? row_scale(self, r) : 0;
            for (ncp_index k = a->start[r]; k < a->start[r + 1]; k++)
                sum[a->column[k]] += scale * fabs(a->value[k]);
        }
        for (ncp_index j = 0; j < self->pairs; j++)
            self->unit[j] = reciprocal_size(sum[j]);
    }
}

static double scaled_distance(double bound, double f, double scale) {
    const double distance = bound - f;
    return fabs(distance) < HUGE_SIZE ? scale * distance : copysign(INFINITY, distance);
}

void ncp_basis_load(ncp_basis *basis, const ncp_linearization *problem) {
    const ncp_index n = basis->pairs = problem->size;
    ncp_matrix *a = &basis->rows;
    a->rows = 0;
    for (ncp_index r = 0; r < 2 * n; r++)
        copy_row(a, r < n ? problem->f_jacobian : problem->g_jacobian, r % n);
    a->start[a->rows + 1] = a->start[a->rows];
    find_units(basis);
    basis->point_size = 0;
    for (ncp_index j = 0; j < n; j++)
        basis->point_size = ncp_max(basis->point_size, fabs(problem->x[j]) / basis->unit[j]);
    for (ncp_index r = 0; r < 2 * n; r++) {
        const double scale = row_scale(basis, r);
        for (ncp_index k = a->start[r]; k < a->start[r + 1]; k++)
            a->value[k] *= scale * basis->unit[a->column[k]];
        basis->constant[r] = r < n ? 0 : scale * problem->g[r - n];
        if (r < n) {
            basis->lower[r] = scaled_distance(problem->lower[r], problem->f[r], scale);
            basis->upper[r] = scaled_distance(problem->upper[r], problem->f[r], scale);
        }
    }
    basis->constant[a->rows++] = 0;
}

static double *inverse_row(const ncp_basis *self, ncp_index j) {
    return self->inverse + (ptrdiff_t)j * (self->pairs + 1);
}

static void vacate(ncp_basis *self) {
    for (ncp_index j = 0; j <= self->pairs; j++) {
        ncp_fill(inverse_row(self, j), self->pairs + 1, 0);
        inverse_row(self, j)[j] = 1;
        self->held[j] = NCP_NONE;
    }
    self->drifted = false;
}

void ncp_basis_reset(ncp_basis *basis) {
    const ncp_index t = ncp_t_row(basis);
    for (ncp_index r = 0; r <= t; r++) {
        basis->cover[r] = r == t;
        basis->level[r] = basis->perturbation[r] = 0;
        basis->low[r] = r == t ? 0 : -INFINITY;
        basis->high[r] = INFINITY;
        basis->slot[r] = r == t ? basis->pairs : NCP_NONE;
    }
    vacate(basis);
    basis->held[basis->pairs] = t;
    ncp_fill(basis->z, basis->pairs + 1, 0);
}

static double largest_entry(const ncp_basis *self, const double *vector) {
    double largest = 0;
    for (ncp_index j = 0; j <= self->pairs; j++)
        largest = ncp_max(largest, fabs(vector[j]));
    return largest;
}

double ncp_basis_express(ncp_basis *basis, ncp_index row) {
    const ncp_matrix *a = &basis->rows;
    const ncp_index slots = basis->pairs + 1;
    for (ncp_index s = 0; s < slots; s++)
        basis->pivot_row[s] = basis->cover[row] * inverse_row(basis, basis->pairs)[s];
    for (ncp_index k = a->start[row]; k < a->start[row + 1]; k++)
        ncp_add_multiple(slots, a->value[k], inverse_row(basis, a->column[k]), basis->pivot_row);
    return LEAST_PIVOT * ncp_max(1, largest_entry(basis, basis->pivot_row));
}

void ncp_basis_exchange(ncp_basis *basis, ncp_index slot, ncp_index row, double level) {
    for (ncp_index j = 0; j <= basis->pairs; j++) {
        double *inverse = inverse_row(basis, j);
        const double multiplier = inverse[slot] / basis->pivot_row[slot];
        if (multiplier != 0)
            ncp_add_multiple(basis->pairs + 1, -multiplier, basis->pivot_row, inverse);
        inverse[slot] = multiplier;
    }
    if (basis->held[slot] != NCP_NONE)
        basis->slot[basis->held[slot]] = NCP_NONE;
    basis->held[slot] = row;
    basis->slot[row] = slot;
    basis->level[row] = level;
}

bool ncp_basis_hold(ncp_basis *basis, ncp_index row, double level) {
    double largest = ncp_basis_express(basis, row);
    ncp_index best = NCP_NONE;
    for (ncp_index s = 0; s <= basis->pairs; s++)
        if (basis->held[s] == NCP_NONE && fabs(basis->pivot_row[s]) > largest)
            largest = fabs(basis->pivot_row[best = s]);
    if (best != NCP_NONE)
        ncp_basis_exchange(basis, best, row, level);
    return best != NCP_NONE;
}

/* The rows' linear parts at z, plus `constant` unless that is NULL. */
static void multiply(const ncp_basis *self, const double *z, const double *constant, double *result) {
    ncp_matrix_multiply(&self->rows, z, result);
    for (ncp_index r = 0; r < self->rows.rows; r++)
        result[r] += self->cover[r] * z[self->pairs] + (constant ? constant[r] : 0);
}

/* z += inverse * pivot_row */
static void correct(const ncp_basis *self, double *z) {
    for (ncp_index j = 0; j <= self->pairs; j++)
        z[j] += ncp_dot(self->pairs + 1, inverse_row(self, j), self->pivot_row);
}

static void refine_vertex(ncp_basis *self) {
    multiply(self, self->z, self->constant, self->value);
    for (ncp_index s = 0; s <= self->pairs; s++)
        self->pivot_row[s] =
            self->held[s] == NCP_NONE ? 0 : self->level[self->held[s]] - self->value[self->held[s]];
    correct(self, self->z);
}

void ncp_basis_locate(ncp_basis *basis) {
    refine_vertex(basis);
    refine_vertex(basis);
    multiply(basis, basis->z, basis->constant, basis->value);
}

double ncp_basis_term_size(const ncp_basis *basis) {
    return basis->point_size + largest_entry(basis, basis->z);
}

double ncp_basis_violation(const ncp_basis *basis, ncp_index row) {
    const double value = basis->value[row];
    const double change = ncp_clamp(value, basis->low[row], basis->high[row]) - value;
    const double size = ncp_basis_term_size(basis) + fabs(basis->constant[row]);
    return fabs(change) > ROUNDOFF * size ? change : 0;
}

void ncp_basis_find_edge(ncp_basis *basis, ncp_index row, double sign) {
    for (ncp_index j = 0; j <= basis->pairs; j++)
        basis->edge[j] = sign * inverse_row(basis, j)[basis->slot[row]];
    multiply(basis, basis->edge, NULL, basis->rate);
    for (ncp_index s = 0; s <= basis->pairs; s++)
        basis->pivot_row[s] =
            basis->held[s] == NCP_NONE ? 0 : sign * (basis->held[s] == row) - basis->rate[basis->held[s]];
    const double size = largest_entry(basis, basis->edge);
    basis->drifted = largest_entry(basis, basis->pivot_row) > MOST_DRIFT * size;
    correct(basis, basis->edge);
    multiply(basis, basis->edge, NULL, basis->rate);
    for (ncp_index r = 0; r < basis->rows.rows; r++)
        if (basis->slot[r] != NCP_NONE || !(fabs(basis->rate[r]) > LEAST_RATE * size))
            basis->rate[r] = r == row ? sign : 0;
}

/* How far the row can go before the end of its interval that it moves toward. */
static double room(const ncp_basis *self, ncp_index r) {
    return self->rate[r] > 0 ? self->high[r] - self->value[r] : self->value[r] - self->low[r];
}

/* Harris's two passes: the first finds how far one can go if each row may overshoot by its round-off, and
 * all rows that block before that are tied. */
ncp_index ncp_basis_find_blocking(const ncp_basis *basis, ncp_index preferred) {
    const double size = ncp_basis_term_size(basis);
    double reach = INFINITY;
    for (ncp_index r = 0; r < basis->rows.rows; r++)
        if (basis->rate[r] != 0) {
            const double overshoot = ROUNDOFF * (size + fabs(basis->constant[r]));
            reach = ncp_min(reach, (ncp_max(room(basis, r), 0) + overshoot) / fabs(basis->rate[r]));
        }
    ncp_index blocking = NCP_NONE;
    double least = INFINITY;
    for (ncp_index r = 0; r < basis->rows.rows && reach < INFINITY; r++) {
        if (basis->rate[r] == 0 || room(basis, r) / fabs(basis->rate[r]) > reach)
            continue;
        if (r == preferred)
            return r;
        const double infinitesimal = -basis->perturbation[r] / basis->rate[r];
        blocking = infinitesimal < least ? r : blocking;
        least = ncp_min(least, infinitesimal);
    }
    return blocking;
}

static bool reinvert(ncp_basis *self) {
    for (ncp_index s = 0; s <= self->pairs; s++)
        self->former[s] = self->held[s];
    vacate(self);
    for (ncp_index s = 0; s <= self->pairs; s++)
        if (self->former[s] != NCP_NONE &&
            !ncp_basis_hold(self, self->former[s], self->level[self->former[s]]))
            return false;
    return true;
}

bool ncp_basis_advance(ncp_basis *basis, ncp_index released, ncp_index blocking, double level) {
    const double rate = basis->rate[blocking];
    ncp_add_multiple(basis->pairs + 1, (level - basis->value[blocking]) / rate, basis->edge, basis->z);
    ncp_add_multiple(basis->rows.rows, -basis->perturbation[blocking] / rate, basis->rate,
                     basis->perturbation);
    (void)ncp_basis_express(basis, blocking);
    basis->pivot_row[basis->slot[released]] = rate * basis->rate[released];
    ncp_basis_exchange(basis, basis->slot[released], blocking, level);
    if (basis->drifted && !reinvert(basis))
        return false;
    refine_vertex(basis);
    multiply(basis, basis->z, basis->constant, basis->value);
    return largest_entry(basis, basis->z) < HUGE_SIZE * HUGE_SIZE;
}
