/* Jacobians from the callbacks and from coloured differences. */
#include "api/solver.h"
#include "problem/differences.h"
#include "support/expect.h"
#include "support/units.h"

#include <math.h>
#include <stdlib.h>

static test_problem it;

/* The largest error of the library's Jacobians at the start, as a share of each row's largest derivative.
 * Unless `unit` is NULL, each column counts in the unit of its unknown. */
static double error_in_units(ncp_solver *solver, const double *unit) {
    ncp_problem *inner = &solver->problem;
    ncp_arena arena = {0};
    ncp_point point;
    ck_assert(ncp_problem_prepare(inner) == NCP_OK && ncp_point_allocate(&point, inner, &arena));
    ncp_copy(point.x, it.x, it.unknowns);
    ck_assert_int_eq(ncp_evaluate(inner, &point), NCP_OK);
    ck_assert_int_eq(ncp_evaluate_jacobians(inner, &point), NCP_OK);
    double error = 0;
    for (ncp_part part = NCP_H; part <= NCP_G; part++)
        for (ncp_index i = 0; i < it.part[part].rows; i++) {
            const ncp_matrix *matrix = ncp_part_jacobian(inner, part);
            const ncp_index row = ncp_first_row(inner, part) + i;
            double exact[MOST_UNKNOWNS] = {0};
            double found[MOST_UNKNOWNS] = {0};
            (void)it.formula(&it, part, i, it.x, exact);
            for (ncp_int j = 0; unit && j < it.unknowns; j++)
                exact[j] *= unit[j];
            const double size = largest_difference(exact, found, it.unknowns);
            for (ncp_index k = matrix->start[row]; k < matrix->start[row + 1]; k++)
                found[matrix->column[k]] = matrix->value[k] * (unit ? unit[matrix->column[k]] : 1);
            error = fmax(error, largest_difference(exact, found, it.unknowns) / size);
        }
    ncp_arena_release(&arena);
    return error;
}

static double jacobian_error(ncp_solver *solver) {
    return error_in_units(solver, NULL);
}

START_TEST(each_layout_gives_the_jacobians) {
    for (problem_kind kind = 0; kind < PROBLEM_KINDS; kind++) {
        problem_plant(&it, kind, 30, kind);
        ncp_solver *solver = problem_solver(&it, _i);
        ck_assert_double_le(jacobian_error(solver), _i == LAYOUT_DIFFERENCES ? 1e-6 : 0);
        ncp_destroy(solver);
    }
}
END_TEST

/* The bits of _i say which parts lose their Jacobian callback. A dense Jacobian takes one point a column,
 * and a few more for a column of zeros. */
START_TEST(some_parts_by_differences_and_others_not) {
    for (problem_layout layout = LAYOUT_DENSE; layout <= LAYOUT_TRIPLETS; layout++) {
        problem_plant(&it, PROBLEM_GENERAL, 30, layout);
        ncp_solver *solver = problem_solver(&it, layout);
        for (ncp_part part = NCP_H; part <= NCP_G; part++)
            if (_i >> part & 1)
                EXPECT_OK(solver, ncp_set_function(solver, part, solver->problem.function[part].value, NULL,
                                                   &it.part[part]));
        ck_assert_double_le(jacobian_error(solver), 1e-6);
        const ncp_int points = ncp_get_stats(solver)->difference_evaluations;
        ck_assert(layout == LAYOUT_DENSE ? points >= 30 && points <= (_i == 7 ? 30 : 60) : points <= 15);
        ck_assert_int_eq(it.out_of_order, 0);
        ncp_destroy(solver);
    }
}
END_TEST

static int bratu(const double *x, double *out, void *user) {
    const ncp_int side = *(const ncp_int *)user;
    for (ncp_int k = 0; k < side * side; k++)
        out[k] = 4 * x[k] + exp(x[k]) - 2 - (k % side > 0 ? x[k - 1] : 0) -
                 (k % side < side - 1 ? x[k + 1] : 0) - (k >= side ? x[k - side] : 0) -
                 (k < side * (side - 1) ? x[k + side] : 0);
    return 0;
}

/* A five-point row needs 5 colours, and greedy colouring meets at most 6 earlier columns within distance
 * 2. */
START_TEST(a_stencil_costs_a_handful_of_evaluations_at_any_size) {
    ncp_int side = (ncp_int)4 << 2 * _i;
    const ncp_int n = side * side;
    ncp_int *row = calloc(10 * (size_t)n, sizeof *row);
    double *x = calloc((size_t)n, sizeof *x);
    if (!row || !x)
        abort();
    ncp_int *column = row + 5 * n;
    ncp_int count = 0;
    for (ncp_int k = 0; k < 5 * n; k++) {
        const ncp_int i = k / 5;
        const ncp_int j = i + (ncp_int[]){-side, -1, 0, 1, side}[k % 5];
        if (j >= 0 && j < n && (j / side == i / side || j % side == i % side))
            row[count] = i, column[count++] = j;
    }
    ncp_solver *solver = NULL;
    ck_assert_int_eq(ncp_create(&solver, n, 0), NCP_OK);
    EXPECT_OK(solver, ncp_set_function(solver, NCP_H, bratu, NULL, &side));
    EXPECT_OK(solver, ncp_set_pattern_triplets(solver, NCP_H, count, row, column));
    EXPECT_OK(solver, ncp_solve(solver, x));
    const ncp_stats *stats = ncp_get_stats(solver);
    ck_assert_int_le(stats->iterations, 6);
    ck_assert_int_ge(stats->difference_evaluations, 5 * stats->jacobians);
    ck_assert_int_le(stats->difference_evaluations, 7 * stats->jacobians);
    ncp_destroy(solver);
    free(row);
    free(x);
}
END_TEST

static const double UNITS[] = {1e-12, 1, 1e9};

static double in_units(const test_problem *self, ncp_part part, ncp_int i, const double *x,
                       double *gradient) {
    (void)self, (void)part;
    gradient[i] = exp(x[i] / UNITS[i]) / UNITS[i];
    return exp(x[i] / UNITS[i]);
}

START_TEST(steps_follow_the_scales) {
    problem_define(&it, 3, 0, false, in_units);
    ncp_solver *solver = problem_solver(&it, LAYOUT_DIFFERENCES);
    EXPECT_OK(solver, ncp_set_scales(solver, UNITS, NULL, NULL, NULL));
    ck_assert_double_le(jacobian_error(solver), 1e-7);
    ncp_destroy(solver);
}
END_TEST

/* No scales are given. The start is in the unknowns' units, or exactly zero. The second Jacobian starts from
 * the sizes that the first has found. */
START_TEST(steps_suit_unknowns_from_1e_minus_14_to_1e23) {
    random_stream stream = {(uint64_t)_i};
    int inexact = 0;
    ncp_int later = 0;
    ncp_int colours = 0;
    for (int trial = 0; trial < 20 * PROBLEM_KINDS; trial++) {
        problem_plant(&it, trial % PROBLEM_KINDS, 12, stream.state);
        const problem_units *units = problem_disguise(&it, 12, -14, 23, &stream);
        if (_i % 2)
            ncp_fill(it.x, it.unknowns, 0);
        if (_i / 2)
            memset(it.part[NCP_G].pattern, true, sizeof it.part[NCP_G].pattern);
        ncp_solver *solver = problem_solver(&it, LAYOUT_DIFFERENCES);
        const ncp_stats *stats = ncp_get_stats(solver);
        const double first_error = error_in_units(solver, units->unit);
        const ncp_int first = stats->difference_evaluations;
        const double error = fmax(first_error, error_in_units(solver, units->unit));
        ck_assert_double_le(error, 0.02);
        inexact += error > 1e-3;
        later += stats->difference_evaluations - first;
        colours += solver->problem.differences->probe.colours.rows;
        ncp_destroy(solver);
    }
    ck_assert_int_le(inexact, 3);
    ck_assert_double_le((double)later, 1.1 * (double)colours);
}
END_TEST

/* The trace x0 is in a logarithm and, beside x1 = 0.1, in a balance. */
static double trace(const test_problem *self, ncp_part part, ncp_int i, const double *x, double *gradient) {
    (void)self, (void)part;
    gradient[0] = i == 0 ? 1 / x[0] : 1;
    gradient[1] = i == 0 ? 1 / x[1] : 1;
    return i == 0 ? log(x[0]) + log(x[1]) + 30 : x[0] + x[1] - 0.1;
}

START_TEST(a_trace_gets_a_short_step_in_one_row_and_a_long_one_in_the_other) {
    problem_define(&it, 2, 0, false, trace);
    it.x[0] = pow(10, -7 * _i);
    it.x[1] = 0.1;
    ncp_solver *solver = problem_solver(&it, LAYOUT_DIFFERENCES);
    ck_assert_double_le(jacobian_error(solver), 2e-4);
    ncp_destroy(solver);
}
END_TEST

/* Rows whose terms say nothing true of the size of their unknown: a constant that cancels, no terms at all, a
 * flat stretch before a kink, and a column of zeros. */
static double farthest;

static double misleading(const test_problem *self, ncp_part part, ncp_int i, const double *x,
                         double *gradient) {
    (void)self, (void)part;
    const double t = x[i];
    const double rows[][2] = {
        {exp(t) - 1, 1}, {(300 + t) - 300, 1}, {t + t * t, 1}, {fmax(t - 5, 0) + x[0] + 1, 0}, {x[0] + 1, 0}};
    gradient[0] = i >= 3;
    gradient[i] = rows[i][1];
    farthest = fmax(farthest, fabs(t));
    return rows[i][0];
}

START_TEST(searches_that_find_nothing_change_nothing_and_become_rare) {
    problem_define(&it, 5, 0, false, misleading);
    it.x[0] = 1e-22;
    it.x[1] = 1e-6;
    ncp_solver *solver = problem_solver(&it, LAYOUT_DIFFERENCES);
    if (_i)
        EXPECT_OK(solver, ncp_set_scales(solver, (double[]){1, 1, 1, 1, 1}, NULL, NULL, NULL));
    for (int k = 0; k < 64; k++)
        ck_assert_double_le(jacobian_error(solver), 1e-5);
    ck_assert_int_le(ncp_get_stats(solver)->difference_evaluations, 64 * 5 * 3 / 2);
    ck_assert(!_i || farthest <= 1);
    ncp_destroy(solver);
}
END_TEST

/* H, by differences, does not depend on x1. G has a Jacobian callback, and overflows far from zero. */
static double steep_elsewhere(const test_problem *self, ncp_part part, ncp_int i, const double *x,
                              double *gradient) {
    (void)self, (void)i;
    farthest = fmax(farthest, fabs(x[1]));
    gradient[part == NCP_G] = part == NCP_G ? exp(x[1]) : 1;
    return part == NCP_G ? exp(x[1]) - 2 : x[0] - 1;
}

START_TEST(a_jacobian_callback_limits_the_steps_of_another_part) {
    problem_define(&it, 2, 1, false, steep_elsewhere);
    ncp_solver *solver = problem_solver(&it, LAYOUT_DENSE);
    EXPECT_OK(solver,
              ncp_set_function(solver, NCP_H, solver->problem.function[NCP_H].value, NULL, &it.part[NCP_H]));
    ck_assert_double_le(jacobian_error(solver), 1e-7);
    ck_assert_double_le(farthest, 1);
    ncp_destroy(solver);
}
END_TEST

/* x0 has a kink at 1, and x1 runs wild. */
static double kink_beside(const test_problem *self, ncp_part part, ncp_int i, const double *x,
                          double *gradient) {
    (void)self, (void)part;
    farthest = fmax(farthest, fabs(x[0]));
    gradient[0] = i > 0 ? 0 : x[0] > 1 ? 2 : 1;
    gradient[1] = 1;
    return i > 0 ? x[1] : fmax(x[0], 2 * x[0] - 1) + x[1];
}

START_TEST(a_size_from_a_wild_iterate_is_given_up_at_once) {
    problem_define(&it, 2, 0, false, kink_beside);
    ncp_solver *solver = problem_solver(&it, LAYOUT_DIFFERENCES);
    it.x[1] = 1e20;
    (void)jacobian_error(solver);
    ck_assert_double_gt(farthest, 1e6);
    farthest = 0;
    it.x[1] = _i;
    ck_assert_double_le(jacobian_error(solver), 1e-7);
    ck_assert_double_le(farthest, 1e-7);
    ncp_destroy(solver);
}
END_TEST

/* Defined between 0 and 1e-12 only. */
static double narrow(const test_problem *self, ncp_part part, ncp_int i, const double *x, double *gradient) {
    (void)self, (void)part;
    gradient[i] = 1 / x[i] + 1 / (1e-12 - x[i]);
    return x[i] > 0 && x[i] < 1e-12 ? log(x[i] / (1e-12 - x[i])) : NAN;
}

START_TEST(steps_shrink_to_fit_a_narrow_domain) {
    problem_define(&it, 1, 0, false, narrow);
    it.x[0] = 3e-13;
    ncp_solver *solver = problem_solver(&it, LAYOUT_DIFFERENCES);
    ck_assert_double_le(jacobian_error(solver), 2e-4);
    ncp_destroy(solver);
}
END_TEST

START_TEST(the_time_limit_interrupts_differences) {
    problem_plant(&it, PROBLEM_NCP, 30, 1);
    ncp_solver *solver = problem_solver(&it, LAYOUT_DIFFERENCES);
    SET_OPTION(solver, "time_limit", "0");
    EXPECT(solver, ncp_solve(solver, it.x), NCP_TIME_LIMIT, "time_limit = 0 s");
    ck_assert_int_eq(ncp_get_stats(solver)->difference_evaluations, 0);
    EXPECT_OK(solver, ncp_check_jacobians(solver, it.x));
    ncp_destroy(solver);
}
END_TEST

/* Defined for x0 >= 0, x1 <= 0, x2 >= 0 and so on. */
static double one_sided(const test_problem *self, ncp_part part, ncp_int i, const double *x,
                        double *gradient) {
    (void)self, (void)part;
    gradient[i] = 2 + 2 * x[i];
    return (i % 2 ? x[i] <= 0 : x[i] >= 0) ? x[i] * (2 + x[i]) : NAN;
}

static ncp_solver *diagonal_solver(void) {
    for (int i = 0; i < it.unknowns; i++)
        for (int j = 0; j < it.unknowns; j++)
            it.part[NCP_H].pattern[i][j] = it.part[NCP_G].pattern[i][j] = i == j;
    return problem_solver(&it, LAYOUT_DIFFERENCES);
}

START_TEST(steps_find_the_side_that_is_in_the_domain) {
    problem_define(&it, 5, 0, false, one_sided);
    ncp_solver *solver = diagonal_solver();
    ck_assert_double_le(jacobian_error(solver), 1e-7);
    ncp_destroy(solver);
}
END_TEST

/* With keep_bounds, the last interval is narrower than a step. */
START_TEST(steps_stay_within_the_bounds) {
    problem_define(&it, 3, 3, false, one_sided);
    it.lower[1] = -1;
    it.upper[1] = 0;
    it.upper[2] = _i ? 1e-10 : 1;
    ncp_solver *solver = diagonal_solver();
    SET_OPTION(solver, "keep_bounds", _i ? "true" : "false");
    ck_assert_double_le(jacobian_error(solver), 1e-7);
    ck_assert_int_eq(it.outside_bounds, 0);
    ck_assert_int_eq(ncp_get_stats(solver)->difference_evaluations, 1);
    ncp_destroy(solver);
}
END_TEST

/* A fixed unknown has no difference under keep_bounds, so its column must not be kept when it is set free. */
START_TEST(a_constant_jacobian_gets_the_column_of_a_released_unknown) {
    problem_plant(&it, PROBLEM_LCP, 10, 1);
    ncp_solver *solver = problem_solver(&it, LAYOUT_DIFFERENCES);
    SET_OPTION(solver, "keep_bounds", "true");
    SET_OPTION(solver, "constant_jacobian", "true");
    ncp_fill(it.upper, 9, 0);
    EXPECT_OK(solver, ncp_set_bounds(solver, NULL, it.upper));
    it.x[9] = 5;
    EXPECT_OK(solver, ncp_solve(solver, it.x));
    EXPECT_OK(solver, ncp_set_bounds(solver, NULL, NULL));
    ck_assert_double_le(jacobian_error(solver), 1e-6);
    ncp_destroy(solver);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("differences", &tests);
    tcase_add_loop_test(tests, each_layout_gives_the_jacobians, 0, LAYOUTS);
    tcase_add_loop_test(tests, some_parts_by_differences_and_others_not, 1, 8);
    tcase_add_loop_test(tests, a_stencil_costs_a_handful_of_evaluations_at_any_size, 0, 3);
    tcase_add_test(tests, steps_follow_the_scales);
    tcase_add_loop_test(tests, steps_suit_unknowns_from_1e_minus_14_to_1e23, 0, 4);
    tcase_add_loop_test(tests, a_trace_gets_a_short_step_in_one_row_and_a_long_one_in_the_other, 1, 8);
    tcase_add_loop_test(tests, searches_that_find_nothing_change_nothing_and_become_rare, 0, 2);
    tcase_add_test(tests, a_jacobian_callback_limits_the_steps_of_another_part);
    tcase_add_loop_test(tests, a_size_from_a_wild_iterate_is_given_up_at_once, 0, 2);
    tcase_add_test(tests, steps_shrink_to_fit_a_narrow_domain);
    tcase_add_test(tests, the_time_limit_interrupts_differences);
    tcase_add_test(tests, steps_find_the_side_that_is_in_the_domain);
    tcase_add_loop_test(tests, steps_stay_within_the_bounds, 0, 2);
    tcase_add_test(tests, a_constant_jacobian_gets_the_column_of_a_released_unknown);
    return suite;
}
