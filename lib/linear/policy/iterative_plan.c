#include "linear/policy/iterative_plan.h"

#include "base/numbers.h"
#include "linear/policy/direct_plan.h"

/* A direct solver needs no luck and can reuse its factors, so it keeps any matrix that it solves in the time
 * of this many steps without coarse levels, which is what an easy solve takes. */
enum { LEAST_STEPS = 8 };
/* Nor is a solve of less than this many nanoseconds worth the analysis. */
static const double LEAST_TIME = 2e5;
/* A failure on the very first matrix says more than a later one. The pause after it lasts until the direct
 * solves have taken the time of this many steps. */
static const double FIRST_PAUSE = 3000;
/* Iterating draws on a credit while it is slower than a direct solve, and repays it while it is faster. In
 * direct solves, the most credit is what the analysis and the memory for a first one cost. One solve may
 * overdraw it up to the second figure, since to give up wastes all its steps. */
static const double MOST_CREDIT = 4, LEAST_CREDIT = 2;
/* The estimates leave out the assembly of the matrix and the checks of a direct solution. */
static const double DIRECT_OVERHEAD = 2;
/* An ordering shows the true cost of a direct solve, and takes ORDERING_TIME nanoseconds an entry. That is
 * paid at once up to so many entries, and otherwise after a failure or when it is this share of the time so
 * far. */
enum { ENTRIES_TO_ORDER = 100000 };
static const double ORDERING_TIME = 60, ORDERING_SHARE = 0.02;

/* For an order with this bandwidth, in cells of `block` unknowns. */
static double direct_time(const ncp_matrix *a, int block, ncp_index width) {
    const ncp_index band = (ncp_index)ncp_min(block * (width + 1.0) - 1, a->rows);
    const ncp_structure structure = {
        .block = block, .nodes = a->rows / block, .lower = band, .upper = band, .width = width};
    double time = 0;
    (void)ncp_direct_choose(a, &structure, &time);
    return time;
}

static bool may_pay(const ncp_iterative_plan *plan, const ncp_matrix *a, double time) {
    const double step = ncp_iterative_step_time(a->rows, ncp_max(ncp_matrix_entries(a), plan->cells.entries));
    return plan->forced || time >= ncp_max(LEAST_TIME, LEAST_STEPS * step);
}

static ncp_index given_bandwidth(const ncp_matrix *a) {
    ncp_index width = 0;
    for (ncp_index i = 0; i < a->rows; i++)
        if (a->start[i] < a->start[i + 1])
            width = ncp_index_max(
                width, ncp_index_max(i - a->column[a->start[i]], a->column[a->start[i + 1] - 1] - i));
    return width;
}

/* Whether some rows have a diagonal entry and a mirror image of each other entry. A mesh gives such a pattern
 * only if the equations are in the order of the unknowns. */
static bool seems_in_order(const ncp_matrix *a) {
    enum { SAMPLES = 32, ENTRIES = 64 };
    bool in_order = true;
    for (uint64_t sample = 0; sample < SAMPLES; sample++) {
        const ncp_index i = (ncp_index)(ncp_scramble(sample) * a->rows);
        in_order &= ncp_matrix_find(a, i, i) >= 0;
        for (ncp_index k = a->start[i]; k < a->start[i + 1] && k - a->start[i] < ENTRIES; k++)
            in_order &= ncp_matrix_find(a, a->column[k], i) >= 0;
    }
    return in_order;
}

/* Without shifts nothing ties an equation to the unknown of its number, so a matching may have to pair them.
 */
static ncp_status find_cells(ncp_iterative_plan *plan, const ncp_shifted_matrix *a) {
    if (a->shift || seems_in_order(a->base))
        return ncp_cells_find(&plan->cells, a->base, NULL, &plan->arena) ? NCP_OK : NCP_NO_MEMORY;
    ncp_arena scratch = {0};
    ncp_structure structure;
    ncp_index *row_of = NCP_RESERVE(&scratch, ncp_index, a->base->rows);
    ncp_status status = ncp_structure_find(&structure, a->base, &scratch);
    for (ncp_index place = 0; status == NCP_OK && place < a->base->rows; place++)
        row_of[structure.column[place]] = structure.row[place];
    if (status == NCP_OK && !ncp_cells_find(&plan->cells, a->base, row_of, &plan->arena))
        status = NCP_NO_MEMORY;
    ncp_arena_release(&scratch);
    return status;
}

static void check_direct_time(ncp_iterative_plan *plan, const ncp_matrix *a) {
    if (!plan->ordered && !plan->forced)
        plan->direct_time = ncp_min(plan->direct_time, ncp_direct_time_by_ordering(a));
    plan->ordered = true;
}

/* Makes the solver, unless it turns out not to pay. False for lack of memory. */
static bool analyze(ncp_iterative_plan *plan, const ncp_shifted_matrix *a, ncp_stats *stats) {
    const ncp_matrix *base = a->base;
    const bool fits =
        ncp_matrix_entries(base) <= NCP_INDEX_MAX / 3; /* the slots of its graph have an index */
    const bool is_candidate =
        base->rows > 0 && fits && may_pay(plan, base, direct_time(base, 1, given_bandwidth(base)));
    const ncp_status status = is_candidate ? find_cells(plan, a) : NCP_SINGULAR;
    if (status == NCP_OK)
        plan->direct_time = direct_time(base, plan->cells.of.block, plan->cells.width);
    if (status == NCP_OK && ncp_matrix_entries(base) <= ENTRIES_TO_ORDER)
        check_direct_time(plan, base);
    plan->possible = status == NCP_NO_MEMORY || (status == NCP_OK && may_pay(plan, base, plan->direct_time));
    if (status == NCP_OK && plan->possible)
        plan->solver = ncp_iterative_create(base, &plan->cells, stats, &plan->arena);
    if (plan->solver) {
        const double steps =
            plan->direct_time / ncp_iterative_step_time(base->rows, ncp_matrix_entries(base));
        plan->credit = MOST_CREDIT;
        plan->pause.next = (int)ncp_min(FIRST_PAUSE / steps, NCP_LONGEST_PAUSE);
    }
    if (!plan->solver)
        ncp_arena_release(&plan->arena);
    return plan->solver || !plan->possible;
}

/* After a solve that took this time. */
static void review(ncp_iterative_plan *plan, const ncp_matrix *a, ncp_iterative_outcome outcome,
                   double time) {
    const bool gave_up = outcome == NCP_ITERATIVE_GAVE_UP;
    plan->time += time;
    if (gave_up || ORDERING_SHARE * plan->time > ORDERING_TIME * ncp_matrix_entries(a))
        check_direct_time(plan, a);
    plan->possible = may_pay(plan, a, plan->direct_time);
    plan->credit =
        gave_up ? 0
                : ncp_clamp(plan->credit + 1 - time / (DIRECT_OVERHEAD * plan->direct_time), 0, MOST_CREDIT);
    ncp_pause_record(&plan->pause, plan->credit > 0);
}

ncp_iterative_outcome ncp_iterative_plan_solve(ncp_iterative_plan *plan, const ncp_shifted_matrix *a,
                                               ncp_stats *stats, const ncp_linear_request *request,
                                               const double *b, double *x) {
    if (!plan->solver && !analyze(plan, a, stats))
        return NCP_ITERATIVE_NO_MEMORY;
    if (!plan->solver || request->transposed || ncp_pause_skips(&plan->pause))
        return NCP_ITERATIVE_GAVE_UP;
    if (plan->version != a->version)
        ncp_iterative_changed(plan->solver);
    plan->version = a->version;
    const double direct = DIRECT_OVERHEAD * plan->direct_time;
    double time = plan->forced ? INFINITY : direct * (1 + ncp_max(plan->credit, LEAST_CREDIT));
    const ncp_iterative_outcome outcome = ncp_iterative_solve(plan->solver, a->shift, request, &time, b, x);
    if (!plan->forced)
        review(plan, a->base, outcome, time);
    return outcome;
}

void ncp_iterative_plan_release(ncp_iterative_plan *plan) {
    ncp_iterative_release(plan->solver);
    ncp_arena_release(&plan->arena);
}
