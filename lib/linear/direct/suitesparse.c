#include "linear/direct/suitesparse.h"

void ncp_cholmod_start(ncp_cholmod *cholmod) {
    cholmod_l_start(&cholmod->common);
    cholmod->common.print = 0;
    cholmod->common.nmethods = 1;
    cholmod->common.quick_return_if_not_posdef = true;
}

static void free_solve_space(ncp_cholmod *cholmod) {
    cholmod_l_free_dense(&cholmod->solution, &cholmod->common);
    cholmod_l_free_dense(&cholmod->work[0], &cholmod->common);
    cholmod_l_free_dense(&cholmod->work[1], &cholmod->common);
}

void ncp_cholmod_finish(ncp_cholmod *cholmod) {
    free_solve_space(cholmod);
    cholmod_l_free_factor(&cholmod->factor, &cholmod->common);
    cholmod_l_finish(&cholmod->common);
}

cholmod_sparse ncp_cholmod_take_symmetric(ncp_arena *arena, size_t rows, size_t entries) {
    cholmod_sparse matrix = {.nrow = rows,
                             .ncol = rows,
                             .nzmax = entries,
                             .stype = 1,
                             .itype = CHOLMOD_LONG,
                             .xtype = CHOLMOD_REAL,
                             .dtype = CHOLMOD_DOUBLE,
                             .packed = true};
    matrix.p = NCP_TAKE(arena, SuiteSparse_long, rows + 1);
    matrix.i = NCP_TAKE(arena, SuiteSparse_long, entries);
    matrix.x = NCP_TAKE(arena, double, entries);
    return matrix;
}

ncp_status ncp_cholmod_analyze(ncp_cholmod *cholmod, cholmod_sparse *matrix, SuiteSparse_long *order) {
    cholmod_l_free_factor(&cholmod->factor, &cholmod->common);
    cholmod->common.method[0].ordering = order ? CHOLMOD_GIVEN : CHOLMOD_AMD;
    cholmod->factor = cholmod_l_analyze_p(matrix, order, NULL, 0, &cholmod->common);
    return cholmod->factor ? NCP_OK : NCP_NO_MEMORY;
}

ncp_status ncp_cholmod_factor(ncp_cholmod *cholmod, cholmod_sparse *matrix) {
    if (!cholmod_l_factorize(matrix, cholmod->factor, &cholmod->common) ||
        cholmod->common.status < CHOLMOD_OK)
        return NCP_NO_MEMORY;
    return cholmod->factor->minor < cholmod->factor->n ? NCP_SINGULAR : NCP_OK;
}

const double *ncp_cholmod_solve(ncp_cholmod *cholmod, double *b) {
    const size_t n = cholmod->factor->n;
    cholmod_dense side = {
        .nrow = n, .ncol = 1, .nzmax = n, .d = n, .xtype = CHOLMOD_REAL, .dtype = CHOLMOD_DOUBLE};
    side.x = b;
    if (!cholmod_l_solve2(CHOLMOD_A, cholmod->factor, &side, NULL, &cholmod->solution, NULL,
                          &cholmod->work[0], &cholmod->work[1], &cholmod->common))
        return NULL;
    return cholmod->solution->x;
}
