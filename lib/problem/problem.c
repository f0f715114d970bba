#include "problem/problem.h"

#include "base/simd.h"

#include <math.h>

bool ncp_scaling_allocate(ncp_scaling *scaling, const ncp_problem *problem, ncp_arena *arena) {
    scaling->typical = NCP_RESERVE(arena, double, problem->size);
    scaling->f_weight = NCP_RESERVE(arena, double, problem->size);
    scaling->g_weight = NCP_RESERVE(arena, double, problem->size);
    return !arena->failed;
}

bool ncp_point_allocate(ncp_point *point, const ncp_problem *problem, ncp_arena *arena) {
    *point = (ncp_point){.residual = INFINITY};
    point->x = NCP_TAKE(arena, double, problem->size);
    point->f = ncp_is_box(problem) ? point->x : NCP_TAKE(arena, double, problem->size);
    point->g = NCP_TAKE(arena, double, problem->size);
    return !arena->failed;
}

bool ncp_problem_create(ncp_problem *problem, ncp_context *context, ncp_index size, ncp_index equations) {
    *problem = (ncp_problem){.context = context, .size = size, .equations = equations};
    problem->lower = NCP_TAKE(&problem->arena, double, size);
    problem->upper = NCP_TAKE(&problem->arena, double, size);
    if (!ncp_scaling_allocate(&problem->room_for_scales, problem, &problem->arena))
        return false;
    double *ones = problem->room_for_scales.typical;
    problem->scaling = (ncp_scaling){ones, ones, ones};
    ncp_fill(problem->lower, equations, -INFINITY);
    ncp_fill(problem->upper, size, INFINITY);
    ncp_fill(ones, size, 1);
    return true;
}

void ncp_problem_destroy(ncp_problem *problem) {
    for (ncp_part part = NCP_H; part <= NCP_G; part++) {
        ncp_arena_release(&problem->function[part].pattern.arena);
        ncp_arena_release(&problem->function[part].affine.arena);
    }
    ncp_arena_release(&problem->workspace);
    ncp_arena_release(&problem->arena);
}

void ncp_problem_default_f_scales(ncp_problem *problem) {
    for (ncp_index i = problem->equations; !problem->f_scales_given && i < problem->size; i++)
        problem->scaling.f_weight[i] = ncp_is_box(problem) ? 1 / problem->scaling.typical[i] : 1;
}

NCP_SIMD_CLONES static void clamp_all(double *x, const double *lower, const double *upper, ptrdiff_t first,
                                      ptrdiff_t end) {
#pragma omp simd
    for (ptrdiff_t j = first; j < end; j++)
        x[j] = ncp_clamp(x[j], lower[j], upper[j]);
}

void ncp_project(const ncp_problem *problem, double *x) {
    if (ncp_is_box(problem))
        clamp_all(x, problem->lower, problem->upper, problem->equations, problem->size);
}

double ncp_term_size(const ncp_matrix *jacobian, ncp_index i, const double *x, double y) {
    double size = fabs(y);
    for (ncp_index k = jacobian->start[i]; k < jacobian->start[i + 1]; k++)
        size += fabs(jacobian->value[k] * x[jacobian->column[k]]);
    return size;
}

const double *ncp_with_ghosts(const ncp_problem *problem, const double *vector) {
    const ncp_distribution *distribution = &problem->context->distribution;
    if (!ncp_distributed(problem->context))
        return vector;
    ncp_copy(problem->with_ghosts, vector, problem->size);
    distribution->fill_ghosts(problem->with_ghosts, distribution->user);
    return problem->with_ghosts;
}
