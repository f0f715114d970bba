/* Solvers share nothing: side by side in threads, or one inside another's callback. */
#include "api/cases.h"
#include "linear/linear.h"
#include "membrane.h"
#include "support/expect.h"

#include <math.h>
#include <pthread.h>

enum { THREADS = 4 };

typedef struct {
    test_problem it;
    int first_case;
    double outcome[CASES][MOST_UNKNOWNS + 3]; /* x, status, iterations and evaluations */
} worker;

static void solve_case(test_problem *it, int number, double *outcome) {
    int back_ends = 1;
    while (ncp_linear_choices[back_ends])
        back_ends++;
    make_case(it, number);
    ncp_solver *solver = problem_solver(it, number % LAYOUTS);
    if (ncp_set_option(solver, "linear_solver", ncp_linear_choices[number % back_ends]) == NCP_OK &&
        ncp_set_option(solver, "max_iterations", "5e2") == NCP_OK) {
        outcome[MOST_UNKNOWNS] = ncp_solve(solver, it->x);
        outcome[MOST_UNKNOWNS + 1] = (double)ncp_get_stats(solver)->iterations;
        outcome[MOST_UNKNOWNS + 2] = (double)ncp_get_stats(solver)->evaluations;
        memcpy(outcome, it->x, sizeof it->x);
    }
    ncp_destroy(solver);
}

static void *work(void *user) {
    worker *self = user;
    for (int k = 0; k < CASES; k++) {
        const int number = (self->first_case + k) % CASES;
        solve_case(&self->it, number, self->outcome[number]);
    }
    return NULL;
}

/* The threads come first, so that they also race for whatever is set up on first use. */
START_TEST(threads_give_the_bits_of_a_solver_on_its_own) {
    static worker alone;
    static worker workers[THREADS];
    pthread_t threads[THREADS];
    for (int t = 0; t < THREADS; t++) {
        workers[t].first_case = t * _i;
        ck_assert_int_eq(pthread_create(&threads[t], NULL, work, &workers[t]), 0);
    }
    for (int t = 0; t < THREADS; t++)
        ck_assert_int_eq(pthread_join(threads[t], NULL), 0);
    (void)work(&alone);
    for (int number = 0; number < CASES; number++) {
        ck_assert_int_eq(alone.outcome[number][MOST_UNKNOWNS] == NCP_OK, number != UNSOLVABLE_CASE);
        ck_assert_double_gt(alone.outcome[number][MOST_UNKNOWNS + 1], 0);
    }
    for (int t = 0; t < THREADS; t++)
        ck_assert_mem_eq(workers[t].outcome, alone.outcome, sizeof alone.outcome);
}
END_TEST

typedef struct {
    membrane grid;
    int variant;
    ncp_status status;
} grid_worker;

static void *solve_grid(void *user) {
    grid_worker *self = user;
    ncp_solver *solver = membrane_solver(&self->grid, self->variant % 2, SPARSE_BACK_ENDS[self->variant]);
    self->status = ncp_solve(solver, self->grid.x);
    ncp_destroy(solver);
    return NULL;
}

/* The last worker runs on its own. */
START_TEST(so_do_the_sparse_back_ends) {
    static grid_worker workers[3];
    pthread_t thread;
    workers[0].variant = workers[1].variant = workers[2].variant = _i;
    ck_assert_int_eq(pthread_create(&thread, NULL, solve_grid, &workers[0]), 0);
    (void)solve_grid(&workers[1]);
    ck_assert_int_eq(pthread_join(thread, NULL), 0);
    (void)solve_grid(&workers[2]);
    for (int t = 0; t < 2; t++) {
        ck_assert_int_eq(workers[t].status, NCP_OK);
        ck_assert_mem_eq(workers[t].grid.x, workers[2].grid.x, sizeof workers[t].grid.x);
    }
}
END_TEST

typedef struct {
    ncp_solver *solver;
    double p, y;
} inner_problem;

/* 0 <= y complementary to y^3 + y - p */
static int inner_g(const double *y, double *out, void *user) {
    out[0] = y[0] * y[0] * y[0] + y[0] - ((const inner_problem *)user)->p;
    return 0;
}

/* y(p) = 2, which holds at p = 10. */
static int outer_h(const double *p, double *out, void *user) {
    inner_problem *inner = user;
    inner->p = p[0];
    const ncp_status status = ncp_solve(inner->solver, &inner->y);
    out[0] = inner->y - 2;
    return status == NCP_OK ? 0 : -1;
}

static int outer_slope(const double *p, double *out, void *user) {
    (void)p;
    const inner_problem *inner = user;
    return ncp_sensitivity(inner->solver, NULL, NULL, (double[]){-1}, out) == NCP_OK ? 0 : -1;
}

START_TEST(a_solve_inside_a_callback) {
    inner_problem inner = {0};
    ncp_solver *outer = NULL;
    double p = 1;
    ck_assert(ncp_create(&inner.solver, 1, 1) == NCP_OK && ncp_create(&outer, 1, 0) == NCP_OK);
    SET_OPTION(inner.solver, "tolerance", "1e-12");
    EXPECT_OK(inner.solver, ncp_set_function(inner.solver, NCP_G, inner_g, NULL, &inner));
    EXPECT_OK(outer, ncp_set_function(outer, NCP_H, outer_h, outer_slope, &inner));
    EXPECT_OK(outer, ncp_solve(outer, &p));
    ck_assert_double_eq_tol(p, 10, 2e-7);
    ck_assert_int_le(ncp_get_stats(outer)->iterations, 7);
    ncp_destroy(outer);
    ncp_destroy(inner.solver);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("threads", &tests);
    tcase_add_loop_test(tests, threads_give_the_bits_of_a_solver_on_its_own, 0, 3);
    tcase_add_loop_test(tests, so_do_the_sparse_back_ends, 0, COUNT(SPARSE_BACK_ENDS));
    tcase_add_test(tests, a_solve_inside_a_callback);
    return suite;
}
