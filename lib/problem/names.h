/* Unknowns and rows as messages and the log call them: by number, and by the caller's name if there is one.
 */
#ifndef NCP_PROBLEM_NAMES_H
#define NCP_PROBLEM_NAMES_H

#include "problem/problem.h"

enum { NCP_NAME_SIZE = 128 };

/* Returned by value, so that `ncp_row_label(problem, i).text` can be an argument for a "%s". */
typedef struct {
    char text[NCP_NAME_SIZE + 32];
} ncp_label;

/* "3", or "3 (pressure)". */
ncp_label ncp_unknown_label(const ncp_problem *problem, ncp_index j);

/* The same for row i of the problem, numbered within its part. */
ncp_label ncp_row_label(const ncp_problem *problem, ncp_index i);

/* "equation" or "pair". */
static inline const char *ncp_row_kind(const ncp_problem *problem, ncp_index i) {
    return i < problem->equations ? "equation" : "pair";
}

#endif
