/* Allocations that fail, and allocations that must not happen. Leaks are AddressSanitizer's to find. */
#include "api/cases.h"
#include "api/own_solver.h"
#include "linear/linear.h"
#include "membrane.h"
#include "support/allocation.h"
#include "support/expect.h"

static test_problem it;
static own_solver own;

typedef enum { DESCRIBE, CHECK, SOLVE, SENSITIVITY, ADJOINT, CALLS } call;

static ncp_status make_call(ncp_solver *solver, call which, problem_layout layout) {
    double out[MOST_UNKNOWNS];
    switch (which) {
    case DESCRIBE:
        return problem_describe(&it, layout, solver);
    case CHECK:
        return ncp_check_jacobians(solver, it.x);
    case SOLVE:
        return ncp_solve(solver, it.x);
    case SENSITIVITY:
        return ncp_sensitivity(solver, NULL, NULL, it.part[NCP_G].drift, out);
    default:
        return ncp_adjoint(solver, it.x, NULL, NULL, out);
    }
}

/* A call that meets the failure must say so, or get by without; and then succeed when it is made again. */
static void live_through(ncp_solver *solver, problem_layout layout, bool planted) {
    double start[MOST_UNKNOWNS];
    memcpy(start, it.x, sizeof start);
    for (call which = DESCRIBE; which < (planted ? CALLS : SENSITIVITY); which++) {
        ncp_status status = make_call(solver, which, layout);
        if (status == NCP_NO_MEMORY) {
            ck_assert(allocation_has_failed() && strstr(ncp_message(solver), "no memory"));
            ck_assert(which != SOLVE || problem_residual(&it, it.x) <= problem_residual(&it, start));
            if (which == SOLVE)
                memcpy(it.x, start, sizeof start);
            status = make_call(solver, which, layout);
        }
        const bool may_fail = which == SOLVE && !planted && problem_residual(&it, it.x) > 1e-8;
        if (may_fail ? status == NCP_OK || status == NCP_NO_MEMORY : status != NCP_OK)
            ck_abort_msg("call %d gave %s: %s", which, ncp_status_name(status), ncp_message(solver));
    }
    ck_assert(!planted || problem_error(&it) < 1e-7);
}

/* `back_end` NULL is the caller's own. */
static void fail_each_allocation(int number, problem_layout layout, const char *back_end) {
    long n = 0;
    do {
        make_case(&it, number);
        allocation_fail_at(++n);
        ncp_solver *solver = NULL;
        const ncp_status status = ncp_create(&solver, it.unknowns, it.pairs);
        if (status != NCP_OK) {
            ck_assert(status == NCP_NO_MEMORY && !solver && allocation_has_failed());
            continue;
        }
        /* This many take the unsolvable problem through each method once. */
        SET_OPTION(solver, "max_iterations", "150");
        EXPECT_OK(solver, back_end ? ncp_set_option(solver, "linear_solver", back_end)
                                   : own_solver_install(&own, solver));
        live_through(solver, layout, number < PROBLEM_KINDS);
        ncp_destroy(solver);
        /* Later allocations repeat the earlier ones, for each new factorisation or method. */
        n += n / 500 * 7;
    } while (allocation_has_failed());
    allocation_fail_at(0);
    ck_assert_int_gt(n, 20);
}

START_TEST(each_allocation_fails_in_turn_on_each_problem) {
    fail_each_allocation(_i, _i % LAYOUTS, "auto");
}
END_TEST

START_TEST(each_allocation_fails_in_turn_in_each_back_end) {
    fail_each_allocation(PROBLEM_LCP, LAYOUT_CSR, ncp_linear_choices[_i]);
    fail_each_allocation(PROBLEM_GENERAL_CELLS, LAYOUT_TRIPLETS, ncp_linear_choices[_i]);
}
END_TEST

START_TEST(newton_allocates_nothing_after_the_first_solve) {
    for (const char *const *back_end = ncp_linear_choices; *back_end; back_end++) {
        problem_plant(&it, _i / 2, 30, 1);
        ncp_solver *solver = problem_solver(&it, _i % 2 ? LAYOUT_DIFFERENCES : LAYOUT_TRIPLETS);
        SET_OPTION(solver, "linear_solver", *back_end);
        long after_first = 0;
        for (uint64_t step = 0; step < 6; step++) {
            problem_start_near(&it, 0.5, step);
            it.parameter = 0.1 * (double)step;
            EXPECT_OK(solver, ncp_set_bounds(solver, it.lower, it.upper));
            EXPECT_OK(solver, ncp_solve(solver, it.x));
            ck_assert_int_le(ncp_get_stats(solver)->iterations, 6);
            after_first = step == 0 ? allocation_count_own() : after_first;
            ck_assert_msg(allocation_count_own() == after_first, "%s, in solve %d", *back_end, (int)step);
        }
        ncp_destroy(solver);
    }
}
END_TEST

START_TEST(time_steps_on_a_grid_allocate_nothing) {
    static membrane grid;
    ncp_solver *solver = membrane_solver(&grid, _i % 2, SPARSE_BACK_ENDS[_i / 2]);
    EXPECT_OK(solver, ncp_solve(solver, grid.x));
    const long after_first = allocation_count_own();
    for (int step = 1; step <= 4; step++) {
        grid.parameter = 1e-3 * step;
        EXPECT_OK(solver, ncp_solve(solver, grid.x));
        ck_assert_int_eq(allocation_count_own(), after_first);
    }
    ncp_destroy(solver);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("memory", &tests);
    int back_ends = 0;
    while (ncp_linear_choices[back_ends])
        back_ends++;
    tcase_add_loop_test(tests, each_allocation_fails_in_turn_on_each_problem, 0, CASES);
    tcase_add_loop_test(tests, each_allocation_fails_in_turn_in_each_back_end, 1, back_ends + 1);
    tcase_add_loop_test(tests, newton_allocates_nothing_after_the_first_solve, 0, 2 * PROBLEM_KINDS);
    tcase_add_loop_test(tests, time_steps_on_a_grid_allocate_nothing, 0, 2 * COUNT(SPARSE_BACK_ENDS));
    return suite;
}
