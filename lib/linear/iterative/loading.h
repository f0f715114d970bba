/* Copies the values of the matrix and its shifts into the subsystem. */
#ifndef NCP_LINEAR_LOADING_H
#define NCP_LINEAR_LOADING_H

#include "linear/iterative/subsystem.h"

/* Loads what has changed, finds whether the result is symmetric, and clears the set's record of changes. */
void ncp_load_subsystem(ncp_subsystem *subsystem, ncp_free_set *set);

#endif
