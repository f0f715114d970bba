#include "method/strategy.h"

#include "method/budget.h"
#include "method/catalog.h"
#include "method/methods.h"

/* A method that succeeded after others had failed goes first in the next solves, until it has taken this many
 * times the iterations that they wasted. So trying them again costs a fifth of the work at most. */
static const double CREDIT = 4;

static bool is_declared_affine(ncp_run *run) {
    return ncp_is_affine(run->problem);
}

static bool is_transport(ncp_run *run) {
    const ncp_problem_structure *structure = ncp_run_structure(run);
    return structure->positive_diagonal && structure->mostly_bounded && !structure->symmetric;
}

static bool is_anything_else(ncp_run *run) {
    return !ncp_run_structure(run)->symmetric && !is_transport(run);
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
    ncp_method method;
} TABLE[] = {
    {is_declared_affine, NCP_METHOD_PRINCIPAL_PIVOTING},
    /* One of these three takes Newton steps, which nothing beats from a warm start. */
    {NULL, NCP_METHOD_ENERGY_DESCENT},
    {is_transport, NCP_METHOD_PROJECTED_NEWTON},
    {is_anything_else, NCP_METHOD_ACTIVE_SET},
    /* These are for the structures on which such steps fail. */
    {is_saddle_point, NCP_METHOD_INTERIOR_POINT},
    {is_linear, NCP_METHOD_LEMKE},
    {has_no_bounds, NCP_METHOD_PROXIMAL_NEWTON},
    /* These assume nothing about the problem. */
    {NULL, NCP_METHOD_LIMITED_NEWTON},
    {NULL, NCP_METHOD_LINE_SEARCH},
    {NULL, NCP_METHOD_COLD_INTERIOR_POINT},
    {NULL, NCP_METHOD_PROXIMAL_POINT},
    {NULL, NCP_METHOD_LEMKE},
    {is_linear, NCP_METHOD_LOCAL_LEMKE},
    {NULL, NCP_METHOD_RESTARTS},
};
enum { TABLE_ROWS = sizeof TABLE / sizeof *TABLE };

/* Row -1 stands for the method that the earlier solves recommend. NCP_METHOD_AUTO means that the row is not
 * for this problem. */
static ncp_method method_of_row(ncp_run *run, int row) {
    if (row < 0)
        return run->memory.credit > 0 ? run->memory.winner : NCP_METHOD_AUTO;
    return !TABLE[row].when || TABLE[row].when(run) ? TABLE[row].method : NCP_METHOD_AUTO;
}

static void remember(ncp_run *run, ncp_method winner, bool was_first, ncp_int wasted) {
    ncp_memory *memory = &run->memory;
    if (was_first) {
        memory->credit -= (double)run->context->stats.iterations;
        return;
    }
    memory->winner = winner;
    memory->credit = winner == NCP_METHOD_RESTARTS ? 0 : CREDIT * (double)(wasted + 1);
}

static ncp_status go_down_the_table(ncp_run *run) {
    bool tried[NCP_METHOD_COUNT] = {[NCP_METHOD_AUTO] = true};
    bool is_first = true;
    for (int row = -1; row < TABLE_ROWS; row++) {
        const ncp_method method = method_of_row(run, row);
        if (tried[method] || !ncp_method_applies(run, method))
            continue;
        if (!ncp_run_is_worth_going_on(run))
            return NCP_STALLED;
        const ncp_int wasted = run->context->stats.iterations;
        const ncp_status status = ncp_run_method(run, method, is_first);
        /* A caller may stop each solve by a test of its own. */
        if (run->best_verdict.certain || status == NCP_STOPPED)
            remember(run, method, is_first, wasted);
        if (run->best_verdict.certain || !ncp_gave_up(status))
            return status;
        tried[method] = true;
        /* Descent hands over to projected Newton where the symmetry of the start does not last. */
        if (method == NCP_METHOD_ENERGY_DESCENT && !run->structure.symmetric)
            tried[NCP_METHOD_PROJECTED_NEWTON] = true;
        is_first = false;
        run->structure_is_in_question = true;
    }
    run->memory.credit = 0;
    /* Why Newton's method fails at the best point is the verdict on the whole solve. */
    return ncp_polish_best(run);
}

ncp_status ncp_run_methods(ncp_run *run) {
    const ncp_method chosen = (ncp_method)run->context->settings.method;
    NCP_TRY(ncp_run_linearize(run));
    /* The structure is read again after a solve in which a method has failed, or for a forced method. */
    run->structure.known =
        run->structure.known && !run->structure_is_in_question && !ncp_method_needs(chosen);
    run->structure_is_in_question = false;
    if (chosen == NCP_METHOD_AUTO)
        return go_down_the_table(run);
    if (!ncp_method_applies(run, chosen))
        return ncp_fail(run->context, NCP_BAD_INPUT, "The option method=%s needs %s.",
                        ncp_method_choices[chosen], ncp_method_needs(chosen));
    return ncp_run_method(run, chosen, true);
}
