/* The monitor, the log, the statistics, and the answer's values and active set. */
#include "api/cases.h"
#include "support/expect.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static test_problem it;

static ncp_side side_at(const double *x, ncp_int i) {
    const double f = problem_value(&it, NCP_F, i, x);
    const double g = problem_value(&it, NCP_G, i, x);
    const double above_lower = f - it.lower[i];
    const double above_upper = f - it.upper[i];
    return above_lower <= g ? NCP_AT_LOWER : above_upper >= g ? NCP_AT_UPPER : NCP_BETWEEN;
}

/* Such a pair holds on either side. */
static bool is_degenerate(const double *x, ncp_int i) {
    return fabs(problem_value(&it, NCP_F, i, x) - it.lower[i]) <= 1e-8 &&
           fabs(problem_value(&it, NCP_G, i, x)) <= 1e-8;
}

static void expect_answer_at(ncp_solver *solver, const double *x) {
    double found[MOST_UNKNOWNS];
    ncp_side sides[MOST_UNKNOWNS];
    bool same = true;
    for (ncp_part part = NCP_H; part <= NCP_G; part++) {
        ck_assert_int_eq(ncp_get_values(solver, part, found), NCP_OK);
        for (ncp_int i = 0; i < (part == NCP_H ? it.unknowns - it.pairs : it.pairs); i++)
            same = same && found[i] == problem_value(&it, part, i, x);
    }
    ck_assert_int_eq(ncp_get_active_set(solver, sides), NCP_OK);
    for (ncp_int i = 0; i < it.pairs; i++)
        same = same && (sides[i] == side_at(x, i) || is_degenerate(x, i));
    ck_assert(same);
}

typedef struct {
    ncp_solver *solver;
    ncp_int calls, stop_at, changes;
    bool counts_changes;
    double previous[MOST_UNKNOWNS];
} watcher;

static int watch(const ncp_progress *progress, void *user) {
    watcher *self = user;
    ck_assert_int_eq(progress->iteration, self->calls++);
    ck_assert_double_eq(progress->residual, problem_residual(&it, progress->x));
    ck_assert(progress->step >= 0 && progress->step <= 1 && *progress->method);
    expect_answer_at(self->solver, progress->x);
    ncp_int changes = 0;
    for (ncp_int i = 0; progress->iteration > 0 && i < it.pairs; i++)
        changes += side_at(progress->x, i) != side_at(self->previous, i);
    ck_assert(!self->counts_changes || progress->active_changes == changes);
    self->changes += changes;
    memcpy(self->previous, progress->x, (size_t)it.unknowns * sizeof(double));
    return self->calls == self->stop_at;
}

static ncp_status watched_solve(watcher *self) {
    self->solver = problem_solver(&it, LAYOUT_CSR);
    /* auto may choose other sides than min, which ncp_get_active_set() reports. */
    SET_OPTION(self->solver, "method", self->counts_changes ? "newton" : "auto");
    SET_OPTION(self->solver, "max_iterations", "300");
    EXPECT_OK(self->solver, ncp_set_monitor(self->solver, watch, self));
    const ncp_status status = ncp_solve(self->solver, it.x);
    ck_assert_int_eq(self->calls, ncp_get_stats(self->solver)->iterations + 1);
    expect_answer_at(self->solver, it.x);
    ck_assert(status != NCP_STOPPED || strstr(ncp_message(self->solver), "monitor"));
    ncp_destroy(self->solver);
    return status;
}

/* A stop at the last iterate of a solve that succeeds comes too late. */
START_TEST(the_monitor_sees_each_iterate_and_can_stop_there) {
    watcher whole = {0};
    make_case(&it, _i);
    const ncp_status status = watched_solve(&whole);
    for (ncp_int stop_at = 1; stop_at <= whole.calls - (status != NCP_OK); stop_at += 1 + stop_at / 4) {
        watcher cut = {.stop_at = stop_at};
        make_case(&it, _i);
        ck_assert_int_eq(watched_solve(&cut), stop_at < whole.calls ? NCP_STOPPED : NCP_OK);
        ck_assert_int_eq(cut.calls, stop_at);
    }
}
END_TEST

START_TEST(the_monitor_counts_the_pairs_that_change_sides) {
    watcher self = {.counts_changes = true};
    problem_plant(&it, PROBLEM_NCP, 30, 1);
    ck_assert_int_eq(watched_solve(&self), NCP_OK);
    ck_assert_int_gt(self.changes, 0);
}
END_TEST

START_TEST(the_active_set_is_the_planted_one) {
    ncp_side sides[MOST_UNKNOWNS];
    make_case(&it, _i);
    ncp_solver *solver = problem_solver(&it, LAYOUT_CSR);
    EXPECT_OK(solver, ncp_solve(solver, it.x));
    EXPECT_OK(solver, ncp_get_active_set(solver, sides));
    ck_assert_mem_eq(sides, it.side, (size_t)it.pairs * sizeof *sides);
    ncp_destroy(solver);
}
END_TEST

START_TEST(statistics_count_what_the_callbacks_saw) {
    make_case(&it, _i / 2);
    const bool differences = _i % 2;
    const ncp_part part = it.pairs > 0 ? NCP_G : NCP_H;
    ncp_solver *solver = problem_solver(&it, differences ? LAYOUT_DIFFERENCES : LAYOUT_CSR);
    const ncp_stats *stats = ncp_get_stats(solver);
    (void)ncp_solve(solver, it.x);
    ck_assert_int_eq(stats->evaluations, it.value_calls[part]);
    ck_assert_int_eq(differences ? 0 : stats->jacobians, it.jacobian_calls[part]);
    ck_assert_int_eq(stats->difference_evaluations > 0, differences);
    ck_assert_int_gt(stats->evaluations - stats->difference_evaluations, stats->iterations);
    ck_assert_int_eq(stats->reductions, 0);
    ck_assert(stats->callback_seconds > 0 && stats->linear_seconds >= 0);
    ck_assert_double_le(stats->callback_seconds + stats->linear_seconds, stats->seconds);

    ncp_stats of_the_solve = *stats;
    EXPECT_OK(solver, ncp_check_jacobians(solver, it.x));
    of_the_solve.cause_is_local = stats->cause_is_local;
    ck_assert_mem_eq(stats, &of_the_solve, sizeof *stats);
    expect_answer_at(solver, it.x);
    ncp_destroy(solver);
}
END_TEST

START_TEST(statistics_are_of_the_latest_solve) {
    make_case(&it, PROBLEM_MIXED);
    ncp_solver *solver = problem_solver(&it, LAYOUT_CSR);
    const ncp_stats *stats = ncp_get_stats(solver);
    SET_OPTION(solver, "method", "newton");
    SET_OPTION(solver, "linear_solver", "dense");
    EXPECT_OK(solver, ncp_solve(solver, it.x));
    ck_assert_int_eq(stats->jacobians, stats->iterations);
    ck_assert_int_eq(stats->factorizations, stats->iterations);
    ck_assert_int_eq(stats->evaluations, stats->iterations + 1);
    ck_assert_int_eq(stats->linear_unknowns, it.unknowns);
    ck_assert_str_eq(stats->method, "newton");
    ck_assert_str_eq(stats->linear_solver, "dense");
    EXPECT_OK(solver, ncp_solve(solver, it.x));
    ck_assert_int_eq(stats->iterations + stats->jacobians + stats->factorizations, 0);
    ck_assert_int_eq(stats->evaluations, 1);
    ncp_destroy(solver);
}
END_TEST

/* G = (x0 - 3, x1 + 2) from (5, 7): the residual is 7, and one step puts x1 on its bound and solves it. */
static double two_pairs(const test_problem *self, ncp_part part, ncp_int i, const double *x,
                        double *gradient) {
    (void)self, (void)part;
    gradient[i] = 1;
    return x[i] + (i ? 2 : -3);
}

START_TEST(the_log_is_a_table_and_a_verdict) {
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    problem_define(&it, 2, 2, false, two_pairs);
    it.x[0] = 5;
    it.x[1] = 7;
    ncp_solver *solver = problem_solver(&it, LAYOUT_DENSE);
    SET_OPTION(solver, "max_iterations", _i ? "1" : "0");
    EXPECT_OK(solver, ncp_set_log(solver, ncp_log_to_stream, stream));
    (void)ncp_solve(solver, it.x);
    ck_assert_int_eq(fflush(stream), 0);
    ck_assert_ptr_nonnull(strstr(text, "iteration   residual      step  changes  method\n"
                                       "        0  7.000e+00  0.00e+00        0  auto\n"));
    ck_assert_ptr_nonnull(strstr(text, _i ? "        1  0.000e+00  1.00e+00        0  energy-descent\nsolved"
                                          : ncp_message(solver)));
    const size_t logged = size;
    EXPECT_OK(solver, ncp_set_log(solver, NULL, NULL));
    (void)ncp_solve(solver, it.x);
    ck_assert_int_eq(fclose(stream), 0);
    ck_assert_uint_eq(size, logged);
    free(text);
    ncp_destroy(solver);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("watching", &tests);
    tcase_add_loop_test(tests, the_monitor_sees_each_iterate_and_can_stop_there, 0, CASES);
    tcase_add_test(tests, the_monitor_counts_the_pairs_that_change_sides);
    tcase_add_loop_test(tests, the_active_set_is_the_planted_one, 0, PROBLEM_KINDS);
    tcase_add_loop_test(tests, statistics_count_what_the_callbacks_saw, 0, 2 * CASES);
    tcase_add_test(tests, statistics_are_of_the_latest_solve);
    tcase_add_loop_test(tests, the_log_is_a_table_and_a_verdict, 0, 2);
    return suite;
}
