/* Which back end runs, when it passes a matrix on, and when old factors serve. */
#include "support/allocation.h"
#include "support/suite.h"
#include "systems.h"

#include <math.h>

static const struct {
    grid_shape shape;
    const char *backend;
} CHOICES[] = {{{6, 1, 1, 1, .drift = 1}, "dense"},   {{2, 2, 1, 3, .drift = 1}, "dense"},
               {{2000, 1, 1, 1, .drift = 1}, "band"}, {{200, 1, 1, 2, .drift = 1}, "band"},
               {{300, 4, 1, 2, .drift = 1}, "band"},  {{80, 80, 1, 1, .drift = 0}, "ilu"},
               {{14, 14, 14, 1, .drift = 1}, "ilu"},  {{3, 1, 1, 1, .bordered = true}, "dense"}};

START_TEST(auto_follows_the_structure_in_any_order) {
    test_system system = system_on_grid(CHOICES[_i / 2].shape);
    if (_i % 2)
        system_shuffle(&system);
    system_choose(&system, "auto");
    ck_assert_int_eq(system_solve(&system, (ncp_linear_request){.tolerance = 1e-4}), NCP_OK);
    ck_assert_str_eq(system.stats.linear_solver, CHOICES[_i / 2].backend);
    ck_assert_double_le(system_residual(&system, NULL), 1e-4);
    system_destroy(&system);
}
END_TEST

START_TEST(a_tridiagonal_matrix_may_need_exchanges_at_any_time) {
    test_system system = system_on_grid((grid_shape){100, 1, 1, 1, .drift = 1});
    system_choose(&system, "auto");
    assert_solves(&system, "band");
    const long allocations = allocation_count_own();
    for (int digits = 0; digits <= 20; digits++) {
        *system_entry(&system, 0, 0) = *system_entry(&system, 99, 99) = pow(10, -digits);
        system_report(&system, 0, 100);
        assert_solves(&system, "band");
    }
    assert_solves_transposed(&system);
    ck_assert_int_eq(allocation_count_own(), allocations);
    system_destroy(&system);
}
END_TEST

static const char *const SPARSE[] = {"umfpack", "ldu"};

START_TEST(old_factors_serve_until_the_matrix_has_moved) {
    const ncp_linear_request request = {.tolerance = 1e-6};
    test_system system = system_on_grid((grid_shape){30, 30, 1, 1, .spread = 1});
    const int n = system.matrix.rows;
    system_choose(&system, SPARSE[_i]);
    for (int turn = 0; turn < 4; turn++) {
        system_scale_diagonal(&system, 0, n, 1 + 1e-5);
        ck_assert_int_eq(system_solve(&system, request), NCP_OK);
        ck_assert_double_le(system_residual(&system, NULL), request.tolerance);
    }
    system_fix_rows(&system, 400, 401);
    ck_assert_int_eq(system_solve(&system, (ncp_linear_request){.tolerance = 0.1}), NCP_OK);
    ck_assert_double_eq(system.x[400], system.b[400]);
    ck_assert_int_eq(system.stats.factorizations, 1);
    system_scale_diagonal(&system, 0, n, 1e4);
    ck_assert_int_eq(system_solve(&system, request), NCP_OK);
    ck_assert_double_le(system_residual(&system, NULL), request.tolerance);
    ck_assert_int_eq(system.stats.factorizations, 2);
    system_scale_diagonal(&system, 0, n, 1 + 1e-5);
    assert_solves(&system, SPARSE[_i]);
    ck_assert_int_eq(system.stats.factorizations, 3); /* full accuracy takes new factors */
    system_destroy(&system);
}
END_TEST

START_TEST(sides_of_any_size_are_solved) {
    static const double sizes[] = {0, 1e-200, 1e200};
    test_system system = system_on_grid((grid_shape){12, 12, 1, 1, .drift = 1});
    system_choose(&system, _i == 0 ? "umfpack" : "multigrid");
    for (int k = 0; k < COUNT(sizes); k++) {
        for (int i = 0; i < system.matrix.rows; i++)
            system.b[i] = sizes[k] * (i % 3);
        ck_assert_int_eq(system_solve(&system, (ncp_linear_request){.tolerance = 1e-10}), NCP_OK);
        ck_assert_double_le(system_backward_error(&system, false), 1e-9);
    }
    system_destroy(&system);
}
END_TEST

/* Pivots of 0.002 pass UMFPACK's threshold on the diagonal, and the last column grows 500-fold with each. */
START_TEST(umfpack_recovers_from_unstable_pivots) {
    enum { N = 20 };
    double table[N][N];
    for (int i = 0; i < N; i++)
        for (int j = 0; j < N; j++)
            table[i][j] = j == N - 1 ? 1 + 0.1 * sin(i) : i == j ? 0.002 : i > j ? -1 - 0.3 * sin(i * j) : 0;
    test_system system = system_from_table(N, &table[0][0]);
    system_choose(&system, "umfpack");
    assert_solves(&system, "umfpack");
    system_destroy(&system);
}
END_TEST

/* Chains and grids under one constraint, whose multiplier has a zero on the diagonal. */
START_TEST(a_dense_row_and_column_may_stand_anywhere) {
    test_system system = system_on_grid(_i % 2 ? (grid_shape){3000, 1, 1, 1, .bordered = true}
                                               : (grid_shape){60, 50, 1, 1, .bordered = true});
    *system_entry(&system, 3000, 3000) = 0;
    system_move_last(&system, _i / 2 * 1500);
    system_choose(&system, "multigrid");
    ck_assert_int_eq(system_solve(&system, (ncp_linear_request){.tolerance = 1e-6}), NCP_OK);
    ck_assert_str_eq(system.stats.linear_solver, "multigrid");
    ck_assert_double_le(system_residual(&system, NULL), 1e-6);
    system_choose(&system, "umfpack");
    assert_solves(&system, "umfpack");
    assert_solves_transposed(&system);
    system_destroy(&system);
}
END_TEST

Suite *test_suite(void) {
    TCase *cases = tcase_create("choice");
    tcase_add_loop_test(cases, auto_follows_the_structure_in_any_order, 0, 2 * COUNT(CHOICES));
    tcase_add_test(cases, a_tridiagonal_matrix_may_need_exchanges_at_any_time);
    tcase_add_loop_test(cases, old_factors_serve_until_the_matrix_has_moved, 0, COUNT(SPARSE));
    tcase_add_loop_test(cases, sides_of_any_size_are_solved, 0, 2);
    tcase_add_test(cases, umfpack_recovers_from_unstable_pivots);
    tcase_add_loop_test(cases, a_dense_row_and_column_may_stand_anywhere, 0, 6);
    Suite *suite = suite_create("choice");
    suite_add_tcase(suite, cases);
    return suite;
}
