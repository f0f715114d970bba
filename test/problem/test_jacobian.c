/* Jacobians that repeat: the rows G_i = x_i - 1 + max(x_i - 100, 0)^2, which are linear up to 100. */
#include "problem/evaluate.h"
#include "problem/jacobian.h"
#include "problem/workspace.h"
#include "support/expect.h"

#include <math.h>

static ncp_context context;
static ncp_problem problem;
static ncp_point points[2];

static int values(const double *x, double *out, void *user) {
    (void)user;
    for (ncp_index i = 0; i < problem.size; i++)
        out[i] = x[i] - 1 + pow(fmax(x[i] - 100, 0), 2);
    return 0;
}

static int slopes(const double *x, double *out, void *user) {
    (void)user;
    ncp_fill(out, ncp_matrix_entries(&problem.g_jacobian), 0);
    for (ncp_index i = 0; i < problem.size; i++)
        out[(ptrdiff_t)i * problem.size + i] = 1 + 2 * fmax(x[i] - 100, 0);
    return 0;
}

static void prepare(ncp_index size) {
    context = (ncp_context){0};
    ck_assert(ncp_problem_create(&problem, &context, size, 0));
    problem.function[NCP_G] = (ncp_function){.value = values, .jacobian = slopes};
    ck_assert_int_eq(ncp_problem_prepare(&problem), NCP_OK);
    for (int k = 0; k < 2; k++)
        ck_assert(ncp_point_allocate(&points[k], &problem, &problem.arena));
}

/* Only the second unknown moves. */
static ncp_point *visit(int which, double x) {
    points[which].x[1] = x;
    ck_assert_int_eq(ncp_evaluate(&problem, &points[which]), NCP_OK);
    return &points[which];
}

static bool changes_at(double x) {
    const uint64_t before = problem.jacobian_version;
    ck_assert_int_eq(ncp_evaluate_jacobians(&problem, visit(0, x)), NCP_OK);
    ck_assert_double_eq(problem.g_jacobian.value[problem.size + 1], 1 + 2 * fmax(x - 100, 0));
    return problem.jacobian_version != before;
}

START_TEST(a_repeat_is_noticed_and_so_is_one_changed_entry) {
    prepare(_i ? 400 : 4);
    ck_assert(changes_at(0));
    ck_assert(!changes_at(1));
    ck_assert(!changes_at(2));
    ck_assert(changes_at(101));
    ck_assert(!changes_at(101));
    ck_assert(changes_at(3));
    ncp_problem_destroy(&problem);
}
END_TEST

static bool carries_to(double x) {
    return ncp_carry_jacobians(&problem, &points[0], visit(1, x));
}

static void repeat(int times) {
    for (int k = 0; k < times; k++)
        (void)changes_at(k);
}

START_TEST(jacobians_carry_over_after_repeats_and_while_the_worst_row_agrees) {
    prepare(100);
    repeat(2);
    ck_assert(!ncp_seems_affine(&problem) && !carries_to(50));
    repeat(1);
    ck_assert(ncp_seems_affine(&problem) && !carries_to(100.001) && carries_to(99.9));
    const ncp_int calls = context.stats.jacobians;
    ck_assert_int_eq(ncp_evaluate_jacobians(&problem, &points[1]), NCP_OK);
    ck_assert_int_eq(context.stats.jacobians, calls);
    ncp_distrust_carried_jacobians(&problem);
    ck_assert_int_eq(ncp_evaluate_jacobians(&problem, &points[1]), NCP_OK);
    ck_assert_int_eq(context.stats.jacobians, calls + 1);

    /* Once they have changed within a solve, a few repeats prove nothing. */
    ck_assert(changes_at(101));
    repeat(10);
    ck_assert(!carries_to(50));
    repeat(10);
    ck_assert(carries_to(50));
    ncp_problem_destroy(&problem);
}
END_TEST

START_TEST(a_change_between_solves_is_no_sign_of_nonlinearity) {
    prepare(100);
    repeat(3);
    context.stats.jacobians = 0;
    ck_assert(changes_at(101));
    ck_assert(ncp_seems_affine(&problem));
    ncp_problem_destroy(&problem);
}
END_TEST

START_TEST(the_sample_finds_a_bend_that_is_not_in_the_worst_row) {
    int refusals = 0;
    prepare(100);
    points[0].x[0] = points[1].x[0] = -1000;
    for (int k = 0; k < 32; k++) {
        repeat(3);
        refusals += !carries_to(101);
    }
    ck_assert_int_eq(refusals, 1);
    ncp_problem_destroy(&problem);
}
END_TEST

START_TEST(the_worst_row_is_found_in_any_block) {
    prepare(1100);
    for (ncp_index i = 1099; i > 1; i -= 157) {
        points[0].x[i] = -5;
        ck_assert_int_eq(ncp_worst_row(&problem, visit(0, 0)), i);
    }
    ncp_problem_destroy(&problem);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("repeating Jacobians", &tests);
    tcase_add_loop_test(tests, a_repeat_is_noticed_and_so_is_one_changed_entry, 0, 2);
    tcase_add_test(tests, jacobians_carry_over_after_repeats_and_while_the_worst_row_agrees);
    tcase_add_test(tests, a_change_between_solves_is_no_sign_of_nonlinearity);
    tcase_add_test(tests, the_sample_finds_a_bend_that_is_not_in_the_worst_row);
    tcase_add_test(tests, the_worst_row_is_found_in_any_block);
    return suite;
}
