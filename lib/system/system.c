#include "system/system.h"

#include "base/reduce.h"

/* Whether row i is the equation of unknown i. The pairs of a box problem are, but H may list its equations in
 * any order; if it keeps to that of the unknowns, most have a diagonal entry, though a constraint need not.
 */
static bool is_in_order(const ncp_problem *problem) {
    ncp_index stored = 0;
    for (ncp_index i = 0; i < problem->equations; i++)
        stored += ncp_matrix_find(&problem->g_jacobian, i, i) >= 0;
    return stored >= problem->equations / 2;
}

ncp_system *ncp_system_create(const ncp_problem *problem, const ncp_linear_solver *own,
                              bool shift_equations) {
    ncp_arena arena = {0};
    ncp_system *system = NCP_TAKE(&arena, ncp_system, 1);
    if (!system)
        return NULL;
    *system = (ncp_system){.arena = arena, .problem = problem};
    ncp_context *context = problem->context;
    const ncp_matrix *matrix = &system->newton.matrix;
    const ncp_diagonal shifted = shift_equations ? NCP_SHIFTABLE_EQUATIONS : NCP_NO_EQUATIONS;
    ncp_newton_matrix_create(&system->newton, problem, own ? NCP_ALL_EQUATIONS : shifted, &system->arena);
    while (!own && !system->arena.failed && system->eliminations < NCP_MOST_ELIMINATIONS) {
        ncp_elimination *elimination = ncp_elimination_create(matrix, &system->arena);
        if (!elimination)
            break;
        system->elimination[system->eliminations++] = elimination;
        matrix = &elimination->reduced;
    }
    if (system->eliminations > 0 && !system->newton.g_place) {
        system->newton.omits_plain_rows = true;
        system->elimination[0]->plain = &problem->g_jacobian;
        system->elimination[0]->ratio = system->newton.ratio;
    }
    system->is_shifted_jacobian =
        !own && system->eliminations == 0 && ncp_is_box(problem) && is_in_order(problem);
    if (system->is_shifted_jacobian && problem->equations > 0)
        system->shift = NCP_RESERVE(&system->arena, double, problem->size);
    if (!system->arena.failed && ncp_linear_create(&system->linear, matrix, context->settings.linear_solver,
                                                   own, &context->stats) == NCP_OK) {
        ncp_linear_keep_pattern_in(system->linear, &context->analyzed_pattern);
        return system;
    }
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
    for (int s = 0; s < system->eliminations; s++) {
        if (!ncp_elimination_reduce_matrix(system->elimination[s]))
            return NCP_SINGULAR;
        changed = (ncp_row_range){0, system->elimination[s]->reduced.rows};
    }
    system->reduced = true;
    ncp_linear_changed(system->linear, changed.first, changed.end);
    return NCP_OK;
}

static void assemble(void *user) {
    ncp_system *system = user;
    (void)update_matrix(system, system->ratio);
}

static ncp_status solve_shifted_jacobian(ncp_system *system, const ncp_linear_request *request,
                                         const double *b, double *x) {
    const ncp_problem *problem = system->problem;
    const ncp_newton_matrix *newton = &system->newton;
    for (ncp_index i = 0; system->shift && i < problem->size; i++)
        system->shift[i] = i >= newton->first_f_row && newton->f_place[i] >= 0 ? system->ratio[i] : 0;
    const ncp_shifted_matrix a = {.base = &problem->g_jacobian,
                                  .shift = system->shift ? system->shift : system->ratio,
                                  .version = problem->jacobian_version,
                                  .assemble = assemble,
                                  .user = system};
    return ncp_linear_solve_shifted(system->linear, &a, request, b, x);
}

static ncp_status solve_from_elimination(ncp_system *system, int s, ncp_linear_request request,
                                         const double *b, double *x) {
    if (s < system->eliminations) {
        ncp_elimination *elimination = system->elimination[s];
        ncp_elimination_reduce_rhs(elimination, b, request.weight, request.transposed);
        request.weight = elimination->weight;
        request.definite = false; /* the reduced matrix is not symmetric */
        NCP_TRY(solve_from_elimination(system, s + 1, request, elimination->rhs, elimination->solution));
        ncp_elimination_expand(elimination, b, request.transposed, x);
        return ncp_first_not_finite(x, elimination->full->rows) < 0 ? NCP_OK : NCP_SINGULAR;
    }
    ncp_stats *stats = &system->problem->context->stats;
    ncp_stopwatch *watch = &system->problem->context->linear_watch;
    ncp_stopwatch_start(watch);
    const ncp_status status = system->is_shifted_jacobian ? solve_shifted_jacobian(system, &request, b, x)
                                                          : ncp_linear_solve(system->linear, &request, b, x);
    stats->linear_seconds += ncp_stopwatch_stop(watch);
    stats->linear_unknowns = s > 0 ? system->elimination[s - 1]->reduced.rows : system->problem->size;
    return status;
}

static ncp_status solve(ncp_system *system, const ncp_rows *rows, ncp_linear_request request, double *x) {
    ncp_context *context = system->problem->context;
    system->ratio = rows->ratio;
    ncp_status status = system->is_shifted_jacobian ? NCP_OK : update_matrix(system, rows->ratio);
    if (status == NCP_OK)
        status = solve_from_elimination(system, 0, request, rows->rhs, x);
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
    /* An inexact solve must still put an unknown on its bound. A shift does so by itself. */
    for (ncp_index i = 0; !system->is_shifted_jacobian && ncp_is_box(problem) && i < problem->size; i++)
        if (rows->ratio[i] == NCP_F_ROW)
            step[i] = rows->rhs[i];
    return NCP_OK;
}

ncp_status ncp_system_solve_transposed(ncp_system *system, const ncp_rows *rows, double *solution) {
    return solve(system, rows, (ncp_linear_request){.transposed = true}, solution);
}
