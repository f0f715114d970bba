/* Sentences of the header that no other test reads. */
#include "api/cases.h"
#include "api/team.h"
#include "support/expect.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

static test_problem it;
static member team[MEMBERS];

static ncp_solver *solved(problem_kind kind) {
    make_case(&it, (int)kind);
    ncp_solver *solver = problem_solver(&it, LAYOUT_CSR);
    EXPECT_OK(solver, ncp_solve(solver, it.x));
    return solver;
}

static void expect_same_work(const ncp_stats *now, const ncp_stats *before) {
    ck_assert_mem_eq(now, before, offsetof(ncp_stats, cause_is_local));
}

START_TEST(a_refused_solve_and_derivatives_leave_the_latest_solve_alone) {
    double out[MOST_UNKNOWNS];
    double bad[MOST_UNKNOWNS] = {NAN};
    ncp_solver *solver = solved(PROBLEM_MIXED);
    const ncp_stats before = *ncp_get_stats(solver);
    EXPECT_REFUSAL(solver, ncp_solve(solver, bad), "Entry 0 of the start");
    ck_assert(ncp_get_stats(solver)->cause_is_local);
    ck_assert_int_eq(ncp_get_values(solver, NCP_G, out), NCP_OK);
    ck_assert_double_eq(out[0], problem_value(&it, NCP_G, 0, it.x));
    EXPECT_OK(solver, ncp_sensitivity(solver, it.x, NULL, NULL, out));
    EXPECT_OK(solver, ncp_adjoint(solver, it.x, out, NULL, NULL));
    expect_same_work(ncp_get_stats(solver), &before);
    ncp_destroy(solver);
}
END_TEST

START_TEST(a_null_value_removes_a_pattern_that_never_had_a_callback) {
    const ncp_int zero = 0;
    ncp_solver *solver = solved(PROBLEM_NCP);
    EXPECT_OK(solver, ncp_set_pattern_triplets(solver, NCP_F, 1, &zero, &zero));
    EXPECT_REFUSAL(solver, ncp_solve(solver, it.x), "F has a pattern but no callback");
    EXPECT_OK(solver, ncp_set_function(solver, NCP_F, NULL, NULL, NULL));
    EXPECT_OK(solver, ncp_solve(solver, it.x));
    ncp_destroy(solver);
}
END_TEST

START_TEST(the_largest_double_is_an_infinite_bound) {
    double x[2][MOST_UNKNOWNS];
    for (int k = 0; k < 2; k++) {
        make_case(&it, PROBLEM_BOX);
        for (ncp_int i = 0; k && i < it.pairs; i++) {
            it.lower[i] = fmax(it.lower[i], -DBL_MAX);
            it.upper[i] = fmin(it.upper[i], DBL_MAX);
        }
        ncp_solver *solver = problem_solver(&it, LAYOUT_CSR);
        SET_OPTION(solver, "c_function", "fischer-burmeister");
        EXPECT_OK(solver, ncp_solve(solver, it.x));
        memcpy(x[k], it.x, sizeof it.x);
        ncp_destroy(solver);
    }
    ck_assert_mem_eq(x[0], x[1], sizeof it.x);
}
END_TEST

static void name(ncp_int index, char *text, size_t size, void *user) {
    (void)user;
    (void)snprintf(text, size, "n%d", (int)index);
}

static void keep_line(const char *line, void *user) {
    (void)snprintf(user, 1000, "%s", line);
}

/* Of 12 rows 4 are equations, so pair 2 is row 5. */
START_TEST(namers_count_all_rows_from_0_whatever_the_index_base) {
    char last_line[1000];
    double bad[MOST_UNKNOWNS];
    ncp_solver *solver = solved(PROBLEM_GENERAL);
    for (int k = 0; k < MOST_UNKNOWNS; k++)
        bad[k] = k == 1 ? NAN : 1;
    SET_OPTION(solver, "index_base", "1");
    EXPECT_OK(solver, ncp_set_names(solver, name, name, NULL));
    EXPECT_OK(solver, ncp_set_log(solver, keep_line, last_line));
    EXPECT_REFUSAL(solver, ncp_set_bounds(solver, bad, NULL), "pair 2 (n5)");
    EXPECT_REFUSAL(solver, ncp_set_scales(solver, NULL, NULL, NULL, bad), "Scale 2 (n5) of G");
    EXPECT_REFUSAL(solver, ncp_set_scales(solver, bad, NULL, NULL, NULL), "Scale 2 (n1) of the unknowns");
    EXPECT_REFUSAL(solver, ncp_sensitivity(solver, NULL, bad, NULL, it.x), "Entry 2 (n5) of df");
    EXPECT_REFUSAL(solver, ncp_solve(solver, bad), "Entry 2 (n1) of the start");
    it.part[NCP_G].constant[1] = -1000;
    it.upper[1] = INFINITY;
    EXPECT_OK(solver, ncp_set_bounds(solver, it.lower, it.upper));
    SET_OPTION(solver, "max_iterations", "0");
    EXPECT(solver, ncp_solve(solver, it.x), NCP_ITERATION_LIMIT, "in pair 2 (n5), where");
    ck_assert_ptr_nonnull(strstr(last_line, "pair 2 (n5)"));
    ncp_destroy(solver);
}
END_TEST

static ncp_status solve(member *self) {
    return ncp_solve(self->solver, self->x);
}

/* Member 1 asks to stop, or else all reach the limit together. */
START_TEST(one_process_has_the_cause) {
    make_case(&it, PROBLEM_GENERAL);
    ck_assert(team_create(team, &it));
    for (int r = 0; r < MEMBERS; r++)
        SET_OPTION(team[r].solver, "max_iterations", "1");
    team[1].refuses_at = _i ? 7 : 0;
    team[1].code = -1;
    team_run(team, solve);
    int local = 0;
    for (int r = 0; r < MEMBERS; r++) {
        const ncp_stats *stats = ncp_get_stats(team[r].solver);
        ck_assert_int_eq(team[r].status, _i ? NCP_STOPPED : NCP_ITERATION_LIMIT);
        ck_assert_int_eq(stats->cause_is_local, _i ? r == 1 : stats->worst_row >= 0);
        local += stats->cause_is_local;
    }
    ck_assert_int_eq(local, 1);
    team_destroy(team);
}
END_TEST

/* A member's pattern is full, with its own columns before the ghosts. */
START_TEST(an_affine_part_reads_its_ghosts) {
    static const double zero[MOST_UNKNOWNS];
    static double entries[MOST_UNKNOWNS * MOST_UNKNOWNS];
    double constant[MOST_UNKNOWNS];
    make_case(&it, PROBLEM_LCP);
    ck_assert(team_create(team, &it));
    for (member *one = team; one < team + MEMBERS; one++) {
        for (ncp_int i = 0; i < one->unknowns; i++) {
            constant[i] = problem_value(&it, NCP_G, one->global[i], zero);
            for (ncp_int j = 0; j < it.unknowns; j++)
                entries[i * it.unknowns + j] = it.part[NCP_G].matrix[one->global[i]][one->global[j]];
        }
        EXPECT_OK(one->solver, ncp_set_affine(one->solver, NCP_G, entries, constant));
    }
    team_run(team, solve);
    team_collect(team, it.x);
    ck_assert_int_eq(team[0].status, NCP_OK);
    ck_assert_double_lt(problem_error(&it), 1e-8);
    team_destroy(team);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("promises", &tests);
    tcase_add_test(tests, a_refused_solve_and_derivatives_leave_the_latest_solve_alone);
    tcase_add_test(tests, a_null_value_removes_a_pattern_that_never_had_a_callback);
    tcase_add_test(tests, the_largest_double_is_an_infinite_bound);
    tcase_add_test(tests, namers_count_all_rows_from_0_whatever_the_index_base);
    tcase_add_loop_test(tests, one_process_has_the_cause, 0, 2);
    tcase_add_test(tests, an_affine_part_reads_its_ghosts);
    return suite;
}
