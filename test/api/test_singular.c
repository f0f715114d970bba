/* Messages for singular problems name what is undetermined or in conflict, in any units. */
#include "api/own_solver.h"
#include "support/allocation.h"
#include "support/expect.h"
#include "support/units.h"

#include <math.h>
#include <stdio.h>

static test_problem it;
static double load;

static void name_unknown(ncp_int index, char *name, size_t size, void *user) {
    (void)snprintf(name, size, "%s %c", (const char *)user, (char)('a' + index));
}

static void name_row(ncp_int index, char *name, size_t size, void *user) {
    (void)user;
    (void)snprintf(name, size, "balance %c", (char)('a' + index));
}

/* Two chains of springs. The first, of 3 nodes, is tied to a wall. The second floats, with `load` on one end.
 */
static double chains(const test_problem *self, ncp_part part, ncp_int i, const double *x, double *gradient) {
    (void)part;
    double force = i == 0 ? x[0] - 1 : i == 3 ? -load : 0;
    gradient[i] = i == 0;
    for (ncp_int j = i - 1; j <= i + 1; j += 2) {
        if (j < 0 || j >= self->unknowns || (j < 3) != (i < 3))
            continue;
        const double stiffness = 0.1 * (double)(i + j + 1);
        force += stiffness * (x[i] - x[j]);
        gradient[i] += stiffness;
        gradient[j] = -stiffness;
    }
    return force;
}

static ncp_solver *chains_solver(ncp_int nodes, double decades, problem_layout layout,
                                 random_stream *stream) {
    static char quantity[] = "shift";
    problem_define(&it, nodes, 0, false, chains);
    for (ncp_int j = 0; j < nodes; j++)
        it.x[j] = 1;
    (void)problem_disguise(&it, decades, -decades, decades, stream);
    ncp_solver *solver = problem_solver(&it, layout);
    EXPECT_OK(solver, ncp_set_names(solver, name_unknown, name_row, quantity));
    return solver;
}

static void expect_words(const ncp_solver *solver, const char *words) {
    ck_assert_msg(strstr(ncp_message(solver), words), "no \"%s\" in: %s", words, ncp_message(solver));
}

static const char FLOATING[] = "determined: unknown 3 (shift d), unknown 4 (shift e), unknown 5 (shift f).";

START_TEST(a_floating_body_under_a_load_is_named) {
    random_stream stream = {(uint64_t)_i};
    load = 1;
    for (int trial = 0; trial < 10; trial++) {
        ncp_solver *solver = chains_solver(6, trial ? 4 : 0, LAYOUT_DENSE, &stream);
        SET_OPTION(solver, "method", _i ? "auto" : "newton");
        const ncp_status status = ncp_solve(solver, it.x);
        ck_assert_msg(status == NCP_SINGULAR || status == NCP_STALLED, "%d %s", status, ncp_message(solver));
        expect_words(solver, "is singular.");
        expect_words(solver, FLOATING);
        expect_words(solver,
                     "In conflict: equation 3 (balance d), equation 4 (balance e), equation 5 (balance f).");
        ncp_destroy(solver);
    }
}
END_TEST

/* The right-hand sides are within the matrix's range, so a solve alone would not notice. */
START_TEST(derivatives_of_a_floating_body_are_refused) {
    random_stream stream = {(uint64_t)_i};
    load = 0;
    for (int trial = 0; trial < 20; trial++) {
        const double first[6] = {1};
        double out[6] = {0};
        ncp_solver *solver = chains_solver(6, trial ? 12 : 0, _i ? LAYOUT_DIFFERENCES : LAYOUT_CSR, &stream);
        SET_OPTION(solver, "tolerance", "1");
        EXPECT_OK(solver, ncp_solve(solver, it.x));
        EXPECT(solver, ncp_sensitivity(solver, first, NULL, NULL, out), NCP_SINGULAR, FLOATING);
        EXPECT(solver, ncp_adjoint(solver, first, out, NULL, NULL), NCP_SINGULAR,
               "edundant: equation 3 (balance d), eq");
        ck_assert(_i || strstr(ncp_message(solver), "at the solution is singular. Undetermined"));
        ck_assert_double_eq(largest_difference(out, (double[6]){0}, 6), 0);
        ncp_destroy(solver);
    }
}
END_TEST

static void name_at_length(ncp_int index, char *name, size_t size, void *user) {
    (void)index, (void)user;
    memset(name, '\n', size);
    name[0] = '*';
}

START_TEST(long_lists_and_names_are_cut_short) {
    random_stream stream = {0};
    load = 1;
    ncp_solver *solver = chains_solver(23, 0, LAYOUT_CSR, &stream);
    SET_OPTION(solver, "method", "newton");
    EXPECT_OK(solver, ncp_set_names(solver, NULL, _i ? name_at_length : NULL, NULL));
    EXPECT(solver, ncp_solve(solver, it.x), NCP_SINGULAR, "unknown 7, unknown 8 and 14 more.");
    expect_words(solver, _i ? " ) and 19 more." : "equation 8 and 14 more.");
    expect_words(solver, "try ncp_check_jacobians().");
    ck_assert_ptr_null(strchr(ncp_message(solver), '\n'));
    ncp_destroy(solver);
}
END_TEST

START_TEST(a_failed_solve_of_a_regular_matrix_is_not_called_singular) {
    static own_solver own = {.fails_at = 2, .code = 1};
    problem_plant(&it, PROBLEM_MIXED, 12, 1);
    ncp_solver *solver = problem_solver(&it, LAYOUT_CSR);
    SET_OPTION(solver, "method", "newton");
    EXPECT_OK(solver, own_solver_install(&own, solver));
    EXPECT(solver, ncp_solve(solver, it.x), NCP_SINGULAR,
           "caller's linear solver failed on the Newton matrix, though");
    ck_assert_ptr_null(strstr(ncp_message(solver), "singular"));
    ncp_destroy(solver);
}
END_TEST

START_TEST(without_memory_the_message_claims_less) {
    random_stream stream = {0};
    int unknown = 0;
    load = 1;
    for (long n = 1; n == 1 || allocation_has_failed(); n++) {
        ncp_solver *solver = chains_solver(6, 0, LAYOUT_CSR, &stream);
        SET_OPTION(solver, "method", "newton");
        allocation_fail_at(n);
        const ncp_status status = ncp_solve(solver, it.x);
        ck_assert(status == NCP_NO_MEMORY || status == NCP_SINGULAR);
        unknown += strstr(ncp_message(solver), "whose rank is not known") != NULL;
        ncp_destroy(solver);
    }
    allocation_fail_at(0);
    ck_assert_int_gt(unknown, 0);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("singular problems", &tests);
    tcase_add_loop_test(tests, a_floating_body_under_a_load_is_named, 0, 2);
    tcase_add_loop_test(tests, derivatives_of_a_floating_body_are_refused, 0, 2);
    tcase_add_loop_test(tests, long_lists_and_names_are_cut_short, 0, 2);
    tcase_add_test(tests, a_failed_solve_of_a_regular_matrix_is_not_called_singular);
    tcase_add_test(tests, without_memory_the_message_claims_less);
    return suite;
}
