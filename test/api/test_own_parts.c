/* The caller's own step limiter, C-function and linear solver. */
#include "api/cases.h"
#include "api/own_solver.h"
#include "support/expect.h"

#include <math.h>

static test_problem it;
static own_solver own;

/* Fischer and Burmeister's function as they wrote it, times the factor that `user` points to. */
static double textbook(double a, double b, double *da, double *db, void *user) {
    const double factor = *(const double *)user;
    const double r = hypot(a, b);
    *da = factor * (r > 0 ? a / r - 1 : -1);
    *db = factor * (r > 0 ? b / r - 1 : 0);
    return factor * (r - a - b);
}

static void first_step(int number, ncp_solver *solver, double *x) {
    make_case(&it, number);
    EXPECT_OK(solver, problem_describe(&it, LAYOUT_CSR, solver));
    EXPECT(solver, ncp_solve(solver, it.x), NCP_ITERATION_LIMIT, "");
    memcpy(x, it.x, sizeof it.x);
}

START_TEST(a_c_function_of_either_sign_steps_like_the_built_in_one) {
    const int number = _i / 2;
    double factor = _i % 2 ? 1 : -1;
    double built_in[MOST_UNKNOWNS];
    double minimum[MOST_UNKNOWNS];
    double x[MOST_UNKNOWNS];
    make_case(&it, number);
    ncp_solver *solver = problem_solver(&it, LAYOUT_CSR);
    SET_OPTION(solver, "method", "newton");
    SET_OPTION(solver, "max_iterations", "1");
    SET_OPTION(solver, "c_function", "fischer-burmeister");
    first_step(number, solver, built_in);
    SET_OPTION(solver, "c_function", "min");
    first_step(number, solver, minimum);
    ck_assert_double_gt(largest_difference(minimum, built_in, it.unknowns), 1e-3);

    EXPECT_OK(solver,
              ncp_set_c_function(solver, &(ncp_c_function){sizeof(ncp_c_function), textbook, &factor}));
    first_step(number, solver, x);
    ck_assert_double_lt(largest_difference(x, built_in, it.unknowns), 1e-12);
    EXPECT_OK(solver, ncp_set_c_function(solver, NULL));
    first_step(number, solver, x);
    ck_assert_double_lt(largest_difference(x, minimum, it.unknowns), 1e-12);
    ncp_destroy(solver);
}
END_TEST

/* However small a C-function is, "solved" is judged by the residual. */
START_TEST(both_parts_serve_every_method) {
    double factor = 1e-3;
    make_case(&it, _i);
    own = (own_solver){.sloppy = true};
    ncp_solver *solver = problem_solver(&it, LAYOUT_TRIPLETS);
    EXPECT_OK(solver, own_solver_install(&own, solver));
    if (_i % 2)
        EXPECT_OK(solver,
                  ncp_set_c_function(solver, &(ncp_c_function){sizeof(ncp_c_function), textbook, &factor}));
    ck_assert_int_eq(ncp_solve(solver, it.x) == NCP_OK, _i != UNSOLVABLE_CASE);
    ck_assert_int_eq(problem_residual(&it, it.x) <= 1e-8, _i != UNSOLVABLE_CASE);
    ck_assert_int_eq(own.broken_promises + own.transposed_solves, 0);
    ck_assert_int_eq(own.analyses, 1);
    ck_assert_int_eq(own.matrix.size, it.unknowns);
    ck_assert(own.loosest_tolerance > 0 && own.loosest_tolerance < 1);
    ncp_destroy(solver);
}
END_TEST

/* At a = 1 and a = -1 it passes for min, and elsewhere it is the number that `user` points to. */
static double useless(double a, double b, double *da, double *db, void *user) {
    *da = *db = *(const double *)user;
    return fabs(a) == 1 && b == 1 ? a : *da;
}

START_TEST(a_useless_c_function_cannot_fake_a_solution) {
    double value = (double[]){0, NAN, INFINITY}[_i];
    make_case(&it, PROBLEM_CELLS);
    ncp_solver *solver = problem_solver(&it, LAYOUT_CSR);
    SET_OPTION(solver, "max_iterations", "200");
    EXPECT_OK(solver, ncp_set_c_function(solver, &(ncp_c_function){sizeof(ncp_c_function), useless, &value}));
    const ncp_status status = ncp_solve(solver, it.x);
    ck_assert_int_eq(status == NCP_OK, problem_residual(&it, it.x) <= 1e-8);
    ck_assert_double_eq(ncp_get_stats(solver)->residual, problem_residual(&it, it.x));
    ncp_destroy(solver);
}
END_TEST

START_TEST(a_struct_of_a_later_release_serves_while_its_new_fields_are_zero) {
    double factor = 1;
    struct {
        ncp_c_function known;
        size_t added;
    } later = {{sizeof later, textbook, &factor}, 0};
    ncp_solver *solver = NULL;
    ck_assert_int_eq(ncp_create(&solver, 1, 1), NCP_OK);
    EXPECT_OK(solver, ncp_set_c_function(solver, &later.known));
    later.added = 1;
    EXPECT_REFUSAL(solver, ncp_set_c_function(solver, &later.known), NCP_VERSION " lacks");
    ncp_destroy(solver);
}
END_TEST

/* Near the solution the active set is the planted one, which says whether a pair has F's row or G's. */
START_TEST(the_linear_solver_gets_the_newton_matrix_in_the_callers_order) {
    make_case(&it, _i);
    problem_start_near(&it, 0.01, 1);
    double x[MOST_UNKNOWNS];
    memcpy(x, it.x, sizeof x);
    own = (own_solver){0};
    ncp_solver *solver = problem_solver(&it, LAYOUT_TRIPLETS);
    SET_OPTION(solver, "method", "newton");
    SET_OPTION(solver, "max_iterations", "1");
    EXPECT_OK(solver, own_solver_install(&own, solver));
    (void)ncp_solve(solver, it.x);
    for (ncp_int row = 0; row < it.unknowns; row++) {
        const ncp_int pair = row - (it.unknowns - it.pairs);
        const ncp_part part = pair < 0 ? NCP_H : it.side[pair] == NCP_BETWEEN ? NCP_G : NCP_F;
        double gradient[MOST_UNKNOWNS] = {0};
        if (it.part[part].rows > 0)
            (void)it.formula(&it, part, pair < 0 ? row : pair, x, gradient);
        else
            gradient[row] = 1;
        ck_assert_double_eq(largest_difference(own.matrix.entry[row], gradient, it.unknowns), 0);
    }
    ck_assert_double_eq(own.loosest_tolerance, 0);
    ck_assert_int_eq(ncp_get_stats(solver)->factorizations, own.factorizations);
    ck_assert_str_eq(ncp_get_stats(solver)->linear_solver, "own");
    ncp_destroy(solver);
}
END_TEST

START_TEST(each_pattern_is_analysed_once_and_null_restores_the_built_in_solver) {
    make_case(&it, PROBLEM_GENERAL);
    own = (own_solver){0};
    ncp_solver *solver = problem_solver(&it, LAYOUT_CSR);
    EXPECT_OK(solver, own_solver_install(&own, solver));
    for (uint64_t round = 0; round < 5; round++) {
        if (round == 2)
            EXPECT_OK(solver, problem_describe(&it, LAYOUT_TRIPLETS, solver));
        if (round == 4)
            EXPECT_OK(solver, ncp_set_linear_solver(solver, NULL));
        const long before = own.calls;
        problem_start_near(&it, 0.1, round);
        EXPECT_OK(solver, ncp_solve(solver, it.x));
        ck_assert_int_eq(own.analyses, round < 2 ? 1 : 2);
        ck_assert_int_eq(own.calls > before, round < 4);
    }
    ncp_destroy(solver);
}
END_TEST

/* A stop ends the solve at once. A failure ends plain Newton, and makes auto try another step. */
START_TEST(the_linear_solver_may_fail_or_stop_at_any_call) {
    static const struct {
        const char *method;
        int code;
        ncp_status status;
        const char *words;
    } ENDS[] = {{"auto", -1, NCP_STOPPED, "linear solver"},
                {"newton", 1, NCP_SINGULAR, "linear solver failed"},
                {"auto", 1, NCP_OK, ""}};
    for (long call = 1; call <= 5; call++) {
        make_case(&it, PROBLEM_MIXED);
        own = (own_solver){.fails_at = call, .code = ENDS[_i].code};
        ncp_solver *solver = problem_solver(&it, LAYOUT_CSR);
        SET_OPTION(solver, "method", ENDS[_i].method);
        EXPECT_OK(solver, own_solver_install(&own, solver));
        EXPECT(solver, ncp_solve(solver, it.x), ENDS[_i].status, ENDS[_i].words);
        ck_assert(ENDS[_i].status == NCP_OK ? own.calls > call : own.calls == call);
        EXPECT_OK(solver, ncp_solve(solver, it.x));
        ck_assert_double_lt(problem_error(&it), 1e-7);
        ck_assert_int_eq(own.broken_promises, 0);
        ncp_destroy(solver);
    }
}
END_TEST

/* AddressSanitizer sees a read of freed arrays. */
START_TEST(the_analysed_pattern_outlives_any_setter) {
    problem_plant(&it, PROBLEM_NCP, 12, 1);
    own = (own_solver){0};
    ncp_solver *solver = problem_solver(&it, LAYOUT_DENSE);
    EXPECT_OK(solver, own_solver_install(&own, solver));
    EXPECT_OK(solver, ncp_solve(solver, it.x));
    SET_OPTION(solver, "linear_solver", "band");
    problem_start_near(&it, 1, 2);
    EXPECT_OK(solver, ncp_solve(solver, it.x));
    ck_assert_int_eq(own.analyses, 1);
    EXPECT_OK(solver, problem_describe(&it, LAYOUT_CSR, solver));
    EXPECT_OK(solver, ncp_set_linear_solver(solver, NULL));
    problem_start_near(&it, 1, 3);
    EXPECT_OK(solver, ncp_solve(solver, it.x));
    for (ncp_int k = 0; k < it.unknowns * it.unknowns; k++)
        ck_assert(own.column[k] == k % it.unknowns && own.row_start[k / it.unknowns] == k - k % it.unknowns);
    ncp_destroy(solver);
}
END_TEST

typedef struct {
    ncp_int calls, stop_at;
} limiter_record;

/* No unknown moves by more than a quarter. */
static int short_moves(const double *x, double *next, ncp_int step, void *user) {
    limiter_record *record = user;
    ck_assert_int_eq(step, record->calls++);
    for (ncp_int j = 0; j < it.unknowns; j++)
        next[j] = fmin(fmax(next[j], x[j] - 0.25), x[j] + 0.25);
    return record->calls == record->stop_at;
}

START_TEST(a_step_limiter_replaces_the_built_in_limits_and_may_stop_the_solve) {
    problem_plant(&it, PROBLEM_MIXED, 12, 1);
    const double distance = problem_error(&it);
    limiter_record record = {.stop_at = _i ? 3 : 0};
    ncp_solver *solver = problem_solver(&it, LAYOUT_CSR);
    SET_OPTION(solver, "method", "limited-newton");
    EXPECT_OK(solver, ncp_set_step_limiter(solver, short_moves, &record));
    EXPECT(solver, ncp_solve(solver, it.x), _i ? NCP_STOPPED : NCP_OK, _i ? "step limiter" : "");
    ck_assert_double_le(distance - problem_error(&it), 0.25 * (double)record.calls);
    ck_assert_int_eq(ncp_get_stats(solver)->iterations, record.calls - _i);
    EXPECT_OK(solver, ncp_set_step_limiter(solver, NULL, NULL));
    EXPECT_OK(solver, ncp_solve(solver, it.x));
    ck_assert_double_le(problem_error(&it), 1e-7);
    ncp_destroy(solver);
}
END_TEST

static int spoil(const double *x, double *next, ncp_int step, void *calls) {
    (void)x;
    ++*(int *)calls;
    next[0] = step % 2 ? NAN : 1e3;
    return 0;
}

START_TEST(a_useless_step_limiter_leaves_the_problem_to_the_other_methods) {
    int calls = 0;
    problem_hard(&it, 1);
    ncp_solver *solver = problem_solver(&it, LAYOUT_DENSE);
    EXPECT_OK(solver, ncp_set_step_limiter(solver, spoil, &calls));
    EXPECT_OK(solver, ncp_solve(solver, it.x));
    ck_assert_int_gt(calls, 0);
    ck_assert_double_eq_tol(it.x[0], 1 + sqrt(1.01), 1e-7);
    ncp_destroy(solver);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("own parts", &tests);
    tcase_add_loop_test(tests, a_c_function_of_either_sign_steps_like_the_built_in_one, 2 * PROBLEM_NCP,
                        2 * PROBLEM_KINDS);
    tcase_add_loop_test(tests, both_parts_serve_every_method, 0, CASES);
    tcase_add_loop_test(tests, a_useless_c_function_cannot_fake_a_solution, 0, 3);
    tcase_add_test(tests, a_struct_of_a_later_release_serves_while_its_new_fields_are_zero);
    tcase_add_loop_test(tests, the_linear_solver_gets_the_newton_matrix_in_the_callers_order, 0,
                        PROBLEM_KINDS);
    tcase_add_test(tests, each_pattern_is_analysed_once_and_null_restores_the_built_in_solver);
    tcase_add_loop_test(tests, the_linear_solver_may_fail_or_stop_at_any_call, 0, 3);
    tcase_add_test(tests, the_analysed_pattern_outlives_any_setter);
    tcase_add_loop_test(tests, a_step_limiter_replaces_the_built_in_limits_and_may_stop_the_solve, 0, 2);
    tcase_add_test(tests, a_useless_step_limiter_leaves_the_problem_to_the_other_methods);
    return suite;
}
