#include "method/sensitivity.h"

#include "problem/names.h"

static ncp_status linearize_at_solution(ncp_run *run) {
    ncp_problem *problem = run->problem;
    NCP_TRY(ncp_evaluate_jacobians(problem, run->current));
    run->active.favours_free = false;
    ncp_rows_select(&run->rows, &run->active, problem, &problem->scaling, run->current);
    return NCP_OK;
}

/* The part whose row the Newton matrix has in row i. */
static ncp_part part_of_row(const ncp_run *run, ncp_index i) {
    if (i < run->problem->equations)
        return NCP_H;
    return run->rows.ratio[i] == NCP_F_ROW ? NCP_F : NCP_G;
}

/* A pair is degenerate if, within the tolerance, it could as well be on its other side. */
static ncp_status check_degeneracy(const ncp_run *run) {
    const ncp_problem *problem = run->problem;
    const ncp_point *point = run->current;
    ncp_status status = NCP_OK;
    for (ncp_index i = problem->equations; i < problem->size && status == NCP_OK; i++) {
        const double gap = ncp_min(point->f[i] - problem->lower[i], problem->upper[i] - point->f[i]);
        if (problem->lower[i] < problem->upper[i] && problem->scaling.f_weight[i] * gap <= run->target &&
            problem->scaling.g_weight[i] * fabs(point->g[i]) <= run->target)
            status = ncp_fail(
                run->context, NCP_DEGENERATE,
                "Pair %s is degenerate, with F at a bound and G = 0, so the derivative is one-sided: "
                "it is that for %s.",
                ncp_row_label(problem, i).text,
                part_of_row(run, i) == NCP_F ? "F staying at its bound" : "G staying 0");
    }
    return ncp_agree(run->context, status, NULL);
}

static ncp_status solve(ncp_run *run, bool transposed) {
    NCP_TRY(ncp_run_need_system(run, false));
    const ncp_status status = transposed ? ncp_system_solve_transposed(run->system[0], &run->rows, run->step)
                                         : ncp_system_solve(run->system[0], &run->rows, 0, false, run->step);
    if (status == NCP_SINGULAR)
        return ncp_fail(run->context, status,
                        "The Newton matrix is singular at the solution, which may not be isolated.");
    return status;
}

ncp_status ncp_run_sensitivity(ncp_run *run, const double *const partial[3], double *dx) {
    const ncp_problem *problem = run->problem;
    NCP_TRY(linearize_at_solution(run));
    for (ncp_index i = 0; i < problem->size; i++) {
        const ncp_part part = part_of_row(run, i);
        run->rows.rhs[i] = partial[part] ? -partial[part][i - ncp_first_row(problem, part)] : 0;
    }
    NCP_TRY(solve(run, false));
    ncp_copy(dx, run->step, problem->size);
    return check_degeneracy(run);
}

ncp_status ncp_run_adjoint(ncp_run *run, const double *gradient, double *const weight[3]) {
    const ncp_problem *problem = run->problem;
    NCP_TRY(linearize_at_solution(run));
    ncp_copy(run->rows.rhs, gradient, problem->size);
    NCP_TRY(solve(run, true));
    for (ncp_part part = NCP_H; part <= NCP_G; part++)
        for (ncp_index k = 0; weight[part] && k < ncp_row_count(problem, part); k++) {
            const ncp_index i = ncp_first_row(problem, part) + k;
            weight[part][k] = part_of_row(run, i) == part ? -run->step[i] : 0;
        }
    return check_degeneracy(run);
}
