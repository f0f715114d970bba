/* An obstacle problem on a square grid, large enough for the sparse back ends to do their real work:
 *
 *     0 <= x  complementary to  A x + x^3 / 1000 + load + parameter,   with A a five-point stencil. */
#ifndef TEST_API_MEMBRANE_H
#define TEST_API_MEMBRANE_H

#include <ncp/ncp.h>

enum { MEMBRANE_SIDE = 40, MEMBRANE_NODES = MEMBRANE_SIDE * MEMBRANE_SIDE };

typedef struct {
    double wind; /* unless it is 0, A is not symmetric */
    double parameter;
    double x[MEMBRANE_NODES];
    ncp_int entries, row[5 * MEMBRANE_NODES], column[5 * MEMBRANE_NODES];
} membrane;

static const char *const SPARSE_BACK_ENDS[] = {"auto", "band", "cholmod", "umfpack", "multigrid"};

/* Starts from x = 0 and parameter 0. NULL if a call fails. */
ncp_solver *membrane_solver(membrane *it, double wind, const char *back_end);

#endif
