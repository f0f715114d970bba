/* Each C-function, for each kind of pair. */
#include "support/expect.h"
#include "support/random.h"
#include "system/c_function.h"

#include <float.h>
#include <math.h>

/* Lower, upper, two-sided, fixed and free. */
static const double BOUNDS[][2] = {{-1, INFINITY}, {-INFINITY, 2}, {-1, 2}, {2, 2}, {-INFINITY, INFINITY}};
/* As f and as g these reach every kink: both bounds, both zeros, and the ties of the median. */
static const double GRID[] = {-4, -3, -1, -0.5, -0.0, 0, 0.5, 1, 2, 3, 4};

static ncp_pair_equation equation(int phi, int kind, double f, double g) {
    return ncp_reformulate(&ncp_c_functions[phi], f - BOUNDS[kind][0], BOUNDS[kind][1] - f, g);
}

static ncp_pair_equation plain(int phi, double a, double b) {
    ncp_pair_equation result;
    result.value = ncp_c_functions[phi].evaluate(a, b, &result.df, &result.dg, NULL);
    return result;
}

static double median(int kind, double f, double g) {
    return fmax(f - BOUNDS[kind][1], fmin(f - BOUNDS[kind][0], g));
}

static int sign(double value) {
    return (value > 0) - (value < 0);
}

START_TEST(values_at_pythagorean_points) {
    /* a, b, and then min, Fischer-Burmeister, quadratic and penalised. */
    static const double VALUES[][6] = {{3, 4, 3, 2, 12, 4},
                                       {-3, 4, -3, -4, -21, -3.2},
                                       {4, -3, -3, -4, -21, -3.2},
                                       {-3, -4, -4, -12, -13, -9.6}};
    for (int k = 0; k < COUNT(VALUES); k++)
        ck_assert_double_eq_tol(plain(_i, VALUES[k][0], VALUES[k][1]).value, VALUES[k][2 + _i - NCP_C_MIN],
                                1e-14);
}
END_TEST

START_TEST(the_sign_is_that_of_the_median) {
    for (int kind = 0; kind < COUNT(BOUNDS); kind++)
        for (int k = 0; k < COUNT(GRID) * COUNT(GRID); k++) {
            const double f = GRID[k / COUNT(GRID)];
            const double g = GRID[k % COUNT(GRID)];
            ck_assert_int_eq(sign(equation(_i, kind, f, g).value), sign(median(kind, f, g)));
            ck_assert_double_eq(equation(NCP_C_MIN, kind, f, g).value, median(kind, f, g));
        }
}
END_TEST

START_TEST(derivatives_match_central_differences) {
    const double h = 1e-6;
    random_stream stream = {(uint64_t)_i};
    for (int trial = 0; trial < 1000; trial++) {
        const int kind = trial % COUNT(BOUNDS);
        const double f = random_uniform(&stream, -4, 4);
        const double g = random_uniform(&stream, -4, 4);
        const ncp_pair_equation at = equation(_i, kind, f, g);
        const double df = (equation(_i, kind, f + h, g).value - equation(_i, kind, f - h, g).value) / (2 * h);
        const double dg = (equation(_i, kind, f, g + h).value - equation(_i, kind, f, g - h).value) / (2 * h);
        ck_assert_msg(fabs(at.df - df) + fabs(at.dg - dg) < 1e-7 * (1 + fabs(at.value)),
                      "kind %d at (%g, %g)", kind, f, g);
    }
}
END_TEST

/* How near the derivatives come to those at points close by. Rays at multiples of 15 degrees include the axes
 * and diagonals, but the points lie just beside them, where the functions are smooth. */
static double distance_from_limits(int phi, int kind, double f, double g) {
    const ncp_pair_equation at = equation(phi, kind, f, g);
    double least = INFINITY;
    for (int ray = 0; ray < 24; ray++) {
        const double angle = ray * atan(1) / 3 + 1e-6;
        const ncp_pair_equation near = equation(phi, kind, f + 1e-8 * cos(angle), g + 1e-8 * sin(angle));
        least = fmin(least, fabs(near.df - at.df) + fabs(near.dg - at.dg));
    }
    return least;
}

/* Where F is at its lower bound and G = 0, the inner function of a two-sided pair turns the diagonal. */
static double distance_from_turned_diagonal(int phi, int kind, double f, double g) {
    const double slope = plain(phi, BOUNDS[kind][1] - f, -1e-9).dg;
    const ncp_pair_equation at = equation(phi, kind, f, g);
    const ncp_pair_equation near = equation(phi, kind, f + 1e-8, 1e-8 / slope);
    return fabs(near.df - at.df) + fabs(near.dg - at.dg);
}

START_TEST(at_a_kink_the_derivatives_are_a_limit_of_gradients) {
    for (int kind = 0; kind < COUNT(BOUNDS); kind++)
        for (int k = 0; k < COUNT(GRID) * COUNT(GRID); k++) {
            const double f = GRID[k / COUNT(GRID)];
            const double g = GRID[k % COUNT(GRID)];
            double distance = distance_from_limits(_i, kind, f, g);
            if (f == BOUNDS[kind][0] && g == 0)
                distance = fmin(distance, distance_from_turned_diagonal(_i, kind, f, g));
            ck_assert_msg(distance < 1e-5, "kind %d at (%g, %g) is off by %g", kind, f, g, distance);
        }
}
END_TEST

START_TEST(min_takes_the_f_row_on_a_tie) {
    static const double TIES[][2] = {{-1, 0}, {0, 1}, {-3, -2}, {2, 0}, {1, -1}, {4, 2}};
    for (int k = 0; k < COUNT(TIES); k++) {
        const ncp_pair_equation at = equation(NCP_C_MIN, 2, TIES[k][0], TIES[k][1]);
        ck_assert_double_eq(at.df, 1);
        ck_assert_double_eq(at.dg, 0);
    }
}
END_TEST

/* For |b| << a the value is b - b^2 / 2a, and the derivatives are b^2 / 2a^2 and 1 - b / a. */
START_TEST(fischer_burmeister_does_not_cancel) {
    static const double POINTS[][2] = {{1, 1e-20}, {1, -1e-20}, {1e30, 1}, {1e300, -1e200}, {1e-200, 1e-280}};
    for (int k = 0; k < COUNT(POINTS); k++) {
        const double a = POINTS[k][0];
        const double b = POINTS[k][1];
        const ncp_pair_equation at = plain(NCP_C_FISCHER_BURMEISTER, a, b);
        const ncp_pair_equation mirrored = plain(NCP_C_FISCHER_BURMEISTER, b, a);
        ck_assert_double_eq_tol(at.value / b, 1, 4 * DBL_EPSILON);
        ck_assert_double_eq_tol(at.df / (b / a * (b / a) / 2), 1, 4 * DBL_EPSILON);
        ck_assert_double_eq_tol(at.dg, 1, 4 * DBL_EPSILON);
        ck_assert(mirrored.value == at.value && mirrored.df == at.dg && mirrored.dg == at.df);
    }
}
END_TEST

/* It is homogeneous, also where the squares would overflow or underflow. */
START_TEST(fischer_burmeister_does_not_overflow) {
    static const double SIZES[] = {0x1p1020, 0x1p600, 0x1p-600, 0x1p-1020};
    for (int k = 0; k < 4 * COUNT(SIZES); k++) {
        const double size = SIZES[k / 4];
        const double a = k & 1 ? 3 : -3;
        const double b = k & 2 ? 4 : -4;
        const ncp_pair_equation at = plain(NCP_C_FISCHER_BURMEISTER, a * size, b * size);
        ck_assert_double_eq_tol(at.value / size, a + b - 5, 1e-14);
        ck_assert_double_eq_tol(at.df, 1 - a / 5, 1e-15);
        ck_assert_double_eq_tol(at.dg, 1 - b / 5, 1e-15);
    }
}
END_TEST

/* Modelling tools write 1e20 or DBL_MAX for "no bound". */
START_TEST(a_huge_bound_acts_like_none) {
    const double huge[] = {1e20, DBL_MAX};
    for (int k = 0; k < COUNT(huge) * COUNT(GRID); k++) {
        const double g = GRID[k / COUNT(huge)];
        const ncp_pair_equation with = ncp_reformulate(&ncp_c_functions[_i], 1.5, huge[k % COUNT(huge)], g);
        const ncp_pair_equation without = plain(_i, 1.5, g);
        ck_assert_double_eq_tol(with.value, without.value, 1e-14);
        ck_assert_double_eq_tol(with.df, without.df, 1e-14);
        ck_assert_double_eq_tol(with.dg, without.dg, 1e-14);
    }
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("C-functions", &tests);
    const int end = NCP_C_PENALIZED + 1;
    tcase_add_loop_test(tests, values_at_pythagorean_points, NCP_C_MIN, end);
    tcase_add_loop_test(tests, the_sign_is_that_of_the_median, NCP_C_MIN, end);
    tcase_add_loop_test(tests, derivatives_match_central_differences, NCP_C_MIN, end);
    tcase_add_loop_test(tests, at_a_kink_the_derivatives_are_a_limit_of_gradients, NCP_C_MIN, end);
    tcase_add_test(tests, min_takes_the_f_row_on_a_tie);
    tcase_add_test(tests, fischer_burmeister_does_not_cancel);
    tcase_add_test(tests, fischer_burmeister_does_not_overflow);
    tcase_add_loop_test(tests, a_huge_bound_acts_like_none, NCP_C_MIN, NCP_C_FISCHER_BURMEISTER + 1);
    return suite;
}
