/* Which direct back ends to try for a matrix, and in what order. */
#ifndef NCP_LINEAR_DIRECT_PLAN_H
#define NCP_LINEAR_DIRECT_PLAN_H

#include "linear/backend.h"

extern const ncp_backend ncp_band_backend, ncp_dense_backend, ncp_klu_backend, ncp_ldu_backend,
    ncp_sparse_lu_backend, ncp_tridiagonal_backend, ncp_umfpack_backend;

/* A family of direct back ends, as the option `linear_solver` names them. */
typedef enum {
    NCP_DIRECT_DENSE,
    NCP_DIRECT_BAND,
    NCP_DIRECT_LDU,
    NCP_DIRECT_KLU,
    NCP_DIRECT_UMFPACK
} ncp_direct_family;

enum { NCP_LONGEST_DIRECT_PLAN = 2 };

/* The time of a sparse factorisation and solve, in nanoseconds, from the fill that AMD's order gives;
 * INFINITY for lack of memory. This takes about 60 ns for each entry. The estimate below is free, but assumes
 * a mesh, and can be a hundred times too large for a network. */
double ncp_direct_time_by_ordering(const ncp_matrix *matrix);

/* The family that should be fastest. `time` gets its estimate for a factorisation and solve, in
 * nanoseconds. */
ncp_direct_family ncp_direct_choose(const ncp_matrix *matrix, const ncp_structure *structure, double *time);

/* Writes the family's back ends and returns their number. The fastest comes first, and the last can solve any
 * regular system. Only the band family reads `structure`. */
int ncp_direct_plan(ncp_direct_family family, const ncp_structure *structure, const ncp_backend **backend);

#endif
