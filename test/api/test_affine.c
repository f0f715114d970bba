/* Parts given as A x + b. */
#include "support/allocation.h"
#include "support/expect.h"
#include "support/problems.h"

#include <math.h>

static test_problem it;

/* Replaces the callbacks of a part of a linear planted problem, in the layout that it has been given. */
static ncp_status make_affine(ncp_solver *solver, ncp_part name) {
    static const double zero[MOST_UNKNOWNS];
    static double entries[MOST_UNKNOWNS * MOST_UNKNOWNS];
    const problem_part *part = &it.part[name];
    double constant[MOST_UNKNOWNS];
    for (ncp_int k = 0; k < part->entries; k++)
        entries[k] = part->share[k] * part->matrix[part->row[k]][part->column[k]];
    for (ncp_int i = 0; i < part->rows; i++)
        constant[i] = problem_value(&it, name, i, zero);
    return part->rows > 0 ? ncp_set_affine(solver, name, entries, constant) : NCP_OK;
}

/* `_i` has a bit for each part that is affine. */
START_TEST(any_parts_may_be_affine_in_any_layout) {
    for (problem_kind kind = 0; kind < PROBLEM_KINDS; kind++)
        for (problem_layout layout = 0; layout < LAYOUTS; layout++) {
            const bool all = _i == 7;
            if (layout == LAYOUT_DIFFERENCES && all)
                continue;
            problem_plant(&it, kind, 9, (uint64_t)_i);
            it.curvature = 0;
            ncp_solver *solver = problem_solver(&it, layout);
            for (int round = 0; round < 2; round++) {
                for (ncp_part part = NCP_H; part <= NCP_G; part++)
                    if ((unsigned)_i >> (unsigned)part & 1U)
                        EXPECT_OK(solver, make_affine(solver, part));
                EXPECT_OK(solver, ncp_solve(solver, it.x));
                ck_assert_double_le(problem_residual(&it, it.x), 1e-8);
                EXPECT_OK(solver, ncp_check_jacobians(solver, it.x));
                ck_assert(!all || (it.calls == 0 && ncp_get_stats(solver)->jacobians == 0));
                it.part[NCP_H].matrix[0][0] *= 2;
                it.part[NCP_F].matrix[0][it.unknowns - it.pairs] *= 2;
                it.part[NCP_G].matrix[0][it.unknowns - it.pairs] *= 2;
                problem_start_near(&it, 1, 0);
            }
            ncp_destroy(solver);
        }
}
END_TEST

static const double M[] = {2, 1, 0, 4};

static ncp_solver *two_by_two(void) {
    ncp_solver *solver = NULL;
    ck_assert_int_eq(ncp_create(&solver, 2, 2), NCP_OK);
    EXPECT_OK(solver, ncp_set_affine(solver, NCP_G, M, (double[]){-4, -8}));
    return solver;
}

static void expect_solution(ncp_solver *solver, double first, double second) {
    double x[2] = {3, 3};
    EXPECT_OK(solver, ncp_solve(solver, x));
    ck_assert_double_le(largest_difference(x, (double[]){first, second}, 2), 1e-14);
}

START_TEST(the_factors_outlast_a_new_constant_and_equal_entries) {
    ncp_solver *solver = NULL;
    ck_assert_int_eq(ncp_create(&solver, 2, 0), NCP_OK);
    EXPECT_OK(solver, ncp_set_affine(solver, NCP_H, M, NULL));
    expect_solution(solver, 0, 0);
    EXPECT_OK(solver, ncp_set_affine(solver, NCP_H, NULL, (double[]){-4, -8}));
    expect_solution(solver, 1, 2);
    ck_assert_int_eq(ncp_get_stats(solver)->factorizations, 0);
    EXPECT_OK(solver, ncp_set_affine(solver, NCP_H, M, (double[]){-5, -4}));
    expect_solution(solver, 2, 1);
    ck_assert_int_eq(ncp_get_stats(solver)->factorizations, 0);
    EXPECT_OK(solver, ncp_set_affine(solver, NCP_H, (double[]){2, 1, 0, 1}, NULL));
    expect_solution(solver, 0.5, 4);
    ck_assert_int_eq(ncp_get_stats(solver)->iterations, 1);
    ncp_destroy(solver);
}
END_TEST

START_TEST(a_refused_call_keeps_both_arrays) {
    ncp_solver *solver = two_by_two();
    const double other[] = {1, 1, 1, 1};
    EXPECT_REFUSAL(solver, ncp_set_affine(solver, NCP_G, (double[]){1, 1, NAN, 1}, other),
                   "Entry 2 of the matrix of G is nan");
    EXPECT_REFUSAL(solver, ncp_set_affine(solver, NCP_G, other, (double[]){1, INFINITY}),
                   "Entry 1 of the constant is inf");
    EXPECT_REFUSAL(solver, ncp_set_affine(solver, NCP_F, NULL, other), "none to keep");
    EXPECT_REFUSAL(solver, ncp_set_affine(solver, (ncp_part)3, other, other), "The part is 3");
    ck_assert_int_eq(ncp_set_affine(NULL, NCP_G, other, other), NCP_BAD_INPUT);
    for (long n = 1; n <= 2; n++) {
        allocation_fail_at(n);
        EXPECT(solver, ncp_set_affine(solver, NCP_F, other, other), NCP_NO_MEMORY, "matrix of F");
    }
    expect_solution(solver, 1, 2);
    ncp_destroy(solver);
}
END_TEST

START_TEST(a_dense_matrix_that_cannot_fit_is_not_read) {
    ncp_solver *solver = NULL;
    ck_assert_int_eq(ncp_create(&solver, 100000, 100000), NCP_OK);
    EXPECT(solver, ncp_set_affine(solver, NCP_G, M, NULL), NCP_NO_MEMORY, "give its pattern");
    ncp_destroy(solver);
}
END_TEST

START_TEST(a_new_pattern_needs_new_entries_and_keeps_the_constant) {
    ncp_solver *solver = two_by_two();
    double x[2] = {0};
    expect_solution(solver, 1, 2);
    EXPECT_OK(solver, ncp_set_pattern_triplets(solver, NCP_G, 2, (ncp_int[]){1, 0}, (ncp_int[]){1, 0}));
    EXPECT_REFUSAL(solver, ncp_solve(solver, x), "call ncp_set_affine() again");
    EXPECT_REFUSAL(solver, ncp_set_affine(solver, NCP_G, NULL, x), "none to keep");
    EXPECT_OK(solver, ncp_set_affine(solver, NCP_G, (double[]){2, 8}, NULL));
    expect_solution(solver, 0.5, 4);
    ncp_destroy(solver);
}
END_TEST

START_TEST(callbacks_may_return) {
    problem_plant(&it, PROBLEM_NCP, 2, 1);
    ncp_solver *solver = two_by_two();
    expect_solution(solver, 1, 2);
    EXPECT_OK(solver, problem_describe(&it, LAYOUT_DENSE, solver));
    EXPECT_OK(solver, ncp_solve(solver, it.x));
    ck_assert_double_lt(problem_error(&it), 1e-7);
    ncp_destroy(solver);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("affine parts", &tests);
    tcase_add_loop_test(tests, any_parts_may_be_affine_in_any_layout, 1, 8);
    tcase_add_test(tests, the_factors_outlast_a_new_constant_and_equal_entries);
    tcase_add_test(tests, a_refused_call_keeps_both_arrays);
    tcase_add_test(tests, a_dense_matrix_that_cannot_fit_is_not_read);
    tcase_add_test(tests, a_new_pattern_needs_new_entries_and_keeps_the_constant);
    tcase_add_test(tests, callbacks_may_return);
    return suite;
}
