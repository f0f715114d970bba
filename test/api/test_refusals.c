/* Bad arguments. After each test the solver must take the very steps of one that never saw them. */
#include "support/allocation.h"
#include "support/expect.h"
#include "support/problems.h"

#include <math.h>

enum { UNKNOWNS = 6, EQUATIONS = 2, PAIRS = 4 };
static test_problem it;
static ncp_solver *solver;

static void set_up(void) {
    problem_plant(&it, PROBLEM_GENERAL, UNKNOWNS, 1);
    problem_start_near(&it, 0.3, 1);
    solver = problem_solver(&it, LAYOUT_TRIPLETS);
}

static void expect_nothing_changed(void) {
    double x[MOST_UNKNOWNS];
    EXPECT_OK(solver, ncp_solve(solver, it.x));
    memcpy(x, it.x, sizeof x);
    ncp_destroy(solver);
    set_up();
    EXPECT_OK(solver, ncp_solve(solver, it.x));
    ck_assert_mem_eq(x, it.x, sizeof x);
    ncp_destroy(solver);
}

static int never_called(const double *x, double *out, void *user) {
    (void)x, (void)out, (void)user;
    ck_abort_msg("a callback ran");
    return -1;
}

START_TEST(bad_sizes) {
    static const ncp_int SIZES[][2] = {{-1, 0},
                                       {3, -1},
                                       {3, 4},
                                       {INT32_MAX, 0},
                                       {INT64_MAX, 1},
                                       {INT64_MIN, INT64_MIN},
                                       {(INT64_C(1) << 32) + 3, 1}};
    for (int k = 0; k < COUNT(SIZES); k++) {
        ncp_solver *made = solver;
        EXPECT_REFUSAL(made, ncp_create(&made, SIZES[k][0], SIZES[k][1]), "0 <= pairs <= unknowns");
        ck_assert_ptr_null(made);
    }
    ck_assert_int_eq(ncp_create(NULL, 1, 1), NCP_BAD_INPUT);
}
END_TEST

START_TEST(a_dense_default_that_cannot_fit_is_refused_at_once) {
    enum { LARGE = 1 << 16 }; /* its square is 0 in 32 bits */
    static double x[LARGE];
    const ncp_part part = _i ? NCP_G : NCP_H;
    ncp_solver *large = NULL;
    ck_assert_int_eq(ncp_create(&large, LARGE, _i ? LARGE : 0), NCP_OK);
    EXPECT_OK(large, ncp_set_function(large, part, never_called, NULL, NULL));
    const long before = allocation_count_own();
    EXPECT(large, ncp_solve(large, x), NCP_NO_MEMORY, "give its pattern");
    EXPECT(large, ncp_check_jacobians(large, x), NCP_NO_MEMORY, _i ? "of G" : "of H");
    ck_assert_int_eq(allocation_count_own(), before);
    ncp_destroy(large);
}
END_TEST

START_TEST(no_solver) {
    const ncp_int indices[1] = {0};
    ncp_side side = NCP_BETWEEN;
    const ncp_status statuses[] = {ncp_set_function(NULL, NCP_H, NULL, NULL, NULL),
                                   ncp_set_pattern_csr(NULL, NCP_H, indices, indices),
                                   ncp_set_pattern_triplets(NULL, NCP_H, 1, indices, indices),
                                   ncp_set_bounds(NULL, NULL, NULL),
                                   ncp_set_scales(NULL, NULL, NULL, NULL, NULL),
                                   ncp_set_option(NULL, "tolerance", "1"),
                                   ncp_solve(NULL, it.x),
                                   ncp_get_values(NULL, NCP_H, it.x),
                                   ncp_get_active_set(NULL, &side),
                                   ncp_set_monitor(NULL, NULL, NULL),
                                   ncp_set_log(NULL, NULL, NULL),
                                   ncp_check_jacobians(NULL, it.x),
                                   ncp_sensitivity(NULL, NULL, NULL, NULL, it.x),
                                   ncp_adjoint(NULL, it.x, NULL, NULL, NULL),
                                   ncp_set_c_function(NULL, NULL),
                                   ncp_set_linear_solver(NULL, NULL),
                                   ncp_set_distribution(NULL, NULL)};
    for (int k = 0; k < COUNT(statuses); k++)
        ck_assert_int_eq(statuses[k], NCP_BAD_INPUT);
    ck_assert_ptr_null(ncp_get_stats(NULL));
    ncp_destroy(NULL);
}
END_TEST

START_TEST(bad_functions) {
    const ncp_part unknown = (ncp_part)3;
    EXPECT_REFUSAL(solver, ncp_set_function(solver, unknown, never_called, NULL, NULL), "part is 3");
    EXPECT_REFUSAL(solver, ncp_set_pattern_triplets(solver, unknown, 0, NULL, NULL), "part is 3");
    EXPECT_REFUSAL(solver, ncp_get_values(solver, unknown, it.x), "part is 3");
    EXPECT_REFUSAL(solver, ncp_set_function(solver, NCP_G, NULL, never_called, NULL), "G has a Jacobian");
}
END_TEST

START_TEST(an_incomplete_problem) {
    ncp_solver *other = NULL;
    ck_assert_int_eq(ncp_create(&other, UNKNOWNS, PAIRS), NCP_OK);
    EXPECT_REFUSAL(other, ncp_solve(other, it.x), "H has rows but no callback");
    EXPECT_OK(other, ncp_set_function(other, NCP_H, never_called, NULL, NULL));
    EXPECT_REFUSAL(other, ncp_check_jacobians(other, it.x), "G has rows but no callback");
    EXPECT_OK(other, ncp_set_pattern_triplets(other, NCP_F, 0, NULL, NULL));
    EXPECT_REFUSAL(other, ncp_solve(other, it.x), "F has a pattern but no callback");
    ncp_destroy(solver);
    solver = other;
    EXPECT_OK(solver, problem_describe(&it, LAYOUT_TRIPLETS, solver));
}
END_TEST

START_TEST(bad_compressed_rows) {
    static const struct {
        ncp_int start[EQUATIONS + 1], column[2];
        const char *words;
    } BAD[] = {{{1, 2, 3}, {0, 1}, "first row_start of 1"},
               {{0, 2, 1}, {0, 1}, "of H, row 1 ends before"},
               {{0, 1, 2}, {0, UNKNOWNS}, "Entry 1 in the pattern of H has column 6"},
               {{0, 1, 2}, {-1, 0}, "Entry 0 in the pattern of H has column -1"},
               {{0, 1, 2}, {0, INT64_C(1) << 32}, "column 4294967296"},
               {{0, 1, INT64_MAX}, {0, 1}, "9223372036854775807 entries"}};
    for (int k = 0; k < COUNT(BAD); k++)
        EXPECT_REFUSAL(solver, ncp_set_pattern_csr(solver, NCP_H, BAD[k].start, BAD[k].column), BAD[k].words);
    EXPECT_REFUSAL(solver, ncp_set_pattern_csr(solver, NCP_H, NULL, BAD[0].column), "row_start");
    EXPECT_REFUSAL(solver, ncp_set_pattern_csr(solver, NCP_H, BAD[2].start, NULL), "column array");
}
END_TEST

START_TEST(bad_triplets) {
    static const struct {
        ncp_int count, row[2], column[2];
        const char *words;
    } BAD[] = {{-1, {0, 0}, {0, 0}, "-1 entries"},
               {INT64_C(1) << 32, {0, 0}, {0, 0}, "4294967296 entries"},
               {2, {0, PAIRS}, {0, 0}, "Entry 1 in the pattern of G has row 4"},
               {2, {INT64_MIN, 0}, {0, 0}, "Entry 0 in the pattern of G has row -9"},
               {2, {0, 1}, {0, UNKNOWNS}, "column 6"}};
    for (int k = 0; k < COUNT(BAD); k++)
        EXPECT_REFUSAL(solver,
                       ncp_set_pattern_triplets(solver, NCP_G, BAD[k].count, BAD[k].row, BAD[k].column),
                       BAD[k].words);
    EXPECT_REFUSAL(solver, ncp_set_pattern_triplets(solver, NCP_G, 1, NULL, BAD[0].column), "row array");
    SET_OPTION(solver, "index_base", "1");
    EXPECT_REFUSAL(solver, ncp_set_pattern_triplets(solver, NCP_G, 1, BAD[0].row, BAD[0].column),
                   "Entry 1 in the pattern of G has row 0");
}
END_TEST

START_TEST(bad_bounds) {
    static const double BAD[][2] = {{1, 0}, {NAN, 1}, {0, NAN}, {INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    for (int k = 0; k < COUNT(BAD); k++)
        EXPECT_REFUSAL(solver,
                       ncp_set_bounds(solver, (double[]){7, 7, BAD[k][0], 7}, (double[]){8, 8, BAD[k][1], 8}),
                       "pair 2");
    EXPECT_REFUSAL(solver, ncp_set_bounds(solver, NULL, (double[]){1, -1, 1, 1}), "[0, -1] of pair 1");
}
END_TEST

START_TEST(bad_scales) {
    static const double BAD[] = {0, -1, NAN, INFINITY, 1e-320};
    const double good[UNKNOWNS] = {1e9, 1e9, 1e9, 1e9, 1e9, 1e9};
    for (int k = 0; k < COUNT(BAD); k++) {
        const double bad[UNKNOWNS] = {1e9, BAD[k], 1, 1, 1, 1};
        EXPECT_REFUSAL(solver, ncp_set_scales(solver, bad, good, good, good), "Scale 1 of the unknowns");
        EXPECT_REFUSAL(solver, ncp_set_scales(solver, good, bad, good, good), "Scale 1 of H");
        EXPECT_REFUSAL(solver, ncp_set_scales(solver, good, good, bad, good), "Scale 1 of F");
        EXPECT_REFUSAL(solver, ncp_set_scales(solver, good, good, good, bad), "Scale 1 of G");
    }
}
END_TEST

START_TEST(bad_starts) {
    double x[UNKNOWNS] = {0, 0, 0, _i ? NAN : -INFINITY, 0, 0};
    double given[UNKNOWNS];
    memcpy(given, x, sizeof x);
    EXPECT_REFUSAL(solver, ncp_solve(solver, x), "Entry 3 of the start");
    EXPECT_REFUSAL(solver, ncp_check_jacobians(solver, x), "Entry 3 of x");
    EXPECT_REFUSAL(solver, ncp_solve(solver, NULL), "NULL");
    ck_assert_mem_eq(x, given, sizeof x);
    ck_assert_int_eq(it.calls, 0);
    ck_assert_double_eq(ncp_get_stats(solver)->residual, INFINITY);
    ck_assert_int_eq(ncp_get_stats(solver)->worst_row, -1);
}
END_TEST

START_TEST(answers_before_a_solve) {
    double out[UNKNOWNS];
    ncp_side sides[PAIRS];
    EXPECT_REFUSAL(solver, ncp_get_values(solver, NCP_G, out), "ncp_solve()");
    EXPECT_REFUSAL(solver, ncp_get_active_set(solver, sides), "ncp_solve()");
    EXPECT_REFUSAL(solver, ncp_get_values(solver, NCP_G, NULL), "NULL");
    EXPECT_REFUSAL(solver, ncp_sensitivity(solver, NULL, NULL, NULL, out), "successful ncp_solve()");
    EXPECT_REFUSAL(solver, ncp_adjoint(solver, it.x, NULL, NULL, NULL), "successful ncp_solve()");
}
END_TEST

static int meddle(const ncp_progress *progress, void *user) {
    (void)progress;
    ++*(int *)user;
    EXPECT_REFUSAL(solver, ncp_solve(solver, it.x), "its own callback");
    EXPECT_REFUSAL(solver, ncp_set_bounds(solver, NULL, NULL), "its own callback");
    EXPECT_REFUSAL(solver, ncp_set_pattern_triplets(solver, NCP_G, 0, NULL, NULL), "its own callback");
    EXPECT_REFUSAL(solver, ncp_set_option(solver, "tolerance", "1"), "its own callback");
    return 0;
}

START_TEST(changes_from_the_solvers_own_callback) {
    int calls = 0;
    EXPECT_OK(solver, ncp_set_monitor(solver, meddle, &calls));
    EXPECT_OK(solver, ncp_solve(solver, it.x));
    ck_assert_int_gt(calls, 1);
    EXPECT_OK(solver, ncp_set_monitor(solver, NULL, NULL));
}
END_TEST

static double product(double a, double b, double *da, double *db, void *user) {
    (void)user;
    *da = 2 * a * b;
    *db = a * a;
    return a * a * b;
}

static int no_factor(const double *values, void *user) {
    (void)values, (void)user;
    return -1;
}

START_TEST(bad_parts_of_the_callers) {
    ncp_c_function phi = {.evaluate = product};
    EXPECT_REFUSAL(solver, ncp_set_c_function(solver, &phi), "sizeof(ncp_c_function)");
    phi.size = SIZE_MAX;
    EXPECT_REFUSAL(solver, ncp_set_c_function(solver, &phi), "sizeof(ncp_c_function)");
    phi.size = sizeof phi;
    EXPECT_REFUSAL(solver, ncp_set_c_function(solver, &phi), "opposite signs");
    phi.evaluate = NULL;
    EXPECT_REFUSAL(solver, ncp_set_c_function(solver, &phi), "`evaluate`");
    ncp_linear_solver linear = {.size = sizeof linear};
    EXPECT_REFUSAL(solver, ncp_set_linear_solver(solver, &linear), "`factor`");
    linear.factor = no_factor;
    EXPECT_REFUSAL(solver, ncp_set_linear_solver(solver, &linear), "`solve`");
    EXPECT_REFUSAL(solver,
                   ncp_set_distribution(solver, &(ncp_distribution){.size = sizeof(ncp_distribution)}),
                   "`reduce`");
}
END_TEST

START_TEST(statuses_have_distinct_names) {
    for (ncp_status a = NCP_OK; a <= NCP_DEGENERATE + 1; a++)
        for (ncp_status b = NCP_OK; b < a; b++)
            ck_assert_str_ne(ncp_status_name(a), ncp_status_name(b));
    ck_assert_str_eq(ncp_status_name(NCP_ITERATION_LIMIT), "iteration limit");
    ck_assert_str_eq(ncp_status_name((ncp_status)-1), "unknown status");
    ck_assert_str_eq(ncp_version(), NCP_VERSION);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("refusals", &tests);
    tcase_add_checked_fixture(tests, set_up, expect_nothing_changed);
    tcase_add_test(tests, bad_sizes);
    tcase_add_loop_test(tests, a_dense_default_that_cannot_fit_is_refused_at_once, 0, 2);
    tcase_add_test(tests, no_solver);
    tcase_add_test(tests, bad_functions);
    tcase_add_test(tests, an_incomplete_problem);
    tcase_add_test(tests, bad_compressed_rows);
    tcase_add_test(tests, bad_triplets);
    tcase_add_test(tests, bad_bounds);
    tcase_add_test(tests, bad_scales);
    tcase_add_loop_test(tests, bad_starts, 0, 2);
    tcase_add_test(tests, answers_before_a_solve);
    tcase_add_test(tests, changes_from_the_solvers_own_callback);
    tcase_add_test(tests, bad_parts_of_the_callers);
    tcase_add_test(tests, statuses_have_distinct_names);
    return suite;
}
