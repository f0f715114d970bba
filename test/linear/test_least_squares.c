#include "linear/direct/least_squares.h"
#include "support/allocation.h"
#include "support/suite.h"
#include "systems.h"

#include <math.h>

static ncp_status minimise(test_system *system, double damping) {
    ncp_least_squares *solver = NULL;
    ncp_status status = ncp_least_squares_create(&solver, &system->matrix);
    if (status == NCP_OK)
        status = ncp_least_squares_solve(solver, damping, system->b, system->x);
    ncp_least_squares_destroy(solver);
    return status;
}

/* For A = u u' the minimiser is u (u'b) / (|u|^4 + damping). Here |u|^2 = u'b = 5. */
START_TEST(damps_a_matrix_of_rank_one) {
    const double damping = pow(100, -_i);
    test_system system = system_from_table(2, (double[]){1, 2, 2, 4});
    system.b[0] = 3;
    system.b[1] = 1;
    ck_assert_int_eq(minimise(&system, damping), NCP_OK);
    ck_assert_double_eq_tol(system.x[0], 5 / (25 + damping), 1e-7);
    ck_assert_double_eq_tol(system.x[1], 10 / (25 + damping), 1e-7);
    system_destroy(&system);
}
END_TEST

START_TEST(the_gradient_vanishes_despite_a_zero_row_and_a_dense_one) {
    enum { N = 201 };
    const double damping = 1e-4;
    test_system system = system_on_grid((grid_shape){20, 10, 1, 1, .drift = 2, .bordered = true});
    const ncp_matrix *a = &system.matrix;
    system_fix_rows(&system, 7, 8);
    *system_entry(&system, 7, 7) = 0;
    ck_assert_int_eq(minimise(&system, damping), NCP_OK);
    double gradient[N] = {0};
    for (int i = 0; i < N; i++) {
        double residual = -system.b[i];
        for (int k = a->start[i]; k < a->start[i + 1]; k++)
            residual += a->value[k] * system.x[a->column[k]];
        for (int k = a->start[i]; k < a->start[i + 1]; k++)
            gradient[a->column[k]] += a->value[k] * residual;
    }
    for (int j = 0; j < N; j++)
        ck_assert_double_eq_tol(gradient[j], -damping * system.x[j], 1e-9);
    system_destroy(&system);
}
END_TEST

START_TEST(refuses_a_damping_that_round_off_swallows) {
    test_system system = system_from_table(2, (double[]){1, 2, 2, 4});
    ck_assert_int_eq(minimise(&system, 1e-40), NCP_SINGULAR);
    system_destroy(&system);
}
END_TEST

START_TEST(survives_each_failed_allocation) {
    for (long n = 1; n == 1 || allocation_has_failed(); n++) {
        test_system system = system_at_random(12, 3, 1);
        allocation_fail_at(n);
        const ncp_status status = minimise(&system, 1e-10);
        if (status == NCP_OK)
            ck_assert_double_le(system_residual(&system, NULL), 1e-8);
        else
            ck_assert(status == NCP_NO_MEMORY && allocation_has_failed());
        system_destroy(&system);
    }
}
END_TEST

Suite *test_suite(void) {
    TCase *cases = tcase_create("least squares");
    tcase_add_loop_test(cases, damps_a_matrix_of_rank_one, 0, 5);
    tcase_add_test(cases, the_gradient_vanishes_despite_a_zero_row_and_a_dense_one);
    tcase_add_test(cases, refuses_a_damping_that_round_off_swallows);
    tcase_add_test(cases, survives_each_failed_allocation);
    Suite *suite = suite_create("least squares");
    suite_add_tcase(suite, cases);
    return suite;
}
