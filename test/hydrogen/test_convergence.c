/* Plain Newton-min over the 200 steps of the paper's case. */
#include "physics/model.h"
#include "support/suite.h"

#include <math.h>

enum { CELLS = 200, STEPS = 200 };

/* Sums for the least-squares line through the points (log r_k, log r_k+1), whose slope is the order. */
typedef struct {
    double previous;
    double count, x, y, xx, xy;
} order_fit;

/* Takes the iterations that are near the solution and yet clear of round-off. */
static int fit_residuals(const ncp_progress *progress, void *user) {
    order_fit *fit = user;
    if (progress->iteration > 1 && fit->previous < 1e-1 && progress->residual > 1e-10) {
        const double x = log(fit->previous);
        const double y = log(progress->residual);
        *fit = (order_fit){0, fit->count + 1, fit->x + x, fit->y + y, fit->xx + x * x, fit->xy + x * y};
    }
    fit->previous = progress->active_changes == 0 ? progress->residual : INFINITY;
    return 0;
}

static ncp_int iterations_to(const char *tolerance, order_fit *fit) {
    static hydrogen_case c;
    case_set_paper(&c);
    hydrogen_model *model = model_create(&c, NULL);
    ncp_solver *solver = NULL;
    double x[CELL_UNKNOWNS * CELLS];
    ck_assert_int_eq(ncp_create(&solver, sizeof x / sizeof *x, CELLS), NCP_OK);
    ck_assert_int_eq(model_attach(model, solver, false), NCP_OK);
    ck_assert_int_eq(ncp_set_option(solver, "method", "newton"), NCP_OK);
    ck_assert_int_eq(ncp_set_option(solver, "c_function", "min"), NCP_OK);
    ck_assert_int_eq(ncp_set_option(solver, "tolerance", tolerance), NCP_OK);
    ck_assert_int_eq(ncp_set_monitor(solver, fit ? fit_residuals : NULL, fit), NCP_OK);
    model_initial_state(model, x);
    ncp_int iterations = 0;
    for (int step = 0; step < STEPS; step++) {
        model_begin_step(model, x, step * c.time.step, (step + 1) * c.time.step);
        ck_assert_msg(ncp_solve(solver, x) == NCP_OK, "step %d: %s", step, ncp_message(solver));
        iterations += ncp_get_stats(solver)->iterations;
    }
    ncp_destroy(solver);
    model_destroy(model);
    return iterations;
}

START_TEST(five_more_digits_cost_at_most_one_iteration_a_step) {
    const ncp_int tight = iterations_to("1e-10", NULL);
    ck_assert_int_le(tight, 850);
    ck_assert_int_le(tight - iterations_to("1e-5", NULL), STEPS);
}

START_TEST(residuals_fall_quadratically) {
    order_fit fit = {0};
    iterations_to("1e-10", &fit);
    ck_assert_double_gt(fit.count, 100);
    const double order = (fit.count * fit.xy - fit.x * fit.y) / (fit.count * fit.xx - fit.x * fit.x);
    ck_assert_double_eq_tol(order, 2, 0.25);
}

Suite *test_suite(void) {
    Suite *suite = suite_create("hydrogen convergence");
    TCase *tests = tcase_create("convergence");
    tcase_add_test(tests, five_more_digits_cost_at_most_one_iteration_a_step);
    tcase_add_test(tests, residuals_fall_quadratically);
    suite_add_tcase(suite, tests);
    return suite;
}
