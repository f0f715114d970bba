#include "linear/iterative/correction.h"

#include <float.h>

/* A residual of this share of |A| |x| + |b| is what a direct solve leaves. */
static const double ROUND_OFF = 2 * DBL_EPSILON;
/* Round-off excuses no more than this share of b: on a singular matrix x grows until it would excuse all. */
static const double LARGEST_EXCUSE = 1e-8;
/* The residual that a Krylov method updates drifts from the true one by round-off in terms like A x and b.
 * The true one is computed unless even this multiple of that round-off would do no harm. */
static const double DRIFT = 1e4;

/* Entry i of b - A x, where the row's diagonal is in column j. `magnitude` gets the sum of its terms'
 * magnitudes. */
static inline double row_residual(const ncp_correction *self, ncp_index i, ncp_index j, double *magnitude) {
    const ncp_matrix a = *self->set->matrix;
    const double *x = self->x;
    double sum = self->b[i] - self->set->shift[j] * x[j];
    double size = fabs(self->b[i]);
    NCP_SHORT_LOOP
    for (ptrdiff_t k = a.start[i]; k < a.start[i + 1]; k++) {
        const double term = a.value[k] * x[a.column[k]];
        sum -= term;
        size += fabs(term);
    }
    *magnitude = size;
    return sum;
}

/* Starts the Krylov method at the residual b - A x, which is b if x is zero. Returns its round-off. */
static double find_residual(const ncp_correction *correction, bool x_is_zero) {
    const ncp_correction self = *correction;
    const ncp_cells cells = *self.set->cells;
    const ncp_subsystem it = *self.subsystem;
    const ncp_krylov krylov = *self.krylov;
    const ptrdiff_t b = it.level.shape.b;
    const unsigned char *state = self.set->state;
    const double *weight = self.request->weight;
    double squares = 0;
    double magnitudes = 0;
    ncp_fill(krylov.x, ncp_level_unknowns(&it.level), 0);
    for (ptrdiff_t m = 0; m < it.level.graph.nodes; m++) {
        NCP_SHORT_LOOP
        for (ptrdiff_t k = 0; k < b; k++) {
            const ncp_index i = cells.row[b * it.cell[m] + k];
            const ncp_index j = cells.column[b * it.cell[m] + k];
            const bool is_free = j >= 0 && state[j] == NCP_FREE;
            double magnitude = 0;
            const double r = !is_free ? 0 : x_is_zero ? self.b[i] : row_residual(&self, i, j, &magnitude);
            const double w = is_free ? ncp_weight_of(weight, i) : 0;
            krylov.r[b * it.node[m] + k] = r;
            krylov.weight[b * it.node[m] + k] = w;
            squares += (w * r) * (w * r);
            magnitudes += (w * magnitude) * (w * magnitude);
        }
    }
    self.krylov->residual = sqrt(squares);
    return ROUND_OFF * sqrt(magnitudes);
}

/* Adds the Krylov method's x. Returns the norm of its terms on the diagonal of W A. */
static double add_correction(const ncp_correction *self) {
    const ncp_subsystem it = *self->subsystem;
    const ncp_krylov krylov = *self->krylov;
    const ptrdiff_t b = it.level.shape.b;
    const ncp_index *column = self->set->cells->column;
    double *x = self->x;
    double squares = 0;
    for (ptrdiff_t m = 0; m < it.level.graph.nodes; m++) {
        NCP_SHORT_LOOP
        for (ptrdiff_t k = 0; k < b; k++) {
            const ptrdiff_t place = b * it.node[m] + k;
            const double term = krylov.weight[place] * it.level.own[b * place + k] * krylov.x[place];
            squares += term * term;
            if (krylov.weight[place] != 0)
                x[column[b * it.cell[m] + k]] += krylov.x[place];
        }
    }
    return sqrt(squares);
}

static double weighted_norm(ncp_index n, const double *weight, const double *b) {
    if (!weight)
        return sqrt(ncp_dot(n, b, b));
    double sum[NCP_LANES] = {0};
    NCP_IN_LANES(n, sum[lane] += (weight[i] * b[i]) * (weight[i] * b[i]));
    return sqrt(ncp_sum_of_lanes(sum));
}

static bool is_zero(ncp_index n, const double *x) {
    double sum[NCP_LANES] = {0};
    NCP_IN_LANES(n, sum[lane] += fabs(x[i]));
    return ncp_sum_of_lanes(sum) == 0;
}

bool ncp_correction_begin(ncp_correction *correction) {
    const ncp_index n = correction->set->matrix->rows;
    correction->initial = weighted_norm(n, correction->request->weight, correction->b);
    correction->target = ncp_max(correction->request->tolerance, ROUND_OFF) * correction->initial;
    (void)find_residual(correction, is_zero(n, correction->x));
    const double least = ROUND_OFF * correction->initial;
    return isnormal(least * least) || is_zero(n, correction->b);
}

/* Takes what the Krylov method has found if that is an improvement, and finds the true residual unless it is
 * surely small enough. False if round-off is too large for the residual to mean anything. */
static bool restart(ncp_correction *self, double before) {
    if (self->krylov->residual < before) {
        const double terms = add_correction(self) + self->initial;
        if (self->krylov->residual + DRIFT * ROUND_OFF * terms <= self->target)
            return true;
    }
    const double round_off = find_residual(self, false);
    self->target = fmax(self->target, fmin(round_off, LARGEST_EXCUSE * self->initial));
    return round_off <= self->target;
}

ncp_krylov_outcome ncp_correction_iterate(ncp_correction *correction, double most_steps) {
    ncp_krylov *krylov = correction->krylov;
    ncp_krylov_outcome outcome = NCP_CONVERGED;
    correction->steps = 0;
    while (outcome != NCP_TOO_SLOW && !(krylov->residual <= correction->target)) {
        const double before = krylov->residual;
        krylov->target = correction->target;
        krylov->steps = 0;
        krylov->most_steps = most_steps - correction->steps;
        if (krylov->most_steps < 1 && correction->steps > 0)
            break;
        outcome = correction->symmetric ? ncp_conjugate_gradients(krylov) : ncp_bicgstab(krylov);
        correction->steps += krylov->steps;
        if (outcome == NCP_NEGATIVE_CURVATURE && correction->request->definite)
            return outcome;
        correction->symmetric &= outcome != NCP_NEGATIVE_CURVATURE;
        if (!restart(correction, before))
            return NCP_LOST_IN_ROUND_OFF;
    }
    return krylov->residual <= correction->target ? NCP_CONVERGED : NCP_TOO_SLOW;
}
