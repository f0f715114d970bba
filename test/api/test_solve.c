/* Problems of each form, crossed with layouts, C-functions and back ends. */
#include "linear/linear.h"
#include "support/expect.h"
#include "support/gauss.h"
#include "support/random.h"
#include "system/c_function.h"

#include <math.h>

static const char *const METHODS[] = {"auto", "newton"};
static test_problem it;

static void expect_planted_solution(ncp_solver *solver, const char *c_function, const char *back_end) {
    const ncp_status status = ncp_solve(solver, it.x);
    ck_assert_msg(status == NCP_OK && problem_residual(&it, it.x) <= 1e-8 && problem_error(&it) < 1e-7,
                  "%s with %s: error %g. %s", c_function, back_end, problem_error(&it), ncp_message(solver));
    ck_assert_int_eq(it.out_of_order, 0);
    ck_assert_mem_eq(it.latest, it.x, (size_t)it.unknowns * sizeof(double));
}

START_TEST(every_form_with_every_c_function_and_back_end) {
    uint64_t seed = 1000 * (uint64_t)_i;
    for (const char *const *phi = ncp_c_function_choices; *phi; phi++)
        for (const char *const *back_end = ncp_linear_choices; *back_end; back_end++)
            for (int method = 0; method < COUNT(METHODS); method++) {
                problem_plant(&it, _i / LAYOUTS, 30, ++seed);
                /* Full steps are sure to converge only from nearby. */
                if (method > 0)
                    problem_start_near(&it, 0.05, seed);
                ncp_solver *solver = problem_solver(&it, _i % LAYOUTS);
                SET_OPTION(solver, "method", METHODS[method]);
                SET_OPTION(solver, "c_function", *phi);
                SET_OPTION(solver, "linear_solver", *back_end);
                expect_planted_solution(solver, *phi, *back_end);
                ncp_destroy(solver);
            }
}
END_TEST

START_TEST(every_small_size) {
    for (ncp_int unknowns = 0; unknowns <= 12; unknowns++)
        for (problem_kind kind = 0; kind <= PROBLEM_GENERAL; kind++) {
            problem_plant(&it, kind, unknowns, (uint64_t)unknowns);
            ncp_solver *solver = problem_solver(&it, _i);
            expect_planted_solution(solver, "auto", "auto");
            ncp_destroy(solver);
        }
}
END_TEST

/* Pair 0 has a constant G, and pair 2 a constant F; each is held by its other function. */
static double with_empty_rows(const test_problem *self, ncp_part part, ncp_int i, const double *x,
                              double *gradient) {
    (void)self;
    if (i == (part == NCP_G ? 0 : 2))
        return 5;
    gradient[i] = 1;
    return x[i] - (double)(part == NCP_F ? 1 : 2 + i);
}

START_TEST(rows_without_entries) {
    problem_define(&it, 3, 3, true, with_empty_rows);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            it.part[NCP_G].pattern[i][j] = i == j && i != 0;
            it.part[NCP_F].pattern[i][j] = i == j && i != 2;
        }
    memcpy(it.solution, (double[]){1, 3, 4}, 3 * sizeof(double));
    ncp_solver *solver = problem_solver(&it, _i);
    expect_planted_solution(solver, "auto", "auto");
    ncp_destroy(solver);
}
END_TEST

enum { LCP_SIZE = 6 };

/* M = B B' + (S - S') + I / 10 is positive definite and far from diagonal, so there is one solution. */
static void make_lcp(uint64_t seed) {
    random_stream stream = {seed};
    problem_plant(&it, PROBLEM_LCP, LCP_SIZE, seed);
    problem_part *g = &it.part[NCP_G];
    double b[LCP_SIZE][LCP_SIZE];
    for (int i = 0; i < LCP_SIZE; i++) {
        it.solution[i] = it.x[i] = 0;
        g->constant[i] = random_uniform(&stream, -1, 1);
        for (int j = 0; j < LCP_SIZE; j++)
            b[i][j] = random_uniform(&stream, -1, 1);
    }
    for (int i = 0; i < LCP_SIZE; i++)
        for (int j = 0; j <= i; j++) {
            double product = i == j ? 0.1 : 0;
            for (int k = 0; k < LCP_SIZE; k++)
                product += b[i][k] * b[j][k];
            const double skew = i == j ? 0 : random_uniform(&stream, -1, 1);
            g->matrix[i][j] = product + skew;
            g->matrix[j][i] = product - skew;
        }
}

/* G = 0 for the pairs in `set`, and x = 0 for the others. */
static void solve_active_set(unsigned set, double *x) {
    static gauss_matrix a = {.size = LCP_SIZE};
    for (int i = 0; i < LCP_SIZE; i++) {
        for (int j = 0; j < LCP_SIZE; j++)
            a.entry[i][j] = set >> i & 1 ? it.part[NCP_G].matrix[i][j] : i == j;
        x[i] = set >> i & 1 ? -it.part[NCP_G].constant[i] : 0;
    }
    if (!gauss_solve(&a, false, x, x))
        ck_abort_msg("a principal minor is zero");
}

START_TEST(small_lcps_against_enumeration) {
    for (uint64_t seed = 0; seed < 100; seed++) {
        make_lcp(seed);
        ncp_solver *solver = problem_solver(&it, LAYOUT_DENSE);
        SET_OPTION(solver, "c_function", ncp_c_function_choices[_i]);
        SET_OPTION(solver, "tolerance", "1e-11");
        EXPECT_OK(solver, ncp_solve(solver, it.x));
        int solutions = 0;
        for (unsigned set = 0; set < 1U << LCP_SIZE; set++) {
            double x[LCP_SIZE];
            solve_active_set(set, x);
            if (problem_residual(&it, x) > 1e-12)
                continue;
            solutions++;
            ck_assert_double_lt(largest_difference(x, it.x, LCP_SIZE), 1e-9);
        }
        ck_assert_int_eq(solutions, 1);
        ncp_destroy(solver);
    }
}
END_TEST

static int note_residual(const ncp_progress *progress, void *user) {
    ((double *)user)[progress->iteration] = progress->residual;
    return 0;
}

/* Second derivatives and inverse Jacobians are of order 1 here, and so is C in r' <= C r^2. A linear rate
 * would have to be below 1e-5 to pass. */
START_TEST(newton_converges_quadratically) {
    for (problem_kind kind = 0; kind < PROBLEM_KINDS; kind++) {
        double residual[8];
        problem_plant(&it, kind, 30, kind);
        problem_start_near(&it, 0.05, kind);
        ncp_solver *solver = problem_solver(&it, LAYOUT_CSR);
        SET_OPTION(solver, "method", "newton");
        SET_OPTION(solver, "c_function", ncp_c_function_choices[_i]);
        SET_OPTION(solver, "tolerance", "1e-13");
        SET_OPTION(solver, "max_iterations", "7");
        EXPECT_OK(solver, ncp_set_monitor(solver, note_residual, residual));
        EXPECT_OK(solver, ncp_solve(solver, it.x));
        for (ncp_int k = 0; k < ncp_get_stats(solver)->iterations; k++)
            ck_assert_double_le(residual[k + 1], 10 * residual[k] * residual[k] + 1e-14);
        ncp_destroy(solver);
    }
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("solve", &tests);
    tcase_add_loop_test(tests, every_form_with_every_c_function_and_back_end, 0, PROBLEM_KINDS * LAYOUTS);
    tcase_add_loop_test(tests, every_small_size, 0, LAYOUTS);
    tcase_add_loop_test(tests, rows_without_entries, 0, LAYOUTS);
    tcase_add_loop_test(tests, small_lcps_against_enumeration, NCP_C_AUTO, NCP_C_PENALIZED + 1);
    tcase_add_loop_test(tests, newton_converges_quadratically, NCP_C_MIN, NCP_C_PENALIZED + 1);
    return suite;
}
