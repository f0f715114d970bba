/* The caller's solver, here one for diagonal matrices that counts its calls and fails on request. */
#include "support/allocation.h"
#include "support/suite.h"
#include "systems.h"

#include <math.h>

enum { ANALYZE, FACTOR, SOLVE, CALLBACKS };
enum { N = 3 };

typedef struct {
    int calls[CALLBACKS], result[CALLBACKS];
    const double *values;
    double tolerance;
    int transposed;
} record;

static int answer(record *seen, int callback) {
    seen->calls[callback]++;
    return seen->result[callback];
}

static int analyze(ncp_int rows, const ncp_int *row_start, const ncp_int *column, void *user) {
    ck_assert_int_eq(rows, N);
    for (int i = 0; i < N; i++)
        ck_assert(row_start[i + 1] == i + 1 && column[i] == i);
    return answer(user, ANALYZE);
}

static int factor(const double *values, void *user) {
    ((record *)user)->values = values;
    return answer(user, FACTOR);
}

static int solve(const double *b, double *x, double tolerance, int transposed, void *user) {
    record *seen = user;
    seen->tolerance = tolerance;
    seen->transposed = transposed;
    for (int i = 0; i < N; i++)
        x[i] = b[i] / seen->values[i];
    return answer(seen, SOLVE);
}

static ncp_status create(test_system *system, record *seen) {
    *system = system_from_table(N, (double[]){2, NAN, NAN, NAN, 4, NAN, NAN, NAN, 8});
    const ncp_linear_solver own = {sizeof own, analyze, factor, solve, seen};
    return ncp_linear_create(&system->linear, &system->matrix, choice_number("band"), &own, &system->stats);
}

START_TEST(analyses_once_and_factorises_each_matrix) {
    record seen = {0};
    test_system system;
    ck_assert_int_eq(create(&system, &seen), NCP_OK);
    ck_assert_int_eq(seen.calls[ANALYZE], 0);
    assert_solves(&system, "own");
    assert_solves_transposed(&system);
    ck_assert(seen.transposed);
    system_report(&system, 0, 0); /* another process's rows may have changed */
    ck_assert_int_eq(system_solve(&system, (ncp_linear_request){.tolerance = 0.25}), NCP_OK);
    ck_assert(seen.tolerance == 0.25 && !seen.transposed);
    ck_assert_mem_eq(seen.calls, ((int[]){1, 2, 3}), sizeof seen.calls);
    system_destroy(&system);
}
END_TEST

START_TEST(passes_on_each_failure_and_recovers) {
    record seen = {0};
    test_system system;
    ck_assert_int_eq(create(&system, &seen), NCP_OK);
    seen.result[_i] = 1;
    ck_assert_int_eq(system_solve(&system, (ncp_linear_request){0}), NCP_SINGULAR);
    seen.result[_i] = -1;
    ck_assert_int_eq(system_solve(&system, (ncp_linear_request){0}), NCP_STOPPED);
    seen.result[_i] = 0;
    assert_solves(&system, "own");
    system.matrix.value[1] = 0;
    system_report(&system, 1, 2);
    ck_assert_int_eq(system_solve(&system, (ncp_linear_request){0}), NCP_SINGULAR);
    system_destroy(&system);
}
END_TEST

START_TEST(only_creation_can_lack_memory) {
    for (long n = 1; n == 1 || allocation_has_failed(); n++) {
        record seen = {0};
        test_system system;
        allocation_fail_at(n);
        const ncp_status status = create(&system, &seen);
        if (status == NCP_OK)
            assert_solves(&system, "own");
        ck_assert_int_eq(status, allocation_has_failed() ? NCP_NO_MEMORY : NCP_OK);
        system_destroy(&system);
    }
}
END_TEST

Suite *test_suite(void) {
    TCase *cases = tcase_create("own");
    tcase_add_test(cases, analyses_once_and_factorises_each_matrix);
    tcase_add_loop_test(cases, passes_on_each_failure_and_recovers, 0, CALLBACKS);
    tcase_add_test(cases, only_creation_can_lack_memory);
    Suite *suite = suite_create("the caller's solver");
    suite_add_tcase(suite, cases);
    return suite;
}
