/* Multigrid: its answers beside UMFPACK's, its rate, and the way out to a direct solver. */
#include "linear/iterative/graph.h"
#include "support/allocation.h"
#include "support/suite.h"
#include "systems.h"

#include <math.h>

static const grid_shape SHAPES[] = {{70, 60, 1, 1, .spread = 0},     {60, 50, 1, 1, .spread = 2},
                                    {50, 50, 1, 1, .drift = 20},     {40, 30, 1, 2, .spread = 1, .drift = 1},
                                    {10, 9, 8, 3, .spread = 1},      {14, 13, 12, 1, .spread = 1},
                                    {50, 40, 1, 1, .bordered = true}};

/* Four steps for each digit, where incomplete factors alone need about sqrt(rows) steps in all. */
static const double TOLERANCE = 1e-6;
enum { FEW_STEPS = 24 };

static void assert_converges_quickly(test_system *system, const double *weight) {
    system->stats.linear_iterations = 0;
    ck_assert_int_eq(system_solve(system, (ncp_linear_request){.tolerance = TOLERANCE, .weight = weight}),
                     NCP_OK);
    ck_assert_str_eq(system->stats.linear_solver, "multigrid");
    ck_assert_double_le(system_residual(system, weight), TOLERANCE);
    ck_assert_int_le(system->stats.linear_iterations, FEW_STEPS);
}

START_TEST(agrees_with_umfpack_in_any_order) {
    test_system system = system_on_grid(SHAPES[_i / 2]);
    if (_i % 2 && SHAPES[_i / 2].block == 1) /* all nodes must list their equations in one order */
        system_shuffle(&system);
    system_choose(&system, "multigrid");
    assert_converges_quickly(&system, NULL);
    assert_solves(&system, "multigrid");
    assert_agrees_with_umfpack(&system, 1e-9);
    system_destroy(&system);
}
END_TEST

START_TEST(needs_few_steps_on_a_fine_grid_too) {
    test_system system = system_on_grid((grid_shape){250, 250, 1, 1, .spread = 0});
    system_choose(&system, "auto");
    /* The first solve finds out that incomplete factors alone are too slow. */
    ck_assert_int_eq(system_solve(&system, (ncp_linear_request){.tolerance = TOLERANCE}), NCP_OK);
    assert_converges_quickly(&system, NULL);
    system_destroy(&system);
}
END_TEST

START_TEST(follows_strong_couplings) {
    enum { SIDE = 60 };
    test_system system = system_on_grid((grid_shape){SIDE, SIDE, 1, 1, .spread = 0});
    for (int i = 0; i + SIDE < SIDE * SIDE; i++) {
        *system_entry(&system, i, i + SIDE) = *system_entry(&system, i + SIDE, i) = -1e-3;
        *system_entry(&system, i, i) -= 1 - 1e-3;
        *system_entry(&system, i + SIDE, i + SIDE) -= 1 - 1e-3;
    }
    system_choose(&system, "multigrid");
    assert_converges_quickly(&system, NULL);
    system_destroy(&system);
}
END_TEST

/* The aggregates are made while a third of the rows is fixed, in units far from the others'. */
START_TEST(solves_fixed_rows_exactly_and_survives_their_release) {
    test_system system = system_on_grid(SHAPES[_i]);
    test_system original = system_on_grid(SHAPES[_i]);
    const int n = system.matrix.rows;
    const ncp_index entries = ncp_matrix_entries(&system.matrix);
    for (int k = 0; k < entries; k++)
        system.matrix.value[k] *= 1e4;
    system_fix_rows(&system, n / 3, 2 * n / 3);
    system_choose(&system, "multigrid");
    assert_converges_quickly(&system, NULL);
    for (int i = n / 3; i < 2 * n / 3; i++)
        ck_assert_double_eq(system.x[i], system.b[i]);
    const long allocations = allocation_count_own();
    for (int k = 0; k < entries; k++)
        system.matrix.value[k] = original.matrix.value[k];
    system_report(&system, 0, n);
    ck_assert_int_eq(system_solve(&system, (ncp_linear_request){.tolerance = TOLERANCE}), NCP_OK);
    ck_assert_str_eq(system.stats.linear_solver, "multigrid");
    ck_assert_double_le(system_residual(&system, NULL), TOLERANCE);
    ck_assert_int_eq(allocation_count_own(), allocations);
    system_destroy(&system);
    system_destroy(&original);
}
END_TEST

START_TEST(copes_with_the_diagonal_of_a_barrier) {
    enum { SIDE = 64, N = SIDE * SIDE };
    static double weight[N];
    test_system system = system_on_grid((grid_shape){SIDE, SIDE, 1, 1, .spread = 0});
    system_choose(&system, "multigrid");
    for (int decades = 0; decades <= 12; decades += 3) {
        for (int i = 0; i < N; i++) {
            const bool in_contact = hypot(i % SIDE - 30, floor((double)i / SIDE) - 25) < 15;
            const double barrier = pow(10, in_contact ? decades : -decades);
            *system_entry(&system, i, i) = 4 + barrier;
            weight[i] = 1 / (1 + barrier);
        }
        system_report(&system, 0, N);
        assert_converges_quickly(&system, weight);
    }
    system_destroy(&system);
}
END_TEST

static void shift_diagonal(test_system *system, double shift) {
    for (int i = 0; i < system->matrix.rows; i++)
        *system_entry(system, i, i) += shift;
    system_report(system, 0, system->matrix.rows);
}

START_TEST(yields_to_a_direct_solver_and_comes_back) {
    enum { TURNS = 16, LONGEST_PAUSE = 64 };
    const ncp_linear_request request = {.tolerance = TOLERANCE};
    test_system system = system_on_grid((grid_shape){60, 60, 1, 1, .spread = 0});
    system_choose(&system, "auto");
    ck_assert_int_eq(system_solve(&system, request), NCP_OK);
    ck_assert(system_was_solved_iteratively(&system));
    shift_diagonal(&system, -2.1); /* as in Helmholtz's equation: a fifth of the eigenvalues turn negative */
    int attempts = 0;
    for (int turn = 0; turn < TURNS; turn++) {
        shift_diagonal(&system, 1e-3);
        system.stats.linear_iterations = 0;
        assert_solves(&system, NULL);
        ck_assert(!system_was_solved_iteratively(&system));
        attempts += system.stats.linear_iterations > 0;
    }
    ck_assert_int_le(attempts, 5); /* at turns 0, 1, 3, 7 and 15 */
    shift_diagonal(&system, 2.1);
    for (int turn = 0; turn < LONGEST_PAUSE && !system_was_solved_iteratively(&system); turn++) {
        shift_diagonal(&system, 1e-3);
        ck_assert_int_eq(system_solve(&system, request), NCP_OK);
    }
    ck_assert(system_was_solved_iteratively(&system));
    system_destroy(&system);
}
END_TEST

START_TEST(claims_no_solution_where_none_exists) {
    test_system system = system_on_grid((grid_shape){40, 40, 1, 1, .spread = 0});
    const ncp_matrix *a = &system.matrix;
    for (int i = 0; i < a->rows; i++) /* rows and columns sum to 0, and b does not */
        *system_entry(&system, i, i) = a->start[i + 1] - a->start[i] - 1;
    system_choose(&system, "multigrid");
    ck_assert_int_eq(system_solve(&system, (ncp_linear_request){.tolerance = 0.1}), NCP_SINGULAR);
    system_destroy(&system);
}
END_TEST

/* Pairing alone would leave a random graph nearly all its edges, and a cycle would cost far more than A x. */
START_TEST(coarse_graphs_shrink_and_hold_every_entry) {
    enum { NODES = 2000, ENTRIES = 5 * NODES };
    static ncp_index start[NODES + 1], same[NODES], column[ENTRIES], slot[ENTRIES],
        coarse_slot[NODES + ENTRIES];
    static float strength[ENTRIES];
    random_stream random = {(uint64_t)_i};
    for (int k = 0; k < ENTRIES; k++) {
        same[k / 5] = k / 5;
        start[k / 5 + 1] = k + 1;
        column[k] = (ncp_index)random_below(&random, NODES);
        strength[k] = _i % 2 && k % 3 ? 0 : powf(10, (float)random_uniform(&random, 0, _i));
    }
    ncp_arena arena = {0};
    ncp_graph fine;
    ncp_graph coarse;
    ck_assert(
        ncp_graph_build(&fine, NODES, &(ncp_matrix){NODES, NODES, start, column, NULL}, same, slot, &arena));
    ck_assert(ncp_graph_coarsen(&fine, strength, &coarse, coarse_slot, &arena));
    ck_assert_int_le(3 * (intmax_t)ncp_graph_slots(&coarse), ncp_graph_slots(&fine));
    int misplaced = 0;
    for (int k = 0; k < ENTRIES; k++) {
        const ncp_index i = coarse_slot[k / 5];
        const ncp_index j = coarse_slot[column[k]];
        const ncp_index goes_to = k / 5 < column[k]
                                      ? ncp_graph_mirror(&coarse, coarse_slot[slot[k] - fine.edges])
                                      : coarse_slot[slot[k]];
        const ncp_index high = i > j ? i : j;
        const ncp_index e = goes_to - coarse.nodes - (i < j ? coarse.edges : 0);
        misplaced +=
            i == j ? goes_to != i
                   : e < coarse.start[high] || e >= coarse.start[high + 1] || coarse.low[e] != i + j - high;
    }
    ck_assert_int_eq(misplaced, 0);
    ncp_arena_release(&arena);
}
END_TEST

Suite *test_suite(void) {
    TCase *cases = tcase_create("multigrid");
    tcase_add_loop_test(cases, agrees_with_umfpack_in_any_order, 0, 2 * COUNT(SHAPES));
    tcase_add_test(cases, needs_few_steps_on_a_fine_grid_too);
    tcase_add_test(cases, follows_strong_couplings);
    tcase_add_loop_test(cases, solves_fixed_rows_exactly_and_survives_their_release, 0, COUNT(SHAPES));
    tcase_add_test(cases, copes_with_the_diagonal_of_a_barrier);
    tcase_add_test(cases, yields_to_a_direct_solver_and_comes_back);
    tcase_add_test(cases, claims_no_solution_where_none_exists);
    tcase_add_loop_test(cases, coarse_graphs_shrink_and_hold_every_entry, 0, 6);
    Suite *suite = suite_create("multigrid");
    suite_add_tcase(suite, cases);
    return suite;
}
