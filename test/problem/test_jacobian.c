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
    (void)changes_at(1);
    ck_assert(!changes_at(2));
    ck_assert(changes_at(101));
    ck_assert(!changes_at(101));
    ck_assert(changes_at(3));
    ncp_problem_destroy(&problem);
}
END_TEST

START_TEST(jacobians_carry_over_only_after_many_repeats_and_while_the_values_agree) {
    prepare(4);
    for (int k = 0; k < 3; k++)
        (void)changes_at(k);
    ck_assert(!ncp_carry_jacobians(&problem, &points[0], visit(1, 50)));
    for (int k = 0; k < 30; k++)
        (void)changes_at(k);
    ck_assert(!ncp_carry_jacobians(&problem, &points[0], visit(1, 100.001)));
    ck_assert(ncp_carry_jacobians(&problem, &points[0], visit(1, 99.9)));
    ncp_problem_destroy(&problem);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("repeating Jacobians", &tests);
    tcase_add_loop_test(tests, a_repeat_is_noticed_and_so_is_one_changed_entry, 0, 2);
    tcase_add_test(tests, jacobians_carry_over_only_after_many_repeats_and_while_the_values_agree);
    return suite;
}
