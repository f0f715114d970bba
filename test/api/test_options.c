/* Options: their table, their parsing and their limits. */
#include "api/solver.h"
#include "api/text.h"
#include "method/names.h"
#include "support/expect.h"
#include "support/problems.h"
#include "system/c_function.h"

#include <locale.h>
#include <stdlib.h>

static test_problem it;
static ncp_solver *solver;

static void set_up(void) {
    problem_plant(&it, PROBLEM_EQUATIONS, 10, 1);
    solver = problem_solver(&it, LAYOUT_CSR);
}

static void tear_down(void) {
    ncp_destroy(solver);
}

static bool same_settings(const ncp_settings *a, const ncp_settings *b) {
    return memcmp((const char *)a, (const char *)b, sizeof *a) == 0;
}

START_TEST(each_option_is_described_and_starts_at_its_default) {
    const ncp_settings fresh = solver->context.settings;
    ck_assert_double_eq(fresh.tolerance, 1e-8);
    ck_assert_ptr_null(ncp_describe_option(-1));
    int count = 0;
    for (const ncp_option_info *info = NULL; (info = ncp_describe_option(count)); count++) {
        ck_assert(*info->values && *info->help);
        SET_OPTION(solver, info->name, info->default_value);
        ck_assert(same_settings(&fresh, &solver->context.settings));
        EXPECT_REFUSAL(solver, ncp_set_option(solver, "tolerence", "1"), info->name);
        EXPECT_REFUSAL(solver, ncp_set_option(solver, info->name, "nonsense"), info->values);
    }
    ck_assert_int_ge(count, 7);
}
END_TEST

START_TEST(a_refusal_lists_every_choice) {
    const char *const names[] = {"method", "c_function", "linear_solver"};
    const char *const *const choices[] = {ncp_method_choices, ncp_c_function_choices, ncp_linear_choices};
    for (int k = 0; k < COUNT(names); k++)
        for (const char *const *choice = choices[k]; *choice; choice++) {
            SET_OPTION(solver, names[k], *choice);
            EXPECT_REFUSAL(solver, ncp_set_option(solver, names[k], "?"), *choice);
        }
}
END_TEST

START_TEST(a_bad_value_is_refused_by_name_and_changes_nothing) {
    static const char *const BAD[][2] = {
        {"tolerance", "-1"},      {"tolerance", "nan"},        {"tolerance", "inf"},
        {"tolerance", "1e999"},   {"tolerance", ""},           {"tolerance", NULL},
        {"tolerance", "%s%n"},    {"relative_tolerance", "1"}, {"max_iterations", "1.5"},
        {"max_iterations", "-1"}, {"max_iterations", "1e19"},  {"time_limit", "-inf"},
        {"time_limit", "10 s"},   {"method", "newto"},         {"method", "newton2"},
        {"method", "1"},          {"keep_bounds", "maybe"},    {"index_base", "2"}};
    const ncp_settings before = solver->context.settings;
    for (int k = 0; k < COUNT(BAD); k++) {
        EXPECT_REFUSAL(solver, ncp_set_option(solver, BAD[k][0], BAD[k][1]), BAD[k][0]);
        ck_assert(same_settings(&before, &solver->context.settings));
    }
    char endless[2000] = {0};
    memset(endless, '1', sizeof endless - 1);
    EXPECT_REFUSAL(solver, ncp_set_option(solver, "tolerance", endless), "tolerance");
    EXPECT_REFUSAL(solver, ncp_set_option(solver, endless, "1"), "no option");
    EXPECT_REFUSAL(solver, ncp_set_option(solver, NULL, "1"), "NULL");
    EXPECT_OK(solver, ncp_solve(solver, it.x));
}
END_TEST

/* The compiler's reading of each literal is the expected value. */
START_TEST(numbers_read_alike_in_every_locale) {
    static const struct {
        const char *text;
        double value;
    } GOOD[] = {{"0", 0},
                {"0.1", 0.1},
                {".5", .5},
                {"5.", 5.},
                {"+2.5e3", 2.5e3},
                {"-1.25E-7", -1.25E-7},
                {"1.5d-10", 1.5e-10},
                {" 7 \n", 7},
                {"Inf", INFINITY},
                {"infinity", INFINITY},
                {"1.7976931348623157e308", 1.7976931348623157e308}};
    static const char *const BAD[] = {"",    ".",     "e5",  "1e",   "1e+", "0,5",
                                      "1 2", "1.2.3", "--1", "0x10", "nan", "1e99999999999999999999"};
    if (_i) {
        ck_assert_int_eq(setenv("LOCPATH", BUILD_DIR "/test/locales", 1), 0);
        ck_assert_ptr_nonnull(setlocale(LC_ALL, "comma"));
        ck_assert_str_eq(localeconv()->decimal_point, ",");
    }
    for (int k = 0; k < COUNT(GOOD); k++)
        ck_assert_msg(ncp_read_number(GOOD[k].text) == GOOD[k].value, "%s", GOOD[k].text);
    for (int k = 0; k < COUNT(BAD); k++)
        ck_assert_msg(isnan(ncp_read_number(BAD[k])), "%s", BAD[k]);
    SET_OPTION(solver, " Time_Limit ", "2.5");
    SET_OPTION(solver, "KEEP_BOUNDS", "True ");
    ck_assert_double_eq(solver->context.settings.time_limit, 2.5);
    ck_assert(solver->context.settings.keep_bounds);
    ck_assert_ptr_nonnull(setlocale(LC_ALL, "C"));
}
END_TEST

START_TEST(the_iteration_limit_is_exact) {
    const char *const limits[] = {"0", "1", "2"};
    const double before = problem_residual(&it, it.x);
    SET_OPTION(solver, "max_iterations", limits[_i]);
    EXPECT(solver, ncp_solve(solver, it.x), NCP_ITERATION_LIMIT, "max_iterations");
    ck_assert_int_eq(ncp_get_stats(solver)->iterations, _i);
    ck_assert_int_eq(problem_residual(&it, it.x) < before, _i > 0);
    memcpy(it.x, it.solution, sizeof it.x);
    EXPECT_OK(solver, ncp_solve(solver, it.x));
}
END_TEST

START_TEST(no_time_allows_no_step) {
    SET_OPTION(solver, "time_limit", "0");
    EXPECT(solver, ncp_solve(solver, it.x), NCP_TIME_LIMIT, "time_limit");
    ck_assert_int_eq(ncp_get_stats(solver)->iterations, 0);
    SET_OPTION(solver, "time_limit", "1e6");
    EXPECT_OK(solver, ncp_solve(solver, it.x));
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("options", &tests);
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, each_option_is_described_and_starts_at_its_default);
    tcase_add_test(tests, a_refusal_lists_every_choice);
    tcase_add_test(tests, a_bad_value_is_refused_by_name_and_changes_nothing);
    tcase_add_loop_test(tests, numbers_read_alike_in_every_locale, 0, 2);
    tcase_add_loop_test(tests, the_iteration_limit_is_exact, 0, 3);
    tcase_add_test(tests, no_time_allows_no_step);
    return suite;
}
