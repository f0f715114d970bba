/* Chains of cells with the structures that method=auto tells apart. Each answer is known in closed form, or
 * is checked against the definition of a solution. */
#include "support/expect.h"

#include <math.h>
#include <stdbool.h>

enum { CELLS = 200, ENTRIES = 3 * CELLS - 2 };

/* Row i from the unknowns of cells i - 1, i and i + 1, which are zero beyond the ends. */
typedef double stencil(int i, double left, double own, double right);

static stencil *row_of;
static double x[CELLS], lower[CELLS], upper[CELLS], before[CELLS];
static char first_method[32];

static int rows(const double *u, double *g, void *user) {
    (void)user;
    for (int i = 0; i < CELLS; i++)
        g[i] = row_of(i, i > 0 ? u[i - 1] : 0, u[i], i < CELLS - 1 ? u[i + 1] : 0);
    return 0;
}

static int note_first_method(const ncp_progress *progress, void *user) {
    (void)user;
    if (progress->iteration == 1)
        strncpy(first_method, progress->method, sizeof first_method - 1);
    return 0;
}

static ncp_solver *chain(stencil *row, double least, double most, double start) {
    static ncp_int entry_row[ENTRIES];
    static ncp_int entry_column[ENTRIES];
    for (int k = 0; k < ENTRIES; k++) {
        entry_row[k] = (k + 1) / 3;
        entry_column[k] = entry_row[k] - 1 + (k + 1) % 3;
    }
    for (int i = 0; i < CELLS; i++) {
        lower[i] = least;
        upper[i] = most;
        x[i] = before[i] = start;
    }
    row_of = row;
    ncp_solver *solver = NULL;
    ck_assert_int_eq(ncp_create(&solver, CELLS, CELLS), NCP_OK);
    EXPECT_OK(solver, ncp_set_function(solver, NCP_G, rows, NULL, NULL));
    EXPECT_OK(solver, ncp_set_pattern_triplets(solver, NCP_G, ENTRIES, entry_row, entry_column));
    EXPECT_OK(solver, ncp_set_bounds(solver, lower, upper));
    EXPECT_OK(solver, ncp_set_monitor(solver, note_first_method, NULL));
    return solver;
}

static void solve_by(ncp_solver *solver, const char *method, ncp_int most_iterations) {
    EXPECT_OK(solver, ncp_solve(solver, x));
    ck_assert(!method || strcmp(first_method, method) == 0);
    ck_assert_int_le(ncp_get_stats(solver)->iterations, most_iterations);
    double g[CELLS];
    (void)rows(x, g, NULL);
    for (int i = 0; i < CELLS; i++)
        ck_assert_double_le(fabs(fmin(x[i] - lower[i], fmax(x[i] - upper[i], g[i]))), 1e-8);
}

static double tension(double rise) {
    return rise / sqrt(1 + rise * rise);
}

/* A thread of least length between two points at height 0. Full steps diverge from a steep start. */
static double thread(int i, double left, double own, double right) {
    (void)i;
    return tension(own - left) - tension(right - own);
}

START_TEST(a_convex_energy_is_minimised_from_afar) {
    enum { PEG = 49, HEIGHT = 150 };
    ncp_solver *solver = chain(thread, -INFINITY, INFINITY, 0);
    lower[PEG] = HEIGHT;
    EXPECT_OK(solver, ncp_set_bounds(solver, lower, upper));
    for (int i = 0; _i && i < CELLS; i++)
        x[i] = HEIGHT + 5 * (i % 7);
    solve_by(solver, "energy-descent", 60);
    for (int i = 0; i < CELLS; i++)
        ck_assert_double_eq_tol(x[i], HEIGHT * fmin((i + 1.0) / (PEG + 1), 1.0 * (CELLS - i) / (CELLS - PEG)),
                                1e-3);
    ncp_destroy(solver);
}
END_TEST

/* Allen and Cahn's energy with a double obstacle, which is concave between the phases. */
static double two_phases(int i, double left, double own, double right) {
    return 4 * (2 * own - left - right) - own + 0.1 * own * own * own + 0.3 * sin(0.05 * i);
}

static double phase_energy(void) {
    double sum = 2 * x[CELLS - 1] * x[CELLS - 1];
    for (int i = 0; i < CELLS; i++)
        sum += 2 * pow(x[i] - (i > 0 ? x[i - 1] : 0), 2) - x[i] * x[i] / 2 + pow(x[i], 4) / 40 +
               0.3 * sin(0.05 * i) * x[i];
    return sum;
}

/* Newton's method would end at the maximum next to the start, whose energy is above the start's. */
START_TEST(an_energy_that_is_not_convex_falls) {
    ncp_solver *solver = chain(two_phases, -1, 1, 0);
    SET_OPTION(solver, "linear_solver", _i ? "multigrid" : "auto");
    solve_by(solver, "energy-descent", 60);
    ck_assert_double_lt(phase_energy(), -0.4 * CELLS);
    ncp_destroy(solver);
}
END_TEST

static double water_share(double s) {
    return s * s / (s * s + 0.2 * (1 - s) * (1 - s));
}

/* Buckley and Leverett's flood, upwind, with 10 pore volumes of a cell injected in a step. */
static double flood(int i, double left, double own, double right) {
    (void)right;
    return own - before[i] + 10 * (water_share(own) - (i > 0 ? water_share(left) : 1));
}

START_TEST(a_flood_enters_dry_cells) {
    ncp_solver *solver = chain(flood, 0, 1, 0);
    for (int step = 1; step <= 4; step++) {
        solve_by(solver, step > 1 ? "projected-newton" : NULL, 100); /* dry cells have a symmetric Jacobian */
        double water = 0;
        for (int i = 0; i < CELLS; i++)
            water += before[i] = x[i];
        ck_assert_double_eq_tol(water, 10 * step, 1e-5);
    }
    ncp_destroy(solver);
}
END_TEST

/* Full steps diverge on each of these rows, from more than 1.4 away. */
static double arctangent(int i, double left, double own, double right) {
    (void)right;
    return atan(own - before[i]) + 0.05 * (left - (i > 0 ? before[i - 1] : 0));
}

START_TEST(the_method_that_won_goes_first_and_the_others_get_a_try_now_and_then) {
    enum { SOLVES = 40 };
    ncp_solver *solver = chain(arctangent, -INFINITY, INFINITY, 0);
    int led_by_active_set = 0;
    for (int step = 0; step < SOLVES; step++) {
        for (int i = 0; i < CELLS; i++)
            x[i] = 3;
        EXPECT_OK(solver, ncp_solve(solver, x));
        ck_assert_double_eq_tol(x[CELLS - 1], 0, 1e-7);
        const bool is_active_set = strcmp(first_method, "active-set") == 0;
        ck_assert(step > 1 || is_active_set == (step == 0));
        led_by_active_set += is_active_set;
    }
    ck_assert_int_ge(led_by_active_set, 2);
    ck_assert_int_le(led_by_active_set, SOLVES / 3);
    ncp_destroy(solver);
}
END_TEST

/* A chain of nonlinear springs with free ends, whose place is not determined. */
static double floating(int i, double left, double own, double right) {
    const double from_left = i > 0 ? sinh(own - left) : 1;
    const double from_right = i < CELLS - 1 ? sinh(right - own) : 1;
    return (1 + i % 3) * (from_left - from_right);
}

START_TEST(equations_that_lack_rank_are_solved) {
    ncp_solver *solver = chain(floating, -INFINITY, INFINITY, 0);
    EXPECT_OK(solver, ncp_solve(solver, x));
    ck_assert_str_eq(ncp_get_stats(solver)->method, "proximal-newton");
    for (int i = 1; i < CELLS; i++)
        ck_assert_double_eq_tol(x[i] - x[i - 1], asinh(1), 1e-5);
    ncp_destroy(solver);
}
END_TEST

/* Heat from a source, of which the tail falls to 1e-200 of the peak. */
static double tail(int i, double left, double own, double right) {
    return 12 * own - left - right - (i == 0) + own * own * own;
}

START_TEST(the_far_tail_of_a_field_needs_no_digits_of_its_own) {
    ncp_solver *solver = chain(tail, 0, INFINITY, 0);
    solve_by(solver, "energy-descent", 5);
    ck_assert_double_le(ncp_get_stats(solver)->error_estimate, 1e-5);
    ncp_destroy(solver);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("structures", &tests);
    tcase_add_loop_test(tests, a_convex_energy_is_minimised_from_afar, 0, 2);
    tcase_add_loop_test(tests, an_energy_that_is_not_convex_falls, 0, 2);
    tcase_add_test(tests, a_flood_enters_dry_cells);
    tcase_add_test(tests, the_method_that_won_goes_first_and_the_others_get_a_try_now_and_then);
    tcase_add_test(tests, equations_that_lack_rank_are_solved);
    tcase_add_test(tests, the_far_tail_of_a_field_needs_no_digits_of_its_own);
    return suite;
}
