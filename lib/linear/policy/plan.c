/* The choice rests on estimates of the time for one factorisation and solve. They are fits to measurements,
 * in nanoseconds of one machine; only their ratios matter. */
#include "linear/policy/plan.h"

#include <math.h>

enum { AUTO, DENSE, BAND, CHOLMOD, UMFPACK, MULTIGRID, LDU, KLU };
const char *const ncp_linear_choices[] = {"auto",      "dense", "band", "cholmod", "umfpack",
                                          "multigrid", "ldu",   "klu",  NULL};
static const ncp_direct_family FAMILY_OF[] = {
    [DENSE] = NCP_DIRECT_DENSE,     [BAND] = NCP_DIRECT_BAND,     [CHOLMOD] = NCP_DIRECT_LDU,
    [UMFPACK] = NCP_DIRECT_UMFPACK, [MULTIGRID] = NCP_DIRECT_LDU, [LDU] = NCP_DIRECT_LDU,
    [KLU] = NCP_DIRECT_KLU};

/* Up to this size nothing beats the dense back end, so the structure is not worth finding. */
enum { ALWAYS_DENSE = 8 };
/* Multigrid must promise to beat a direct solver with this many steps; and never gets more than the last. */
enum { USUAL_STEPS = 25, FORCED_STEPS = 200 };

static double multigrid_step_time(double n, double entries) {
    return 2e4 + 10 * n + 2 * entries;
}

static void append(ncp_plan *plan, const ncp_backend *backend) {
    plan->backend[plan->length++] = backend;
}

/* Multigrid's slots, which are at most twice the entries, must have an index. */
static bool admits_multigrid(const ncp_matrix *matrix) {
    return ncp_matrix_entries(matrix) <= NCP_INDEX_MAX / 2;
}

/* Returns the direct family, and sets the steps that multigrid gets before it. */
static ncp_direct_family choose(ncp_plan *plan, const ncp_matrix *matrix, const ncp_structure *structure) {
    double direct_time = 0;
    const ncp_direct_family family = ncp_direct_choose(matrix, structure, &direct_time);
    const double steps = direct_time / multigrid_step_time(matrix->rows, ncp_matrix_entries(matrix));
    plan->most_steps = steps >= USUAL_STEPS ? (int)fmin(steps, FORCED_STEPS) : 0;
    return family;
}

ncp_status ncp_plan_make(ncp_plan *plan, int choice, ncp_linear_context *context, ncp_arena *arena) {
    const ncp_matrix *matrix = context->matrix;
    const ncp_structure *structure = &context->structure;
    *plan = (ncp_plan){.forced = choice != AUTO, .most_steps = choice == MULTIGRID ? FORCED_STEPS : 0};
    if (matrix->rows == 0 || (choice == AUTO && matrix->rows <= ALWAYS_DENSE))
        choice = DENSE;
    if (choice == AUTO || choice == BAND || choice == MULTIGRID) {
        const ncp_status status = ncp_structure_find(&context->structure, matrix, arena);
        if (status != NCP_OK)
            return status;
    }
    const ncp_direct_family family = choice == AUTO ? choose(plan, matrix, structure) : FAMILY_OF[choice];
    if (family != NCP_DIRECT_DENSE && plan->most_steps > 0 && admits_multigrid(matrix))
        append(plan, &ncp_multigrid_backend);
    plan->length += ncp_direct_plan(family, structure, plan->backend + plan->length);
    return NCP_OK;
}
