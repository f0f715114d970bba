/* How the solver's work steers the time step. */
#include "run/stepping.h"
#include "support/suite.h"

enum { FEW_ITERATIONS = 4, MANY_ITERATIONS = 100 };

static hydrogen_case c;
static time_stepper stepper;

static void start_adaptive(void) {
    case_set_paper(&c);
    c.time.adaptive = true;
    c.time.step = 1000;
    c.output.times = (time_list){.count = 1, .time = {c.time.end}};
    stepper_start(&stepper, &c);
}

START_TEST(an_easy_step_doubles_and_a_hard_one_does_not_grow) {
    ck_assert(stepper_accept(&stepper, 0, MANY_ITERATIONS));
    ck_assert_double_eq_tol(stepper_target(&stepper), 2000, 1e-6);
    ck_assert(stepper_accept(&stepper, 0, FEW_ITERATIONS));
    ck_assert_double_eq_tol(stepper_target(&stepper), 4000, 1e-6);
}

START_TEST(a_large_change_is_done_again) {
    ck_assert(!stepper_accept(&stepper, 10 * c.time.target_change, FEW_ITERATIONS));
    ck_assert_double_eq_tol(stepper_target(&stepper), 100, 1e-6);
}

START_TEST(only_an_adaptive_step_above_the_least_can_be_cut) {
    ck_assert(stepper_can_cut(&stepper));
    c.time.min_step = c.time.step;
    ck_assert(!stepper_can_cut(&stepper));
    c.time.min_step = 1;
    c.time.adaptive = false;
    ck_assert(!stepper_can_cut(&stepper));
}

Suite *test_suite(void) {
    Suite *suite = suite_create("hydrogen stepping");
    TCase *tests = tcase_create("stepping");
    tcase_add_checked_fixture(tests, start_adaptive, NULL);
    tcase_add_test(tests, an_easy_step_doubles_and_a_hard_one_does_not_grow);
    tcase_add_test(tests, a_large_change_is_done_again);
    tcase_add_test(tests, only_an_adaptive_step_above_the_least_can_be_cut);
    suite_add_tcase(suite, tests);
    return suite;
}
