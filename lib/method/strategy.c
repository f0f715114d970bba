#include "method/strategy.h"

#include "base/reduce.h"
#include "method/budget.h"
#include "method/methods.h"
#include "method/pivoting/pivoting.h"

/* A method that succeeded after others had failed goes first in the next solves, until it has taken this many
 * times the iterations that they wasted. So trying them again costs a fifth of the work at most. */
static const double CREDIT = 4;
/* A residual that has fallen to this share of the start's has been worked on. */
static const double REAL_FALL = 1e-3;
/* With such an answer in hand, though in doubt, no further method begins after this many iterations. */
static const double EFFORT_FOR_CERTAINTY = 100;

/* ---- The methods ---- */

typedef enum {
    AUTO = NCP_METHOD_AUTO,
    NEWTON = NCP_METHOD_NEWTON,
    PRINCIPAL_PIVOTING,
    ENERGY_DESCENT,
    PROJECTED_NEWTON,
    ACTIVE_SET,
    INTERIOR_POINT,
    LEMKE,
    PROXIMAL_NEWTON,
    LIMITED_NEWTON,
    LINE_SEARCH,
    COLD_INTERIOR_POINT,
    PROXIMAL_POINT,
    LOCAL_LEMKE,
    RESTARTS,
    METHOD_COUNT
} method_number;

const char *const ncp_method_choices[METHOD_COUNT + 1] = {[AUTO] = "auto",
                                                          [NEWTON] = "newton",
                                                          [PRINCIPAL_PIVOTING] = "principal-pivoting",
                                                          [ENERGY_DESCENT] = "energy-descent",
                                                          [PROJECTED_NEWTON] = "projected-newton",
                                                          [ACTIVE_SET] = "active-set",
                                                          [INTERIOR_POINT] = "interior-point",
                                                          [LEMKE] = "lemke",
                                                          [PROXIMAL_NEWTON] = "proximal-newton",
                                                          [LIMITED_NEWTON] = "limited-newton",
                                                          [LINE_SEARCH] = "line-search",
                                                          [COLD_INTERIOR_POINT] = "cold-interior-point",
                                                          [PROXIMAL_POINT] = "proximal-point",
                                                          [LOCAL_LEMKE] = "local-lemke",
                                                          [RESTARTS] = "restarts"};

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

typedef struct {
    ncp_status (*iterate)(ncp_run *run);
    enum { AS_GIVEN, EQUILIBRATED, EQUILIBRATED_WITHIN_BOUNDS, WITHOUT_ROWS } start;
    bool (*applies)(ncp_run *run); /* NULL: to every problem */
    const char *needs;             /* that, in words */
} method;

static const method METHODS[METHOD_COUNT] = {
    [NEWTON] = {.iterate = ncp_newton},
    [PRINCIPAL_PIVOTING] = {ncp_principal_pivoting, WITHOUT_ROWS, is_small_and_dense,
                            "a small serial problem with the default F and a full, symmetric Jacobian"},
    [ENERGY_DESCENT] =
        {ncp_energy_descent, AS_GIVEN, has_energy,
         "the default F, a symmetric Jacobian, and two bounds wherever its diagonal is not positive"},
    [PROJECTED_NEWTON] = {.iterate = ncp_projected_newton},
    [ACTIVE_SET] = {.iterate = ncp_active_set_newton},
    [INTERIOR_POINT] = {.iterate = ncp_interior_point},
    [LEMKE] = {ncp_lemke, WITHOUT_ROWS, is_small, "a serial problem that is small enough for a dense matrix"},
    [PROXIMAL_NEWTON] = {.iterate = ncp_proximal_newton, .start = EQUILIBRATED},
    [LIMITED_NEWTON] = {.iterate = ncp_limited_newton},
    [LINE_SEARCH] = {.iterate = ncp_line_search, .start = EQUILIBRATED_WITHIN_BOUNDS},
    [COLD_INTERIOR_POINT] = {.iterate = ncp_cold_interior_point, .start = EQUILIBRATED_WITHIN_BOUNDS},
    [PROXIMAL_POINT] = {.iterate = ncp_proximal_point, .start = EQUILIBRATED_WITHIN_BOUNDS},
    [LOCAL_LEMKE] = {ncp_local_lemke, WITHOUT_ROWS, is_sparse_box,
                     "a sparse serial problem with the default F"},
    [RESTARTS] = {.iterate = ncp_restarts, .start = EQUILIBRATED},
};

/* ---- Structure against method ---- */

static bool is_declared_affine(ncp_run *run) {
    return ncp_is_affine(run->problem);
}

static bool is_transport(ncp_run *run) {
    const ncp_problem_structure *structure = ncp_run_structure(run);
    return structure->positive_diagonal && structure->has_bounds && !structure->symmetric;
}

static bool is_anything_else(ncp_run *run) {
    return !has_energy(run) && !is_transport(run);
}

static bool is_saddle_point(ncp_run *run) {
    return ncp_run_structure(run)->has_bounds && ncp_run_structure(run)->saddle_point;
}

static bool is_linear(ncp_run *run) {
    return ncp_seems_linear(run->problem);
}

static bool has_no_bounds(ncp_run *run) {
    return !ncp_run_structure(run)->has_bounds;
}

/* method=auto goes down this table, and runs each method once at most, from the caller's start. */
static const struct {
    bool (*when)(ncp_run *run); /* NULL: whenever the method applies */
    method_number number;
} TABLE[] = {
    {is_declared_affine, PRINCIPAL_PIVOTING},
    /* One of these three takes Newton steps, which nothing beats from a warm start. */
    {NULL, ENERGY_DESCENT},
    {is_transport, PROJECTED_NEWTON},
    {is_anything_else, ACTIVE_SET},
    /* These are for the structures on which such steps fail. */
    {is_saddle_point, INTERIOR_POINT},
    {is_linear, LEMKE},
    {has_no_bounds, PROXIMAL_NEWTON},
    /* The general ladder. */
    {NULL, LIMITED_NEWTON},
    {NULL, LINE_SEARCH},
    {NULL, COLD_INTERIOR_POINT},
    {NULL, PROXIMAL_POINT},
    {NULL, LEMKE},
    {is_linear, LOCAL_LEMKE},
    {NULL, RESTARTS},
};
enum { TABLE_ROWS = sizeof TABLE / sizeof *TABLE };

/* ---- Running them ---- */

static bool applies(ncp_run *run, method_number number) {
    return !METHODS[number].applies || METHODS[number].applies(run);
}

static ncp_status begin_at(ncp_run *run, const double *x, bool within_bounds) {
    run->scaling = &run->problem->scaling;
    run->doubts = 0;
    const ncp_status status = ncp_run_move(run, x, within_bounds);
    return status == NCP_DOMAIN && within_bounds ? ncp_run_move(run, x, false) : status;
}

static ncp_status polish(ncp_run *run) {
    run->method = ncp_method_choices[PROJECTED_NEWTON];
    NCP_TRY(begin_at(run, run->best->x, true));
    return ncp_polish(run);
}

/* Of an answer in doubt. If the residual was small from the start or has hardly fallen, the rows are small by
 * nature and the work has only begun. */
static bool is_worth_confirming(ncp_run *run, ncp_int iterations_in_doubt) {
    const bool has_fallen =
        run->start_residual > run->target && run->best->residual < REAL_FALL * run->start_residual;
    return !has_fallen || ((double)iterations_in_doubt <= EFFORT_FOR_CERTAINTY && ncp_run_is_small(run));
}

static ncp_status attempt(ncp_run *run, method_number number, bool is_first) {
    const method *it = &METHODS[number];
    const double error_before = run->best_verdict.error;
    run->method = ncp_method_choices[number];
    if (!is_first || it->start == EQUILIBRATED_WITHIN_BOUNDS)
        NCP_TRY(begin_at(run, run->start, it->start == EQUILIBRATED_WITHIN_BOUNDS));
    else if (it->start == AS_GIVEN)
        ncp_run_select_rows(run);
    if (ncp_run_solved(run))
        return NCP_OK;
    if (it->start == EQUILIBRATED || it->start == EQUILIBRATED_WITHIN_BOUNDS)
        NCP_TRY(ncp_run_rescale(run, true));
    const ncp_status status = it->iterate(run);
    /* Whichever method finds an answer that is round-off or in doubt, Newton steps give the verdict on it. */
    const bool has_new_answer =
        ncp_gave_up(status) && run->best_verdict.error < error_before && is_worth_confirming(run, 0);
    return status == NCP_ROUNDOFF || has_new_answer ? polish(run) : status;
}

/* Row -1 stands for the method that the earlier solves recommend. AUTO if the row is not for this problem. */
static method_number method_of_row(ncp_run *run, int row) {
    const ncp_memory *memory = &run->memory;
    if (row < 0)
        return memory->credit > 0 ? (method_number)memory->winner : AUTO;
    return !TABLE[row].when || TABLE[row].when(run) ? TABLE[row].number : AUTO;
}

static void remember(ncp_run *run, method_number winner, bool was_first, ncp_int wasted) {
    ncp_memory *memory = &run->memory;
    memory->winner = was_first ? memory->winner : (int)winner;
    if (was_first)
        memory->credit -= (double)run->context->stats.iterations;
    else
        memory->credit = winner == RESTARTS ? 0 : CREDIT * (double)(wasted + 1);
}

static ncp_status go_down_the_table(ncp_run *run) {
    bool tried[METHOD_COUNT] = {[AUTO] = true};
    bool is_first = true;
    ncp_int first_answer = -1;
    for (int row = -1; row < TABLE_ROWS; row++) {
        const method_number number = method_of_row(run, row);
        if (tried[number] || !applies(run, number))
            continue;
        const ncp_int wasted = run->context->stats.iterations;
        first_answer = first_answer < 0 && run->best_verdict.residual != NCP_UNSOLVED ? wasted : first_answer;
        if (first_answer >= 0 && !is_worth_confirming(run, wasted - first_answer))
            return NCP_STALLED;
        const ncp_status status = attempt(run, number, is_first);
        /* A caller may stop each solve by a test of its own. */
        if (run->best_verdict.certain || status == NCP_STOPPED)
            remember(run, number, is_first, wasted);
        if (run->best_verdict.certain || !ncp_gave_up(status))
            return status;
        tried[number] = true;
        is_first = false;
        run->structure_is_in_question = true;
    }
    run->memory.credit = 0;
    /* Why Newton's method fails at the best point is the verdict on the whole solve. */
    return polish(run);
}

ncp_status ncp_run_methods(ncp_run *run) {
    const method_number chosen = (method_number)run->context->settings.method;
    NCP_TRY(ncp_run_linearize(run));
    /* The structure is read again after a solve in which a method has failed, or for a forced method. */
    run->structure.known = run->structure.known && !run->structure_is_in_question && !METHODS[chosen].applies;
    run->structure_is_in_question = false;
    if (chosen == AUTO)
        return go_down_the_table(run);
    if (!applies(run, chosen))
        return ncp_fail(run->context, NCP_BAD_INPUT, "The option method=%s needs %s.",
                        ncp_method_choices[chosen], METHODS[chosen].needs);
    return attempt(run, chosen, true);
}
