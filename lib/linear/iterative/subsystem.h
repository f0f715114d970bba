/* The part of a system that an iterative method works on, in the layout of its sweeps. It holds the cells
 * with free unknowns, and a rim around them into which a free boundary can move before the subsystem has to
 * be built anew. An unknown in it that is not free has the row and column of the identity. */
#ifndef NCP_LINEAR_SUBSYSTEM_H
#define NCP_LINEAR_SUBSYSTEM_H

#include "linear/iterative/free_set.h"
#include "linear/iterative/level.h"

/* Starts zeroed. */
typedef struct {
    ncp_arena arena;
    ncp_level level;
    ncp_index next_neighbours; /* of the free cells when it was built: the least rim */
    /* The members are its cells in their own order, in which the matrix is best read. */
    ncp_index *cell, *node; /* of each member */
    ncp_index *target;      /* where each entry of the members' rows goes among the level's values */
    ncp_index entries;      /* of those rows */
    double *unshifted;      /* for each member's unknowns, the matrix's diagonal entry */
    unsigned char *stale;   /* room for a mark on each node */
} ncp_subsystem;

/* Whether it has been built, and holds all free cells. */
bool ncp_subsystem_covers(const ncp_subsystem *subsystem, const ncp_free_set *set);

/* Builds it anew, without values, on about `wanted` cells. False for lack of
 * memory, and then it is empty. */
bool ncp_subsystem_build(ncp_subsystem *subsystem, ncp_free_set *set, ncp_index wanted);

void ncp_subsystem_release(ncp_subsystem *subsystem);

#endif
