/* A host that traps floating-point exceptions, or reads their flags. */
#define _GNU_SOURCE /* NOLINT: for feenableexcept() */
#include "api/cases.h"
#include "linear/linear.h"
#include "method/names.h"
#include "support/expect.h"

#include <fenv.h>
#include <float.h>
#include <math.h>

enum { FLAGS = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW };
static test_problem it;
static problem_formula *formula;
static int traps;

/* Some processors have no traps. */
static void set_traps(bool on) {
    ck_assert_int_eq(feclearexcept(FLAGS), 0);
    traps = on && feenableexcept(FLAGS) != -1 ? FLAGS : 0;
}

static void expect_clean_environment(void) {
    ck_assert_int_eq(fetestexcept(FLAGS), 0);
    ck_assert_int_eq(fegetexcept(), traps);
}

/* It refuses points at which its own terms could overflow. */
static double careful(const test_problem *self, ncp_part part, ncp_int i, const double *x, double *gradient) {
    if (fetestexcept(FLAGS) != 0 || fegetexcept() != traps)
        expect_clean_environment();
    for (ncp_int j = 0; j < self->unknowns; j++)
        if (fabs(x[j]) > 1e50)
            return INFINITY;
    return formula(self, part, i, x, gradient);
}

static void make_every_call(int number, problem_layout layout, const char *option, const char *value) {
    double out[MOST_UNKNOWNS];
    ncp_side sides[MOST_UNKNOWNS];
    make_case(&it, number);
    formula = it.formula;
    it.formula = careful;
    for (ncp_int i = 1; i < it.pairs; i += 2)
        it.upper[i] = fmin(it.upper[i], DBL_MAX);
    ncp_solver *solver = problem_solver(&it, layout);
    SET_OPTION(solver, option, value);
    SET_OPTION(solver, "max_iterations", "300");
    EXPECT_OK(solver, ncp_check_jacobians(solver, it.x));
    if (ncp_solve(solver, it.x) == NCP_OK) {
        ck_assert_double_le(problem_residual(&it, it.x), 1e-8);
        (void)ncp_sensitivity(solver, it.x, it.x, it.x, out);
        (void)ncp_adjoint(solver, it.x, out, NULL, NULL);
    }
    ck_assert_int_eq(ncp_get_active_set(solver, sides), NCP_OK);
    ncp_destroy(solver);
    expect_clean_environment();
}

START_TEST(no_method_or_linear_solver_traps_or_leaves_a_flag) {
    const int number = _i / 2;
    set_traps(_i % 2);
    for (const char *const *method = ncp_method_choices; *method; method++) {
        make_every_call(number, LAYOUT_CSR, "method", *method);
        make_every_call(number, LAYOUT_DIFFERENCES, "method", *method);
    }
    for (const char *const *back_end = ncp_linear_choices; *back_end; back_end++)
        make_every_call(number, LAYOUT_CSR, "linear_solver", *back_end);
}
END_TEST

/* Undefined beyond 3, which it says with a NaN that it has not computed. Newton's first step leads there. */
static int bounded_domain(const double *x, double *out, void *user) {
    if (user)
        (void)feraiseexcept(FE_OVERFLOW);
    *out = *x > 3 ? NAN : *x * *x - 4;
    return 0;
}

START_TEST(a_nan_in_the_input_does_not_trap) {
    const double nan = NAN;
    double x = 0.1;
    ncp_solver *solver = NULL;
    set_traps(_i);
    ck_assert_int_eq(ncp_create(&solver, 1, 1), NCP_OK);
    EXPECT_OK(solver, ncp_set_function(solver, NCP_G, bounded_domain, NULL, NULL));
    EXPECT_REFUSAL(solver, ncp_set_bounds(solver, &nan, NULL), "nan");
    EXPECT_REFUSAL(solver, ncp_set_scales(solver, &nan, NULL, NULL, NULL), "nan");
    EXPECT_REFUSAL(solver, ncp_set_affine(solver, NCP_G, &nan, NULL), "nan");
    EXPECT_REFUSAL(solver, ncp_set_option(solver, "tolerance", "small"), "small");
    EXPECT_REFUSAL(solver, ncp_set_option(solver, "tolerance", "1e999"), "1e999");
    EXPECT_REFUSAL(solver, ncp_solve(solver, &(double){NAN}), "nan");
    EXPECT_OK(solver, ncp_solve(solver, &x));
    ck_assert_double_eq_tol(x, 2, 1e-8);
    ncp_destroy(solver);
    expect_clean_environment();
}
END_TEST

START_TEST(the_flags_of_the_host_and_its_callbacks_stay) {
    double x = 0.1;
    ncp_solver *solver = NULL;
    set_traps(false);
    ck_assert_int_eq(feraiseexcept(FE_DIVBYZERO), 0);
    ck_assert_int_eq(ncp_create(&solver, 1, 1), NCP_OK);
    EXPECT_OK(solver, ncp_set_function(solver, NCP_G, bounded_domain, NULL, &x));
    EXPECT_OK(solver, ncp_solve(solver, &x));
    ck_assert_int_eq(fetestexcept(FLAGS), FE_DIVBYZERO | FE_OVERFLOW);
    ncp_destroy(solver);
}
END_TEST

static void untrap(void) {
    (void)fedisableexcept(FLAGS);
}

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("floating-point traps", &tests);
    tcase_add_checked_fixture(tests, NULL, untrap);
    tcase_add_loop_test(tests, no_method_or_linear_solver_traps_or_leaves_a_flag, 0, 2 * CASES);
    tcase_add_loop_test(tests, a_nan_in_the_input_does_not_trap, 0, 2);
    tcase_add_test(tests, the_flags_of_the_host_and_its_callbacks_stay);
    return suite;
}
