/* A vertex of a linear problem with n pairs, and the moves along its edges.
 *
 * The unknowns z are the step d and an artificial t. There are 2 n + 1 affine rows of z: the f_i, then the
 * g_i, then t itself. Each has an interval to stay in, and a coefficient of t called its cover. A basis holds
 * n + 1 rows at given levels, one in each slot, which determines z. All is in equilibrated units. */
#ifndef NCP_METHOD_BASIS_H
#define NCP_METHOD_BASIS_H

#include "method/pivoting/linearization.h"

/* No row, or no slot. A vacant slot holds one of the unknowns at 0. */
enum { NCP_NONE = -1 };

typedef struct {
    ncp_index pairs;
    ncp_matrix rows;       /* their coefficients of d, at most 1 in size */
    double *unit;          /* of each entry of d */
    double point_size;     /* the largest entry of x */
    double *lower, *upper; /* of each f_i */

    /* By row. */
    double *constant, *cover, *low, *high, *level;
    double *value;        /* at z */
    double *perturbation; /* of the value, in units of an infinitesimal */
    double *rate;         /* of change along the edge */
    ncp_index *slot;

    ncp_index *held; /* the row in each slot */
    double *inverse; /* of the matrix of the held rows: a row for each unknown, a column for each slot */
    double *z, *edge;
    double *pivot_row; /* by slot */
    ncp_index *former; /* room for a copy of `held` */
    bool drifted;      /* round-off has built up in the inverse */
} ncp_basis;

static inline ncp_index ncp_t_row(const ncp_basis *basis) {
    return 2 * basis->pairs;
}

/* Room for up to so many pairs, and entries of F and G together. The caller checks the arena. */
void ncp_basis_allocate(ncp_basis *basis, ncp_index pairs, size_t entries, ncp_arena *arena);

/* Copies and equilibrates the rows. */
void ncp_basis_load(ncp_basis *basis, const ncp_linearization *problem);

/* Holds t at 0 and leaves the other slots vacant, with no covers and no limits on any row but t >= 0. */
void ncp_basis_reset(ncp_basis *basis);

/* Writes `pivot_row`: how much the row changes with the level of each slot. Returns the size below which an
 * entry may be round-off. */
double ncp_basis_express(ncp_basis *basis, ncp_index row);

/* Puts the row that was last expressed into the slot. */
void ncp_basis_exchange(ncp_basis *basis, ncp_index slot, ncp_index row, double level);

/* Puts the row into the vacant slot with the largest pivot. False if it depends on the held rows. */
bool ncp_basis_hold(ncp_basis *basis, ncp_index row, double level);

/* Moves z to where the held rows are at their levels, and computes all values. */
void ncp_basis_locate(ncp_basis *basis);

/* The size of the terms in a value, apart from its constant. */
double ncp_basis_term_size(const ncp_basis *basis);

/* How far the value of a row is outside its interval, with the sign of the change that it needs; 0 if that
 * is round-off. */
double ncp_basis_violation(const ncp_basis *basis, ncp_index row);

/* Writes `edge` and `rate` for a held row that moves with `sign`, +1 or -1, while the others stay. Rates that
 * may be round-off become 0. */
void ncp_basis_find_edge(ncp_basis *basis, ncp_index row, double sign);

/* The row that first meets an end of its interval along the edge, or NCP_NONE on a
 * ray. A tie goes to `preferred`, or else to the row that is first with the perturbations. */
ncp_index ncp_basis_find_blocking(const ncp_basis *basis, ncp_index preferred);

/* Follows the edge until the blocking row is at `level`, and holds it there. False if the basis has become
 * singular. */
bool ncp_basis_advance(ncp_basis *basis, ncp_index released, ncp_index blocking, double level);

#endif
