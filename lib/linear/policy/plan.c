#include "linear/policy/plan.h"

enum { AUTO, DENSE, BAND, CHOLMOD, UMFPACK, MULTIGRID, LDU, KLU };
const char *const ncp_linear_choices[] = {"auto",      "dense", "band", "cholmod", "umfpack",
                                          "multigrid", "ldu",   "klu",  NULL};
static const ncp_direct_family FAMILY_OF[] = {
    [DENSE] = NCP_DIRECT_DENSE,     [BAND] = NCP_DIRECT_BAND,     [CHOLMOD] = NCP_DIRECT_LDU,
    [UMFPACK] = NCP_DIRECT_UMFPACK, [MULTIGRID] = NCP_DIRECT_LDU, [LDU] = NCP_DIRECT_LDU,
    [KLU] = NCP_DIRECT_KLU};

/* Up to this size nothing beats the dense back end, so the structure is not worth finding. */
enum { ALWAYS_DENSE = 8 };

bool ncp_choice_is_auto(int choice) {
    return choice == AUTO;
}

bool ncp_choice_is_iterative(int choice) {
    return choice == MULTIGRID;
}

ncp_status ncp_plan_make(ncp_plan *plan, int choice, ncp_linear_context *context, ncp_arena *arena) {
    const ncp_matrix *matrix = context->matrix;
    const ncp_structure *structure = &context->structure;
    *plan = (ncp_plan){.forced = choice != AUTO};
    if (matrix->rows == 0 || (choice == AUTO && matrix->rows <= ALWAYS_DENSE))
        choice = DENSE;
    if (choice == AUTO || choice == BAND) {
        const ncp_status status = ncp_structure_find(&context->structure, matrix, arena);
        if (status != NCP_OK)
            return status;
    }
    double time = 0;
    const ncp_direct_family family =
        choice == AUTO ? ncp_direct_choose(matrix, structure, &time) : FAMILY_OF[choice];
    plan->length = ncp_direct_plan(family, structure, plan->backend);
    return NCP_OK;
}
