#include "lcp.h"

#include "support/expect.h"

static double linear(const test_problem *it, ncp_part part, ncp_int i, const double *x, double *gradient) {
    double value = it->part[part].constant[i];
    for (ncp_int j = 0; j < it->unknowns; j++) {
        gradient[j] = it->part[part].matrix[i][j];
        value += gradient[j] * x[j];
    }
    return value;
}

void lcp_define(test_problem *it, ncp_int size) {
    problem_define(it, size, size, false, linear);
}

void expect_solved(test_problem *it, problem_layout layout) {
    ncp_solver *solver = problem_solver(it, layout);
    EXPECT_OK(solver, ncp_solve(solver, it->x));
    ck_assert_double_le(problem_residual(it, it->x), 1e-8);
    ck_assert_int_eq(it->out_of_order, 0);
    ncp_destroy(solver);
}
