#include "membrane.h"

#include <math.h>

static double stencil(const membrane *it, ncp_int k) {
    const ncp_int offset = it->column[k] - it->row[k];
    return offset == 0 ? 4 + it->wind : offset == -1 ? -1 - it->wind : -1;
}

static int values(const double *x, double *out, void *user) {
    const membrane *it = user;
    for (int i = 0; i < MEMBRANE_NODES; i++) {
        const int north = i / MEMBRANE_SIDE;
        const double load = 0.05 * sin(1 + 0.23 * (i % MEMBRANE_SIDE) + 0.13 * north);
        out[i] = x[i] * x[i] * x[i] / 1000 + load + it->parameter;
    }
    for (ncp_int k = 0; k < it->entries; k++)
        out[it->row[k]] += stencil(it, k) * x[it->column[k]];
    return 0;
}

static int jacobian(const double *x, double *out, void *user) {
    const membrane *it = user;
    for (ncp_int k = 0; k < it->entries; k++)
        out[k] =
            stencil(it, k) + (it->row[k] == it->column[k] ? 3 * x[it->row[k]] * x[it->row[k]] / 1000 : 0);
    return 0;
}

ncp_solver *membrane_solver(membrane *it, double wind, const char *back_end) {
    static const int OFFSETS[] = {-MEMBRANE_SIDE, -1, 0, 1, MEMBRANE_SIDE};
    *it = (membrane){.wind = wind};
    for (int k = 0; k < 5 * MEMBRANE_NODES; k++) {
        const int i = k / 5;
        const int j = i + OFFSETS[k % 5];
        if (j >= 0 && j < MEMBRANE_NODES &&
            (j / MEMBRANE_SIDE == i / MEMBRANE_SIDE || j % MEMBRANE_SIDE == i % MEMBRANE_SIDE)) {
            it->row[it->entries] = i;
            it->column[it->entries++] = j;
        }
    }
    ncp_solver *solver = NULL;
    if (ncp_create(&solver, MEMBRANE_NODES, MEMBRANE_NODES) == NCP_OK &&
        ncp_set_function(solver, NCP_G, values, jacobian, it) == NCP_OK &&
        ncp_set_pattern_triplets(solver, NCP_G, it->entries, it->row, it->column) == NCP_OK &&
        ncp_set_option(solver, "linear_solver", back_end) == NCP_OK)
        return solver;
    ncp_destroy(solver);
    return NULL;
}
