#include "linear/plan.h"

enum { AUTO, DENSE, BAND, UMFPACK };
const char *const ncp_linear_choices[] = {"auto", "dense", "band", "umfpack", NULL};

ncp_status ncp_plan_make(ncp_plan *plan, int choice, ncp_linear_context *context, ncp_arena *arena) {
    const double n = context->matrix->rows;
    *plan = (ncp_plan){1, {&ncp_dense_backend}};
    if (choice == DENSE || n == 0 ||
        (choice == AUTO && (n <= 40 || ncp_matrix_entries(context->matrix) > n * n / 4)))
        return NCP_OK;
    const ncp_status status = ncp_structure_find(&context->structure, context->matrix, arena);
    const bool narrow = context->structure.lower + context->structure.upper <= 40;
    plan->backend[0] =
        choice == BAND || (choice == AUTO && narrow) ? &ncp_band_backend : &ncp_umfpack_backend;
    return status;
}
