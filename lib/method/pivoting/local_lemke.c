/* A multiplicative Schwarz method for linear box problems: around each row that is not yet solved, Lemke's
 * method solves for a small neighbourhood of unknowns while the others stay.
 *
 * One path through a large problem that is not monotone is hopeless: whenever t turns back in one place, all
 * other places retrace their pivots, so its length grows exponentially. But a neighbourhood in a finite box
 * always has a solution. A repair spoils only the rows around its rim, and by less than it mended if the
 * influence of a row fades with distance, or ends at unknowns that stay at a bound. */
#include "method/pivoting/exact_steps.h"
#include "method/pivoting/lemke_path.h"
#include "method/pivoting/pivoting.h"

#include <math.h>

enum {
    /* Unknowns in a neighbourhood. The size is random, so that two of them cannot undo each other for ever.
     */
    FEWEST = 12,
    MOST = 48,
    /* With more entries in an average row, a neighbourhood is all rim. */
    MOST_ENTRIES_PER_ROW = 12,
    /* The unsolved rows must halve within this many repairs for each, and this many more for the last few. */
    REPAIRS_PER_ROW = 10,
    SPARE_REPAIRS = 1000,
    OUTSIDE = -1
};

/* Of g, as a share of its terms, after a solve with an ill-conditioned basis. */
static const double ROUNDOFF = 1e-13;

typedef struct {
    ncp_linearization whole;
    double *step;
    ncp_context *context;
    uint64_t repairs;
    ncp_index *local; /* the number of each unknown in the neighbourhood, or OUTSIDE */
    ncp_index member[MOST];
    ncp_matrix jacobian;
    double f[MOST], g[MOST], lower[MOST], upper[MOST], change[MOST];
    ncp_basis basis;
} schwarz;

bool ncp_local_lemke_applies(const ncp_run *run) {
    const ncp_problem *problem = run->problem;
    return !ncp_distributed(run->context) && ncp_is_box(problem) &&
           ncp_matrix_entries(&problem->g_jacobian) <= (int64_t)MOST_ENTRIES_PER_ROW * problem->size;
}

/* g_i after the step so far, and the size of its terms. */
static double linear_g(const schwarz *self, ncp_index i, double *terms) {
    const ncp_matrix *a = self->whole.g_jacobian;
    double g = self->whole.g[i];
    *terms = fabs(g);
    for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++) {
        g += a->value[k] * self->step[a->column[k]];
        *terms += fabs(a->value[k]) * (fabs(self->step[a->column[k]]) + fabs(self->whole.f[a->column[k]]));
    }
    return g;
}

static bool is_unsolved(const schwarz *self, ncp_index i) {
    double terms = 0;
    const double g = linear_g(self, i, &terms);
    const double f = self->whole.f[i] + self->step[i];
    const double f_roundoff = ROUNDOFF * (fabs(self->whole.f[i]) + fabs(self->step[i]));
    const double above_lower = f - self->whole.lower[i];
    const double below_upper = self->whole.upper[i] - f;
    return ncp_min(above_lower, below_upper) < -f_roundoff ||
           (g > ROUNDOFF * terms && above_lower > f_roundoff) ||
           (g < -ROUNDOFF * terms && below_upper > f_roundoff);
}

/* Gathers up to `most` unknowns by breadth-first search from the centre, and the problem on them. */
static ncp_linearization gather(schwarz *self, ncp_index centre, ncp_index most) {
    const ncp_matrix *a = self->whole.g_jacobian;
    ncp_index size = 0;
    self->member[self->local[centre] = size++] = centre;
    for (ncp_index m = 0, entries = 0; m < size; m++) {
        const ncp_index i = self->member[m];
        for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++) {
            const ncp_index j = a->column[k];
            if (self->local[j] == OUTSIDE && size < most)
                self->member[self->local[j] = size++] = j;
            if (self->local[j] != OUTSIDE) {
                self->jacobian.column[entries] = self->local[j];
                self->jacobian.value[entries++] = a->value[k];
            }
        }
        self->jacobian.start[m + 1] = entries;
        double terms = 0;
        self->g[m] = linear_g(self, i, &terms);
        self->f[m] = self->whole.f[i] + self->step[i];
        self->lower[m] = self->whole.lower[i];
        self->upper[m] = self->whole.upper[i];
    }
    return (ncp_linearization){size,    NULL,    &self->jacobian, self->f,
                               self->f, self->g, self->lower,     self->upper};
}

static void repair(schwarz *self, ncp_index centre) {
    const ncp_lemke_settings settings = {self->repairs++, self->context->deadline};
    const ncp_linearization part =
        gather(self, centre, FEWEST + (ncp_index)((MOST - FEWEST + 1) * ncp_scramble(self->repairs)));
    const bool solved = ncp_lemke_solve(&self->basis, &part, settings, self->change);
    for (ncp_index m = 0; m < part.size; m++) {
        self->step[self->member[m]] += solved ? self->change[m] : 0;
        self->local[self->member[m]] = OUTSIDE;
    }
}

static bool repair_all(schwarz *self) {
    double goal = INFINITY;
    double most_repairs = 0;
    for (;;) {
        double unsolved = 0;
        for (ncp_index i = 0; i < self->whole.size; i++)
            unsolved += is_unsolved(self, i);
        if (unsolved == 0)
            return true;
        if (unsolved <= goal) {
            goal = unsolved / 2;
            most_repairs = (double)self->repairs + SPARE_REPAIRS +
                           REPAIRS_PER_ROW * ncp_min(unsolved, (double)self->whole.size / FEWEST);
        }
        for (ncp_index i = 0; i < self->whole.size; i++) {
            if (!is_unsolved(self, i))
                continue;
            if ((double)self->repairs >= most_repairs || ncp_check_deadline(self->context) != NCP_OK)
                return false;
            repair(self, i);
        }
    }
}

/* The workspace is not kept: this is a last resort, and costs far more than its allocation. */
static ncp_status find_step(ncp_run *run) {
    NCP_TRY(ncp_run_linearize(run));
    const ncp_index n = run->problem->size;
    schwarz self = {.whole = ncp_run_linearization(run), .step = run->step, .context = run->context};
    ncp_arena arena = {0};
    self.local = NCP_RESERVE(&arena, ncp_index, n);
    ncp_basis_allocate(&self.basis, MOST, (size_t)MOST * (MOST + 1), &arena);
    ncp_status status = NCP_OK;
    if (ncp_matrix_allocate(&self.jacobian, &arena, MOST, MOST, MOST * MOST)) {
        for (ncp_index j = 0; j < n; j++) {
            self.local[j] = OUTSIDE;
            self.step[j] = 0;
        }
        status = repair_all(&self) ? NCP_OK : NCP_STALLED;
    } else {
        status = ncp_pivoting_lacks_memory(run);
    }
    ncp_arena_release(&arena);
    return status;
}

ncp_status ncp_local_lemke(ncp_run *run) {
    return ncp_take_exact_steps(run, find_step);
}
