/* What the bounds and the values of the Jacobian say about the class of a problem. */
#ifndef NCP_METHOD_STRUCTURE_H
#define NCP_METHOD_STRUCTURE_H

#include "problem/problem.h"

typedef struct {
    bool known;
    bool has_bounds; /* some pair has a finite bound and room to move */
    /* These three need the default F, and leave out the fixed unknowns. */
    bool mostly_bounded;    /* most unknowns have one, unlike the fields of a coupled system */
    bool positive_diagonal; /* each row rises with its own unknown */
    bool symmetric;         /* and each unknown with a diagonal that is not positive has two bounds */
    bool saddle_point;      /* no diagonal is negative, some are zero, and their rows have skew partners */
} ncp_problem_structure;

/* From the present Jacobians. Each process looks at the entries among its own unknowns. */
ncp_problem_structure ncp_read_structure(const ncp_problem *problem);

/* Compares a sample of the rows of g' with their columns. */
bool ncp_is_symmetric(const ncp_problem *problem);

/* Whether the problem is declared affine, or its Jacobians have kept repeating, on all processes. */
bool ncp_seems_linear(const ncp_problem *problem);

#endif
