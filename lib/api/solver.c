/* The life of a solver, and what it tells of itself. */
#include "api/solver.h"

#include "api/options.h"
#include "base/machine.h"
#include "problem/names.h"

#include <stdlib.h>

/* What a solve takes for each unknown, apart from its matrices. */
static const double BYTES_PER_UNKNOWN = 200;

ncp_status ncp_create(ncp_solver **solver, ncp_int unknowns, ncp_int pairs) {
    if (!solver)
        return NCP_BAD_INPUT;
    *solver = NULL;
    if (pairs < 0 || pairs > unknowns || unknowns > NCP_INDEX_MAX)
        return NCP_BAD_INPUT;
    ncp_solver *made =
        ncp_machine_holds(BYTES_PER_UNKNOWN * (double)unknowns) ? calloc(1, sizeof *made) : NULL;
    if (!made)
        return NCP_NO_MEMORY;
    (void)ncp_problem_create(&made->problem, &made->context, (ncp_index)unknowns,
                             (ncp_index)(unknowns - pairs));
    made->solution.side = NCP_RESERVE(&made->problem.arena, signed char, unknowns);
    if (made->problem.arena.failed) {
        ncp_destroy(made);
        return NCP_NO_MEMORY;
    }
    made->run = (ncp_run){.problem = &made->problem, .context = &made->context};
    ncp_clear_stats(&made->context);
    ncp_options_set_defaults(&made->context);
    *solver = made;
    return NCP_OK;
}

void ncp_destroy(ncp_solver *solver) {
    if (!solver)
        return;
    ncp_run_release(&solver->run);
    ncp_problem_destroy(&solver->problem);
    ncp_arena_release(&solver->context.analyzed_pattern);
    free(solver);
}

ncp_status ncp_enter(ncp_solver *solver) {
    if (!solver)
        return NCP_BAD_INPUT;
    if (solver->busy)
        return ncp_fail(&solver->context, NCP_BAD_INPUT,
                        "A solver cannot be changed or run from its own callback; use a second solver.");
    solver->context.message[0] = '\0';
    return NCP_OK;
}

ncp_status ncp_check_part(ncp_solver *solver, ncp_part part) {
    if (part == NCP_H || part == NCP_F || part == NCP_G)
        return NCP_OK;
    return ncp_fail(&solver->context, NCP_BAD_INPUT, "The part is %d, not NCP_H, NCP_F or NCP_G.", (int)part);
}

ncp_status ncp_check_rows(ncp_solver *solver, const char *name, ncp_part part, const double *values) {
    const ncp_problem *problem = &solver->problem;
    const ptrdiff_t bad = ncp_first_not_finite(values, ncp_row_count(problem, part));
    if (bad < 0)
        return NCP_OK;
    return ncp_fail(&solver->context, NCP_BAD_INPUT, "Entry %s of %s is %g.",
                    ncp_row_label(problem, ncp_first_row(problem, part) + (ncp_index)bad).text, name,
                    values[bad]);
}

void ncp_forget_structure(ncp_solver *solver) {
    ncp_run_release(&solver->run);
    ncp_problem_unprepare(&solver->problem);
    solver->holds_solution = false;
}

const char *ncp_message(const ncp_solver *solver) {
    return solver ? solver->context.message
                  : "There is no solver: ncp_create() needs 0 <= pairs <= unknowns < 2147483647, and memory "
                    "for them.";
}

const ncp_stats *ncp_get_stats(const ncp_solver *solver) {
    return solver ? &solver->context.stats : NULL;
}

const char *ncp_status_name(ncp_status status) {
    static const char *const names[] = {
        [NCP_OK] = "ok",
        [NCP_BAD_INPUT] = "bad input",
        [NCP_NO_MEMORY] = "no memory",
        [NCP_STOPPED] = "stopped",
        [NCP_DOMAIN] = "outside the domain",
        [NCP_ITERATION_LIMIT] = "iteration limit",
        [NCP_TIME_LIMIT] = "time limit",
        [NCP_SINGULAR] = "singular",
        [NCP_CYCLE] = "cycle",
        [NCP_STALLED] = "stalled",
        [NCP_ROUNDOFF] = "round-off",
        [NCP_BAD_JACOBIAN] = "bad Jacobian",
        [NCP_DEGENERATE] = "degenerate",
        [NCP_UNCHECKED] = "unchecked",
    };
    return (size_t)status < sizeof names / sizeof *names ? names[status] : "unknown status";
}

const char *ncp_version(void) {
    return NCP_VERSION;
}
