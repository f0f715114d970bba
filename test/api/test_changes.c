/* One solver through many solves, with changes in between. */
#include "linear/linear.h"
#include "support/expect.h"
#include "support/problems.h"
#include "support/random.h"
#include "system/c_function.h"

#include <math.h>

static test_problem it;

static void expect_planted_solution(ncp_solver *solver) {
    EXPECT_OK(solver, ncp_solve(solver, it.x));
    ck_assert_double_lt(problem_error(&it), 1e-7);
    ck_assert_int_eq(it.out_of_order, 0);
}

static const char *random_choice(const char *const *choices, random_stream *stream) {
    int count = 0;
    while (choices[count])
        count++;
    return choices[random_below(stream, count)];
}

/* The kinds of a row have the same sizes, so F also changes between a function and the default. */
START_TEST(problem_pattern_and_options_may_all_change) {
    static const problem_kind KINDS[][2] = {{PROBLEM_LCP, PROBLEM_BOX},
                                            {PROBLEM_CELLS, PROBLEM_GENERAL_CELLS},
                                            {PROBLEM_GENERAL, PROBLEM_GENERAL}};
    random_stream stream = {(uint64_t)_i};
    problem_plant(&it, KINDS[_i][0], 30, 0);
    ncp_solver *solver = problem_solver(&it, LAYOUT_CSR);
    for (uint64_t round = 0; round < 60; round++) {
        if (random_below(&stream, 3) == 0) {
            problem_plant(&it, KINDS[_i][random_below(&stream, 2)], 30, round);
            EXPECT_OK(solver, problem_describe(&it, LAYOUT_CSR + random_below(&stream, LAYOUTS - 1), solver));
        }
        if (random_below(&stream, 3) == 0)
            SET_OPTION(solver, "linear_solver", random_choice(ncp_linear_choices, &stream));
        SET_OPTION(solver, "c_function", random_choice(ncp_c_function_choices, &stream));
        SET_OPTION(solver, "method", random_below(&stream, 2) ? "auto" : "newton");
        problem_start_near(&it, 0.05, round);
        expect_planted_solution(solver);
    }
    ncp_destroy(solver);
}
END_TEST

/* Pairs become fixed, free and bounded again, while the linear solver keeps its factors. */
START_TEST(bounds_may_change) {
    for (const char *const *back_end = ncp_linear_choices; *back_end; back_end++) {
        random_stream stream = {(uint64_t)_i};
        problem_plant(&it, _i, 30, 1);
        ncp_solver *solver = problem_solver(&it, LAYOUT_CSR);
        SET_OPTION(solver, "linear_solver", *back_end);
        for (int round = 0; round < 10; round++) {
            for (ncp_int i = round % 3; i < it.pairs; i += 3) {
                const double bound = random_uniform(&stream, -1, 1);
                it.lower[i] = random_below(&stream, 2) ? bound : -INFINITY;
                it.upper[i] = random_below(&stream, 2) ? bound : INFINITY;
            }
            EXPECT_OK(solver, ncp_set_bounds(solver, it.lower, it.upper));
            EXPECT_OK(solver, ncp_solve(solver, it.x));
            ck_assert_double_le(problem_residual(&it, it.x), 1e-8);
        }
        ncp_destroy(solver);
    }
}
END_TEST

START_TEST(setters_copy_their_arrays_and_null_restores_the_bounds) {
    problem_plant(&it, PROBLEM_NCP, 4, 1);
    ncp_solver *solver = problem_solver(&it, LAYOUT_TRIPLETS);
    double bounds[4] = {1, 2, 3, 4};
    EXPECT_OK(solver, ncp_set_bounds(solver, bounds, bounds));
    memset(bounds, 0, sizeof bounds);
    EXPECT_OK(solver, ncp_solve(solver, it.x));
    ck_assert_double_le(largest_difference(it.x, (double[]){1, 2, 3, 4}, 4), 1e-15);
    EXPECT_OK(solver, ncp_set_bounds(solver, NULL, NULL));
    expect_planted_solution(solver);
    ncp_destroy(solver);
}
END_TEST

/* The callbacks' data changes while x does not, as at the start of a time step. */
START_TEST(nothing_is_remembered_of_the_last_solves_values) {
    problem_plant(&it, PROBLEM_EQUATIONS, 12, 1);
    it.curvature = 0;
    ncp_solver *solver = problem_solver(&it, LAYOUT_CSR);
    for (int round = 0; round < 4; round++) {
        it.parameter = round;
        it.part[NCP_H].matrix[round][round] *= 3;
        EXPECT_OK(solver, ncp_solve(solver, it.x));
        ck_assert_int_eq(ncp_get_stats(solver)->iterations, 1);
        ck_assert_double_le(problem_residual(&it, it.x), 1e-8);
    }
    ncp_destroy(solver);
}
END_TEST

/* Without the option, the library notices by itself that the entries are the same. */
START_TEST(a_constant_jacobian_is_factorised_once) {
    const bool declared = _i;
    problem_plant(&it, PROBLEM_LCP, 30, 1);
    ncp_solver *solver = problem_solver(&it, LAYOUT_CSR);
    SET_OPTION(solver, "constant_jacobian", declared ? "true" : "false");
    SET_OPTION(solver, "linear_solver", "dense");
    expect_planted_solution(solver);
    for (int step = 1; step <= 5; step++) {
        it.parameter = 0.01 * step;
        EXPECT_OK(solver, ncp_solve(solver, it.x));
        ck_assert_double_le(problem_residual(&it, it.x), 1e-8);
        ck_assert_int_eq(ncp_get_stats(solver)->iterations, 1);
        ck_assert_int_eq(ncp_get_stats(solver)->factorizations, 0);
    }
    ck_assert_int_eq(it.jacobian_calls[NCP_G] == 1, declared);
    ncp_destroy(solver);
}
END_TEST

static double slope;

static int line(const double *x, double *out, void *user) {
    (void)user;
    out[0] = slope * x[0] - 6;
    return 0;
}

static int line_slope(const double *x, double *out, void *user) {
    (void)x, (void)user;
    out[0] = slope;
    return 0;
}

START_TEST(setting_the_function_again_renews_a_constant_jacobian) {
    ncp_solver *solver = NULL;
    double x = 0;
    ck_assert_int_eq(ncp_create(&solver, 1, 0), NCP_OK);
    SET_OPTION(solver, "constant_jacobian", "true");
    for (int k = 1; k <= 3; k++) {
        slope = k;
        EXPECT_OK(solver, ncp_set_function(solver, NCP_H, line, line_slope, NULL));
        EXPECT_OK(solver, ncp_solve(solver, &x));
        ck_assert_double_eq_tol(x, 6.0 / k, 1e-15);
        ck_assert_int_eq(ncp_get_stats(solver)->iterations, 1);
    }
    ncp_destroy(solver);
}
END_TEST

START_TEST(removing_a_function_removes_its_pattern) {
    problem_plant(&it, PROBLEM_NCP, 10, 1);
    ncp_solver *solver = problem_solver(&it, LAYOUT_TRIPLETS);
    EXPECT_OK(solver, ncp_set_function(solver, NCP_G, NULL, NULL, NULL));
    EXPECT_OK(solver, problem_describe(&it, LAYOUT_DENSE, solver));
    expect_planted_solution(solver);
    ncp_destroy(solver);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("changes", &tests);
    tcase_add_loop_test(tests, problem_pattern_and_options_may_all_change, 0, 3);
    tcase_add_loop_test(tests, bounds_may_change, PROBLEM_LCP, PROBLEM_KINDS);
    tcase_add_test(tests, setters_copy_their_arrays_and_null_restores_the_bounds);
    tcase_add_test(tests, nothing_is_remembered_of_the_last_solves_values);
    tcase_add_loop_test(tests, a_constant_jacobian_is_factorised_once, 0, 2);
    tcase_add_test(tests, setting_the_function_again_renews_a_constant_jacobian);
    tcase_add_test(tests, removing_a_function_removes_its_pattern);
    return suite;
}
