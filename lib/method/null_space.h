/* Tells whether the Newton matrix A is singular, and which unknowns and rows make it so.
 *
 * With the damped least-squares solution y of A y = b, the rest b - A y is the part of b that no step can
 * reach. For b = A v, the difference v - y is the part of v that no row sees. Repeating either sharpens it
 * into a null vector, which is then checked by multiplying with A. A is equilibrated first, so units do not
 * count. */
#ifndef NCP_METHOD_NULL_SPACE_H
#define NCP_METHOD_NULL_SPACE_H

#include "method/run.h"

typedef struct {
    enum { NCP_RANK_UNKNOWN, NCP_RANK_FULL, NCP_RANK_NEARLY_DEFICIENT, NCP_RANK_DEFICIENT } rank;
    /* If it is deficient or nearly so, sentences that name the unknowns and rows, each after a space. */
    char culprits[NCP_MESSAGE_SIZE / 2];
} ncp_null_space;

/* For the run's rows at the problem's present Jacobians. The rank stays unknown in a distributed solver,
 * without memory, or if a factorisation would take more than `most_operations`. */
ncp_null_space ncp_find_null_space(const ncp_run *run, double most_operations);

#endif
