/* Compares the caller's Jacobians and patterns with differences. */
#ifndef NCP_PROBLEM_CHECK_CHECK_H
#define NCP_PROBLEM_CHECK_CHECK_H

#include "problem/problem.h"

/* For a prepared, serial problem and a finite x. */
ncp_status ncp_check(ncp_problem *problem, const double *x);

#endif
