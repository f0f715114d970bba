/* Which equations get a diagonal entry, and the units that the automatic scaling finds. */
#include "api/solver.h"
#include "support/expect.h"
#include "support/random.h"
#include "system/equilibrate.h"

enum { SIZE = 6, ENTRIES = 9 };

/* Unknowns 0 and 1 have the multiplier 2. Rows 3 and 4 are about unknowns 5 and 0, which lie elsewhere, and
 * row 5 is empty. */
static const ncp_int ROW[ENTRIES] = {0, 0, 0, 1, 1, 2, 2, 3, 4};
static const ncp_int COLUMN[ENTRIES] = {0, 2, 3, 1, 2, 0, 1, 5, 0};
static double entries[ENTRIES];

static int linear(const double *x, double *out, void *user) {
    (void)user;
    ncp_fill(out, SIZE, 1);
    for (int k = 0; k < ENTRIES; k++)
        out[ROW[k]] += entries[k] * x[COLUMN[k]];
    return 0;
}

static int slopes(const double *x, double *out, void *user) {
    (void)x, (void)user;
    ncp_copy(out, entries, ENTRIES);
    return 0;
}

/* With its Jacobians evaluated. */
static ncp_solver *make_solver(void) {
    ncp_solver *solver = NULL;
    ck_assert_int_eq(ncp_create(&solver, SIZE, 0), NCP_OK);
    EXPECT_OK(solver, ncp_set_function(solver, NCP_H, linear, slopes, NULL));
    EXPECT_OK(solver, ncp_set_pattern_triplets(solver, NCP_H, ENTRIES, ROW, COLUMN));
    SET_OPTION(solver, "method", "newton");
    ck_assert_int_eq(ncp_solve(solver, (double[SIZE]){0}), NCP_SINGULAR);
    return solver;
}

START_TEST(a_shift_couples_no_equation_to_a_distant_unknown) {
    const bool has_diagonal[][SIZE] = {[NCP_NO_EQUATIONS] = {1, 1, 0, 0, 0, 0},
                                       [NCP_SHIFTABLE_EQUATIONS] = {1, 1, 1, 0, 0, 1},
                                       [NCP_ALL_EQUATIONS] = {1, 1, 1, 1, 1, 1}};
    ncp_fill(entries, ENTRIES, 1);
    ncp_solver *solver = make_solver();
    ncp_arena arena = {0};
    ncp_newton_matrix newton;
    ck_assert(ncp_newton_matrix_create(&newton, &solver->problem, (ncp_diagonal)_i, &arena));
    (void)ncp_newton_matrix_assemble(&newton, &solver->problem, (const double[SIZE]){7, 7, 7, 7, 7, 7});
    double row_sum[SIZE];
    ncp_matrix_multiply(&newton.matrix, (const double[SIZE]){1, 1, 1, 1, 1, 1}, row_sum);
    const double unshifted[SIZE] = {3, 2, 2, 1, 1, 0};
    for (int i = 0; i < SIZE; i++) {
        ck_assert_int_eq(ncp_matrix_find(&newton.matrix, i, i) >= 0, has_diagonal[_i][i]);
        ck_assert_double_eq(row_sum[i],
                            unshifted[i] + (has_diagonal[_i][i] && _i != NCP_NO_EQUATIONS ? 7 : 0));
    }
    ncp_arena_release(&arena);
    ncp_destroy(solver);
}
END_TEST

/* Every entry is 1 in some units, which are up to 1e6 from the caller's. */
START_TEST(scaling_finds_the_units_in_which_all_entries_are_alike) {
    random_stream stream = {(uint64_t)_i};
    double unit[2][SIZE];
    for (int k = 0; k < 2 * SIZE; k++)
        unit[k / SIZE][k % SIZE] = pow(10, random_uniform(&stream, -6, 6));
    for (int k = 0; k < ENTRIES; k++)
        entries[k] = unit[0][ROW[k]] * unit[1][COLUMN[k]];
    ncp_solver *solver = make_solver();
    ncp_arena arena = {0};
    ncp_scaling found;
    ck_assert(ncp_scaling_allocate(&found, &solver->problem, &arena));
    ck_assert(ncp_equilibrate(&found, &solver->problem, NULL));
    for (int k = 0; k < ENTRIES; k++)
        ck_assert_double_eq_tol(found.g_weight[ROW[k]] * entries[k] * found.typical[COLUMN[k]], 1, 0.2);
    ncp_arena_release(&arena);
    ncp_destroy(solver);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("shift and scaling", &tests);
    tcase_add_loop_test(tests, a_shift_couples_no_equation_to_a_distant_unknown, 0, NCP_ALL_EQUATIONS + 1);
    tcase_add_loop_test(tests, scaling_finds_the_units_in_which_all_entries_are_alike, 1, 6);
    return suite;
}
