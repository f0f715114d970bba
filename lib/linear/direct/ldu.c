/* Sparse A = L D U with the pivots on the diagonal, so that one analysis serves all values.
 *
 * The factors exist in every order if A + A' is positive definite, as for a monotone problem with a positive
 * shift, and if A is an M-matrix; scaling rows or columns changes nothing in that. Where row scales s, of
 * either sign, make diag(s) A symmetric, L D L' takes half the work. That covers Cholesky's method, and the
 * quasi-definite matrices [A, B'; B, -C] of interior methods (Vanderbei, 1995). Unless the matrix is
 * symmetric and definite, refinement shows whether the factors were stable, and if not the solve fails. So
 * other matrices can be tried too: a zero pivot, as in a saddle point, is replaced by a small one, and
 * refinement undoes the change (static pivoting; Li and Demmel, 1998).
 *
 * A row with only a diagonal entry, as for an unknown at its bound, is solved by itself, and its column moves
 * to the right-hand side. The other rows are called coupled. All of the above concerns only them. */
#include "base/numbers.h"
#include "linear/backend.h"
#include "linear/direct/refinement.h"
#include "linear/direct/supernodal.h"
#include "linear/matrix/vector.h"

/* Mirrored entries may differ by the round-off of their assembly and of the scales. */
static const double SYMMETRY_TOLERANCE = 1e-13;
/* Drift makes a matrix symmetric only with scales that grow from cell to cell, and would overflow. */
static const double LARGEST_SCALE = 1e30;
/* Replaces a zero pivot, as a share of its row's largest entry. The square root of the precision balances the
 * error of the change against that of the growth. */
static const double SPARE_PIVOT = 1e-8;
/* An analysis takes about as long as this many multiplications for each entry of A. */
enum { ANALYSIS_COST = 200 };

typedef struct {
    const ncp_matrix *matrix;
    ncp_arena arena; /* of the factors, which are made for the first matrix that suits */
    ncp_supernodal factors;
    bool analyzed;
    double whole_operations; /* with all rows */
    ncp_refinement refinement;

    /* Of the factorised matrix. */
    bool *is_coupled;
    ncp_index coupled_rows;
    bool symmetric;
    double *scale;        /* s */
    ncp_index *uncoupled; /* those rows, and during the search for the scales its queue */
    ncp_index uncoupled_rows;
    double *pivot; /* of each uncoupled row */
    double *spare_pivot;
    double *y;
} ldu;

static void substitute(void *state, bool transposed, const double *b, double *x);

static ncp_status ldu_analyze(void *state, const ncp_linear_context *context, ncp_arena *arena) {
    ldu *self = state;
    const ncp_matrix *a = self->matrix = context->matrix;
    self->refinement = (ncp_refinement){.matrix = a, .substitute = substitute, .state = self};
    ncp_refinement_allocate(&self->refinement, arena);
    self->is_coupled = NCP_RESERVE(arena, bool, a->rows);
    self->scale = NCP_RESERVE(arena, double, a->rows);
    self->uncoupled = NCP_RESERVE(arena, ncp_index, a->rows);
    self->pivot = NCP_RESERVE(arena, double, a->rows);
    self->factors.spare_pivot = self->spare_pivot = NCP_RESERVE(arena, double, a->rows);
    self->y = NCP_RESERVE(arena, double, a->rows);
    return arena->failed ? NCP_NO_MEMORY : NCP_OK;
}

static double entry(const ncp_matrix *a, ncp_index i, ncp_index j) {
    const ncp_index k = ncp_matrix_find(a, i, j);
    return k < 0 ? 0 : a->value[k];
}

static bool ldu_suits(void *state, const ncp_linear_request *request) {
    ldu *self = state;
    const ncp_matrix *a = self->matrix;
    self->coupled_rows = 0;
    for (ncp_index i = 0; i < a->rows; i++) {
        double diagonal = 0;
        double largest = 0;
        for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++) {
            const double on_diagonal = a->value[k] * (a->column[k] == i);
            diagonal += on_diagonal;
            largest = ncp_max(largest, fabs(a->value[k] - on_diagonal));
        }
        self->coupled_rows += self->is_coupled[i] = largest > 0;
        self->spare_pivot[i] = SPARE_PIVOT * largest;
        if (largest > 0 ? request->definite && diagonal <= 0 : diagonal == 0)
            return false;
    }
    return true;
}

/* The pattern that is factorised may have uncoupled rows too, as rows of the identity. It is cut down to the
 * coupled ones if that saves more than the analysis costs. */
static void select_rows(ldu *self) {
    ncp_symbolic *symbolic = &self->factors.symbolic;
    const ncp_matrix *a = self->matrix;
    bool covered = true;
    for (ncp_index i = 0; symbolic->size < a->rows && i < a->rows; i++)
        covered &= !self->is_coupled[i] || symbolic->place[i] != NCP_NO_PLACE;
    const double analysis = (double)ANALYSIS_COST * ncp_matrix_entries(a) / a->rows * self->coupled_rows;
    const double size = covered ? symbolic->size : a->rows;
    const double operations = covered ? symbolic->operations : self->whole_operations;
    if (operations * (size - self->coupled_rows) > analysis * size)
        ncp_symbolic_select(symbolic, self->is_coupled);
    else if (!covered)
        ncp_symbolic_select(symbolic, NULL);
}

static bool are_mirrored(double first, double second) {
    return fabs(first - second) <= SYMMETRY_TOLERANCE * fabs(first);
}

/* Gives the coupled neighbours of row i that have no scale yet the one with s_j a_ji = s_i a_ij, and queues
 * them. False if that cannot hold for some neighbour. */
static bool spread_scale(ldu *self, ncp_index i, ncp_index *queued) {
    const ncp_matrix *a = self->matrix;
    for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++) {
        const ncp_index j = a->column[k];
        if (j == i || a->value[k] == 0 || !self->is_coupled[j])
            continue;
        const double scaled = self->scale[i] * a->value[k];
        const double mirror = entry(a, j, i);
        if (self->scale[j] == 0 && fabs(scaled) / LARGEST_SCALE < fabs(mirror) &&
            fabs(mirror) / LARGEST_SCALE < fabs(scaled)) {
            self->scale[j] = scaled / mirror;
            self->uncoupled[(*queued)++] = j;
        }
        if (!are_mirrored(scaled, self->scale[j] * mirror))
            return false;
    }
    return true;
}

/* By breadth-first search from s = 1 in the first row of each component. */
static bool find_symmetrizing_scales(ldu *self) {
    ncp_fill(self->scale, self->matrix->rows, 0);
    for (ncp_index root = 0, queued = 0, done = 0; root < self->matrix->rows; root++) {
        if (!self->is_coupled[root] || self->scale[root] != 0)
            continue;
        self->scale[root] = 1;
        self->uncoupled[queued++] = root;
        while (done < queued)
            if (!spread_scale(self, self->uncoupled[done++], &queued))
                return false;
    }
    return true;
}

/* Writes diag(s) A into the panels. False if it was taken for symmetric and is not: an entry right of the
 * diagonal is written first, and its mirror image must then find its own value there. */
NCP_KERNEL bool load(ldu *self, bool symmetric) {
    const ncp_matrix *a = self->matrix;
    const ncp_symbolic *symbolic = &self->factors.symbolic;
    ncp_supernodal_clear(&self->factors, symmetric);
    double *const triangle[2] = {self->factors.lower, self->factors.upper};
    ncp_index unmatched = 0;
    bool mirrored = true;
    for (ncp_index i = 0; i < a->rows && mirrored; i++) {
        const ncp_index place = symbolic->place[i];
        if (place == NCP_NO_PLACE)
            continue;
        const double scale = self->scale[i];
        for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++) {
            const ncp_index j = a->column[k];
            if (!self->is_coupled[j] || !self->is_coupled[i]) {
                if (j == i)
                    triangle[0][symbolic->position[k]] = 1;
                continue;
            }
            double *slot = triangle[!symmetric && symbolic->place[j] > place] + symbolic->position[k];
            const double value = scale * a->value[k];
            if (symmetric) {
                mirrored &= (j >= i) | are_mirrored(value, *slot);
                unmatched += (value != 0) * ((j > i) - (j < i));
            }
            *slot = value;
        }
    }
    return mirrored && unmatched == 0;
}

/* The scales that made the previous matrix symmetric are tried first. A matrix that may be definite needs
 * none. */
static void load_with_scales(ldu *self, bool definite) {
    const ncp_index n = self->matrix->rows;
    for (ncp_index i = 0; self->symmetric && i < n; i++)
        self->scale[i] = self->scale[i] == 0 || definite ? 1 : self->scale[i];
    self->symmetric =
        (self->symmetric && load(self, true)) || (find_symmetrizing_scales(self) && load(self, true));
    if (!self->symmetric) {
        ncp_fill(self->scale, n, 1);
        (void)load(self, false);
    }
    self->uncoupled_rows = 0;
    for (ncp_index i = 0; i < n; i++) {
        self->spare_pivot[i] *= self->scale[i];
        if (self->is_coupled[i])
            continue;
        self->pivot[self->uncoupled_rows] = entry(self->matrix, i, i);
        self->uncoupled[self->uncoupled_rows++] = i;
    }
}

static ncp_status ldu_factor(void *state, ncp_row_range changed, const ncp_linear_request *request) {
    (void)changed;
    ldu *self = state;
    if (!self->analyzed) {
        self->analyzed = ncp_supernodal_create(&self->factors, self->matrix, &self->arena) == NCP_OK;
        if (!self->analyzed) {
            ncp_arena_release(&self->arena);
            return NCP_NO_MEMORY;
        }
        self->whole_operations = self->factors.symbolic.operations;
    }
    select_rows(self);
    load_with_scales(self, request->definite);
    return ncp_supernodal_factor(&self->factors, request->definite) ? NCP_OK : NCP_SINGULAR;
}

/* Row i of A times the uncoupled part of x. */
static double uncoupled_product(const ldu *self, ncp_index i, const double *x) {
    const ncp_matrix *a = self->matrix;
    double sum = 0;
    for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++)
        if (!self->is_coupled[a->column[k]])
            sum += a->value[k] * x[a->column[k]];
    return sum;
}

/* In the transposed system it is the uncoupled unknowns that depend on the coupled one, x_i. */
static void pass_to_uncoupled(const ldu *self, ncp_index i, double *x) {
    const ncp_matrix *a = self->matrix;
    for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++)
        if (!self->is_coupled[a->column[k]])
            x[a->column[k]] -= a->value[k] * x[i];
}

static void substitute_plain(const ldu *self, const double *b, double *x) {
    const ncp_symbolic *symbolic = &self->factors.symbolic;
    bool moves = false;
    for (ncp_index u = 0; u < self->uncoupled_rows; u++)
        moves |= (x[self->uncoupled[u]] = b[self->uncoupled[u]] / self->pivot[u]) != 0;
    for (ncp_index p = 0; p < symbolic->size; p++) {
        const ncp_index i = symbolic->row_at[p];
        self->y[p] = self->is_coupled[i]
                         ? self->scale[i] * (b[i] - (moves ? uncoupled_product(self, i, x) : 0))
                         : x[i];
    }
    ncp_supernodal_solve(&self->factors, false, self->y);
    for (ncp_index p = 0; p < symbolic->size; p++)
        x[symbolic->row_at[p]] = self->y[p];
}

static void substitute_transposed(const ldu *self, const double *b, double *x) {
    const ncp_symbolic *symbolic = &self->factors.symbolic;
    ncp_copy(x, b, self->matrix->rows);
    for (ncp_index p = 0; p < symbolic->size; p++)
        self->y[p] = b[symbolic->row_at[p]];
    ncp_supernodal_solve(&self->factors, true, self->y);
    for (ncp_index p = 0; p < symbolic->size; p++) {
        const ncp_index i = symbolic->row_at[p];
        if (self->is_coupled[i]) {
            x[i] = self->scale[i] * self->y[p];
            pass_to_uncoupled(self, i, x);
        }
    }
    for (ncp_index u = 0; u < self->uncoupled_rows; u++)
        x[self->uncoupled[u]] /= self->pivot[u];
}

static void substitute(void *state, bool transposed, const double *b, double *x) {
    (transposed ? substitute_transposed : substitute_plain)(state, b, x);
}

/* The pivots of A are those of diag(s) A divided by s. */
static bool is_definite(const ldu *self) {
    const ncp_symbolic *symbolic = &self->factors.symbolic;
    bool positive = true;
    for (ncp_index p = 0; p < symbolic->size; p++) {
        const ncp_index i = symbolic->row_at[p];
        positive &= !self->is_coupled[i] || (self->factors.inverse[p] > 0) == (self->scale[i] > 0);
    }
    return positive;
}

static ncp_status ldu_solve(void *state, const ncp_linear_request *request, const double *b, double *x) {
    ldu *self = state;
    if (request->definite && !is_definite(self))
        return NCP_SINGULAR;
    if (request->tolerance >= 1 || (self->symmetric && self->factors.positive)) {
        substitute(self, request->transposed, b, x);
        return ncp_singular_unless_finite(self->matrix->rows, x);
    }
    return ncp_solve_refined(&self->refinement, request, b, x) ? NCP_OK : NCP_SINGULAR;
}

/* A multiplication in the BLAS takes a third of the time of an operation in a sparse LU, and there is no
 * search for pivots. */
static double ldu_cost(const void *state) {
    const ldu *self = state;
    const ncp_symbolic *symbolic = &self->factors.symbolic;
    const double entries = symbolic->panel_start[symbolic->supernodes];
    const double triangles = self->symmetric ? 1 : 2;
    return ncp_cost_in_steps(triangles * symbolic->operations / 3, triangles * entries / 2,
                             2 * entries + ncp_matrix_entries(self->matrix));
}

static void ldu_release(void *state) {
    ncp_arena_release(&((ldu *)state)->arena);
}

const ncp_backend ncp_ldu_backend = {.name = "ldu",
                                     .size = sizeof(ldu),
                                     .transposes = true,
                                     .analyze = ldu_analyze,
                                     .suits = ldu_suits,
                                     .factor = ldu_factor,
                                     .solve = ldu_solve,
                                     .factor_cost = ldu_cost,
                                     .release = ldu_release};
