/* The choice rests on estimates of the time for one factorisation and solve. They are fits to measurements,
 * in nanoseconds of one machine; only their ratios matter. */
#include "linear/policy/direct_plan.h"

#include <amd.h>
#include <math.h>

/* The sparse fits are for L D L'. An unsymmetric matrix takes 1.7 times as long, and which it is is not known
 * yet. */
static const double SYMMETRY_UNKNOWN = 1.3;
/* A small matrix is often solved only a few times, so that the sparse analysis is not repaid. */
static const double SPARSE_OVERHEAD = 1e4;

/* The band's LU pivots, so that no attempt is wasted, and it needs no sparse ordering. */
static const double BAND_ADVANTAGE = 1.5;

static double dense_time(double n) {
    return n * n * (3.5 + n / 150);
}

static double band_time(double n, const ncp_structure *structure) {
    const double lower = structure->lower;
    return n * (15 + 3 * (lower + structure->upper) + 0.08 * lower * structure->upper);
}

static double sparse_time(double rows, double entries, double time_of_fill) {
    return SPARSE_OVERHEAD + SYMMETRY_UNKNOWN * (15 * rows + 3 * entries + time_of_fill);
}

/* The cut is a set of rows that splits the mesh in halves, and becomes a dense block. */
static double mesh_time(const ncp_matrix *matrix, const ncp_structure *structure) {
    const double n = matrix->rows;
    const double cut = fmin((double)structure->block * structure->width, n / 4);
    return sparse_time(n, ncp_matrix_entries(matrix), n * cut + 0.06 * cut * cut * cut);
}

double ncp_direct_time_by_ordering(const ncp_matrix *matrix) {
    ncp_arena arena = {0};
    ncp_index *order = NCP_RESERVE(&arena, ncp_index, matrix->rows);
    double info[AMD_INFO];
    const bool ordered =
        order && amd_order(matrix->rows, matrix->start, matrix->column, order, NULL, info) == AMD_OK;
    ncp_arena_release(&arena);
    return ordered ? sparse_time(matrix->rows, ncp_matrix_entries(matrix),
                                 5 * info[AMD_LNZ] + info[AMD_NMULTSUBS_LDL] / 40)
                   : INFINITY;
}

ncp_direct_family ncp_direct_choose(const ncp_matrix *matrix, const ncp_structure *structure, double *time) {
    const double dense = dense_time(matrix->rows);
    const double band = band_time(matrix->rows, structure);
    const double sparse = mesh_time(matrix, structure);
    *time = fmin(dense, fmin(band, sparse));
    if (dense <= fmin(band, sparse))
        return NCP_DIRECT_DENSE;
    return band <= BAND_ADVANTAGE * sparse ? NCP_DIRECT_BAND : NCP_DIRECT_LDU;
}

int ncp_direct_plan(ncp_direct_family family, const ncp_structure *structure, const ncp_backend **backend) {
    int length = 0;
    if (family == NCP_DIRECT_DENSE) {
        backend[length++] = &ncp_dense_backend;
    } else if (family == NCP_DIRECT_BAND) {
        if (structure->lower < 2 * structure->block && structure->upper < 2 * structure->block)
            backend[length++] = &ncp_tridiagonal_backend;
        backend[length++] = &ncp_band_backend;
    } else if (family == NCP_DIRECT_LDU) {
        backend[length++] = &ncp_ldu_backend;
        backend[length++] = &ncp_sparse_lu_backend;
    } else {
        backend[length++] = family == NCP_DIRECT_KLU ? &ncp_klu_backend : &ncp_umfpack_backend;
    }
    return length;
}
