/* The choice rests on estimates of the time for one factorisation and solve. They are fits to measurements,
 * in nanoseconds of one machine; only their ratios matter. */
#include "linear/policy/plan.h"

#include <math.h>

enum { AUTO, DENSE, BAND, CHOLMOD, UMFPACK, MULTIGRID };
const char *const ncp_linear_choices[] = {"auto", "dense", "band", "cholmod", "umfpack", "multigrid", NULL};

/* Up to this size nothing beats the dense back end, so the structure is not worth finding. */
enum { ALWAYS_DENSE = 8 };
/* Multigrid must promise to beat a direct solver with this many steps; and never gets more than the last. */
enum { USUAL_STEPS = 25, FORCED_STEPS = 200 };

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

/* Returns the direct back end, and sets the steps that multigrid gets before it. */
static int choose(ncp_plan *plan, const ncp_matrix *matrix, const ncp_structure *structure) {
    const double n = matrix->rows;
    const double entries = ncp_matrix_entries(matrix);
    const double sparse = sparse_time(n, entries, structure);
    const double band = band_time(n, structure);
    if (dense_time(n) <= fmin(band, sparse))
        return DENSE;
    const double steps = fmin(band, sparse) / multigrid_step_time(n, entries);
    plan->most_steps = steps >= USUAL_STEPS ? (int)fmin(steps, FORCED_STEPS) : 0;
    return band <= sparse ? BAND : CHOLMOD;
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
    if (choice == AUTO)
        choice = choose(plan, matrix, structure);
    if (choice != DENSE && plan->most_steps > 0 && admits_multigrid(matrix))
        append(plan, &ncp_multigrid_backend);
    if (choice == DENSE) {
        append(plan, &ncp_dense_backend);
    } else if (choice == BAND) {
        if (structure->lower < 2 * structure->block && structure->upper < 2 * structure->block)
            append(plan, &ncp_tridiagonal_backend);
        append(plan, &ncp_band_backend);
    } else {
        if (choice != UMFPACK)
            append(plan, &ncp_cholmod_backend);
        append(plan, &ncp_umfpack_backend);
    }
    return NCP_OK;
}
