/* Newton-min for equations whose Jacobian lacks rank, such as those of friction with redundant contacts:
 *
 *     (g' + shift D) d = -g   on the free pairs,        x <- x + d,
 *
 * where D holds each row's slope in its own unknown. This is one Newton step on Rockafellar's proximal
 * problem centred on x. It leaves the null space alone, and changes the rest of the step by about the share
 * `shift`. */
#include "method/methods.h"
#include "method/stagnation.h"

/* As in Levenberg and Marquardt's method, the shift falls after a step that lowers the residual, and grows
 * after one that does not. At first it still lets a step gain over a digit. */
static const double FIRST_SHIFT = 3e-2;
static const double SHIFT_FALL = 0.4;
static const double SHIFT_GROWTH = 2;
/* Below this the round-off in a redundant row would drive the step. */
static const double LEAST_SHIFT = 1e-6;
/* With a small shift, a contact that changes its state can throw the step far off. So a step is halved a few
 * times while it raises the residual by more than this factor. */
static const double LARGEST_RISE = 1.5;
enum { MOST_HALVINGS = 3 };
/* Idle steps before it gives up. Contacts may change their state several times before the residual falls. */
static const double PATIENCE = 15;

/* The slope of row i in its own unknown. Where that is zero, the slope once the row's other unknowns have
 * followed their own rows: - sum of g'_ij g'_ji / g'_jj. Failing that, the ratio of the units. */
static double own_slope(const ncp_run *run, ncp_index i) {
    const ncp_problem *problem = run->problem;
    const ncp_matrix *g = &problem->g_jacobian;
    const bool has_own_unknown = ncp_is_box(problem) || i < problem->equations;
    const double diagonal = has_own_unknown ? ncp_matrix_entry(g, i, i) : 0;
    double slope = diagonal;
    for (ncp_index k = g->start[i]; has_own_unknown && diagonal == 0 && k < g->start[i + 1]; k++) {
        const ncp_index j = g->column[k];
        const double pivot = j < problem->size ? ncp_matrix_entry(g, j, j) : 0;
        if (fabs(pivot) * NCP_LARGEST_RATIO > fabs(g->value[k]))
            slope -= g->value[k] / pivot * ncp_matrix_entry(g, j, i);
    }
    return slope != 0 ? slope : run->scaling->f_weight[i] / run->scaling->g_weight[i];
}

static ncp_status take_step(ncp_run *run, double shift) {
    NCP_TRY(ncp_run_linearize(run));
    ncp_apply_c_function(run);
    for (ncp_index i = 0; i < run->problem->size; i++)
        if (run->rows.ratio[i] != NCP_F_ROW && ncp_is_shiftable(run->problem, i))
            run->rows.ratio[i] += shift * own_slope(run, i);
    NCP_TRY(ncp_run_solve_rows(
        run, (ncp_step_request){.tolerance = ncp_forcing_term(run, NCP_USUAL_FORCING), .shifted = true}));
    for (int halvings = 0;; halvings++) {
        double length = ldexp(1, -halvings);
        NCP_TRY(ncp_run_try_in_domain(run, &length, false));
        if (halvings == MOST_HALVINGS || run->trial->residual < LARGEST_RISE * run->current->residual)
            return ncp_run_accept(run, length);
    }
}

ncp_status ncp_proximal_newton(ncp_run *run) {
    ncp_stagnation stagnation = {0};
    double shift = FIRST_SHIFT;
    while (!ncp_run_solved(run)) {
        if (stagnation.idle >= PATIENCE)
            return NCP_STALLED;
        NCP_TRY(take_step(run, shift));
        const double residual = run->current->residual;
        shift = ncp_clamp(shift * (residual < run->previous_residual ? SHIFT_FALL : SHIFT_GROWTH),
                          LEAST_SHIFT, 1);
        ncp_stagnation_add(&stagnation, residual, 1);
    }
    return NCP_OK;
}
