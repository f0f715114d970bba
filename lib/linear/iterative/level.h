/* The arithmetic of multigrid: a matrix of blocks on a graph, its incomplete factors, and the cycle. */
#ifndef NCP_LINEAR_LEVEL_H
#define NCP_LINEAR_LEVEL_H

#include "linear/matrix/graph.h"

typedef struct ncp_level {
    int block; /* rows of a node */
    ncp_graph graph;
    /* Those after them are dense, and take no correction: they change the matrix by a low rank, which costs
     * GMRES a few steps, but their incomplete pivots would spoil every level. */
    ncp_index sparse_nodes;
    double *value;   /* a block for each slot */
    double *inverse; /* of each node's pivot */
    double *share;   /* that each unknown takes of its aggregate's correction */
    double *work;
    /* Unless the graph has no edges: the next level, where each slot goes in it, and vectors of its size. */
    struct ncp_level *coarse;
    ncp_index *coarse_slot;
    double *coarse_side[2], *coarse_solution[2];
} ncp_level;

/* Given a level's block, graph, sparse nodes and room for values, takes its other arrays and makes the levels
 * below. Uses up the strengths of the edges. False for lack of memory. */
bool ncp_level_create(ncp_level *level, double *strength, ncp_arena *arena);

/* Given the values, of which it overwrites those on the diagonal, factorises this level and those below.
 * False if a pivot is singular. */
bool ncp_level_factor(const ncp_level *level);

/* One cycle for A z = r. It also writes the residual r - A z. */
void ncp_level_cycle(const ncp_level *level, const double *r, double *z, double *residual);

#endif
