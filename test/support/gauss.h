/* A linear solver that owes nothing to the library. */
#ifndef TEST_SUPPORT_GAUSS_H
#define TEST_SUPPORT_GAUSS_H

#include "support/problems.h"

typedef struct {
    ncp_int size;
    double entry[MOST_UNKNOWNS][MOST_UNKNOWNS];
} gauss_matrix;

/* Solves A x = b or A' x = b in long double, whatever the scales of A's rows. False on a zero pivot. */
bool gauss_solve(const gauss_matrix *matrix, bool transposed, const double *b, double *x);

#endif
