/* The sparse factorisations: L D U without pivoting, KLU and UMFPACK, and how a matrix passes between them.
 */
#include "linear/direct/symbolic.h"
#include "support/allocation.h"
#include "support/suite.h"
#include "systems.h"

#include <fenv.h>
#include <math.h>

/* All leaves; leaves and narrow supernodes; supernodes of the largest width; a dense row. */
static const grid_shape SHAPES[] = {{300, 1, 1, 1, .spread = 1},
                                    {14, 13, 1, 1, .spread = 1},
                                    {7, 7, 6, 3, .spread = 1},
                                    {400, 1, 1, 1, .bordered = true}};

static void multiply_row(test_system *system, int i, double factor) {
    for (int k = system->matrix.start[i]; k < system->matrix.start[i + 1]; k++)
        system->matrix.value[k] *= factor;
    system_report(system, i, i + 1);
}

static void assert_solves_both_ways(test_system *system, const char *backend) {
    feclearexcept(FE_ALL_EXCEPT);
    assert_solves(system, backend);
    assert_solves_transposed(system);
    ck_assert_str_eq(system->stats.linear_solver, backend);
    ck_assert(!fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW));
    assert_solves(system, backend);
    assert_agrees_with_umfpack(system, 1e-9);
}

START_TEST(ldu_takes_symmetric_scaled_and_unsymmetric_values_in_turn) {
    test_system system = system_on_grid(SHAPES[_i]);
    const int n = system.matrix.rows;
    system_choose(&system, "ldu");
    assert_solves_both_ways(&system, "ldu");
    for (int turn = 0; turn < 2; turn++) {
        for (int i = 0; i < n; i++)
            multiply_row(&system, i, (i % 3 ? 1 : -1) * random_uniform(&system.random, 0.3, 3));
        assert_solves_both_ways(&system, "ldu");
    }
    for (int i = 0; i + 1 < n; i += 3)
        system.matrix.value[system.matrix.start[i + 1] - 1] *= i % 2 ? 0 : 0.5;
    system_report(&system, 0, n);
    assert_solves_both_ways(&system, "ldu");
    system_destroy(&system);
}
END_TEST

/* An entry whose mirror image is zero, or is not stored, is no symmetry. */
START_TEST(ldu_notices_one_entry_that_breaks_the_symmetry) {
    for (int k = 0; k < 2; k++) {
        test_system system = system_from_table(3, k ? (double[]){4, 1, 0, 1, 4, 1, NAN, 1, 4}
                                                    : (double[]){4, 1, NAN, 1, 4, 1, 0, 1, 4});
        system_choose(&system, "ldu");
        assert_solves(&system, "ldu");
        *system_entry(&system, k ? 0 : 2, k ? 2 : 0) = 1e-9;
        system_report(&system, 0, 3);
        assert_solves(&system, "ldu");
        system_destroy(&system);
    }
}
END_TEST

START_TEST(ldu_follows_the_free_set_without_allocating) {
    static const double free_share[] = {0.05, 0.5, 1, 0.97, 0.3, 0, 0.6, 0.99};
    test_system system = system_on_grid((grid_shape){9, 8, 7, 2, .spread = 1, .drift = _i});
    test_system whole = system_on_grid((grid_shape){9, 8, 7, 2, .spread = 1, .drift = _i});
    const int n = system.matrix.rows;
    system_choose(&system, "ldu");
    assert_solves(&system, "ldu");
    for (int turn = 0; turn < COUNT(free_share); turn++) {
        for (int k = 0; k < ncp_matrix_entries(&whole.matrix); k++)
            system.matrix.value[k] = whole.matrix.value[k];
        system_report(&system, 0, n);
        for (int i = 0; i < n; i++)
            if (random_uniform(&system.random, 0, 1) >= free_share[turn]) {
                system_fix_rows(&system, i, i + 1);
                multiply_row(&system, i, -3);
            }
        const long allocations = allocation_count_own();
        assert_solves(&system, "ldu");
        ck_assert_int_eq(allocation_count_own(), allocations);
        assert_solves_both_ways(&system, "ldu");
    }
    system_destroy(&system);
    system_destroy(&whole);
}
END_TEST

/* Leaving out one row of a random pattern changes the padding of the supernodes, at times for the worse. */
START_TEST(no_selection_outgrows_the_memory) {
    int refused = 0;
    for (uint64_t seed = 0; seed < 10; seed++) {
        enum { N = 100 };
        test_system system = system_at_random(N, 3, seed);
        ncp_arena arena = {0};
        ncp_symbolic symbolic;
        ck_assert_int_eq(ncp_symbolic_create(&symbolic, &system.matrix, &arena), NCP_OK);
        for (int left_out = 0; left_out < N; left_out++) {
            bool selected[N];
            for (int i = 0; i < N; i++)
                selected[i] = i != left_out;
            ncp_symbolic_select(&symbolic, selected);
            ck_assert_int_le(symbolic.panel_start[symbolic.supernodes], symbolic.most_entries);
            ck_assert_int_eq(symbolic.size, N - (symbolic.place[left_out] == NCP_NO_PLACE));
            refused += symbolic.size == N;
        }
        ncp_arena_release(&arena);
        system_destroy(&system);
    }
    ck_assert_int_gt(refused, 0);
}
END_TEST

/* The grid's cells, coloured like a chessboard, are the two blocks of [D, -B'; B, C]. */
static test_system saddle_point(int side) {
    test_system system = system_on_grid((grid_shape){side, side, 1, 1, .spread = 1});
    const ncp_matrix *a = &system.matrix;
    for (int i = 0; i < a->rows; i++)
        for (int k = a->start[i]; k < a->start[i + 1]; k++)
            a->value[k] *= i % 2 && a->column[k] != i ? -1 : 1;
    return system;
}

START_TEST(ldu_solves_the_matrices_of_an_interior_method) {
    test_system system = saddle_point(21);
    const int n = system.matrix.rows;
    system_choose(&system, "ldu");
    for (int decades = 0; decades <= 10; decades++) {
        for (int i = 0; i < n; i++)
            *system_entry(&system, i, i) =
                i % 2 ? 1 : pow(10, random_uniform(&system.random, -decades, decades));
        system_report(&system, 0, n);
        assert_solves(&system, "ldu");
    }
    ck_assert_int_eq(system.stats.factorizations, 11);
    system_destroy(&system);
}
END_TEST

START_TEST(ldu_passes_on_what_needs_pivoting) {
    static const double diagonals[] = {0, 1e-40, 1e-19};
    test_system system = saddle_point(11);
    const int n = system.matrix.rows;
    system_choose(&system, "ldu");
    for (int i = 1; i < n; i++)
        *system_entry(&system, i, i) = diagonals[_i];
    assert_solves(&system, "klu");
    for (int i = 0; i < n; i++)
        *system_entry(&system, i, i) = 1;
    system_report(&system, 0, n);
    assert_solves(&system, "ldu");
    system_destroy(&system);
}
END_TEST

/* The five-point Laplacian's least eigenvalue on an m by m grid is 4 - 4 cos(pi / (m + 1)). */
START_TEST(definite_requests_end_at_the_least_eigenvalue) {
    static const char *const choices[] = {"dense", "band", "ldu", "klu", "umfpack"};
    const ncp_linear_request definite = {.definite = true};
    for (int m = 2; m <= 16; m += 7) {
        test_system system = system_on_grid((grid_shape){m, m, 1, 1, .spread = 0});
        const int n = system.matrix.rows;
        system_choose(&system, choices[_i]);
        for (int turn = 0; turn < 5; turn++) {
            const double least = 4 - 4 * cos(acos(-1) / (m + 1));
            for (int i = 0; i < n; i++)
                *system_entry(&system, i, i) = 4 - least * (turn % 2 ? 1.001 : 0.999);
            system_report(&system, 0, n);
            if (turn >= 2)
                assert_solves(&system, NULL);
            ck_assert_int_eq(system_solve(&system, definite), turn % 2 ? NCP_SINGULAR : NCP_OK);
            if (turn % 2 == 0)
                ck_assert_double_le(system_backward_error(&system, false), DIRECT_ERROR);
        }
        multiply_row(&system, 0, -1);
        ck_assert_int_eq(system_solve(&system, definite), NCP_SINGULAR);
        system_fix_rows(&system, 0, 1);
        multiply_row(&system, 0, -1);
        ck_assert_int_eq(system_solve(&system, definite), NCP_OK);
        system_destroy(&system);
    }
}
END_TEST

START_TEST(klu_keeps_its_pivots_while_they_are_stable) {
    test_system system = system_from_table(3, (double[]){2, 1, NAN, 1, 2, NAN, 1, 1, 1});
    system_choose(&system, "klu");
    assert_solves(&system, "klu");
    const long allocations = allocation_count_suitesparse();
    system_scale_diagonal(&system, 0, 3, 10);
    assert_solves(&system, "klu");
    ck_assert_int_eq(allocation_count_suitesparse(), allocations);
    *system_entry(&system, 2, 2) = 0;
    system_report(&system, 0, 3);
    feclearexcept(FE_ALL_EXCEPT);
    ck_assert_int_eq(system_solve(&system, (ncp_linear_request){0}), NCP_SINGULAR);
    ck_assert(!fetestexcept(FE_DIVBYZERO));
    system_destroy(&system);
}
END_TEST

START_TEST(klu_renews_pivots_that_have_become_small) {
    test_system system = saddle_point(11);
    system_choose(&system, "klu");
    assert_solves(&system, "klu");
    for (int i = 1; i < system.matrix.rows; i++)
        *system_entry(&system, i, i) = _i * 1e-19;
    system_report(&system, 0, system.matrix.rows);
    assert_solves(&system, "klu");
    system_destroy(&system);
}
END_TEST

START_TEST(lu_goes_to_umfpack_where_the_factors_are_dense) {
    test_system system =
        system_on_grid(_i ? (grid_shape){8, 8, 8, 2, .drift = 1} : (grid_shape){300, 3, 1, 1, .drift = 1});
    system_shuffle(&system);
    system_choose(&system, "ldu");
    assert_solves(&system, _i ? "umfpack" : "klu");
    system_destroy(&system);
}
END_TEST

Suite *test_suite(void) {
    TCase *cases = tcase_create("sparse");
    tcase_add_loop_test(cases, ldu_takes_symmetric_scaled_and_unsymmetric_values_in_turn, 0, COUNT(SHAPES));
    tcase_add_test(cases, ldu_notices_one_entry_that_breaks_the_symmetry);
    tcase_add_loop_test(cases, ldu_follows_the_free_set_without_allocating, 0, 2);
    tcase_add_test(cases, no_selection_outgrows_the_memory);
    tcase_add_test(cases, ldu_solves_the_matrices_of_an_interior_method);
    tcase_add_loop_test(cases, ldu_passes_on_what_needs_pivoting, 0, 3);
    tcase_add_loop_test(cases, definite_requests_end_at_the_least_eigenvalue, 0, 5);
    tcase_add_test(cases, klu_keeps_its_pivots_while_they_are_stable);
    tcase_add_loop_test(cases, klu_renews_pivots_that_have_become_small, 0, 2);
    tcase_add_loop_test(cases, lu_goes_to_umfpack_where_the_factors_are_dense, 0, 2);
    Suite *suite = suite_create("sparse direct");
    suite_add_tcase(suite, cases);
    return suite;
}
