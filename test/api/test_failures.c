/* Solves that fail, or nearly: the status, the message, the returned point, and the next solve. */
#include "api/cases.h"
#include "support/expect.h"

#include <float.h>
#include <math.h>

static test_problem it;

static int note_least(const ncp_progress *progress, void *user) {
    *(double *)user = fmin(*(double *)user, problem_residual(&it, progress->x));
    return 0;
}

/* Solves, and checks what must hold however a solve ends. */
static ncp_status honest_solve(ncp_solver *solver) {
    double least = INFINITY;
    double start[MOST_UNKNOWNS];
    memcpy(start, it.x, sizeof start);
    EXPECT_OK(solver, ncp_set_monitor(solver, note_least, &least));
    const ncp_status status = ncp_solve(solver, it.x);
    const double claimed = ncp_get_stats(solver)->residual;
    const double residual = problem_residual(&it, it.x);
    ck_assert_msg((status == NCP_OK) == (claimed <= 1e-8) && (status == NCP_OK) == !*ncp_message(solver) &&
                      it.out_of_order == 0,
                  "status %d, residual %g, %ld calls out of order, refusal at %ld. %s", status, claimed,
                  it.out_of_order, it.refusal.first, ncp_message(solver));
    if (least == INFINITY && claimed == INFINITY)
        ck_assert_mem_eq(start, it.x, sizeof start);
    else
        ck_assert_msg(claimed == residual && residual <= least,
                      "claimed %g, true %g, least %g, refusal at %ld", claimed, residual, least,
                      it.refusal.first);
    if (status == NCP_OK || status == NCP_ROUNDOFF)
        ck_assert_mem_eq(it.latest, it.x, (size_t)it.unknowns * sizeof(double));
    return status;
}

static void restart(const double *start) {
    memcpy(it.x, start, sizeof it.x);
    it.calls = 0;
}

/* Each of the first calls, and then ever fewer of them. */
static long next_call(long call) {
    return call + 1 + call / 40;
}

/* A stop, a single refusal, and refusals from then on. One solver lives through them all. */
START_TEST(a_callback_may_refuse_at_any_call) {
    static const int CODES[] = {-7, 1, 1};
    double start[MOST_UNKNOWNS];
    make_case(&it, _i / 2);
    memcpy(start, it.x, sizeof start);
    ncp_solver *solver = problem_solver(&it, _i % 2 ? LAYOUT_DIFFERENCES : LAYOUT_TRIPLETS);
    SET_OPTION(solver, "max_iterations", "200");
    const ncp_status undisturbed = honest_solve(solver);
    const long calls = it.calls;
    for (long call = 1; call <= calls; call = next_call(call))
        for (int k = 0; k < COUNT(CODES); k++) {
            restart(start);
            it.refusal.first = call;
            it.refusal.last = k < 2 ? call : INT32_MAX;
            it.refusal.code = CODES[k];
            const ncp_status status = honest_solve(solver);
            if (CODES[k] < 0 && it.calls >= call)
                ck_assert_msg(status == NCP_STOPPED && it.calls == call && strstr(ncp_message(solver), "-7"),
                              "stop at call %ld, but %ld calls. %s", call, it.calls, ncp_message(solver));
        }
    restart(start);
    it.refusal.code = 0;
    ck_assert_int_eq(honest_solve(solver), undisturbed);
    ncp_destroy(solver);
}
END_TEST

static struct {
    problem_formula *formula;
    ncp_part part;
    bool in_jacobian;
    double value;
} poison;

static double poisoned(const test_problem *self, ncp_part part, ncp_int i, const double *x,
                       double *gradient) {
    const double value = poison.formula(self, part, i, x, gradient);
    if (part != poison.part || i != 1)
        return value;
    if (poison.in_jacobian)
        gradient[4] = poison.value;
    return poison.in_jacobian ? value : poison.value;
}

/* A median or a maximum that is written carelessly hides each of these somewhere. */
START_TEST(nan_and_infinity_from_a_callback_are_named) {
    static const char *const WORDS[2][3] = {{"Row 1 of H is", "Row 1 of F is", "Row 1 of G is"},
                                            {"Jacobian of H is", "Jacobian of F is", "Jacobian of G is"}};
    for (int k = 0; k < 6; k++) {
        problem_plant(&it, PROBLEM_GENERAL, 9, 1);
        problem_start_near(&it, k < 3 ? 0 : 0.1, 1);
        poison.formula = it.formula;
        poison.part = k % 3;
        poison.in_jacobian = k / 3;
        poison.value = (double[]){NAN, INFINITY, -INFINITY}[_i];
        it.formula = poisoned;
        ncp_solver *solver = problem_solver(&it, LAYOUT_DENSE);
        EXPECT(solver, ncp_solve(solver, it.x), NCP_DOMAIN, WORDS[k / 3][k % 3]);
        ck_assert(!poison.in_jacobian || strstr(ncp_message(solver), "row 1, column 4"));
        it.formula = poison.formula;
        ck_assert_int_eq(honest_solve(solver), NCP_OK);
        ncp_destroy(solver);
    }
}
END_TEST

static double logarithm(const test_problem *self, ncp_part part, ncp_int i, const double *x,
                        double *gradient) {
    (void)self, (void)part;
    gradient[i] = 1 / x[i];
    return log(x[i]);
}

/* From 10 the full step ends at -13. At 0 and below, the start itself is outside the domain. */
START_TEST(steps_and_starts_outside_the_domain_are_mended) {
    static const double STARTS[] = {10, 0, -5};
    problem_define(&it, 1, _i > 0, false, logarithm);
    it.x[0] = STARTS[_i];
    ncp_solver *solver = problem_solver(&it, LAYOUT_DENSE);
    ck_assert_int_eq(honest_solve(solver), NCP_OK);
    ck_assert_double_eq_tol(it.x[0], 1, 2e-8);
    ncp_destroy(solver);
}
END_TEST

/* x0 + x1 = 1 and x0 + x1 = 3 */
static double contradiction(const test_problem *self, ncp_part part, ncp_int i, const double *x,
                            double *gradient) {
    (void)self, (void)part;
    gradient[0] = gradient[1] = 1;
    return x[0] + x[1] - (i ? 3 : 1);
}

START_TEST(a_singular_system_is_reported_by_each_back_end) {
    static const char *const BACK_ENDS[] = {"auto", "dense", "band", "cholmod", "umfpack"};
    for (int k = 0; k < COUNT(BACK_ENDS); k++) {
        problem_define(&it, 2, 0, false, contradiction);
        ncp_solver *solver = problem_solver(&it, LAYOUT_CSR);
        SET_OPTION(solver, "linear_solver", BACK_ENDS[k]);
        SET_OPTION(solver, "method", "newton");
        ck_assert_int_eq(honest_solve(solver), NCP_SINGULAR);
        ck_assert_ptr_nonnull(strstr(ncp_message(solver), "equation 1"));
        ck_assert_int_eq(ncp_get_stats(solver)->worst_row, 1);
        SET_OPTION(solver, "method", "auto");
        ck_assert_int_ne(honest_solve(solver), NCP_OK);
        ncp_destroy(solver);
    }
}
END_TEST

START_TEST(newtons_cycle_is_reported) {
    problem_hard(&it, 2);
    ncp_solver *solver = problem_solver(&it, LAYOUT_DENSE);
    SET_OPTION(solver, "method", "newton");
    ck_assert_int_eq(honest_solve(solver), NCP_CYCLE);
    ck_assert_double_eq(it.x[0], 1);
    ncp_destroy(solver);
}
END_TEST

START_TEST(a_problem_without_a_solution_names_its_pair) {
    make_case(&it, UNSOLVABLE_CASE);
    ncp_solver *solver = problem_solver(&it, LAYOUT_DENSE);
    SET_OPTION(solver, "index_base", _i ? "1" : "0");
    ck_assert_int_ne(honest_solve(solver), NCP_OK);
    ck_assert_ptr_nonnull(strstr(ncp_message(solver), _i ? "pair 1" : "pair 0"));
    ck_assert_int_eq(ncp_get_stats(solver)->worst_row, 1 + _i);
    ncp_destroy(solver);
}
END_TEST

static double large_square(const test_problem *self, ncp_part part, ncp_int i, const double *x,
                           double *gradient) {
    (void)self, (void)part;
    gradient[i] = 2e12 * x[i];
    return 1e12 * (x[i] * x[i] - 2);
}

/* No double has a square of exactly 2, so the residual stays above 1e-4. */
START_TEST(a_tolerance_below_round_off_has_its_own_status) {
    problem_define(&it, 1, 0, false, large_square);
    it.x[0] = 1;
    ncp_solver *solver = problem_solver(&it, LAYOUT_DENSE);
    SET_OPTION(solver, "method", _i ? "newton" : "auto");
    ck_assert_int_eq(honest_solve(solver), NCP_ROUNDOFF);
    ck_assert_double_eq_tol(it.x[0], sqrt(2), 4 * DBL_EPSILON);
    double dx = 0;
    EXPECT_OK(solver, ncp_sensitivity(solver, (double[]){-1e12}, NULL, NULL, &dx));
    ck_assert_double_eq_tol(dx, 1 / sqrt(8), 1e-14);
    EXPECT_OK(solver, ncp_set_scales(solver, NULL, (double[]){1e12}, NULL, NULL));
    EXPECT_OK(solver, ncp_set_monitor(solver, NULL, NULL));
    EXPECT_OK(solver, ncp_solve(solver, it.x));
    ncp_destroy(solver);
}
END_TEST

/* Infinity is within any relative tolerance of infinity. */
START_TEST(a_residual_that_overflows_is_no_solution) {
    problem_define(&it, 1, 0, false, large_square);
    it.x[0] = 1e100;
    ncp_solver *solver = problem_solver(&it, LAYOUT_DENSE);
    SET_OPTION(solver, "relative_tolerance", _i ? "1e-6" : "0");
    EXPECT_OK(solver, ncp_set_scales(solver, NULL, (double[]){1e-100}, NULL, NULL));
    EXPECT(solver, ncp_solve(solver, it.x), NCP_DOMAIN, "equation 0 overflows");
    ncp_destroy(solver);
}
END_TEST

/* Its root, 2e308, is too large for a double. */
static double beyond_range(const test_problem *self, ncp_part part, ncp_int i, const double *x,
                           double *gradient) {
    (void)self, (void)part;
    ck_assert(isfinite(x[i]));
    gradient[i] = 0.5;
    return x[i] / 2 - 1e308;
}

START_TEST(callbacks_never_see_an_unknown_that_has_overflowed) {
    problem_define(&it, 1, 0, false, beyond_range);
    it.x[0] = 1.5e308;
    ncp_solver *solver = problem_solver(&it, LAYOUT_DENSE);
    SET_OPTION(solver, "max_iterations", "100");
    ck_assert_int_ne(honest_solve(solver), NCP_OK);
    ncp_destroy(solver);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("failures", &tests);
    tcase_add_loop_test(tests, a_callback_may_refuse_at_any_call, 0, 2 * CASES);
    tcase_add_loop_test(tests, nan_and_infinity_from_a_callback_are_named, 0, 3);
    tcase_add_loop_test(tests, steps_and_starts_outside_the_domain_are_mended, 0, 3);
    tcase_add_test(tests, a_singular_system_is_reported_by_each_back_end);
    tcase_add_test(tests, newtons_cycle_is_reported);
    tcase_add_loop_test(tests, a_problem_without_a_solution_names_its_pair, 0, 2);
    tcase_add_loop_test(tests, a_tolerance_below_round_off_has_its_own_status, 0, 2);
    tcase_add_loop_test(tests, a_residual_that_overflows_is_no_solution, 0, 2);
    tcase_add_test(tests, callbacks_never_see_an_unknown_that_has_overflowed);
    return suite;
}
