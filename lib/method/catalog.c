#include "method/catalog.h"

#include "method/budget.h"
#include "method/methods.h"
#include "method/pivoting/pivoting.h"

const char *const ncp_method_choices[NCP_METHOD_COUNT + 1] = {
    [NCP_METHOD_AUTO] = "auto",
    [NCP_METHOD_NEWTON] = "newton",
    [NCP_METHOD_PRINCIPAL_PIVOTING] = "principal-pivoting",
    [NCP_METHOD_ENERGY_DESCENT] = "energy-descent",
    [NCP_METHOD_PROJECTED_NEWTON] = "projected-newton",
    [NCP_METHOD_ACTIVE_SET] = "active-set",
    [NCP_METHOD_INTERIOR_POINT] = "interior-point",
    [NCP_METHOD_LEMKE] = "lemke",
    [NCP_METHOD_PROXIMAL_NEWTON] = "proximal-newton",
    [NCP_METHOD_LIMITED_NEWTON] = "limited-newton",
    [NCP_METHOD_LINE_SEARCH] = "line-search",
    [NCP_METHOD_COLD_INTERIOR_POINT] = "cold-interior-point",
    [NCP_METHOD_PROXIMAL_POINT] = "proximal-point",
    [NCP_METHOD_LOCAL_LEMKE] = "local-lemke",
    [NCP_METHOD_RESTARTS] = "restarts",
};

static bool has_energy(ncp_run *run) {
    return ncp_run_structure(run)->symmetric;
}

static bool is_small_and_dense(ncp_run *run) {
    return ncp_principal_pivoting_applies(run);
}

static bool is_small(ncp_run *run) {
    return ncp_lemke_applies(run);
}

static bool is_sparse_box(ncp_run *run) {
    return ncp_local_lemke_applies(run);
}

typedef enum {
    AS_GIVEN,                   /* in the caller's units, with the rows of Newton-min */
    WITHOUT_ROWS,               /* likewise, for a method that has no use for those rows */
    EQUILIBRATED,               /* in units that balance the Jacobians */
    EQUILIBRATED_WITHIN_BOUNDS, /* likewise, after x has been moved inside its bounds */
} start_kind;

typedef struct {
    ncp_status (*iterate)(ncp_run *run);
    start_kind start;
    bool (*applies)(ncp_run *run); /* NULL: to every problem */
    const char *needs;             /* that, in words */
} entry;

static const entry CATALOG[NCP_METHOD_COUNT] = {
    [NCP_METHOD_NEWTON] = {.iterate = ncp_newton},
    [NCP_METHOD_PRINCIPAL_PIVOTING] =
        {ncp_principal_pivoting, WITHOUT_ROWS, is_small_and_dense,
         "a small serial problem with the default F and a full, symmetric Jacobian"},
    [NCP_METHOD_ENERGY_DESCENT] =
        {ncp_energy_descent, AS_GIVEN, has_energy,
         "the default F, a symmetric Jacobian, and two bounds wherever its diagonal is not positive"},
    [NCP_METHOD_PROJECTED_NEWTON] = {.iterate = ncp_projected_newton},
    [NCP_METHOD_ACTIVE_SET] = {.iterate = ncp_active_set_newton},
    [NCP_METHOD_INTERIOR_POINT] = {.iterate = ncp_interior_point},
    [NCP_METHOD_LEMKE] = {ncp_lemke, WITHOUT_ROWS, is_small,
                          "a serial problem that is small enough for a dense matrix"},
    [NCP_METHOD_PROXIMAL_NEWTON] = {.iterate = ncp_proximal_newton, .start = EQUILIBRATED},
    [NCP_METHOD_LIMITED_NEWTON] = {.iterate = ncp_limited_newton},
    [NCP_METHOD_LINE_SEARCH] = {.iterate = ncp_line_search, .start = EQUILIBRATED_WITHIN_BOUNDS},
    [NCP_METHOD_COLD_INTERIOR_POINT] = {.iterate = ncp_cold_interior_point,
                                        .start = EQUILIBRATED_WITHIN_BOUNDS},
    [NCP_METHOD_PROXIMAL_POINT] = {.iterate = ncp_proximal_point, .start = EQUILIBRATED_WITHIN_BOUNDS},
    [NCP_METHOD_LOCAL_LEMKE] = {ncp_local_lemke, WITHOUT_ROWS, is_sparse_box,
                                "a sparse serial problem with the default F"},
    [NCP_METHOD_RESTARTS] = {.iterate = ncp_restarts, .start = EQUILIBRATED},
};

bool ncp_method_applies(ncp_run *run, ncp_method method) {
    return !CATALOG[method].applies || CATALOG[method].applies(run);
}

const char *ncp_method_needs(ncp_method method) {
    return CATALOG[method].needs;
}

static ncp_status begin_at(ncp_run *run, const double *x, bool within_bounds) {
    run->scaling = &run->problem->scaling;
    run->doubts = 0;
    const ncp_status status = ncp_run_move(run, x, within_bounds);
    return status == NCP_DOMAIN && within_bounds ? ncp_run_move(run, x, false) : status;
}

ncp_status ncp_polish_best(ncp_run *run) {
    run->method = NCP_METHOD_PROJECTED_NEWTON;
    NCP_TRY(begin_at(run, run->best->x, true));
    return ncp_polish(run);
}

ncp_status ncp_run_method(ncp_run *run, ncp_method method, bool is_first) {
    const start_kind start = CATALOG[method].start;
    const double error_before = run->best_verdict.error;
    run->method = method;
    if (!is_first || method != NCP_METHOD_PRINCIPAL_PIVOTING)
        ncp_stopwatch_insist(&run->context->solve_watch);
    if (!is_first || start == EQUILIBRATED_WITHIN_BOUNDS)
        NCP_TRY(begin_at(run, run->start, start == EQUILIBRATED_WITHIN_BOUNDS));
    else if (start == AS_GIVEN)
        ncp_run_select_rows(run);
    if (ncp_run_solved(run))
        return NCP_OK;
    if (start == EQUILIBRATED || start == EQUILIBRATED_WITHIN_BOUNDS)
        NCP_TRY(ncp_run_rescale(run, true));
    const ncp_status status = CATALOG[method].iterate(run);
    /* Whichever method finds an answer that is round-off or in doubt, Newton steps give the verdict on it. */
    const bool has_new_answer =
        ncp_gave_up(status) && run->best_verdict.error < error_before && ncp_run_is_worth_going_on(run);
    return status == NCP_ROUNDOFF || has_new_answer ? ncp_polish_best(run) : status;
}
