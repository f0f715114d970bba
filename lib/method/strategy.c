#include "method/strategy.h"

#include "base/reduce.h"
#include "method/methods.h"

typedef enum {
    AUTO,
    NEWTON,
    ENERGY_DESCENT,
    PROJECTED_NEWTON,
    ACTIVE_SET,
    INTERIOR_POINT,
    PROXIMAL_NEWTON,
    LIMITED_NEWTON,
    LINE_SEARCH,
    PROXIMAL_POINT,
    RESTARTS,
    METHOD_COUNT
} method_number;

const char *const ncp_method_choices[] = {"auto",
                                          "newton",
                                          "energy-descent",
                                          "projected-newton",
                                          "active-set",
                                          "interior-point",
                                          "proximal-newton",
                                          "limited-newton",
                                          "line-search",
                                          "proximal-point",
                                          NULL};

typedef struct {
    ncp_status (*iterate)(ncp_run *run);
    bool (*suits)(const ncp_run *run); /* NULL: no structure calls for it */
    bool starts_within_bounds, equilibrates;
} method;

static bool is_symmetric(const ncp_run *run) {
    return run->structure.symmetric;
}

static bool is_transport(const ncp_run *run) {
    return run->structure.positive_diagonal && run->structure.has_bounds && !run->structure.symmetric;
}

static bool is_neither(const ncp_run *run) {
    return !is_symmetric(run) && !is_transport(run);
}

static bool is_saddle_point(const ncp_run *run) {
    return run->structure.has_bounds && run->structure.saddle_point;
}

static bool is_equations(const ncp_run *run) {
    return !run->structure.has_bounds;
}

static const method METHODS[METHOD_COUNT] = {
    [NEWTON] = {.iterate = ncp_newton},
    [ENERGY_DESCENT] = {.iterate = ncp_energy_descent, .suits = is_symmetric},
    [PROJECTED_NEWTON] = {.iterate = ncp_projected_newton, .suits = is_transport},
    [ACTIVE_SET] = {.iterate = ncp_active_set_newton, .suits = is_neither},
    [INTERIOR_POINT] = {.iterate = ncp_interior_point,
                        .suits = is_saddle_point,
                        .starts_within_bounds = true,
                        .equilibrates = true},
    [PROXIMAL_NEWTON] = {.iterate = ncp_proximal_newton, .suits = is_equations, .equilibrates = true},
    [LIMITED_NEWTON] = {.iterate = ncp_limited_newton},
    [LINE_SEARCH] = {.iterate = ncp_line_search, .starts_within_bounds = true, .equilibrates = true},
    [PROXIMAL_POINT] = {.iterate = ncp_proximal_point, .starts_within_bounds = true, .equilibrates = true},
    [RESTARTS] = {.iterate = ncp_restarts, .equilibrates = true},
};

/* What follows once the methods that suit the structure have given up. */
static const method_number LADDER[] = {LIMITED_NEWTON, LINE_SEARCH, INTERIOR_POINT, PROXIMAL_POINT, RESTARTS};

/* A method that succeeded after others had failed goes first until it has taken this many times the
 * iterations that they wasted. So trying them again costs a fifth of the work at most. */
static const double CREDIT = 4;
/* With an answer in hand that is in doubt, no further method begins after this many iterations. */
static const double EFFORT_FOR_CERTAINTY = 100;

static ncp_status begin_at(ncp_run *run, const double *x, bool within_bounds) {
    run->scaling = &run->problem->scaling;
    run->doubts = 0;
    const ncp_status status = ncp_run_move(run, x, within_bounds);
    return status == NCP_DOMAIN && within_bounds ? ncp_run_move(run, x, false) : status;
}

static ncp_status polish(ncp_run *run) {
    NCP_TRY(begin_at(run, run->best->x, true));
    return ncp_polish(run);
}

static ncp_status attempt(ncp_run *run, method_number number) {
    const method *it = &METHODS[number];
    const ncp_verdict before = run->best_verdict;
    run->context->stats.method = number < RESTARTS ? ncp_method_choices[number] : "restarts";
    /* The first method finds the start as the current point, with its rows. */
    if (!run->at_start || it->starts_within_bounds)
        NCP_TRY(begin_at(run, run->start, it->starts_within_bounds));
    run->at_start = false;
    if (it->equilibrates && !ncp_run_solved(run))
        NCP_TRY(ncp_run_rescale(run, true));
    const ncp_status status = ncp_run_solved(run) ? NCP_OK : it->iterate(run);
    const bool has_new_answer = ncp_gave_up(status) && run->best_verdict.error < before.error;
    return status == NCP_ROUNDOFF || has_new_answer ? polish(run) : status;
}

static bool is_open(const ncp_run *run, ncp_status status) {
    return ncp_gave_up(status) && !run->best_verdict.certain;
}

/* Lists the methods in their order, each once: the one remembered, those that suit, and the ladder. */
static int make_plan(const ncp_run *run, method_number plan[METHOD_COUNT]) {
    bool listed[METHOD_COUNT] = {[AUTO] = true};
    int count = 0;
    for (size_t k = 0; k < METHOD_COUNT + sizeof LADDER / sizeof *LADDER; k++) {
        method_number number = k < METHOD_COUNT ? (method_number)k : LADDER[k - METHOD_COUNT];
        if (k == 0)
            number = run->memory.credit > 0 ? (method_number)run->memory.winner : AUTO;
        else if (k < METHOD_COUNT && !(METHODS[k].suits && METHODS[k].suits(run)))
            continue;
        if (!listed[number])
            plan[count++] = number;
        listed[number] = true;
    }
    return count;
}

static void remember(ncp_run *run, method_number winner, bool was_first, double wasted) {
    ncp_memory *memory = &run->memory;
    if (was_first)
        memory->credit -= (double)run->context->stats.iterations;
    else
        *memory = (ncp_memory){.winner = winner, .credit = winner == RESTARTS ? 0 : CREDIT * (wasted + 1)};
}

static ncp_status choose_and_run(ncp_run *run) {
    const ncp_stats *stats = &run->context->stats;
    const bool fresh = !run->structure.known;
    if (fresh) {
        NCP_TRY(ncp_run_linearize(run));
        run->structure = ncp_read_structure(run->problem);
    }
    method_number plan[METHOD_COUNT];
    const int count = make_plan(run, plan);
    ncp_status status = NCP_STALLED;
    ncp_int first_answer = -1;
    for (int k = 0; k < count; k++) {
        const ncp_int wasted = stats->iterations;
        if (first_answer < 0 && run->best_verdict.residual != NCP_UNSOLVED)
            first_answer = wasted;
        if (first_answer >= 0 && (double)(wasted - first_answer) > EFFORT_FOR_CERTAINTY)
            break;
        status = attempt(run, plan[k]);
        if (run->best_verdict.certain || status == NCP_STOPPED)
            remember(run, plan[k], k == 0, (double)wasted);
        if (!is_open(run, status))
            return status;
        run->structure.known = false;
    }
    run->memory.credit = 0;
    /* Why Newton's method fails at the best point is the verdict on the whole solve. */
    return polish(run);
}

ncp_status ncp_run_methods(ncp_run *run) {
    const method_number chosen = (method_number)run->context->settings.method;
    if (chosen == AUTO)
        return choose_and_run(run);
    return attempt(run, chosen);
}
