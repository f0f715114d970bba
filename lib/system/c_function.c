#include "system/c_function.h"

#include "base/numbers.h"

#include <math.h>
#include <stdbool.h>

/* A tie goes to a, the F row, as in Ben Gharbia and Jaffré's algorithm. */
static double minimum(double a, double b, double *da, double *db, void *user) {
    (void)user;
    *da = a <= b;
    *db = 1 - *da;
    return ncp_min(a, b);
}

/* 1 - u / r for r^2 = u^2 + v^2, without cancellation. */
static double one_minus_cosine(double u, double v, double r) {
    return u > 0 ? v * v / (r * (r + u)) : 1 - u / r;
}

/* a + b - r with r = sqrt(a^2 + b^2), which equals 2 a b / (a + b + r). Dividing by the larger argument keeps
 * the squares in range. At the origin the derivatives are their limits along a = b > 0. */
static double fischer_burmeister(double a, double b, double *da, double *db, void *user) {
    (void)user;
    const double larger = ncp_max(fabs(a), fabs(b));
    const double u = larger > 0 ? a / larger : 1;
    const double v = larger > 0 ? b / larger : 1;
    const double r = sqrt(u * u + v * v);
    *da = one_minus_cosine(u, v, r);
    *db = one_minus_cosine(v, u, r);
    if (u + v > 0)
        return larger > 0 ? ncp_min(a, b) * (2 / (u + v + r)) : 0;
    return larger * (u + v - r);
}

/* a b - min(a, 0)^2 - min(b, 0)^2, which is smooth. */
static double quadratic(double a, double b, double *da, double *db, void *user) {
    (void)user;
    const double a_negative = ncp_min(a, 0);
    const double b_negative = ncp_min(b, 0);
    *da = b - 2 * a_negative;
    *db = a - 2 * b_negative;
    return a * b - a_negative * a_negative - b_negative * b_negative;
}

/* Chen, Chen and Kanzow's w FB(a, b) + (1 - w) max(a, 0) max(b, 0), with the weight of Munson et al. The
 * product keeps the merit function from going flat where one argument is large. At its kinks on the axes the
 * sign of the zero picks the side, and the value keeps that sign, so both levels of a two-sided pair take
 * their limit from one direction. */
static double penalized(double a, double b, double *da, double *db, void *user) {
    const double weight = 0.8;
    const double value = weight * fischer_burmeister(a, b, da, db, user);
    const bool both_positive = !signbit(a) && !signbit(b);
    *da = weight * *da + (both_positive ? (1 - weight) * b : 0);
    *db = weight * *db + (both_positive ? (1 - weight) * a : 0);
    return both_positive ? value + (1 - weight) * a * b : value;
}

const ncp_c_function ncp_c_functions[] = {
    [NCP_C_MIN] = {.evaluate = minimum},
    [NCP_C_FISCHER_BURMEISTER] = {.evaluate = fischer_burmeister},
    [NCP_C_QUADRATIC] = {.evaluate = quadratic},
    [NCP_C_PENALIZED] = {.evaluate = penalized},
};
const char *const ncp_c_function_choices[] = {
    "auto", "min", "fischer-burmeister", "quadratic", "penalized-fischer-burmeister", NULL};

ncp_pair_equation ncp_reformulate(const ncp_c_function *phi, double above_lower, double below_upper,
                                  double g) {
    if (above_lower + below_upper == 0)
        return (ncp_pair_equation){above_lower, 1, 0};
    ncp_pair_equation inner = {g, 0, 1};
    /* Either zero of g counts as the limit from g > 0, as it does at the origin of the outer function. */
    if (below_upper < INFINITY)
        inner.value = -phi->evaluate(below_upper, -(g + 0.0), &inner.df, &inner.dg, phi->user);
    if (!(above_lower < INFINITY))
        return inner;
    double da = 0;
    double db = 0;
    const double value = phi->evaluate(above_lower, inner.value, &da, &db, phi->user);
    return (ncp_pair_equation){value, da + db * inner.df, db * inner.dg};
}
