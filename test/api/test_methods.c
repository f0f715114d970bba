/* Each value of the option `method`, on every form of problem, with keep_bounds, and across processes. */
#include "api/team.h"
#include "method/names.h"
#include "support/expect.h"

enum { SIZE = 12, SEEDS = 3 };

static test_problem it;
static member team[MEMBERS];

/* By the mathematics. All the planted problems are sparse, and only the LCP is symmetric. */
static bool applies(ncp_method method, problem_kind kind, bool is_distributed) {
    const bool has_f = kind == PROBLEM_GENERAL || kind == PROBLEM_GENERAL_CELLS;
    switch (method) {
    case NCP_METHOD_PRINCIPAL_PIVOTING:
        return false;
    case NCP_METHOD_ENERGY_DESCENT:
        return kind == PROBLEM_LCP;
    case NCP_METHOD_LEMKE:
        return !is_distributed;
    case NCP_METHOD_LOCAL_LEMKE:
        return !is_distributed && !has_f;
    default:
        return true;
    }
}

static void plant(problem_kind kind, uint64_t seed) {
    problem_plant(&it, kind, SIZE, seed);
    problem_start_near(&it, 0.1, seed); /* full steps may cycle from further off */
}

static void check_outcome(ncp_method method, problem_kind kind, bool is_distributed, const ncp_solver *solver,
                          ncp_status status) {
    if (applies(method, kind, is_distributed))
        ck_assert_msg(status == NCP_OK && problem_error(&it) < 1e-6, "%s on kind %d: %s",
                      ncp_method_choices[method], kind, ncp_message(solver));
    else
        ck_assert_msg(status == NCP_BAD_INPUT && strstr(ncp_message(solver), ncp_method_choices[method]),
                      "%s on kind %d gave %s", ncp_method_choices[method], kind, ncp_status_name(status));
}

START_TEST(a_method_solves_each_form_or_says_what_it_needs) {
    for (int k = 0; k < PROBLEM_KINDS * SEEDS; k++) {
        const problem_kind kind = (problem_kind)(k / SEEDS);
        plant(kind, (uint64_t)k + 1);
        const bool keeps_bounds = k % SEEDS == 0 && it.part[NCP_F].rows == 0;
        ncp_solver *solver = problem_solver(&it, LAYOUT_CSR);
        SET_OPTION(solver, "method", ncp_method_choices[_i]);
        SET_OPTION(solver, "keep_bounds", keeps_bounds ? "true" : "false");
        check_outcome((ncp_method)_i, kind, false, solver, ncp_solve(solver, it.x));
        ck_assert(!keeps_bounds || it.outside_bounds == 0);
        ck_assert_int_eq(it.out_of_order, 0);
        ncp_destroy(solver);
    }
}
END_TEST

static ncp_status solve(member *self) {
    return ncp_solve(self->solver, self->x);
}

/* A process sees symmetry only among its own unknowns, so energy descent may take on more than it needs. */
START_TEST(and_does_so_across_processes) {
    for (problem_kind kind = 0; kind < PROBLEM_KINDS; kind++) {
        if (_i == NCP_METHOD_ENERGY_DESCENT && kind != PROBLEM_LCP)
            continue;
        plant(kind, 1);
        ck_assert(team_create(team, &it));
        for (int r = 0; r < MEMBERS; r++)
            SET_OPTION(team[r].solver, "method", ncp_method_choices[_i]);
        team_run(team, solve);
        team_collect(team, it.x);
        for (int r = 0; r < MEMBERS; r++)
            check_outcome((ncp_method)_i, kind, true, team[r].solver, team[r].status);
        team_destroy(team);
    }
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("forced methods", &tests);
    tcase_add_loop_test(tests, a_method_solves_each_form_or_says_what_it_needs, 0, NCP_METHOD_COUNT);
    tcase_add_loop_test(tests, and_does_so_across_processes, 0, NCP_METHOD_COUNT);
    return suite;
}
