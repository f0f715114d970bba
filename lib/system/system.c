#include "system/system.h"

#include "base/reduce.h"

ncp_system *ncp_system_create(const ncp_problem *problem, const ncp_linear_solver *own,
                              bool shift_equations) {
    ncp_arena arena = {0};
    ncp_system *system = NCP_TAKE(&arena, ncp_system, 1);
    if (!system)
        return NULL;
    *system = (ncp_system){.arena = arena, .problem = problem, .has_own_solver = own != NULL};
    ncp_context *context = problem->context;
    const ncp_matrix *matrix = &system->newton.matrix;
    const ncp_diagonal shifted = shift_equations ? NCP_SHIFTABLE_EQUATIONS : NCP_NO_EQUATIONS;
    ncp_newton_matrix_create(&system->newton, problem, own ? NCP_ALL_EQUATIONS : shifted, &system->arena);
    while (!own && !system->arena.failed && system->stages < NCP_MOST_STAGES) {
        ncp_elimination *stage = ncp_elimination_create(matrix, &system->arena);
        if (!stage)
            break;
        system->stage[system->stages++] = stage;
        matrix = &stage->reduced;
    }
    if (!system->arena.failed && ncp_linear_create(&system->linear, matrix, context->settings.linear_solver,
                                                   own, &context->stats) == NCP_OK)
        return system;
    ncp_system_destroy(system);
    return NULL;
}

void ncp_system_destroy(ncp_system *system) {
    if (!system)
        return;
    ncp_linear_destroy(system->linear);
    ncp_arena_release(&system->arena);
}

static ncp_status update_matrix(ncp_system *system, const double *ratio) {
    ncp_row_range changed = ncp_newton_matrix_assemble(&system->newton, system->problem, ratio);
    /* The caller's factorisation is collective, so no process may skip it. */
    const bool is_new = changed.first < changed.end || ncp_distributed(system->problem->context);
    if (system->reduced && !is_new)
        return NCP_OK;
    system->reduced = false;
    for (int s = 0; s < system->stages; s++) {
        if (!ncp_elimination_reduce_matrix(system->stage[s]))
            return NCP_SINGULAR;
        changed = (ncp_row_range){0, system->stage[s]->reduced.rows};
    }
    system->reduced = true;
    ncp_linear_changed(system->linear, changed.first, changed.end);
    return NCP_OK;
}

static ncp_status solve_from_stage(ncp_system *system, int s, ncp_linear_request request, const double *b,
                                   double *x) {
    if (s < system->stages) {
        ncp_elimination *stage = system->stage[s];
        ncp_elimination_reduce_rhs(stage, b, request.weight, request.transposed);
        request.weight = stage->weight;
        NCP_TRY(solve_from_stage(system, s + 1, request, stage->rhs, stage->solution));
        ncp_elimination_expand(stage, b, request.transposed, x);
        return ncp_first_not_finite(x, stage->full->rows) < 0 ? NCP_OK : NCP_SINGULAR;
    }
    ncp_stats *stats = &system->problem->context->stats;
    ncp_stopwatch *watch = &system->problem->context->linear_watch;
    ncp_stopwatch_start(watch);
    const ncp_status status = ncp_linear_solve(system->linear, &request, b, x);
    stats->linear_seconds += ncp_stopwatch_stop(watch);
    stats->linear_unknowns = s > 0 ? system->stage[s - 1]->reduced.rows : system->problem->size;
    return status;
}

static ncp_status solve(ncp_system *system, const ncp_rows *rows, ncp_linear_request request, double *x) {
    ncp_context *context = system->problem->context;
    ncp_status status = update_matrix(system, rows->ratio);
    if (status == NCP_OK)
        status = solve_from_stage(system, 0, request, rows->rhs, x);
    if (status == NCP_NO_MEMORY)
        (void)ncp_fail(context, status, "There is no memory for the linear solver.");
    else if (status == NCP_STOPPED)
        (void)ncp_fail(context, status, "The caller's linear solver asked to stop.");
    return ncp_agree(context, status, NULL);
}

ncp_status ncp_system_solve(ncp_system *system, const ncp_rows *rows, double tolerance, bool definite,
                            double *step) {
    const ncp_problem *problem = system->problem;
    const ncp_linear_request request = {.tolerance = tolerance, .weight = rows->weight, .definite = definite};
    NCP_TRY(solve(system, rows, request, step));
    /* An inexact solve must still put an unknown on its bound; the built-in solvers do. */
    for (ncp_index i = 0; system->has_own_solver && ncp_is_box(problem) && i < problem->size; i++)
        if (rows->ratio[i] == NCP_F_ROW)
            step[i] = rows->rhs[i];
    return NCP_OK;
}

ncp_status ncp_system_solve_transposed(ncp_system *system, const ncp_rows *rows, double *solution) {
    return solve(system, rows, (ncp_linear_request){.transposed = true}, solution);
}
