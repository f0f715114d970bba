/* What counts as solved: rows in small and in large units, multiple roots, bounds and relative tolerances. */
#include "support/expect.h"
#include "support/problems.h"

#include <float.h>
#include <math.h>

static test_problem it;

static ncp_stats solve(problem_layout layout, const char *option, const char *value, ncp_status expected) {
    ncp_solver *solver = problem_solver(&it, layout);
    if (option)
        SET_OPTION(solver, option, value);
    EXPECT(solver, ncp_solve(solver, it.x), expected, "");
    const ncp_stats stats = *ncp_get_stats(solver);
    ncp_destroy(solver);
    return stats;
}

/* Water with 3e-7 mol/L of a strong base: [H][OH] = 1e-14, and the charges balance. */
static double water(const test_problem *p, ncp_part part, ncp_int i, const double *x, double *gradient) {
    (void)p, (void)part;
    gradient[0] = i == 0 ? x[1] : 1;
    gradient[1] = i == 0 ? x[0] : -1;
    return i == 0 ? x[0] * x[1] - 1e-14 : x[0] + 3e-7 - x[1];
}

START_TEST(a_row_below_the_tolerance_by_nature_is_solved_too) {
    problem_define(&it, 2, 0, false, water);
    it.x[0] = 1e-7;
    it.x[1] = _i / 2 ? 4e-7 : 1e-7; /* with the first, the whole residual is small at the start */
    const ncp_stats stats = solve(_i % 2 ? LAYOUT_DIFFERENCES : LAYOUT_DENSE, NULL, NULL, NCP_OK);
    const double acidity = 2e-14 / (3e-7 + sqrt(9e-14 + 4e-14));
    ck_assert_double_eq_tol(it.x[0] / acidity, 1, 1e-5);
    ck_assert_double_le(stats.error_estimate, 1e-5);
}
END_TEST

START_TEST(a_loose_tolerance_asks_for_less_work) {
    problem_define(&it, 2, 0, false, water);
    it.x[0] = it.x[1] = 1e-7;
    const ncp_stats stats = solve(LAYOUT_DENSE, "tolerance", "1e-2", NCP_OK);
    ck_assert_int_eq(stats.iterations, 0);
    ck_assert_double_gt(stats.error_estimate, 0.1);
}
END_TEST

static double root, power, size;

static double multiple_root(const test_problem *p, ncp_part part, ncp_int i, const double *x,
                            double *gradient) {
    (void)p, (void)part;
    gradient[i] = power * pow(x[i] - root, power - 1);
    return pow(x[i] - root, power);
}

START_TEST(a_multiple_root_is_solved_and_the_estimate_covers_its_error) {
    root = _i % 2;
    power = _i < 2 ? 2 : 3;
    problem_define(&it, 1, 0, false, multiple_root);
    it.x[0] = 3;
    const ncp_stats stats = solve(LAYOUT_DENSE, NULL, NULL, NCP_OK);
    ck_assert_double_le(fabs(it.x[0] - root), 1e-3);
    ck_assert_double_le(fabs(it.x[0] - root), 10 * stats.error_estimate);
    ck_assert_int_le(stats.iterations, 100);
}
END_TEST

/* Electrons and holes in m^-3, in silicon with `size` donors: n p = 1e32 and n - p = size. */
static double carriers(const test_problem *p, ncp_part part, ncp_int i, const double *x, double *gradient) {
    (void)p, (void)part;
    gradient[0] = i == 0 ? x[1] : 1;
    gradient[1] = i == 0 ? x[0] : -1;
    return i == 0 ? fma(x[0], x[1], -1e32) : x[0] - x[1] - size;
}

START_TEST(round_off_in_large_units_ends_any_method_at_once) {
    static const char *const METHODS[] = {"auto", "newton", "line-search", "limited-newton"};
    size = 3e17;
    problem_define(&it, 2, 0, false, carriers);
    it.x[0] = it.x[1] = 1e17;
    const ncp_stats stats = solve(LAYOUT_DENSE, "method", METHODS[_i], NCP_ROUNDOFF);
    const double electrons = size / 2 + sqrt(size * size / 4 + 1e32);
    ck_assert_double_eq_tol(it.x[0] / electrons, 1, 1e-14);
    ck_assert_double_eq_tol(it.x[1] * electrons / 1e32, 1, 1e-12);
    ck_assert_int_le(stats.iterations, 40);
}
END_TEST

/* F_0 = x_0^3 is pressed against its bound of 1, which takes several steps. Pair 1 has a huge first residual,
 * and is solved by one. */
static double pressed(const test_problem *p, ncp_part part, ncp_int i, const double *x, double *gradient) {
    (void)p;
    if (part == NCP_F) {
        gradient[i] = i == 0 ? 3 * x[0] * x[0] : 1;
        return i == 0 ? pow(x[0], 3) : x[1];
    }
    gradient[i] = i == 0 ? 1 : 1e15;
    return i == 0 ? x[0] - 1e12 : 1e15 * (x[1] - 1);
}

START_TEST(a_relative_tolerance_excuses_no_bound_and_no_wrong_side) {
    problem_define(&it, 2, 2, true, pressed);
    it.upper[0] = 1;
    it.x[0] = _i ? 5 : 0.5;
    (void)solve(LAYOUT_DENSE, "relative_tolerance", "1e-6", NCP_OK);
    ck_assert_double_eq_tol(it.x[0], 1, 1e-8);
    ck_assert_double_eq_tol(it.x[1], 1, 1e-3);
}
END_TEST

START_TEST(the_answer_is_within_its_bounds_exactly) {
    for (uint64_t seed = 1; seed <= 20; seed++) {
        problem_plant(&it, PROBLEM_BOX, 20, seed);
        if (_i) /* the start passes the test on the residual, just outside the bounds */
            for (int j = 0; j < 20; j++)
                it.x[j] = it.solution[j] + 1e-10 * it.side[j];
        (void)solve(LAYOUT_CSR, "c_function", "fischer-burmeister", NCP_OK);
        for (int j = 0; j < 20; j++)
            ck_assert(it.lower[j] <= it.x[j] && it.x[j] <= it.upper[j]);
        ck_assert_double_le(problem_residual(&it, it.x), 1e-8);
    }
}
END_TEST

START_TEST(a_far_bound_costs_what_an_infinite_one_does) {
    static const char *const METHODS[] = {"auto", "interior-point", "cold-interior-point", "line-search"};
    const double bounds[] = {INFINITY, 1e5, 1e20, DBL_MAX};
    ncp_int without = 0;
    for (int b = 0; b < COUNT(bounds); b++) {
        problem_plant(&it, PROBLEM_NCP, 30, 1);
        for (int j = 0; j < 30; j++)
            it.upper[j] = bounds[b];
        const ncp_int iterations = solve(LAYOUT_CSR, "method", METHODS[_i], NCP_OK).iterations;
        ck_assert_double_le(problem_error(&it), 1e-6);
        without = b == 0 ? iterations : without;
        ck_assert_int_le(iterations, without + 2);
    }
}
END_TEST

/* An economy with no numeraire: output y, its price p and the wage w. Only p / w = 2 is determined, and
 * Newton's method heads for p = w = 0, where the residual is small but the ratio is anything. */
static double economy(const test_problem *p, ncp_part part, ncp_int i, const double *x, double *gradient) {
    (void)p, (void)part;
    const double slopes[3][3] = {{0, -1, 2}, {1, 6 * x[2] / (x[1] * x[1]), -6 / x[1]}, {-2, 0, 0}};
    const double values[3] = {2 * x[2] - x[1], x[0] - 6 * x[2] / x[1], 6 - 2 * x[0]};
    memcpy(gradient, slopes[i], sizeof slopes[i]);
    return values[i];
}

START_TEST(prices_without_a_numeraire_keep_their_ratio) {
    problem_define(&it, 3, 3, false, economy);
    it.x[0] = it.x[1] = it.x[2] = 1;
    (void)solve(_i ? LAYOUT_DIFFERENCES : LAYOUT_DENSE, NULL, NULL, NCP_OK);
    ck_assert_double_eq_tol(it.x[0], 3, 1e-6);
    ck_assert_double_eq_tol(it.x[1] / it.x[2], 2, 1e-6);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("stopping", &tests);
    tcase_add_loop_test(tests, a_row_below_the_tolerance_by_nature_is_solved_too, 0, 4);
    tcase_add_test(tests, a_loose_tolerance_asks_for_less_work);
    tcase_add_loop_test(tests, a_multiple_root_is_solved_and_the_estimate_covers_its_error, 0, 4);
    tcase_add_loop_test(tests, round_off_in_large_units_ends_any_method_at_once, 0, 4);
    tcase_add_loop_test(tests, a_relative_tolerance_excuses_no_bound_and_no_wrong_side, 0, 2);
    tcase_add_loop_test(tests, the_answer_is_within_its_bounds_exactly, 0, 2);
    tcase_add_loop_test(tests, a_far_bound_costs_what_an_infinite_one_does, 0, 4);
    tcase_add_loop_test(tests, prices_without_a_numeraire_keep_their_ratio, 0, 2);
    return suite;
}
