#include "system/damped.h"

#include "base/machine.h"
#include "linear/direct/least_squares.h"

struct ncp_damped {
    ncp_arena arena;
    const ncp_problem *problem;
    const double *typical;
    ncp_newton_matrix newton;
    ncp_matrix scaled;
    double *b, *downhill; /* downhill = M' b, the merit's gradient negated */
    ncp_least_squares *solver;
};

ncp_damped *ncp_damped_create(const ncp_problem *problem) {
    ncp_arena arena = {0};
    ncp_damped *damped = NCP_TAKE(&arena, ncp_damped, 1);
    if (!damped)
        return NULL;
    *damped = (ncp_damped){.arena = arena, .problem = problem};
    damped->b = NCP_TAKE(&damped->arena, double, problem->size);
    damped->downhill = NCP_TAKE(&damped->arena, double, problem->size);
    if (ncp_newton_matrix_create(&damped->newton, problem, NCP_SHIFTABLE_EQUATIONS, &damped->arena)) {
        damped->scaled = damped->newton.matrix;
        damped->scaled.value = NCP_TAKE(&damped->arena, double, ncp_matrix_entries(&damped->scaled));
    }
    if (!damped->arena.failed && ncp_least_squares_create(&damped->solver, &damped->scaled) == NCP_OK)
        return damped;
    ncp_damped_destroy(damped);
    return NULL;
}

void ncp_damped_destroy(ncp_damped *damped) {
    if (!damped)
        return;
    ncp_least_squares_destroy(damped->solver);
    ncp_arena_release(&damped->arena);
}

static bool is_held(const ncp_damped *damped, const double *x, ncp_index j) {
    return damped->downhill[j] < 0 ? x[j] <= damped->problem->lower[j] : x[j] >= damped->problem->upper[j];
}

void ncp_damped_set_rows(ncp_damped *damped, const ncp_rows *rows, const ncp_scaling *scaling,
                         const double *x) {
    const ncp_matrix *scaled = &damped->scaled;
    damped->typical = scaling->typical;
    (void)ncp_newton_matrix_assemble(&damped->newton, damped->problem, rows->ratio);
    for (ncp_index i = 0; i < scaled->rows; i++) {
        damped->b[i] = rows->weight[i] * rows->rhs[i];
        for (ncp_index k = scaled->start[i]; k < scaled->start[i + 1]; k++)
            scaled->value[k] =
                rows->weight[i] * damped->newton.matrix.value[k] * scaling->typical[scaled->column[k]];
    }
    ncp_fill(damped->downhill, scaled->columns, 0);
    ncp_matrix_add_transposed_product(scaled, damped->b, damped->downhill);
    for (ncp_index k = 0; x && k < ncp_matrix_entries(scaled); k++)
        if (is_held(damped, x, scaled->column[k]))
            scaled->value[k] = 0;
}

ncp_status ncp_damped_step(ncp_damped *damped, double damping, double *step, double *slope) {
    ncp_context *context = damped->problem->context;
    const double began = ncp_now();
    const ncp_status status = ncp_least_squares_solve(damped->solver, damping, damped->b, step);
    context->stats.linear_seconds += ncp_now() - began;
    context->stats.factorizations++;
    if (status == NCP_NO_MEMORY)
        return ncp_fail(context, status, "There is no memory for a least-squares step.");
    *slope = 0;
    for (ncp_index j = 0; status == NCP_OK && j < damped->scaled.rows; j++) {
        *slope -= damped->downhill[j] * step[j];
        step[j] *= damped->typical[j];
    }
    return status;
}
