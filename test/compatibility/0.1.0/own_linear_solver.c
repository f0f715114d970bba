/* Elastic-plastic torsion of a thin strip, -1 < y < 1. Prandtl's stress function u may not rise above the
 * "roof" 1 - |y|, and where it stays below, -u'' = twist.
 *
 * Shows an upper bound, and a linear solver of the caller's: Thomas's algorithm for tridiagonal matrices. An
 * iterative one would set up its preconditioner in factor(), and iterate to `tolerance` in solve(). */
#include <math.h>
#include <ncp/ncp.h>
#include <stdio.h>

enum { NODES = 99 };
static const double SPACING = 2.0 / (NODES + 1), TWIST = 2.5;

typedef struct {
    const ncp_int *row_start, *column;
    double below[NODES], above[NODES]; /* A(i, i - 1) and A(i - 1, i) */
    double pivot[NODES];
    int solves;
} thomas;

static int analyze(ncp_int rows, const ncp_int *row_start, const ncp_int *column, void *user) {
    thomas *t = user;
    t->row_start = row_start;
    t->column = column;
    return rows == NODES ? 0 : -1;
}

static int factor(const double *values, void *user) {
    thomas *t = user;
    for (int i = 0; i < NODES; i++) {
        for (ncp_int k = t->row_start[i]; k < t->row_start[i + 1]; k++) {
            const ncp_int j = t->column[k];
            *(j < i ? &t->below[i] : j > i ? &t->above[j] : &t->pivot[i]) = values[k];
        }
        if (i > 0)
            t->pivot[i] -= t->below[i] * t->above[i] / t->pivot[i - 1];
        if (t->pivot[i] == 0)
            return 1; /* the library will try another step */
    }
    return 0;
}

static int solve(const double *b, double *x, double tolerance, int transposed, void *user) {
    thomas *t = user;
    const double *below = transposed ? t->above : t->below, *above = transposed ? t->below : t->above;
    (void)tolerance;
    for (int i = 0; i < NODES; i++)
        x[i] = (b[i] - (i > 0 ? below[i] * x[i - 1] : 0)) / t->pivot[i];
    for (int i = NODES - 2; i >= 0; i--)
        x[i] -= above[i + 1] * x[i + 1] / t->pivot[i];
    t->solves++;
    return 0;
}

static int imbalance(const double *u, double *g, void *user) {
    (void)user;
    for (int i = 0; i < NODES; i++)
        g[i] = 2 * u[i] - (i > 0 ? u[i - 1] : 0) - (i < NODES - 1 ? u[i + 1] : 0) - TWIST * SPACING * SPACING;
    return 0;
}

static double distance_from_centre(int node) {
    return fabs((node + 1) * SPACING - 1);
}

/* A parabola in the elastic core, which meets the roof with the roof's slope. */
static double exact(double y) {
    return y < 1 / TWIST ? 1 - 1 / (2 * TWIST) - TWIST * y * y / 2 : 1 - y;
}

int main(void) {
    double u[NODES], roof[NODES], error = 0;
    ncp_int row[3 * NODES], column[3 * NODES], count = 0;
    for (int i = 0; i < NODES; i++) {
        u[i] = roof[i] = 1 - distance_from_centre(i);
        for (int j = i > 0 ? i - 1 : 0; j <= i + 1 && j < NODES; j++) {
            row[count] = i;
            column[count++] = j;
        }
    }

    thomas factors = {0};
    const ncp_linear_solver own = {
        .size = sizeof own, .analyze = analyze, .factor = factor, .solve = solve, .user = &factors};
    ncp_solver *solver;
    const int failed =
        ncp_create(&solver, NODES, NODES) || ncp_set_function(solver, NCP_G, imbalance, NULL, NULL) ||
        ncp_set_pattern_triplets(solver, NCP_G, count, row, column) || ncp_set_bounds(solver, NULL, roof) ||
        ncp_set_linear_solver(solver, &own) || ncp_solve(solver, u);
    if (failed)
        fprintf(stderr, "%s\n", ncp_message(solver));
    ncp_destroy(solver);

    for (int i = 0; i < NODES; i++)
        error = fmax(error, fabs(u[i] - exact(distance_from_centre(i))));
    printf("%d tridiagonal solves; largest error %.1e\n", factors.solves, error);
    return !failed && factors.solves > 0 && error < SPACING * SPACING ? 0 : 1;
}
