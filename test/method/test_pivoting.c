/* The pivoting methods by themselves, on linear problems that have a solution by a theorem or by
 * construction. */
#include "api/solver.h"
#include "method/pivoting/lemke_path.h"
#include "method/pivoting/pivoting.h"
#include "support/allocation.h"
#include "support/expect.h"
#include "support/problems.h"
#include "support/random.h"

#include <math.h>

enum { MOST = 100 };

/* lower <= x <= upper complementary to M x + q. */
static struct {
    int n;
    double m[MOST * MOST], q[MOST], lower[MOST], upper[MOST], x[MOST];
    random_stream random;
} lcp;

static test_problem it;

#define M(i, j) lcp.m[(i)*lcp.n + (j)]

static void begin(int n, int seed) {
    memset(&lcp, 0, sizeof lcp);
    lcp.n = n;
    lcp.random.state = (uint64_t)seed;
    for (int i = 0; i < n; i++)
        lcp.upper[i] = INFINITY;
}

static double uniform(double low, double high) {
    return random_uniform(&lcp.random, low, high);
}

/* Starts a solve at x without an iteration, and lets the method go on alone. */
static ncp_status go_on(ncp_solver *solver, ncp_status (*method)(ncp_run *), double *x) {
    SET_OPTION(solver, "max_iterations", "0");
    (void)ncp_solve(solver, x);
    solver->context.settings.max_iterations = 100;
    const ncp_status status = method(&solver->run);
    memcpy(x, solver->run.current->x, (size_t)solver->problem.size * sizeof *x);
    return status;
}

static ncp_solver *lcp_solver(void) {
    ncp_solver *solver = NULL;
    ck_assert_int_eq(ncp_create(&solver, lcp.n, lcp.n), NCP_OK);
    EXPECT_OK(solver, ncp_set_affine(solver, NCP_G, lcp.m, lcp.q));
    EXPECT_OK(solver, ncp_set_bounds(solver, lcp.lower, lcp.upper));
    return solver;
}

static ncp_status solve_by(ncp_status (*method)(ncp_run *)) {
    ncp_solver *solver = lcp_solver();
    const ncp_status status = go_on(solver, method, lcp.x);
    ncp_destroy(solver);
    return status;
}

static double g_at(int i, const double *x) {
    double g = lcp.q[i];
    for (int j = 0; j < lcp.n; j++)
        g += M(i, j) * x[j];
    return g;
}

static void assert_solution(void) {
    double worst = 0;
    for (int i = 0; i < lcp.n; i++) {
        const double residual = fmin(lcp.x[i] - lcp.lower[i], fmax(lcp.x[i] - lcp.upper[i], g_at(i, lcp.x)));
        worst = fabs(residual) <= worst ? worst : fabs(residual);
    }
    ck_assert_double_le(worst, 1e-8);
}

static void assert_solved_by(ncp_status (*method)(ncp_run *)) {
    ck_assert_int_eq(solve_by(method), NCP_OK);
    assert_solution();
}

/* Solves in units of up to 10^+-decades for each row and unknown, or with `symmetric` for each pair. */
static void assert_solved_in_other_units(ncp_status (*method)(ncp_run *), double decades, bool symmetric) {
    double unit[MOST] = {0};
    double weight[MOST] = {0};
    for (int i = 0; i < lcp.n; i++) {
        unit[i] = exp2(round(3.3 * uniform(-decades, decades)));
        weight[i] = symmetric ? unit[i] : exp2(round(3.3 * uniform(-decades, decades)));
    }
    for (int turn = 0; turn < 2; turn++) {
        for (int i = 0; i < lcp.n; i++) {
            for (int j = 0; j < lcp.n; j++)
                M(i, j) *= weight[i] * unit[j];
            lcp.q[i] *= weight[i];
            lcp.lower[i] /= unit[i];
            lcp.upper[i] /= unit[i];
            lcp.x[i] /= unit[i];
        }
        for (int i = 0; i < lcp.n; i++) {
            unit[i] = 1 / unit[i];
            weight[i] = 1 / weight[i];
        }
        /* In such units the absolute tolerance may be out of reach. */
        if (turn == 0)
            (void)solve_by(method);
    }
    assert_solution();
}

/* Whole payoffs from 1 to 3 make many ties. */
static void fill_payoffs(int strategies, double sign, bool degenerate) {
    for (int i = 0; i < strategies; i++)
        for (int j = strategies; j < 2 * strategies; j++) {
            M(i, j) = sign * (degenerate ? floor(uniform(1, 4)) : uniform(0.1, 1));
            M(j, i) = sign * (degenerate ? floor(uniform(1, 4)) : uniform(0.1, 1));
        }
}

/* Nash's theorem gives each form a solution: with the two values free, with them >= 0, and without them. */
static void make_game(int form, int strategies, int seed) {
    begin(2 * strategies + (form < 2 ? 2 : 0), seed);
    fill_payoffs(strategies, form < 2 ? -1 : 1, seed % 2);
    for (int i = 0; i < 2 * strategies; i++) {
        const int value = 2 * strategies + i / strategies;
        lcp.q[i] = form < 2 ? 0 : -1;
        if (form < 2) {
            M(i, value) = 1;
            M(value, i) = form == 0 ? 1 : -1;
            lcp.q[value] = -M(value, i);
            lcp.lower[value] = form == 0 ? -INFINITY : 0;
            lcp.x[i] = seed % 4 < 2 ? 1.0 / strategies : 0;
        }
    }
}

START_TEST(lemke_finds_an_equilibrium_of_every_game) {
    for (int seed = 0; seed < 120; seed++) {
        make_game(_i, 1 + seed % 15, seed);
        if (seed % 7 == 0)
            assert_solved_in_other_units(ncp_lemke, 6, false);
        else
            assert_solved_by(ncp_lemke);
    }
}
END_TEST

/* Brouwer's theorem. */
START_TEST(lemke_solves_every_problem_in_a_finite_box) {
    for (int seed = 0; seed < 200; seed++) {
        begin(1 + seed % 16, seed);
        for (int i = 0; i < lcp.n; i++) {
            for (int j = 0; j < lcp.n; j++)
                M(i, j) = seed % 3 ? uniform(-1, 1) : floor(uniform(-1, 2));
            lcp.q[i] = seed % 3 ? uniform(-1, 1) : floor(uniform(-1, 2));
            lcp.lower[i] = floor(uniform(-2, 1));
            lcp.upper[i] = lcp.lower[i] + floor(uniform(0, 4));
        }
        assert_solved_by(ncp_lemke);
    }
}
END_TEST

/* M = J J' of the given rank and at times ill-conditioned, with all kinds of bounds around a planted solution
 * that has ties. */
static void make_semidefinite(int n, int rank, int seed) {
    begin(n, seed);
    for (int k = 0; k < rank; k++) {
        double column[MOST];
        for (int i = 0; i < n; i++)
            column[i] = seed % 2 || k == 0 ? uniform(-1, 1) : floor(uniform(-1, 2));
        for (int i = 0; i < n * n; i++)
            lcp.m[i] += column[i / n] * column[i % n] * (seed % 10 == 9 ? pow(1e-6, (double)k / rank) : 1);
    }
    double solution[MOST];
    double g[MOST];
    for (int i = 0; i < n; i++) {
        const double below = (double[]){0, 0, 1, INFINITY}[random_below(&lcp.random, 4)];
        const double above = (double[]){0, 1, INFINITY, INFINITY}[random_below(&lcp.random, 4)];
        solution[i] = uniform(-1, 1);
        lcp.lower[i] = solution[i] - below;
        lcp.upper[i] = solution[i] + above;
        g[i] = ((below == 0) - (above == 0)) * fmax(uniform(-0.3, 1), 0);
        lcp.x[i] = seed % 3 ? uniform(-2, 2) : 0;
    }
    for (int i = 0; i < n; i++)
        lcp.q[i] = g[i] - g_at(i, solution);
}

static ncp_status (*const METHODS[])(ncp_run *) = {ncp_lemke, ncp_principal_pivoting, ncp_local_lemke};

START_TEST(semidefinite_problems_are_solved_at_any_rank) {
    for (int seed = 0; seed < 300; seed++) {
        const int n = 1 + seed % 37;
        make_semidefinite(n, 1 + seed / 3 % (n + 5), seed);
        if (seed % 7 == 0)
            assert_solved_in_other_units(METHODS[_i], 6, true);
        else
            assert_solved_by(METHODS[_i]);
    }
}
END_TEST

START_TEST(all_methods_find_the_one_solution_of_a_definite_problem) {
    for (int seed = 0; seed < 9; seed++) {
        double plain[MOST];
        make_semidefinite(4 * seed + 1, 8 * seed + 3, seed);
        ncp_solver *solver = lcp_solver();
        SET_OPTION(solver, "method", "line-search");
        EXPECT_OK(solver, ncp_solve(solver, memcpy(plain, lcp.x, sizeof plain)));
        ck_assert_int_eq(go_on(solver, METHODS[_i], lcp.x), NCP_OK);
        ck_assert_int_le(ncp_get_stats(solver)->iterations, 1);
        ck_assert_double_le(largest_difference(plain, lcp.x, lcp.n), 1e-6);
        ncp_destroy(solver);
    }
}
END_TEST

/* Slabs on top of each other, each on three redundant contacts with two directions of friction, and 10^_i
 * times as heavy at the top: Anitescu and Potra's problem, whose matrix is copositive. */
START_TEST(lemke_solves_a_heavy_stack_with_friction) {
    enum { BODIES = 5, CONTACTS = 3 * BODIES, FORCES = 3 * CONTACTS };
    for (int seed = 0; seed < 5; seed++) {
        begin(FORCES + CONTACTS, seed);
        double jacobian[FORCES][3 * BODIES] = {{0}};
        for (int r = 0; r < FORCES; r++)
            for (int below = 0, contact = r / 3; below < 2 && below <= contact / 3; below++) {
                const double sign = below ? -1 : 1;
                const double along = (r % 3 == 1) - (r % 3 == 2);
                double *row = &jacobian[r][3L * (contact / 3 - below)];
                row[0] = sign * along;
                row[1] = sign * (r % 3 == 0);
                row[2] = row[1] * (contact % 3 - 1) + along / 2;
            }
        for (int k = 0; k < 3 * BODIES; k++) {
            const double velocity = uniform(-0.01, 0.01) - (k % 3 == 1) * 0.01;
            const double mass = pow(10, _i * floor(k / 3.0) / (BODIES - 1));
            for (int r = 0; r < FORCES; r++) {
                lcp.q[r] += jacobian[r][k] * velocity;
                for (int s = 0; s < FORCES; s++)
                    M(r, s) += jacobian[r][k] * jacobian[s][k] / mass;
            }
        }
        for (int r = 0; r < FORCES; r++) {
            M(FORCES + r / 3, r) = r % 3 ? -1 : 0.2 * (seed + 1);
            M(r, FORCES + r / 3) = r % 3 > 0;
        }
        assert_solved_by(ncp_lemke);
    }
}
END_TEST

/* Costs on a polytope x >= 0, A x = b, which is compact since a row of A is positive. Its first vertex is
 * not feasible, and with _i one constraint is given twice. */
START_TEST(lemke_stays_in_the_set_that_equations_leave) {
    enum { FLOWS = 9, ROWS = 4 };
    for (int seed = 0; seed < 120; seed++) {
        begin(FLOWS + ROWS, seed);
        for (int j = 0; j < FLOWS; j++) {
            const double feasible = uniform(0, 1);
            for (int i = 0; i < FLOWS; i++)
                M(i, j) = uniform(-1, 1);
            for (int r = FLOWS; r < lcp.n; r++) {
                M(j, r) = M(r, j) = _i && r == FLOWS + 2 ? M(r - 1, j) : uniform(r == FLOWS ? 0.5 : -1, 1);
                lcp.q[r] -= M(r, j) * feasible;
                lcp.lower[r] = -INFINITY;
            }
        }
        assert_solved_by(ncp_lemke);
    }
}
END_TEST

START_TEST(lemke_solves_planted_problems_of_every_kind) {
    for (uint64_t seed = 0; seed < 5; seed++) {
        problem_plant(&it, (problem_kind)_i, 30, seed);
        it.curvature = 0;
        ncp_solver *solver = problem_solver(&it, LAYOUT_CSR);
        ck_assert_int_eq(go_on(solver, ncp_lemke, it.x), NCP_OK);
        ck_assert(ncp_lemke_applies(&solver->run));
        ck_assert_double_le(problem_error(&it), 1e-12);
        ncp_destroy(solver);
    }
}
END_TEST

/* x (x - 1) (x - 2) on [0, 3] has the solutions 0, 1 and 2. */
static double cubic(const test_problem *problem, ncp_part part, ncp_int i, const double *x,
                    double *gradient) {
    (void)problem, (void)part, (void)i;
    gradient[0] = 3 * x[0] * x[0] - 6 * x[0] + 2;
    return x[0] * (x[0] - 1) * (x[0] - 2);
}

START_TEST(a_josephy_step_goes_to_the_nearby_solution) {
    problem_define(&it, 1, 1, false, cubic);
    it.upper[0] = 3;
    it.x[0] = 1.1;
    ncp_solver *solver = problem_solver(&it, LAYOUT_DENSE);
    ck_assert_int_eq(go_on(solver, ncp_lemke_step, it.x), NCP_OK);
    ck_assert_double_eq(it.x[0], 1.1);
    ck_assert_double_eq_tol(solver->run.step[0], -0.099 / 0.97, 1e-14);
    it.refusal.first = it.calls + 1;
    it.refusal.last = it.calls + 1;
    it.refusal.code = 1;
    ck_assert_int_eq(ncp_lemke(&solver->run), NCP_STALLED);
    ck_assert_int_eq(ncp_lemke(&solver->run), NCP_OK);
    ck_assert_double_eq_tol(solver->run.current->x[0], 1, 1e-8);
    ncp_destroy(solver);
}
END_TEST

START_TEST(problems_without_a_solution_stall) {
    static const struct {
        double m[4], q[2], lower[2];
    } cases[] = {{{1, -1, -1, 1}, {-1, -1}, {0, 0}},               /* the rows add up to -2 */
                 {{1, 1, 1, 1}, {-1, -2}, {-INFINITY, -INFINITY}}, /* equations that contradict each other */
                 {{1, -2, -2, 1}, {-1, -1}, {0, 0}},               /* indefinite */
                 {{0, 1, 1, 0}, {0, 1}, {0, -INFINITY}},           /* a constraint outside the bounds */
                 {{0, 0, 0, 1}, {-1, 0}, {0, 0}}};
    for (int k = 0; k < COUNT(cases); k++) {
        begin(2, 0);
        memcpy(lcp.m, cases[k].m, sizeof cases[k].m);
        memcpy(lcp.q, cases[k].q, sizeof cases[k].q);
        memcpy(lcp.lower, cases[k].lower, sizeof cases[k].lower);
        ck_assert_int_eq(solve_by(METHODS[_i]), NCP_STALLED);
    }
}
END_TEST

START_TEST(principal_pivoting_refuses_what_is_not_symmetric) {
    make_semidefinite(5, 9, 1);
    M(3, 2) += 1e-6;
    ncp_solver *solver = lcp_solver();
    SET_OPTION(solver, "method", "principal-pivoting");
    ck_assert_int_eq(ncp_solve(solver, lcp.x), NCP_BAD_INPUT);
    ncp_destroy(solver);
    problem_plant(&it, PROBLEM_LCP, 30, 1);
    solver = problem_solver(&it, LAYOUT_CSR);
    ck_assert_int_eq(go_on(solver, ncp_principal_pivoting, it.x), NCP_STALLED);
    ncp_destroy(solver);
}
END_TEST

START_TEST(local_lemke_solves_a_long_random_chain_in_a_box) {
    enum { N = 1000 };
    static ncp_int row[3 * N];
    static ncp_int column[3 * N];
    static struct { double m[3 * N], q[N], lower[N], upper[N], x[N]; } chain;
    begin(0, _i);
    for (int k = 0; k < 3 * N; k++) {
        row[k] = k / 3;
        column[k] = (k / 3 + k % 3 + N - 1) % N;
        chain.m[k] = uniform(0, 1);
        chain.q[k / 3] = uniform(0, 1);
        chain.upper[k / 3] = pow(30, _i);
        chain.lower[k / 3] = -pow(30, _i);
        chain.x[k / 3] = 0;
    }
    ncp_solver *solver = NULL;
    ck_assert_int_eq(ncp_create(&solver, N, N), NCP_OK);
    EXPECT_OK(solver, ncp_set_pattern_triplets(solver, NCP_G, 3L * N, row, column));
    EXPECT_OK(solver, ncp_set_affine(solver, NCP_G, chain.m, chain.q));
    EXPECT_OK(solver, ncp_set_bounds(solver, chain.lower, chain.upper));
    ck_assert_int_eq(go_on(solver, ncp_local_lemke, chain.x), NCP_OK);
    ck_assert(ncp_local_lemke_applies(&solver->run) && !ncp_lemke_applies(&solver->run));
    for (int k = 0; k < 3 * N; k++)
        chain.q[row[k]] += chain.m[k] * chain.x[column[k]];
    for (int i = 0; i < N; i++)
        ck_assert_double_eq_tol(
            fmin(chain.x[i] - chain.lower[i], fmax(chain.x[i] - chain.upper[i], chain.q[i])), 0, 1e-8);
    ncp_destroy(solver);
}
END_TEST

static ncp_status past_the_deadline(ncp_run *run) {
    const ncp_linearization problem = {lcp.n,     NULL,     &run->problem->g_jacobian, lcp.x, lcp.x, lcp.q,
                                       lcp.lower, lcp.upper};
    ncp_basis basis;
    ncp_basis_allocate(&basis, lcp.n, (size_t)lcp.n * MOST, &run->arena);
    ck_assert(!ncp_lemke_solve(&basis, &problem, (ncp_lemke_settings){.deadline = 1e-9}, run->step));
    ck_assert(ncp_lemke_solve(&basis, &problem, (ncp_lemke_settings){.deadline = 1e30}, run->step));
    return NCP_OK;
}

START_TEST(a_path_ends_at_the_deadline) {
    make_semidefinite(20, 30, 3);
    ck_assert_int_eq(solve_by(past_the_deadline), NCP_OK);
}
END_TEST

START_TEST(each_failed_allocation_is_survived) {
    for (long n = 1; n == 1 || allocation_has_failed(); n++) {
        make_semidefinite(6, 9, 1);
        ncp_solver *solver = lcp_solver();
        SET_OPTION(solver, "max_iterations", "0");
        ck_assert_int_eq(ncp_solve(solver, lcp.x), NCP_ITERATION_LIMIT);
        solver->context.settings.max_iterations = 100;
        allocation_fail_at(n);
        ncp_status status = METHODS[_i](&solver->run);
        if (allocation_has_failed()) {
            ck_assert_int_eq(status, NCP_NO_MEMORY);
            status = METHODS[_i](&solver->run);
        }
        ck_assert_int_eq(status, NCP_OK);
        ncp_destroy(solver);
    }
    allocation_fail_at(0);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("pivoting", &tests);
    tcase_add_loop_test(tests, lemke_finds_an_equilibrium_of_every_game, 0, 3);
    tcase_add_test(tests, lemke_solves_every_problem_in_a_finite_box);
    tcase_add_loop_test(tests, semidefinite_problems_are_solved_at_any_rank, 0, 2);
    tcase_add_loop_test(tests, all_methods_find_the_one_solution_of_a_definite_problem, 0, 2);
    tcase_add_loop_test(tests, lemke_solves_a_heavy_stack_with_friction, 0, 8);
    tcase_add_loop_test(tests, lemke_stays_in_the_set_that_equations_leave, 0, 2);
    tcase_add_loop_test(tests, lemke_solves_planted_problems_of_every_kind, 0, PROBLEM_KINDS);
    tcase_add_test(tests, a_josephy_step_goes_to_the_nearby_solution);
    tcase_add_loop_test(tests, problems_without_a_solution_stall, 0, COUNT(METHODS));
    tcase_add_test(tests, principal_pivoting_refuses_what_is_not_symmetric);
    tcase_add_loop_test(tests, local_lemke_solves_a_long_random_chain_in_a_box, 0, 3);
    tcase_add_test(tests, a_path_ends_at_the_deadline);
    tcase_add_loop_test(tests, each_failed_allocation_is_survived, 0, COUNT(METHODS));
    return suite;
}
