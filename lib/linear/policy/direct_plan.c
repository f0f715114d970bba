/* The choice rests on estimates of the time for one factorisation and solve. They are fits to measurements,
 * in nanoseconds of one machine; only their ratios matter. */
#include "linear/policy/direct_plan.h"

#include <math.h>

static double dense_time(double n) {
    return n * n * (4 + n / 30);
}

static double band_time(double n, const ncp_structure *structure) {
    const double lower = structure->lower;
    return n * (20 + 5 * (lower + structure->upper) + 0.4 * lower * structure->upper);
}

/* On a mesh, the dense factorisation of the cut dominates. */
double ncp_direct_time(double rows, double entries, double cut) {
    cut = fmin(cut, rows / 4);
    return 2e4 + 500 * rows + 100 * entries + cut * cut * cut;
}

ncp_direct_family ncp_direct_choose(const ncp_matrix *matrix, const ncp_structure *structure, double *time) {
    const double dense = dense_time(matrix->rows);
    const double band = band_time(matrix->rows, structure);
    const double sparse = ncp_direct_time(matrix->rows, ncp_matrix_entries(matrix),
                                          (double)structure->block * structure->width);
    *time = fmin(dense, fmin(band, sparse));
    if (dense <= fmin(band, sparse))
        return NCP_DIRECT_DENSE;
    return band <= sparse ? NCP_DIRECT_BAND : NCP_DIRECT_LDU;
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
