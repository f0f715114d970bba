/* One problem over several solvers. Whatever happens to one of them, all take the same way. */
#include "api/cases.h"
#include "api/solver.h"
#include "api/team.h"
#include "support/allocation.h"
#include "support/expect.h"

#include <math.h>

static test_problem it;
static member team[MEMBERS];

static ncp_status solve(member *self) {
    return ncp_solve(self->solver, self->x);
}

static void set_up(int number, const char *max_iterations) {
    make_case(&it, number);
    ck_assert(team_create(team, &it));
    for (int r = 0; r < MEMBERS; r++)
        SET_OPTION(team[r].solver, "max_iterations", max_iterations);
}

/* Returns the status that all members got. */
static ncp_status run(ncp_status (*job)(member *self)) {
    team_run(team, job);
    team_collect(team, it.x);
    for (int r = 0; r < MEMBERS; r++) {
        ck_assert_int_eq(team[r].status, team[0].status);
        ck_assert_int_eq(team[r].status == NCP_OK, *ncp_message(team[r].solver) == '\0');
    }
    return team[0].status;
}

START_TEST(the_members_solve_the_whole_problem) {
    set_up(_i, "400");
    ck_assert_int_eq(run(solve) == NCP_OK, _i != UNSOLVABLE_CASE);
    const double residual = problem_residual(&it, it.x);
    ck_assert_int_eq(residual <= 1e-8, _i != UNSOLVABLE_CASE);
    for (int r = 0; r < MEMBERS; r++) {
        const ncp_stats *stats = ncp_get_stats(team[r].solver);
        ck_assert_double_eq(stats->residual, residual);
        ck_assert_int_gt(stats->reductions, stats->iterations);
    }
    team_destroy(team);
}
END_TEST

static ncp_status sensitivity(member *self) {
    const double *ones = (double[]){1, 1, 1, 1, 1, 1};
    return ncp_sensitivity(self->solver, ones, ones, ones, self->x);
}

START_TEST(steps_and_sensitivities_are_those_of_one_solver) {
    double x[MOST_UNKNOWNS];
    const double *ones = (double[]){1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
    set_up(_i, "20");
    memcpy(x, it.x, sizeof x);
    ncp_solver *serial = problem_solver(&it, LAYOUT_DENSE);
    EXPECT_OK(serial, ncp_solve(serial, x));
    ck_assert_int_eq(run(solve), NCP_OK);
    ck_assert_int_eq(ncp_get_stats(team[0].solver)->iterations, ncp_get_stats(serial)->iterations);
    EXPECT_OK(serial, ncp_sensitivity(serial, ones, ones, ones, x));
    ck_assert_int_eq(run(sensitivity), NCP_OK);
    ck_assert_double_lt(largest_difference(x, it.x, it.unknowns), 1e-8);
    ncp_destroy(serial);
    team_destroy(team);
}
END_TEST

START_TEST(one_members_callback_refuses) {
    for (long call = 1; call <= 12; call++) {
        set_up(PROBLEM_GENERAL, "100");
        member *one = &team[call % MEMBERS];
        one->refuses_at = call;
        one->code = _i ? 1 : -1;
        ck_assert_int_eq(run(solve), _i ? NCP_OK : NCP_STOPPED);
        ck_assert(_i || strstr(ncp_message(one->solver), "asked to stop"));
        ck_assert(_i || strstr(ncp_message(team[(call + 1) % MEMBERS].solver), "another process"));
        team_destroy(team);
    }
}
END_TEST

static int stop(const ncp_progress *progress, void *user) {
    (void)user;
    return progress->iteration == 1;
}

START_TEST(one_member_alone_has_a_reason_to_end) {
    set_up(PROBLEM_MIXED, "100");
    ncp_solver *one = team[1].solver;
    const double first = team[1].x[0];
    team[1].x[0] = NAN;
    ck_assert_int_eq(run(solve), NCP_BAD_INPUT);
    team[1].x[0] = first;
    SET_OPTION(one, "time_limit", "0");
    ck_assert_int_eq(run(solve), NCP_TIME_LIMIT);
    SET_OPTION(one, "time_limit", "inf");
    EXPECT_OK(one, ncp_set_monitor(one, stop, NULL));
    ck_assert_int_eq(run(solve), NCP_STOPPED);
    EXPECT_OK(one, ncp_set_monitor(one, NULL, NULL));
    ck_assert_int_eq(run(solve), NCP_OK);
    team_destroy(team);
}
END_TEST

static long failing_allocation;
static bool reached;

static ncp_status solve_short_of_memory(member *self) {
    allocation_fail_at(self->rank == 1 ? failing_allocation : 0);
    const ncp_status status = solve(self);
    if (self->rank == 1)
        reached = allocation_has_failed();
    return status;
}

/* Billups's problem needs the later methods, with their own allocations. */
START_TEST(one_member_runs_out_of_memory) {
    reached = true;
    for (failing_allocation = 1; reached; failing_allocation += 1 + failing_allocation / 50) {
        set_up(_i ? PROBLEM_KINDS + 1 : PROBLEM_GENERAL, "40");
        const ncp_status status = run(solve_short_of_memory);
        ck_assert_int_eq(status == NCP_NO_MEMORY, reached);
        team_destroy(team);
    }
}
END_TEST

START_TEST(what_a_distributed_solver_needs) {
    set_up(PROBLEM_MIXED, "100");
    ncp_solver *one = team[0].solver;
    const ncp_function g = one->problem.function[NCP_G];
    ncp_distribution distribution = one->context.distribution;
    EXPECT_REFUSAL(one, ncp_check_jacobians(one, team[0].x), "serial");

    EXPECT_OK(one, ncp_set_function(one, NCP_G, g.value, NULL, g.user));
    EXPECT_REFUSAL(one, run(solve), "a Jacobian callback for G");
    distribution.ghosts = -1;
    EXPECT_REFUSAL(one, ncp_set_distribution(one, &distribution), "-1 ghosts");
    distribution.ghosts = INT32_MAX;
    EXPECT_REFUSAL(one, ncp_set_distribution(one, &distribution), "2147483647 ghosts");
    distribution.ghosts = 1;
    EXPECT_OK(one, ncp_set_distribution(one, &distribution));
    EXPECT_REFUSAL(one, run(solve), "ghosts have changed");
    EXPECT_OK(one, ncp_set_linear_solver(one, NULL));
    EXPECT_REFUSAL(one, run(solve), "ncp_set_linear_solver()");
    team_destroy(team);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("distribution", &tests);
    tcase_add_loop_test(tests, the_members_solve_the_whole_problem, 0, CASES);
    tcase_add_loop_test(tests, steps_and_sensitivities_are_those_of_one_solver, 0, PROBLEM_CELLS);
    tcase_add_loop_test(tests, one_members_callback_refuses, 0, 2);
    tcase_add_test(tests, one_member_alone_has_a_reason_to_end);
    tcase_add_loop_test(tests, one_member_runs_out_of_memory, 0, 2);
    tcase_add_test(tests, what_a_distributed_solver_needs);
    return suite;
}
