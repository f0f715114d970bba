/* Problems on which full Newton steps fail. */
#include "support/problems.h"

#include <math.h>

/* Kojima and Shindo's: the linearisation at 0 has no solution. */
static double kojima_shindo(const test_problem *it, ncp_part part, ncp_int i, const double *x,
                            double *gradient) {
    /* The coefficients of x0^2, x0 x1, x1^2, x0, x2, x3 and 1. */
    static const double ROWS[4][7] = {
        {3, 2, 2, 0, 1, 3, -6}, {2, 0, 1, 1, 10, 2, -2}, {3, 1, 2, 0, 2, 9, -9}, {1, 0, 3, 0, 2, 3, -3}};
    (void)it, (void)part;
    const double *c = ROWS[i];
    gradient[0] = 2 * c[0] * x[0] + c[1] * x[1] + c[3];
    gradient[1] = c[1] * x[0] + 2 * c[2] * x[1];
    gradient[2] = c[4];
    gradient[3] = c[5];
    return (c[0] * x[0] + c[1] * x[1] + c[3]) * x[0] + c[2] * x[1] * x[1] + c[4] * x[2] + c[5] * x[3] + c[6];
}

/* Billups's: every merit function has a local minimum near 0, and the solution is 1 + sqrt(1.01). */
static double billups(const test_problem *it, ncp_part part, ncp_int i, const double *x, double *gradient) {
    (void)it, (void)part;
    gradient[i] = 2 * (x[i] - 1);
    return (x[i] - 1) * (x[i] - 1) - 1.01;
}

/* An equation on which Newton's method goes 0, 1, 0, ..., beside a pair that follows its unknown. */
static double cubic(const test_problem *it, ncp_part part, ncp_int i, const double *x, double *gradient) {
    (void)it, (void)i;
    if (part == NCP_H) {
        gradient[0] = 3 * x[0] * x[0] - 2;
        return x[0] * x[0] * x[0] - 2 * x[0] + 2;
    }
    gradient[0] = gradient[1] = 1;
    return x[0] + x[1];
}

/* 0 <= x + 20 complementary to atan(x - 10): from afar each full step overshoots the last. */
static double arctangent(const test_problem *it, ncp_part part, ncp_int i, const double *x,
                         double *gradient) {
    (void)it;
    gradient[i] = part == NCP_F ? 1 : 1 / (1 + (x[i] - 10) * (x[i] - 10));
    return part == NCP_F ? x[i] + 20 : atan(x[i] - 10);
}

/* H = x0 - x1, and G = -1 - x1^2 is negative everywhere. */
static double infeasible(const test_problem *it, ncp_part part, ncp_int i, const double *x,
                         double *gradient) {
    (void)it, (void)i;
    gradient[0] = part == NCP_H;
    gradient[1] = part == NCP_H ? -1 : -2 * x[1];
    return part == NCP_H ? x[0] - x[1] : -1 - x[1] * x[1];
}

void problem_hard(test_problem *it, int number) {
    static const struct {
        ncp_int unknowns, pairs;
        bool has_f;
        problem_formula *formula;
    } HARD[HARD_PROBLEMS] = {{4, 4, false, kojima_shindo},
                             {1, 1, false, billups},
                             {2, 1, false, cubic},
                             {2, 2, true, arctangent},
                             {2, 1, false, infeasible}};
    problem_define(it, HARD[number].unknowns, HARD[number].pairs, HARD[number].has_f, HARD[number].formula);
}
