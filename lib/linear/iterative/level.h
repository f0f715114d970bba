/* A matrix of blocks on a graph of cells, A = L + C + U, where C holds the cells' own blocks. It is one level
 * of a multigrid hierarchy, or stands alone. */
#ifndef NCP_LINEAR_LEVEL_H
#define NCP_LINEAR_LEVEL_H

#include "linear/iterative/graph.h"
#include "linear/iterative/shape.h"

/* A pivot of up to this size is as quickly made as checked, so it is never kept. */
enum { NCP_LARGEST_UNKEPT = 2 };

/* Arrays share an allocation, which may then get huge pages. This many doubles between them keep equal places
 * in arrays of 2^k entries from competing for one set of the cache. */
enum { NCP_STAGGER = 40 };

typedef struct ncp_level {
    ncp_shape shape;
    ncp_graph graph;
    double *own, *lower, *upper; /* C by nodes, then L and U by edges, in one array */
    bool symmetric;              /* the values are known to be */
    double *inverse;             /* of each node's pivot in the incomplete factors */
    /* Unless this is NULL, the own blocks that those pivots were made for, and with what relaxation, or -1.
     */
    double *factored;
    double relaxation;
    double *work;       /* a vector */
    double *column_sum; /* room for the sum of each node's column of L */
    /* The next level or NULL, and where each slot of C and L goes in it. */
    struct ncp_level *coarse;
    ncp_index *coarse_slot;
    double *share; /* that each unknown takes of its aggregate's correction */
    /* Vectors of the next level, with a solution for each of the two visits to it. */
    double *coarse_side, *coarse_product, *coarse_solution[2];
} ncp_level;

static inline ncp_index ncp_level_unknowns(const ncp_level *level) {
    return level->shape.b * level->graph.nodes;
}

/* Where the block of a slot of the graph begins, counted from `own`. */
NCP_KERNEL ptrdiff_t ncp_slot_offset(ncp_shape s, ncp_index nodes, ncp_index slot) {
    return slot < nodes ? ncp_own_size(s) * slot
                        : ncp_own_size(s) * nodes + ncp_coupling_size(s) * (slot - nodes);
}

static inline ptrdiff_t ncp_level_values(const ncp_level *level) {
    return ncp_slot_offset(level->shape, level->graph.nodes, ncp_graph_slots(&level->graph));
}

/* Given the shape and the graph, takes zeros for the values, and one more behind them that stands for entries
 * outside the matrix. False if the arena has failed, which it does if an ncp_index could not count them. */
bool ncp_level_allocate(ncp_level *level, ncp_arena *arena);

/* Whether A equals its transpose, up to the round-off of an assembly. */
bool ncp_level_is_symmetric(const ncp_level *level);

/* The least entry on the diagonal of A. */
double ncp_level_least_diagonal(const ncp_level *level);

#endif
