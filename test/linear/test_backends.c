/* What holds for every value of the option `linear_solver`. */
#include "support/allocation.h"
#include "support/suite.h"
#include "systems.h"

#include <math.h>
#include <string.h>

#define CHOICE ncp_linear_choices[_i]

static const grid_shape SHAPES[] = {{40, 1, 1, 1, .drift = 1},   {20, 1, 1, 2, .spread = 2},
                                    {15, 1, 1, 3, .drift = 3},   {9, 1, 1, 4, .drift = 1},
                                    {12, 11, 1, 1, .spread = 3}, {9, 8, 1, 2, .drift = 2},
                                    {5, 4, 3, 3, .spread = 1},   {150, 1, 1, 1, .bordered = true}};

START_TEST(solves_a_system_with_a_known_solution) {
    test_system system = system_from_table(3, (double[]){0, 2, NAN, 1, NAN, -1, 4, 1, 3});
    memcpy(system.b, (double[]){4, -2, 15}, 3 * sizeof(double));
    system_choose(&system, CHOICE);
    assert_solves(&system, NULL);
    for (int i = 0; i < 3; i++)
        ck_assert_double_eq_tol(system.x[i], i + 1, 1e-14);
    system_destroy(&system);
}
END_TEST

START_TEST(solves_random_systems_of_every_small_size) {
    for (int n = 0; n <= 40; n++)
        for (int per_row = 1; per_row <= 64; per_row *= 4) {
            test_system system = system_at_random(n, per_row, (uint64_t)n);
            system_choose(&system, CHOICE);
            assert_solves(&system, NULL);
            assert_solves_transposed(&system);
            system_destroy(&system);
        }
}
END_TEST

START_TEST(solves_grids_in_any_order) {
    for (int k = 0; k < 2 * COUNT(SHAPES); k++) {
        test_system system = system_on_grid(SHAPES[k / 2]);
        if (k % 2)
            system_shuffle(&system);
        system_choose(&system, CHOICE);
        assert_solves(&system, NULL);
        assert_agrees_with_umfpack(&system, 1e-9);
        assert_solves_transposed(&system);
        system_destroy(&system);
    }
}
END_TEST

START_TEST(follows_changes_in_any_rows) {
    for (int k = 0; k < COUNT(SHAPES); k++) {
        test_system system = system_on_grid(SHAPES[k]);
        const int n = system.matrix.rows;
        system_choose(&system, CHOICE);
        for (int turn = 0; turn < 30; turn++) {
            const int first = (int)random_below(&system.random, n);
            const int end = first + 1 + (int)random_below(&system.random, n - first);
            if (turn % 4 == 1)
                system_fix_rows(&system, first, first + 1);
            else
                system_scale_diagonal(&system, first, end, 3);
            if (random_below(&system.random, 3) > 0)
                assert_solves(&system, NULL);
            if (random_below(&system.random, 3) == 0)
                assert_solves_transposed(&system);
        }
        system_destroy(&system);
    }
}
END_TEST

START_TEST(weights_make_up_for_the_units_of_rows) {
    enum { N = 60 };
    test_system system = system_at_random(N, 4, 7);
    system_choose(&system, CHOICE);
    assert_solves(&system, NULL);
    double expected[N];
    double weight[N];
    for (int i = 0; i < N; i++) {
        expected[i] = system.x[i];
        weight[i] = pow(10, random_uniform(&system.random, -40, 40));
        system.b[i] /= weight[i];
        for (int k = system.matrix.start[i]; k < system.matrix.start[i + 1]; k++)
            system.matrix.value[k] /= weight[i];
    }
    system_choose(&system, CHOICE);
    ck_assert_int_eq(system_solve(&system, (ncp_linear_request){.weight = weight}), NCP_OK);
    for (int i = 0; i < N; i++)
        ck_assert_double_eq_tol(system.x[i], expected[i], 1e-13);
    assert_solves_transposed(&system);
    system_destroy(&system);
}
END_TEST

START_TEST(reports_a_zero_row_and_recovers) {
    for (int k = 0; k < 2 * COUNT(SHAPES); k++) {
        test_system system = system_on_grid(SHAPES[k / 2]);
        system_choose(&system, CHOICE);
        if (k % 2)
            assert_solves(&system, NULL);
        system_fix_rows(&system, 7, 8);
        *system_entry(&system, 7, 7) = 0;
        system_report(&system, 7, 8);
        ck_assert_int_eq(system_solve(&system, (ncp_linear_request){.tolerance = 1e-6}), NCP_SINGULAR);
        ck_assert_int_eq(system_solve(&system, (ncp_linear_request){0}), NCP_SINGULAR);
        system_fix_rows(&system, 7, 8);
        assert_solves(&system, NULL);
        system_destroy(&system);
    }
}
END_TEST

START_TEST(reports_singular_matrices) {
    static const double tables[][9] = {
        {1, 2, 4, 2, 4, 8, 1, 0, 1},               /* dependent rows */
        {1, NAN, 2, 3, NAN, 4, 5, NAN, 7},         /* an empty column */
        {1, 2, 3, NAN, NAN, NAN, 4, 5, 7},         /* an empty row */
        {1, NAN, NAN, 2, NAN, NAN, 3, 4, 5},       /* two rows for one column */
        {1e-320, 0, 0, 0, 1e-320, 0, 0, 0, 1e-320} /* a solution that overflows */
    };
    for (int k = 0; k < COUNT(tables); k++) {
        test_system system = system_from_table(3, tables[k]);
        system_choose(&system, CHOICE);
        ck_assert_int_eq(system_solve(&system, (ncp_linear_request){0}), NCP_SINGULAR);
        ck_assert_int_eq(system_solve(&system, (ncp_linear_request){.transposed = true}), NCP_SINGULAR);
        system_destroy(&system);
    }
}
END_TEST

/* Diffusion between closed walls: every row sums to zero, up to round-off, and the sources have no way
 * out. */
START_TEST(reports_matrices_that_only_round_off_makes_regular) {
    for (int k = 0; k < 60; k++) {
        test_system system =
            system_on_grid((grid_shape){2 + k / 3, 1 + k % 3, 1, 1, .spread = 0.5, .drift = k % 2 * 0.1});
        const ncp_matrix *a = &system.matrix;
        for (int i = 0; i < a->rows; i++) {
            double others = 0;
            for (int e = a->start[i]; e < a->start[i + 1]; e++)
                others += a->column[e] == i ? 0 : a->value[e];
            *system_entry(&system, i, i) = -others;
            system.b[i] = fabs(system.b[i]);
        }
        system_choose(&system, CHOICE);
        ck_assert_int_eq(system_solve(&system, (ncp_linear_request){.tolerance = k % 5 * 1e-3}),
                         NCP_SINGULAR);
        system_scale_diagonal(&system, 0, a->rows, 1 + 1e-10);
        assert_solves(&system, NULL);
        system_destroy(&system);
    }
}
END_TEST

START_TEST(does_not_factorise_unchanged_values) {
    test_system system = system_on_grid((grid_shape){12, 11, 1, 1, .spread = 0});
    system_choose(&system, CHOICE);
    assert_solves(&system, NULL);
    system_report(&system, 0, 0);
    assert_solves(&system, NULL);
    ck_assert_int_eq(system.stats.factorizations, 1);
    system_destroy(&system);
}
END_TEST

START_TEST(allocates_nothing_after_the_first_solve) {
    for (int k = 0; k < COUNT(SHAPES); k++) {
        test_system system = system_on_grid(SHAPES[k]);
        system_choose(&system, CHOICE);
        assert_solves(&system, NULL);
        const long before = allocation_count_own();
        for (int turn = 0; turn < 6; turn++) {
            system_fix_rows(&system, 2 * turn, 2 * turn + 1);
            ck_assert_int_eq(system_solve(&system, (ncp_linear_request){.tolerance = turn % 2 * 1e-4}),
                             NCP_OK);
        }
        ck_assert_int_eq(allocation_count_own(), before);
        system_destroy(&system);
    }
}
END_TEST

/* A solve may lack memory once, and must then succeed. */
static void solve_despite_failure(test_system *system, ncp_linear_request request) {
    ncp_status status = system_solve(system, request);
    if (status == NCP_NO_MEMORY && allocation_has_failed())
        status = system_solve(system, request);
    ck_assert_int_eq(status, NCP_OK);
    ck_assert_double_le(system_backward_error(system, request.transposed),
                        fmax(request.tolerance, DIRECT_ERROR));
}

START_TEST(survives_each_failed_allocation) {
    static const grid_shape shapes[] = {
        {12, 1, 1, 2, .drift = 1}, {6, 5, 1, 1, .spread = 1}, {4, 4, 1, 2, .drift = 1}};
    for (int k = 0; k < COUNT(shapes); k++)
        for (long n = 1; n == 1 || allocation_has_failed(); n++) {
            test_system system = system_on_grid(shapes[k]);
            if (k == 2)
                system_shuffle(&system);
            allocation_fail_at(n);
            if (ncp_linear_create(&system.linear, &system.matrix, _i, NULL, &system.stats) == NCP_OK) {
                solve_despite_failure(&system, (ncp_linear_request){0});
                system.matrix.value[0] *= 2;
                system_report(&system, 0, 1);
                solve_despite_failure(&system, (ncp_linear_request){.tolerance = 1e-6});
                solve_despite_failure(&system, (ncp_linear_request){.transposed = true});
            }
            system_destroy(&system);
        }
}
END_TEST

START_TEST(repeats_its_results_to_the_bit) {
    test_system runs[2];
    for (int k = 0; k < 2; k++) {
        runs[k] = system_on_grid((grid_shape){16, 15, 1, 2, .spread = 1, .drift = 1});
        system_choose(&runs[k], CHOICE);
        for (int turn = 0; turn < 3; turn++) {
            system_scale_diagonal(&runs[k], 0, 99, 1.1);
            ck_assert_int_eq(system_solve(&runs[k], (ncp_linear_request){.tolerance = 1e-3}), NCP_OK);
        }
    }
    ck_assert_mem_eq(runs[0].x, runs[1].x, (size_t)runs[0].matrix.rows * sizeof(double));
    system_destroy(&runs[0]);
    system_destroy(&runs[1]);
}
END_TEST

Suite *test_suite(void) {
    int choices = 0;
    while (ncp_linear_choices[choices])
        choices++;
    TCase *cases = tcase_create("every choice");
    tcase_add_loop_test(cases, solves_a_system_with_a_known_solution, 0, choices);
    tcase_add_loop_test(cases, solves_random_systems_of_every_small_size, 0, choices);
    tcase_add_loop_test(cases, solves_grids_in_any_order, 0, choices);
    tcase_add_loop_test(cases, follows_changes_in_any_rows, 0, choices);
    tcase_add_loop_test(cases, weights_make_up_for_the_units_of_rows, 0, choices);
    tcase_add_loop_test(cases, reports_a_zero_row_and_recovers, 0, choices);
    tcase_add_loop_test(cases, reports_singular_matrices, 0, choices);
    tcase_add_loop_test(cases, reports_matrices_that_only_round_off_makes_regular, 0, choices);
    tcase_add_loop_test(cases, does_not_factorise_unchanged_values, 0, choices);
    tcase_add_loop_test(cases, allocates_nothing_after_the_first_solve, 0, choices);
    tcase_add_loop_test(cases, survives_each_failed_allocation, 0, choices);
    tcase_add_loop_test(cases, repeats_its_results_to_the_bit, 0, choices);
    Suite *suite = suite_create("back ends");
    suite_add_tcase(suite, cases);
    return suite;
}
