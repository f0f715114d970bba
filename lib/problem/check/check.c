#include "problem/check/check.h"

#include "problem/check/entries.h"
#include "problem/check/missing.h"
#include "problem/differences.h"
#include "problem/evaluate.h"
#include "problem/jacobian.h"

static ncp_status check_at(ncp_differences *differences, ncp_point *point, ncp_arena *arena) {
    ncp_probe *probe = &differences->probe;
    ncp_problem *problem = probe->problem;
    if (ncp_keeps_bounds(problem))
        ncp_project(problem, point->x);
    problem->jacobian_stamp = 0;
    NCP_TRY(ncp_evaluate(problem, point));
    NCP_TRY(ncp_evaluate_jacobians(problem, point));
    differences->search.doubts_all = true;
    NCP_TRY(ncp_differences_measure(differences, point));
    /* The search is over, so its array can keep the steps that it found while the probe takes others. */
    double *suited = differences->search.size;
    ncp_copy(suited, probe->step, problem->size);
    ncp_findings findings = {.probe = probe};
    NCP_TRY(ncp_find_missing_entries(probe, suited, arena, &findings));
    NCP_TRY(ncp_find_wrong_entries(probe, suited, arena, &findings));
    return ncp_findings_conclude(&findings);
}

ncp_status ncp_check(ncp_problem *problem, const double *x) {
    bool watched[3];
    for (ncp_part part = NCP_H; part <= NCP_G; part++)
        watched[part] = ncp_has_callbacks(problem, part);
    ncp_arena arena = {0};
    ncp_point point;
    ncp_differences *differences = ncp_differences_create(problem, watched, &arena);
    ncp_status status = NCP_NO_MEMORY;
    if (differences && ncp_point_allocate(&point, problem, &arena)) {
        ncp_copy(point.x, x, problem->size);
        status = check_at(differences, &point, &arena);
    }
    ncp_arena_release(&arena);
    return status == NCP_NO_MEMORY ? ncp_fail(problem->context, status, "There is no memory for the check.")
                                   : status;
}
