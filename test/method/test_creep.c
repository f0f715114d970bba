/* A loaded string over a flat floor: u >= 0, complementary to 8 - u'', with u = 1/4 at both ends of (0, 1).
 * It touches the floor between 1/4 and 3/4, and is 4 (distance to that stretch)^2 elsewhere. Where those two
 * points are nodes, the three-point stencil is exact. Newton-min frees one node a step. */
#include "support/expect.h"

#include <math.h>

enum { CELLS = 2000, NODES = CELLS - 1 };

static double stiffness; /* a factor on G */
static double sign;      /* -1 turns the problem upside down */
static double u[NODES], lower[NODES], upper[NODES];
static ncp_int row[3 * NODES], column[3 * NODES];

static int forces(const double *x, double *out, void *user) {
    (void)user;
    const double end = sign / 4;
    for (int i = 0; i < NODES; i++) {
        const double bend = 2 * x[i] - (i > 0 ? x[i - 1] : end) - (i < NODES - 1 ? x[i + 1] : end);
        out[i] = stiffness * (bend + sign * 8.0 / CELLS / CELLS);
    }
    return 0;
}

static int stencil(const double *x, double *out, void *user) {
    (void)x, (void)user;
    for (int k = 0; k < 3 * NODES - 2; k++)
        out[k] = stiffness * (row[k] == column[k] ? 2 : -1);
    return 0;
}

static int heights(const double *x, double *out, void *user) {
    (void)user;
    for (int i = 0; i < NODES; i++)
        out[i] = sinh(x[i]);
    return 0;
}

static int height_slopes(const double *x, double *out, void *user) {
    (void)user;
    for (int i = 0; i < NODES; i++)
        out[i] = cosh(x[i]);
    return 0;
}

typedef enum { PLAIN, STIFF, UPSIDE_DOWN, TWO_SIDED, GENERAL, WITHIN_BOUNDS, VARIANTS } variant;

static ncp_solver *make_solver(variant which) {
    static ncp_int diagonal[NODES];
    stiffness = which == STIFF ? 1e4 : 1;
    sign = which == UPSIDE_DOWN ? -1 : 1;
    for (int k = 0; k < 3 * NODES - 2; k++) {
        row[k] = (k + 1) / 3;
        column[k] = row[k] - 1 + (k + 1) % 3;
    }
    const double ceiling = which == TWO_SIDED ? 0.3 : INFINITY;
    for (int i = 0; i < NODES; i++) {
        diagonal[i] = i;
        u[i] = 0;
        lower[i] = sign > 0 ? 0 : -INFINITY;
        upper[i] = sign > 0 ? ceiling : 0;
    }
    ncp_solver *solver = NULL;
    ck_assert_int_eq(ncp_create(&solver, NODES, NODES), NCP_OK);
    EXPECT_OK(solver, ncp_set_function(solver, NCP_G, forces, stencil, NULL));
    EXPECT_OK(solver, ncp_set_pattern_triplets(solver, NCP_G, 3 * NODES - 2, row, column));
    EXPECT_OK(solver, ncp_set_bounds(solver, lower, upper));
    if (which == GENERAL) {
        EXPECT_OK(solver, ncp_set_function(solver, NCP_F, heights, height_slopes, NULL));
        EXPECT_OK(solver, ncp_set_pattern_triplets(solver, NCP_F, NODES, diagonal, diagonal));
    }
    SET_OPTION(solver, "keep_bounds", which == WITHIN_BOUNDS ? "true" : "false");
    SET_OPTION(solver, "tolerance", which == STIFF ? "1e-10" : "1e-14");
    return solver;
}

static ncp_int solve_and_compare(ncp_solver *solver) {
    EXPECT_OK(solver, ncp_solve(solver, u));
    double error = 0;
    for (int i = 0; i < NODES; i++) {
        const double distance = fmax(fabs((i + 1.0) / CELLS - 0.5) - 0.25, 0);
        error = fmax(error, fabs(u[i] - sign * 4 * distance * distance));
    }
    ck_assert_double_le(error, 1e-9);
    const ncp_int iterations = ncp_get_stats(solver)->iterations;
    ncp_destroy(solver);
    return iterations;
}

START_TEST(newton_takes_a_step_for_each_node) {
    ncp_solver *solver = make_solver(PLAIN);
    SET_OPTION(solver, "method", "newton");
    ck_assert_int_ge(solve_and_compare(solver), CELLS / 4 - 1);
}
END_TEST

START_TEST(auto_takes_a_tenth_of_them) {
    ck_assert_int_le(solve_and_compare(make_solver((variant)_i)), CELLS / 40);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("creeping free boundary", &tests);
    tcase_add_test(tests, newton_takes_a_step_for_each_node);
    tcase_add_loop_test(tests, auto_takes_a_tenth_of_them, 0, VARIANTS);
    return suite;
}
