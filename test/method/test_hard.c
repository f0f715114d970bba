/* Problems that defeat full Newton steps, each in its own way, and the verdicts on those with no answer. */
#include "lcp.h"
#include "support/expect.h"

#include <math.h>

static test_problem it;
static double (*function)(double x, double *slope);

static double scalar_row(const test_problem *p, ncp_part part, ncp_int i, const double *x, double *gradient) {
    (void)p;
    gradient[i] = 1;
    return part == NCP_F ? x[i] : function(x[i], &gradient[i]);
}

/* Full steps diverge from beyond 1.4. */
static double arctangent(double x, double *slope) {
    *slope = 1 / (1 + x * x);
    return atan(x);
}

/* Billups's example: every merit function has a local minimum at 0. */
static double billups(double x, double *slope) {
    *slope = 2 * (x - 1);
    return (x - 1) * (x - 1) - 1.01;
}

/* Newton's method goes round 0, 1, 0, and the merit has a local minimum between them. */
static double cubic(double x, double *slope) {
    *slope = 3 * x * x - 2;
    return x * x * x - 2 * x + 2;
}

/* Flat, and no bound, all around the start. */
static double plateau(double x, double *slope) {
    *slope = x > 3 ? -1 : 0;
    return x > 3 ? 4 - x : 1;
}

/* The first residual is 1e108. Beside it a residual of 1 is less than round-off, yet no solution. */
static double exponential(double x, double *slope) {
    *slope = exp(x);
    return exp(x) - 2;
}

static void define_scalar(double (*of)(double, double *), double lower, double start, bool has_f) {
    function = of;
    problem_define(&it, 1, 1, has_f, scalar_row);
    it.lower[0] = lower;
    it.x[0] = start;
}

START_TEST(each_difficulty_is_overcome_in_both_forms) {
    const struct {
        double (*function)(double, double *);
        double lower, start, solution;
    } cases[] = {{arctangent, -INFINITY, 100, 0},
                 {billups, 0, 0, 1 + sqrt(1.01)},
                 {cubic, -INFINITY, 0, cbrt(-1 + sqrt(19.0 / 27)) + cbrt(-1 - sqrt(19.0 / 27))},
                 {plateau, -INFINITY, 0, 4},
                 {exponential, -INFINITY, 250, log(2)}};
    const int which = _i / 2;
    define_scalar(cases[which].function, cases[which].lower, cases[which].start, _i % 2);
    expect_solved(&it, LAYOUT_DENSE);
    ck_assert_double_eq_tol(it.x[0], cases[which].solution, 1e-7);
}
END_TEST

/* The first step ends at 400, from where Newton's method would come back one unit at a time. */
START_TEST(an_overshoot_on_an_exponential_is_not_crept_back_from) {
    define_scalar(exponential, -INFINITY, log(2.0 / 406), true);
    ncp_solver *solver = problem_solver(&it, LAYOUT_DENSE);
    EXPECT_OK(solver, ncp_solve(solver, it.x));
    ck_assert_double_eq_tol(it.x[0], log(2), 1e-7);
    ck_assert_int_le(ncp_get_stats(solver)->iterations, 100);
    ncp_destroy(solver);
}
END_TEST

START_TEST(a_solver_repeats_itself) {
    double first[MOST_UNKNOWNS];
    ncp_int iterations = 0;
    for (int turn = 0; turn < 2; turn++) {
        problem_hard(&it, _i);
        ncp_solver *solver = problem_solver(&it, LAYOUT_CSR);
        ck_assert_int_eq(ncp_solve(solver, it.x) == NCP_OK, _i < HARD_PROBLEMS - 1);
        if (turn == 0) {
            memcpy(first, it.x, sizeof first);
            iterations = ncp_get_stats(solver)->iterations;
        }
        ck_assert_mem_eq(it.x, first, sizeof first);
        ck_assert_int_eq(ncp_get_stats(solver)->iterations, iterations);
        ncp_destroy(solver);
    }
}
END_TEST

START_TEST(what_newton_solves_costs_no_more) {
    ncp_int iterations[2] = {0};
    for (uint64_t seed = 1; seed <= 10; seed++)
        for (int is_auto = 0; is_auto < 2; is_auto++) {
            problem_plant(&it, (problem_kind)_i, 30, seed);
            problem_start_near(&it, 0.1, seed);
            ncp_solver *solver = problem_solver(&it, LAYOUT_CSR);
            SET_OPTION(solver, "method", is_auto ? "auto" : "newton");
            EXPECT_OK(solver, ncp_solve(solver, it.x));
            ck_assert_int_eq(ncp_get_stats(solver)->evaluations, ncp_get_stats(solver)->iterations + 1);
            iterations[is_auto] += ncp_get_stats(solver)->iterations;
            ncp_destroy(solver);
        }
    ck_assert_int_le(iterations[1], iterations[0]);
}
END_TEST

static double above_zero(double x, double *slope) {
    *slope = 2 * x;
    return x * x + 1;
}

/* Its only zero, at -1, is outside its domain. */
static double root_plus_one(double x, double *slope) {
    *slope = 1;
    return x < 0 ? NAN : x + 1;
}

/* Far out it is as small as one likes beside x, but never near the tolerance. */
static double wave(double x, double *slope) {
    *slope = cos(x);
    return sin(x) + 1.5;
}

START_TEST(without_a_solution_it_ends_at_the_least_residual) {
    const struct {
        double (*function)(double, double *);
        double least;
    } cases[] = {{above_zero, 1}, {root_plus_one, 1}, {wave, 0.5}};
    define_scalar(cases[_i].function, -INFINITY, 3, false);
    ncp_solver *solver = problem_solver(&it, LAYOUT_DENSE);
    const ncp_status status = ncp_solve(solver, it.x);
    if (cases[_i].function == root_plus_one)
        ck_assert_int_eq(status, NCP_DOMAIN);
    else
        ck_assert_msg(status == NCP_STALLED || status == NCP_SINGULAR, "%s", ncp_message(solver));
    ck_assert_ptr_nonnull(strstr(ncp_message(solver), "pair 0"));
    ck_assert_double_eq_tol(problem_residual(&it, it.x), cases[_i].least, 1e-4);
    ncp_destroy(solver);
}
END_TEST

/* No double squares to exactly 2e30, and neighbours differ by 7e14 in the square. */
static double large_square(double x, double *slope) {
    *slope = 2 * x;
    return fma(x, x, -2e30);
}

START_TEST(a_distant_floor_is_round_off_and_the_callbacks_end_there) {
    define_scalar(large_square, 0, 1, false);
    ncp_solver *solver = problem_solver(&it, LAYOUT_DENSE);
    EXPECT(solver, ncp_solve(solver, it.x), NCP_ROUNDOFF, "Round-off");
    ck_assert_double_eq_tol(it.x[0], sqrt(2e30), 1);
    ck_assert_double_eq(it.latest[0], it.x[0]);
    double dx = 0;
    EXPECT_OK(solver, ncp_sensitivity(solver, NULL, NULL, (const double[]){-1}, &dx));
    ck_assert_double_eq_tol(dx * 2 * sqrt(2e30), 1, 1e-12);
    ncp_destroy(solver);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("hard problems", &tests);
    tcase_add_loop_test(tests, each_difficulty_is_overcome_in_both_forms, 0, 10);
    tcase_add_loop_test(tests, a_solver_repeats_itself, 0, HARD_PROBLEMS);
    tcase_add_loop_test(tests, what_newton_solves_costs_no_more, 0, PROBLEM_KINDS);
    tcase_add_loop_test(tests, without_a_solution_it_ends_at_the_least_residual, 0, 3);
    tcase_add_test(tests, a_distant_floor_is_round_off_and_the_callbacks_end_there);
    tcase_add_test(tests, an_overshoot_on_an_exponential_is_not_crept_back_from);
    return suite;
}
