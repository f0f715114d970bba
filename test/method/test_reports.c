/* Small problems of the kinds that users have reported against other solvers. */
#include "lcp.h"
#include "support/expect.h"

#include <math.h>

static test_problem it;

static double double_root(const test_problem *p, ncp_part part, ncp_int i, const double *x,
                          double *gradient) {
    (void)p, (void)part;
    gradient[i] = 2 * (x[i] - 1);
    return (x[i] - 1) * (x[i] - 1);
}

static double flat_start(const test_problem *p, ncp_part part, ncp_int i, const double *x, double *gradient) {
    (void)p, (void)part;
    gradient[i] = 2 * x[i];
    return x[i] * x[i] - 4;
}

static double straight(const test_problem *p, ncp_part part, ncp_int i, const double *x, double *gradient) {
    (void)p, (void)part;
    gradient[i] = 2;
    return 2 * x[i] - 1;
}

static double square_root(const test_problem *p, ncp_part part, ncp_int i, const double *x,
                          double *gradient) {
    (void)p, (void)part;
    gradient[i] = 0.5 / sqrt(x[i]);
    return sqrt(x[i]) - 0.1;
}

static const struct {
    problem_formula *formula;
    ncp_int pairs;
    double start, size_of_solution, accuracy;
} SCALARS[] = {{double_root, 0, 0, 1, 1e-4},
               {flat_start, 0, 0, 2, 1e-8},
               {straight, 0, 0, 0.5, 1e-8},
               {square_root, 1, 10, 0.01, 1e-8}};

/* Copies of one equation, so that the sparse paths meet each kind too. */
START_TEST(scalar_equations_alone_and_side_by_side) {
    const int which = _i / 2;
    const ncp_int size = _i % 2 ? 30 : 1;
    problem_define(&it, size, SCALARS[which].pairs * size, false, SCALARS[which].formula);
    for (ncp_int i = 0; i < size; i++) {
        it.x[i] = SCALARS[which].start;
        for (ncp_int j = 0; j < size; j++)
            it.part[NCP_H].pattern[i][j] = it.part[NCP_G].pattern[i][j] = i == j;
    }
    expect_solved(&it, LAYOUT_CSR);
    for (ncp_int i = 0; i < size; i++)
        ck_assert_double_eq_tol(fabs(it.x[i]), SCALARS[which].size_of_solution, SCALARS[which].accuracy);
}
END_TEST

static const struct {
    ncp_int size;
    double m[4][4], q[4], start[4], solution[4];
} LCPS[] = {
    {1, {{2}}, {-3}, {0}, {1.5}},
    /* an empty row and column */
    {2, {{1, 0}, {0, 0}}, {2, 2}, {1, 1}, {0, 0}},
    /* a zero block on the diagonal */
    {4,
     {{0, 0, -1, -1}, {0, 0, 1, -2}, {1, -1, 2, -2}, {1, 2, -2, 4}},
     {2, 2, -2, -6},
     {0},
     {2.8, 0, 0.8, 1.2}},
    /* tied ratios */
    {2, {{2.5, -0.5}, {-0.5, 2.5}}, {-1, -1}, {0}, {0.5, 0.5}},
    /* a start beside a kink; the solution is Cramer's */
    {2, {{0.11, 22.5}, {-0.85, 2.5}}, {-45.6, -2}, {-0.2, 2.019}, {69 / 19.4, 38.98 / 19.4}},
};

START_TEST(small_linear_problems) {
    const int which = _i / LAYOUTS;
    const ncp_int size = LCPS[which].size;
    lcp_define(&it, size);
    for (ncp_int i = 0; i < size; i++) {
        memcpy(lcp_row(&it, i), LCPS[which].m[i], sizeof LCPS[which].m[i]);
        lcp_constants(&it)[i] = LCPS[which].q[i];
        it.x[i] = LCPS[which].start[i];
        for (ncp_int j = 0; j < size; j++)
            it.part[NCP_G].pattern[i][j] = LCPS[which].m[i][j] != 0;
    }
    expect_solved(&it, (problem_layout)(_i % LAYOUTS));
    ck_assert_double_le(largest_difference(it.x, LCPS[which].solution, size), 1e-7);
}
END_TEST

/* A spring of stiffness 2e8 and a contact force f: 2e8 u + f = 1e3, and f complementary to 1e-6 - u. */
static double spring(const test_problem *p, ncp_part part, ncp_int i, const double *x, double *gradient) {
    (void)p, (void)i;
    gradient[0] = part == NCP_H ? 2e8 : -1;
    gradient[1] = part == NCP_H;
    return part == NCP_H ? 2e8 * x[0] + x[1] - 1e3 : 1e-6 - x[0];
}

START_TEST(mixed_units) {
    problem_define(&it, 2, 1, false, spring);
    expect_solved(&it, LAYOUT_DENSE);
    ck_assert_double_eq_tol(it.x[0], 1e-6, 1e-14);
    ck_assert_double_eq_tol(it.x[1], 800, 1e-5);
}
END_TEST

/* Ben Gharbia and Gilbert's P-matrices. With q = 1 the only solution is 0. */
static void define_cycle(ncp_int size) {
    lcp_define(&it, size);
    for (ncp_int i = 0; i < size; i++) {
        double *row = lcp_row(&it, i);
        row[i] = 1;
        row[(i + size - 1) % size] = size % 2 ? 2 : 4.0 / 3;
        row[(i + size - 2) % size] = size % 2 ? 0 : 0.5;
        lcp_constants(&it)[i] = 1;
    }
    it.x[0] = -1;
}

START_TEST(newton_reports_a_cycle_that_auto_escapes) {
    define_cycle(_i);
    ncp_solver *solver = problem_solver(&it, LAYOUT_DENSE);
    SET_OPTION(solver, "method", "newton");
    EXPECT(solver, ncp_solve(solver, it.x), NCP_CYCLE, "cycle");
    ncp_destroy(solver);

    define_cycle(_i);
    expect_solved(&it, LAYOUT_DENSE);
    ck_assert_double_le(largest_difference(it.x, (const double[MOST_UNKNOWNS]){0}, _i), 1e-8);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("reported problems", &tests);
    tcase_add_loop_test(tests, scalar_equations_alone_and_side_by_side, 0, 2 * COUNT(SCALARS));
    tcase_add_loop_test(tests, small_linear_problems, 0, LAYOUTS * COUNT(LCPS));
    tcase_add_test(tests, mixed_units);
    tcase_add_loop_test(tests, newton_reports_a_cycle_that_auto_escapes, 3, 13);
    return suite;
}
