/* Jacobians by forward differences. Columns that share no row have one colour and move together (Curtis,
 * Powell and Reid), so a stencil costs the same few evaluations at any size. */
#ifndef NCP_PROBLEM_DIFFERENCES_H
#define NCP_PROBLEM_DIFFERENCES_H

#include "problem/problem.h"

typedef struct ncp_differences {
    ncp_matrix colours;      /* row c lists the columns of colour c */
    ncp_matrix by_column[2]; /* the transposed patterns of the Jacobians of f and of g */
    ncp_index *source[2];    /* and the position of each of their entries in those Jacobians */
    ncp_point moved;
} ncp_differences;

static inline bool ncp_needs_differences(const ncp_problem *problem, ncp_part part) {
    const ncp_function *function = &problem->function[part];
    return function->value && !function->jacobian && !ncp_part_is_affine(problem, part) &&
           ncp_row_count(problem, part) > 0;
}

/* Colours the parts that have no Jacobian callback, or else all. NULL if there is no memory. */
ncp_differences *ncp_differences_create(const ncp_problem *problem, ncp_arena *arena, bool all_parts);

/* Writes the Jacobians of the parts that have no callback for them. */
ncp_status ncp_differences_fill(ncp_differences *differences, ncp_problem *problem, const ncp_point *point);

#endif
