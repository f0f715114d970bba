/* A membrane over the obstacle 1 - r^2, on the square [-1, 1]^2:
 *
 *     u >= obstacle  complementary to  -Laplacian(u) >= 0.
 *
 * Shows bounds, and a sparse pattern without a Jacobian: the library then takes differences of several
 * columns at once. With the edge values used here, the membrane touches on a disc and is logarithmic
 * outside it. */
#include <math.h>
#include <ncp/ncp.h>
#include <stdio.h>

enum { SIDE = 63, NODES = SIDE * SIDE };
static const double SPACING = 2.0 / (SIDE + 1);
static const double CONTACT_RADIUS = 0.5;

static double radius(int i, int j) {
    return hypot((i + 1) * SPACING - 1, (j + 1) * SPACING - 1);
}

static double obstacle(double r) {
    return 1 - r * r;
}

static double exact(double r) {
    const double a = CONTACT_RADIUS;
    return r < a ? obstacle(r) : obstacle(a) - 2 * a * a * log(r / a);
}

static int is_inside(int i, int j) {
    return i >= 0 && i < SIDE && j >= 0 && j < SIDE;
}

static double height(const double *u, int i, int j) {
    return is_inside(i, j) ? u[i * SIDE + j] : exact(radius(i, j));
}

static int contact_force(const double *u, double *g, void *user) {
    (void)user;
    for (int i = 0; i < SIDE; i++)
        for (int j = 0; j < SIDE; j++)
            g[i * SIDE + j] = 4 * height(u, i, j) - height(u, i - 1, j) - height(u, i + 1, j) -
                              height(u, i, j - 1) - height(u, i, j + 1);
    return 0;
}

static ncp_status set_stencil(ncp_solver *solver) {
    static const int OFFSETS[5][2] = {{0, 0}, {-1, 0}, {1, 0}, {0, -1}, {0, 1}};
    static ncp_int row[5 * NODES], column[5 * NODES];
    ncp_int count = 0;
    for (int node = 0; node < NODES; node++)
        for (int k = 0; k < 5; k++) {
            const int i = node / SIDE + OFFSETS[k][0], j = node % SIDE + OFFSETS[k][1];
            if (is_inside(i, j)) {
                row[count] = node;
                column[count++] = i * SIDE + j;
            }
        }
    return ncp_set_pattern_triplets(solver, NCP_G, count, row, column);
}

int main(void) {
    static double u[NODES], lower[NODES];
    for (int node = 0; node < NODES; node++)
        lower[node] = obstacle(radius(node / SIDE, node % SIDE));

    ncp_solver *solver;
    if (ncp_create(&solver, NODES, NODES) || set_stencil(solver) || ncp_set_bounds(solver, lower, NULL) ||
        ncp_set_function(solver, NCP_G, contact_force, NULL, NULL) || ncp_solve(solver, u)) {
        fprintf(stderr, "%s\n", ncp_message(solver));
        ncp_destroy(solver);
        return 1;
    }

    double error = 0;
    for (int node = 0; node < NODES; node++)
        error = fmax(error, fabs(u[node] - exact(radius(node / SIDE, node % SIDE))));
    const ncp_stats *stats = ncp_get_stats(solver);
    printf("%d unknowns, %d iterations, %d evaluations; largest error %.1e\n", NODES, (int)stats->iterations,
           (int)stats->evaluations, error);
    ncp_destroy(solver);
    return error < SPACING * SPACING ? 0 : 1; /* the stencil is of second order */
}
