#include "method/sensitivity.h"

#include "method/diagnosis.h"
#include "problem/names.h"
#include "system/equilibrate.h"

#include <float.h>

/* A relative gap or G below the first is zero in any solution, and one above the second in none. Between them
 * it is zero if it is within ten times the solution's estimated error. */
static const double SURELY_ZERO = 1e-8, NEVER_ZERO = 1e-3;
/* One of the two should be the solution's error and the other a true value, so they must be this far apart.
 */
static const double CLEAR_RATIO = 100;
/* The error of the Jacobians' entries times the condition number may reach this. Beyond it no digit is safe.
 */
static const double MOST_ERROR = 0.02;

static bool is_degenerate(const ncp_run *run, ncp_index i) {
    const ncp_problem *problem = run->problem;
    const ncp_scaling *relative = &run->gauge.relative;
    const double f = run->current->f[i];
    const double gap = relative->f_weight[i] * fabs(ncp_min(f - problem->lower[i], problem->upper[i] - f));
    const double g = relative->g_weight[i] * fabs(run->current->g[i]);
    const double zero = ncp_clamp(10 * run->context->stats.error_estimate, SURELY_ZERO, NEVER_ZERO);
    return problem->lower[i] < problem->upper[i] && gap < INFINITY &&
           ncp_max(gap, g) <= ncp_max(zero, CLEAR_RATIO * ncp_min(gap, g));
}

static ncp_index find_degenerate_pair(ncp_run *run) {
    ncp_relative_scaling(&run->gauge, run->problem, run->current);
    for (ncp_index i = run->problem->equations; i < run->problem->size; i++)
        if (is_degenerate(run, i))
            return i;
    return -1;
}

void ncp_find_sides(ncp_run *run, ncp_solution *solution) {
    const ncp_problem *problem = run->problem;
    if (solution->has_sides)
        return;
    ncp_relative_scaling(&run->gauge, problem, run->current);
    for (ncp_index i = problem->equations; i < problem->size; i++)
        solution->side[i] = (signed char)ncp_row_side(problem, &run->gauge.relative, run->current, i);
    solution->has_sides = true;
}

/* The part whose row A has in row i. */
static ncp_part part_of_row(const ncp_problem *problem, const ncp_solution *solution, ncp_index i) {
    return i < problem->equations ? NCP_H : solution->side[i] == NCP_BETWEEN ? NCP_G : NCP_F;
}

static ncp_status solve(ncp_run *run, bool transposed) {
    NCP_TRY(ncp_run_need_system(run, false));
    return transposed ? ncp_system_solve_transposed(run->system[0], &run->rows, run->step)
                      : ncp_system_solve(run->system[0], &run->rows, 0, false, run->step);
}

/* Solves A z = r, where the entries of r have random signs and the sizes 1 / weight. Then makes the weights
 * 1 / (|A| |z|), and gives the largest factor by which one fell. */
static ncp_status amplify(ncp_run *run, const ncp_solution *solution, double *growth) {
    const ncp_problem *problem = run->problem;
    const uint64_t seed = (uint64_t)run->context->distribution.rank << 32U;
    for (ncp_index i = 0; i < problem->size; i++) {
        const double random = ncp_scramble(seed + (uint64_t)i) - 0.5;
        run->rows.rhs[i] = (random + copysign(0.5, random)) / run->rows.weight[i];
    }
    NCP_TRY(solve(run, false));
    const double *z = ncp_with_ghosts(problem, run->step);
    double largest = 0;
    for (ncp_index i = 0; i < problem->size; i++) {
        const ncp_matrix *jacobian = ncp_part_jacobian(problem, part_of_row(problem, solution, i));
        const double factor = ncp_max(ncp_term_size(jacobian, i, z, 0) * run->rows.weight[i], 1);
        run->rows.weight[i] /= factor;
        largest = ncp_max(largest, factor);
    }
    *growth = ncp_global_max(run->context, largest);
    return NCP_OK;
}

/* A solve with a singular matrix may succeed, and give round-off or one of many answers. Repeated growth
 * tends to the spectral radius of |A^-1| |A|, which is the condition number in the best of all units. The
 * first growth may still be due to the units, so a large one is measured again. */
static ncp_status test_regularity(ncp_run *run, const ncp_solution *solution) {
    const double most = MOST_ERROR / (run->problem->differences ? sqrt(DBL_EPSILON) : DBL_EPSILON);
    double growth = INFINITY;
    for (int k = 0; k < 2 && !(growth <= most); k++)
        NCP_TRY(amplify(run, solution, &growth));
    return growth <= most ? NCP_OK : NCP_SINGULAR;
}

static void set_rows(ncp_run *run, const ncp_solution *solution) {
    for (ncp_index i = 0; i < run->problem->size; i++)
        ncp_rows_set_side(&run->rows, run->problem, &run->automatic, run->current, i,
                          i < run->problem->equations ? NCP_BETWEEN : (ncp_side)solution->side[i]);
}

static ncp_status linearize_at_solution(ncp_run *run, ncp_solution *solution) {
    NCP_TRY(ncp_evaluate_jacobians(run->problem, run->current));
    if (!solution->is_regular) {
        ncp_find_sides(run, solution);
        solution->degenerate = find_degenerate_pair(run);
        if (!ncp_equilibrate(&run->automatic, run->problem, NULL))
            return ncp_fail(run->context, NCP_NO_MEMORY, "There is no memory for the automatic scaling.");
        set_rows(run, solution);
        NCP_TRY(test_regularity(run, solution));
        solution->is_regular = true;
    }
    set_rows(run, solution);
    return NCP_OK;
}

static ncp_status conclude(ncp_run *run, const ncp_solution *solution, ncp_status status) {
    const ncp_problem *problem = run->problem;
    if (status == NCP_SINGULAR) {
        /* At a solution no rows are in conflict. */
        ncp_fill(run->rows.rhs, problem->size, 0);
        (void)ncp_explain_failed_solve(run, " at the solution");
    }
    NCP_TRY(status);
    if (solution->degenerate >= 0)
        status = ncp_fail(
            run->context, NCP_DEGENERATE,
            "Pair %s is degenerate, with F at a bound and G = 0, so the derivative is one-sided: "
            "it is that for %s.",
            ncp_row_label(problem, solution->degenerate).text,
            solution->side[solution->degenerate] == NCP_BETWEEN ? "G staying 0" : "F staying at its bound");
    return ncp_agree(run->context, status, NULL);
}

static ncp_status differentiate(ncp_run *run, ncp_solution *solution, const double *const partial[3],
                                double *dx) {
    const ncp_problem *problem = run->problem;
    NCP_TRY(linearize_at_solution(run, solution));
    for (ncp_index i = 0; i < problem->size; i++) {
        const ncp_part part = part_of_row(problem, solution, i);
        run->rows.rhs[i] = partial[part] ? -partial[part][i - ncp_first_row(problem, part)] : 0;
    }
    NCP_TRY(solve(run, false));
    ncp_copy(dx, run->step, problem->size);
    return NCP_OK;
}

static ncp_status find_weights(ncp_run *run, ncp_solution *solution, const double *gradient,
                               double *const weight[3]) {
    const ncp_problem *problem = run->problem;
    NCP_TRY(linearize_at_solution(run, solution));
    ncp_copy(run->rows.rhs, gradient, problem->size);
    NCP_TRY(solve(run, true));
    for (ncp_part part = NCP_H; part <= NCP_G; part++)
        for (ncp_index k = 0; weight[part] && k < ncp_row_count(problem, part); k++) {
            const ncp_index i = ncp_first_row(problem, part) + k;
            weight[part][k] = part_of_row(problem, solution, i) == part ? -run->step[i] : 0;
        }
    return NCP_OK;
}

ncp_status ncp_run_sensitivity(ncp_run *run, ncp_solution *solution, const double *const partial[3],
                               double *dx) {
    return conclude(run, solution, differentiate(run, solution, partial, dx));
}

ncp_status ncp_run_adjoint(ncp_run *run, ncp_solution *solution, const double *gradient,
                           double *const weight[3]) {
    return conclude(run, solution, find_weights(run, solution, gradient, weight));
}
