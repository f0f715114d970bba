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

/* The band's width is that of a cut through the graph, whose dense factorisation dominates on a mesh. */
static double sparse_time(double n, double entries, const ncp_structure *structure) {
    const double cut = fmin((double)structure->block * structure->width, n / 4);
    return 2e4 + 500 * n + 100 * entries + cut * cut * cut;
}

ncp_direct_family ncp_direct_choose(const ncp_matrix *matrix, const ncp_structure *structure, double *time) {
    const double dense = dense_time(matrix->rows);
    const double band = band_time(matrix->rows, structure);
    const double sparse = sparse_time(matrix->rows, ncp_matrix_entries(matrix), structure);
    *time = fmin(dense, fmin(band, sparse));
    if (dense <= fmin(band, sparse))
        return NCP_DIRECT_DENSE;
    return band <= sparse ? NCP_DIRECT_BAND : NCP_DIRECT_CHOLMOD;
}

int ncp_direct_plan(ncp_direct_family family, const ncp_structure *structure, const ncp_backend **backend) {
    int length = 0;
    if (family == NCP_DIRECT_DENSE) {
        backend[length++] = &ncp_dense_backend;
    } else if (family == NCP_DIRECT_BAND) {
        if (structure->lower < 2 * structure->block && structure->upper < 2 * structure->block)
            backend[length++] = &ncp_tridiagonal_backend;
        backend[length++] = &ncp_band_backend;
    } else {
        if (family == NCP_DIRECT_CHOLMOD)
            backend[length++] = &ncp_cholmod_backend;
        backend[length++] = &ncp_umfpack_backend;
    }
    return length;
}
