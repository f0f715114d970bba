/* Linear problems as test problems: G = M x + q, kept in the table of the part G. */
#ifndef TEST_METHOD_LCP_H
#define TEST_METHOD_LCP_H

#include "support/problems.h"

/* Zeroes M and q. Then fill them through the two functions below. */
void lcp_define(test_problem *it, ncp_int size);

static inline double *lcp_row(test_problem *it, ncp_int i) {
    return it->part[NCP_G].matrix[i];
}

static inline double *lcp_constants(test_problem *it) {
    return it->part[NCP_G].constant;
}

/* Solves with default options, and checks the residual without the library. */
void expect_solved(test_problem *it, problem_layout layout);

#endif
