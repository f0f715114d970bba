/* Derivatives of the solution, against differences of whole solves. */
#include "api/cases.h"
#include "api/own_solver.h"
#include "linear/linear.h"
#include "membrane.h"
#include "support/expect.h"
#include "support/units.h"

#include <math.h>

static test_problem it;
static own_solver own;

static double dot(const double *a, const double *b, ncp_int count) {
    double sum = 0;
    for (ncp_int i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

/* The parameter moves every row, and both bounds of pair i at the rate cos i. */
static void solve_at(ncp_solver *solver, double parameter) {
    double lower[MOST_UNKNOWNS];
    double upper[MOST_UNKNOWNS];
    for (int i = 0; i < it.pairs; i++) {
        lower[i] = it.lower[i] + parameter * cos(i);
        upper[i] = it.upper[i] + parameter * cos(i);
    }
    it.parameter = parameter;
    EXPECT_OK(solver, ncp_set_bounds(solver, lower, upper));
    EXPECT_OK(solver, ncp_solve(solver, it.x));
}

static void expect_derivatives(ncp_solver *solver) {
    const double h = 1e-4;
    const double *dh = it.part[NCP_H].drift;
    const double *dg = it.part[NCP_G].drift;
    double df[MOST_UNKNOWNS];
    double expected[MOST_UNKNOWNS];
    double gradient[MOST_UNKNOWNS];
    SET_OPTION(solver, "tolerance", "1e-13");
    solve_at(solver, h);
    memcpy(expected, it.x, sizeof expected);
    solve_at(solver, -h);
    for (int j = 0; j < MOST_UNKNOWNS; j++) {
        expected[j] = (expected[j] - it.x[j]) / (2 * h);
        df[j] = it.part[NCP_F].drift[j] - cos(j);
        gradient[j] = sin(j + 1) / 10;
    }
    /* From afar, so that the factors at hand are not those at the solution. */
    SET_OPTION(solver, "tolerance", "1e-8");
    problem_start_near(&it, 0.3, 1);
    solve_at(solver, 0);

    double dx[MOST_UNKNOWNS];
    double w[3][MOST_UNKNOWNS];
    for (int repeat = 0; repeat < 2; repeat++) {
        EXPECT_OK(solver, ncp_adjoint(solver, gradient, w[NCP_H], w[NCP_F], w[NCP_G]));
        ck_assert_double_eq_tol(dot(w[NCP_H], dh, it.unknowns - it.pairs) + dot(w[NCP_F], df, it.pairs) +
                                    dot(w[NCP_G], dg, it.pairs),
                                dot(gradient, expected, it.unknowns), 1e-6);
        EXPECT_OK(solver, ncp_sensitivity(solver, dh, df, dg, dx));
        ck_assert_double_lt(largest_difference(dx, expected, it.unknowns), 1e-6);
        EXPECT_OK(solver, ncp_check_jacobians(solver, gradient));
    }
    ck_assert_int_eq(it.out_of_order, 0);
    ncp_destroy(solver);
}

START_TEST(through_each_back_end) {
    for (const char *const *back_end = ncp_linear_choices; *back_end; back_end++) {
        problem_plant(&it, _i / 2, 30, (uint64_t)_i);
        problem_start_near(&it, 0.1, 1);
        ncp_solver *solver = problem_solver(&it, _i % 2 ? LAYOUT_DIFFERENCES : LAYOUT_TRIPLETS);
        SET_OPTION(solver, "linear_solver", *back_end);
        expect_derivatives(solver);
    }
}
END_TEST

START_TEST(through_the_callers_solver_and_after_a_smooth_c_function) {
    make_case(&it, _i);
    own = (own_solver){.sloppy = true};
    ncp_solver *solver = problem_solver(&it, LAYOUT_CSR);
    SET_OPTION(solver, "c_function", "fischer-burmeister");
    EXPECT_OK(solver, own_solver_install(&own, solver));
    expect_derivatives(solver);
    ck_assert_int_eq(own.transposed_solves, 2);
    ck_assert_int_eq(own.broken_promises, 0);
}
END_TEST

START_TEST(on_a_grid_where_linear_solves_are_inexact) {
    static membrane grid;
    static double rate[MEMBRANE_NODES];
    static double dx[MEMBRANE_NODES];
    static double weights[MEMBRANE_NODES];
    static double expected[MEMBRANE_NODES];
    const double h = 1e-5;
    ncp_solver *solver = membrane_solver(&grid, _i % 2, SPARSE_BACK_ENDS[_i / 2]);
    for (int j = 0; j < MEMBRANE_NODES; j++)
        rate[j] = 0.01;
    SET_OPTION(solver, "tolerance", "1e-13");
    EXPECT_OK(solver, ncp_solve(solver, grid.x));
    EXPECT_OK(solver, ncp_sensitivity(solver, NULL, NULL, rate, dx));
    EXPECT_OK(solver, ncp_adjoint(solver, rate, NULL, NULL, weights));
    for (int sign = -1; sign <= 1; sign += 2) {
        grid.parameter = sign * h * rate[0];
        EXPECT_OK(solver, ncp_solve(solver, grid.x));
        for (int j = 0; j < MEMBRANE_NODES; j++)
            expected[j] = (sign > 0 ? expected[j] : 0) + sign * grid.x[j] / (2 * h);
    }
    ck_assert_double_lt(largest_difference(dx, expected, MEMBRANE_NODES), 1e-6);
    ck_assert_double_eq_tol(dot(weights, rate, MEMBRANE_NODES), dot(rate, expected, MEMBRANE_NODES), 1e-6);
    ncp_destroy(solver);
}
END_TEST

/* Unknowns and rows from 1e-12 to 1e12 without scales, where many solves end in round-off. The derivatives
 * must be those of the same problem in plain units. */
START_TEST(sides_and_derivatives_do_not_depend_on_the_units) {
    random_stream stream = {(uint64_t)_i};
    int solved = 0;
    for (int trial = 0; trial < 20; trial++) {
        double partial[3][MOST_UNKNOWNS] = {{0}};
        double weight[3][MOST_UNKNOWNS] = {{0}};
        double expected[MOST_UNKNOWNS];
        double dx[MOST_UNKNOWNS];
        double gradient[MOST_UNKNOWNS];
        ncp_side sides[MOST_UNKNOWNS];
        problem_plant(&it, _i, 12, stream.state);
        problem_start_near(&it, 0, 0);
        ncp_solver *solver = problem_solver(&it, LAYOUT_CSR);
        EXPECT_OK(solver, ncp_solve(solver, it.x));
        EXPECT_OK(solver,
                  ncp_sensitivity(solver, it.part[NCP_H].drift, NULL, it.part[NCP_G].drift, expected));
        ncp_destroy(solver);

        problem_start_near(&it, 0.01, 0);
        const problem_units *units = problem_disguise(&it, 12, -12, 12, &stream);
        solver = problem_solver(&it, LAYOUT_CSR);
        const ncp_status status = ncp_solve(solver, it.x);
        if ((status == NCP_OK || status == NCP_ROUNDOFF) && ncp_get_stats(solver)->error_estimate < 1e-4) {
            double sum = 0;
            solved++;
            ck_assert_int_eq(ncp_get_active_set(solver, sides), NCP_OK);
            for (ncp_int j = 0; j < it.unknowns; j++) {
                ck_assert(j >= it.pairs || it.lower[j] == it.upper[j] || sides[j] == it.side[j]);
                gradient[j] = 1 / units->unit[j];
                for (ncp_part part = NCP_H; part <= NCP_G; part++)
                    partial[part][j] = it.part[part].drift[j] * units->row_scale[part][j];
            }
            EXPECT_OK(solver, ncp_sensitivity(solver, partial[NCP_H], NULL, partial[NCP_G], dx));
            EXPECT_OK(solver, ncp_adjoint(solver, gradient, weight[NCP_H], NULL, weight[NCP_G]));
            for (ncp_int j = 0; j < it.unknowns; j++) {
                ck_assert_double_eq_tol(dx[j] / units->unit[j], expected[j], 1e-4);
                sum += expected[j];
            }
            ck_assert_double_eq_tol(dot(weight[NCP_H], partial[NCP_H], it.unknowns - it.pairs) +
                                        dot(weight[NCP_G], partial[NCP_G], it.pairs),
                                    sum, 1e-4);
        }
        ncp_destroy(solver);
    }
    ck_assert_int_ge(solved, 15);
}
END_TEST

/* 0 <= x1 complementary to x1^2 + x1 + x0 - 1 - p, where x0 = 1. From p = 0 on, x1 = (sqrt(1 + 4 p) - 1) / 2,
 * and before that x1 = 0. */
static double threshold(const test_problem *self, ncp_part part, ncp_int i, const double *x,
                        double *gradient) {
    (void)part;
    gradient[0] = 1;
    gradient[i] = 2 * x[i] + 1;
    return x[i] * x[i] + x[i] + (i == 1 ? x[0] - 1 - self->parameter : -2);
}

START_TEST(a_degenerate_pair_is_named_and_gets_the_derivative_of_its_side) {
    problem_define(&it, 2, 2, false, threshold);
    it.parameter = (double[]){0, 1e-10, -1e-10}[_i];
    it.x[0] = 1;
    it.x[1] = it.parameter;
    ncp_solver *solver = problem_solver(&it, LAYOUT_DENSE);
    double dx[2];
    double wg[2];
    ncp_side sides[2];
    EXPECT_OK(solver, ncp_solve(solver, it.x));
    EXPECT_OK(solver, ncp_get_active_set(solver, sides));
    ck_assert_int_eq(sides[1], it.parameter > 0 ? NCP_BETWEEN : NCP_AT_LOWER);
    EXPECT(solver, ncp_sensitivity(solver, NULL, NULL, (double[]){-1, -1}, dx), NCP_DEGENERATE, "Pair 1");
    ck_assert_double_lt(largest_difference(dx, (double[]){1.0 / 3, (it.parameter > 0) * 2.0 / 3}, 2), 1e-9);
    EXPECT(solver, ncp_adjoint(solver, (double[]){0, 1}, NULL, NULL, wg), NCP_DEGENERATE, "Pair 1");
    ck_assert_double_eq_tol(-wg[1], it.parameter > 0, 1e-9);

    /* A fixed pair has one side only, whatever G is. */
    EXPECT_OK(solver, ncp_set_bounds(solver, NULL, (double[]){INFINITY, 0}));
    EXPECT_OK(solver, ncp_solve(solver, it.x));
    EXPECT_OK(solver, ncp_sensitivity(solver, NULL, NULL, (double[]){-1, -1}, dx));
    ck_assert_double_eq(dx[1], 0);
    ncp_destroy(solver);
}
END_TEST

START_TEST(a_singular_matrix_at_the_solution_is_reported) {
    double dx[2] = {7, 7};
    problem_define(&it, 2, 0, false, threshold);
    it.parameter = -0.25;
    it.x[0] = 1;
    it.x[1] = -0.5;
    ncp_solver *solver = problem_solver(&it, LAYOUT_DENSE);
    EXPECT_OK(solver, ncp_solve(solver, it.x));
    EXPECT(solver, ncp_sensitivity(solver, it.x, NULL, NULL, dx), NCP_SINGULAR, "singular");
    EXPECT(solver, ncp_adjoint(solver, it.x, dx, NULL, NULL), NCP_SINGULAR, "singular");
    ck_assert(dx[0] == 7 && dx[1] == 7);
    ncp_destroy(solver);
}
END_TEST

START_TEST(derivatives_need_a_solution_and_finite_input) {
    double dx[MOST_UNKNOWNS];
    const double bad[MOST_UNKNOWNS] = {0, NAN};
    make_case(&it, PROBLEM_GENERAL);
    ncp_solver *solver = problem_solver(&it, LAYOUT_CSR);
    SET_OPTION(solver, "max_iterations", "0");
    EXPECT(solver, ncp_solve(solver, it.x), NCP_ITERATION_LIMIT, "");
    EXPECT_REFUSAL(solver, ncp_sensitivity(solver, NULL, NULL, NULL, dx), "successful");
    SET_OPTION(solver, "max_iterations", "50");
    EXPECT_OK(solver, ncp_solve(solver, it.x));
    EXPECT_REFUSAL(solver, ncp_sensitivity(solver, NULL, bad, NULL, dx), "Entry 1 of df");
    EXPECT_REFUSAL(solver, ncp_sensitivity(solver, NULL, NULL, NULL, NULL), "NULL");
    EXPECT_REFUSAL(solver, ncp_adjoint(solver, bad, dx, NULL, NULL), "Entry 1 of the gradient");
    EXPECT_REFUSAL(solver, ncp_adjoint(solver, NULL, dx, NULL, NULL), "NULL");
    it.refusal.first = it.refusal.last = it.calls + 1;
    it.refusal.code = -1;
    EXPECT(solver, ncp_sensitivity(solver, NULL, NULL, NULL, dx), NCP_STOPPED, "asked to stop");
    EXPECT_OK(solver, ncp_sensitivity(solver, NULL, NULL, NULL, dx));
    ck_assert_double_eq(largest_difference(dx, (double[MOST_UNKNOWNS]){0}, it.unknowns), 0);
    EXPECT_OK(solver, ncp_set_bounds(solver, NULL, NULL));
    EXPECT_REFUSAL(solver, ncp_sensitivity(solver, NULL, NULL, NULL, dx), "no change");
    ncp_destroy(solver);
}
END_TEST

/* Under keep_bounds no difference can tell what moving a fixed unknown does. */
START_TEST(a_derivative_that_differences_cannot_give_is_refused) {
    double out[MOST_UNKNOWNS];
    const double moves_fixed_pair[MOST_UNKNOWNS] = {[3] = 1};
    make_case(&it, PROBLEM_BOX);
    ncp_solver *solver = problem_solver(&it, LAYOUT_DIFFERENCES);
    SET_OPTION(solver, "keep_bounds", "true");
    EXPECT_OK(solver, ncp_solve(solver, it.x));
    EXPECT_REFUSAL(solver, ncp_sensitivity(solver, NULL, moves_fixed_pair, NULL, out), "Pair 3 is fixed");
    EXPECT_REFUSAL(solver, ncp_adjoint(solver, it.x, NULL, out, NULL), "Pair 3 is fixed");
    EXPECT_OK(solver, ncp_sensitivity(solver, NULL, (double[MOST_UNKNOWNS]){1}, moves_fixed_pair, out));
    EXPECT_OK(solver, ncp_adjoint(solver, it.x, NULL, NULL, out));
    ck_assert_int_eq(it.outside_bounds, 0);
    ncp_destroy(solver);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("sensitivities", &tests);
    tcase_add_loop_test(tests, through_each_back_end, 0, 2 * PROBLEM_KINDS);
    tcase_add_loop_test(tests, through_the_callers_solver_and_after_a_smooth_c_function, 0, PROBLEM_KINDS);
    tcase_add_loop_test(tests, on_a_grid_where_linear_solves_are_inexact, 0, 2 * COUNT(SPARSE_BACK_ENDS));
    tcase_add_loop_test(tests, sides_and_derivatives_do_not_depend_on_the_units, 0, PROBLEM_KINDS);
    tcase_add_loop_test(tests, a_degenerate_pair_is_named_and_gets_the_derivative_of_its_side, 0, 3);
    tcase_add_test(tests, a_singular_matrix_at_the_solution_is_reported);
    tcase_add_test(tests, derivatives_need_a_solution_and_finite_input);
    tcase_add_test(tests, a_derivative_that_differences_cannot_give_is_refused);
    return suite;
}
