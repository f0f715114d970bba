/* What the last rank alone meets gives the same status on all, and leaves the solver usable. */
#include "ring.h"

#include <limits.h>
#include <math.h>

static void expect_fault(ring_fault fault, int from, int until, ncp_status wanted, const char *words) {
    ring r;
    ring_pose(&r, false);
    r.fault = fault;
    r.fault_from = from;
    r.fault_until = until;
    ring_expect(&r, ncp_petsc_solve(r.solver, r.x), wanted, words, wanted != NCP_OK);
    r.fault = NO_FAULT;
    ring_expect_answer(&r);
    ncp_petsc_destroy(r.solver);
}

static void undefined_everywhere(void) {
    expect_fault(DOMAIN_CODE, 0, INT_MAX, NCP_DOMAIN, "callback of H");
    expect_fault(NOT_A_NUMBER, 0, INT_MAX, NCP_DOMAIN, "Row 1 of G");
    expect_fault(JACOBIAN_NAN, 0, INT_MAX, NCP_DOMAIN, "Jacobian of H");
}

static void undefined_for_a_while(void) {
    expect_fault(DOMAIN_CODE, 1, 3, NCP_OK, "");
    expect_fault(NOT_A_NUMBER, 0, 1, NCP_OK, "");
    expect_fault(JACOBIAN_NAN, 1, 2, NCP_OK, "");
}

static void a_callback_stops(void) {
    expect_fault(STOP_CODE, 0, INT_MAX, NCP_STOPPED, "asked to stop");
    expect_fault(STOP_CODE, 2, INT_MAX, NCP_STOPPED, "asked to stop");
    expect_fault(JACOBIAN_STOP, 1, INT_MAX, NCP_STOPPED, "Jacobian callback of H");
}

static int stop_after_one(const ncp_progress *progress, void *user) {
    (void)user;
    return progress->iteration == 1;
}

static void a_monitor_stops(void) {
    ring r;
    ring_pose(&r, false);
    if (is_last_rank())
        MUST(ncp_set_monitor(ncp_petsc_get_solver(r.solver), stop_after_one, NULL));
    ring_expect(&r, ncp_petsc_solve(r.solver, r.x), NCP_STOPPED, "monitor", true);
    EXPECT(ncp_get_stats(ncp_petsc_get_solver(r.solver))->iterations == 1);
    ncp_petsc_destroy(r.solver);
}

static void bad_sizes(void) {
    ncp_petsc *solver = NULL;
    EXPECT(ncp_petsc_create(&solver, PETSC_COMM_WORLD, 2, is_last_rank() ? 3 : 1) == NCP_BAD_INPUT);
    EXPECT(ncp_petsc_create(is_last_rank() ? NULL : &solver, PETSC_COMM_WORLD, 2, 1) == NCP_BAD_INPUT);
    EXPECT(!solver && strstr(ncp_petsc_message(NULL), "pairs <= unknowns"));
}

static void bad_start(void) {
    ring r;
    ring_pose(&r, false);
    r.x[1] = is_last_rank() ? INFINITY : 0;
    ring_expect(&r, ncp_petsc_solve(r.solver, r.x), NCP_BAD_INPUT, "Entry 1 of the start", true);
    ring_expect(&r, ncp_petsc_solve(r.solver, is_last_rank() ? NULL : r.x), NCP_BAD_INPUT, "NULL", true);
    ring_expect_answer(&r);
    ncp_petsc_destroy(r.solver);
}

/* The other ranks' arrays are valid, and would change the answer or loosen the test if they were kept. */
static void bad_bounds_and_scales(void) {
    ring r;
    double numbers[NODES];
    ring_pose(&r, false);
    for (int i = 0; i < NODES; i++)
        numbers[i] = is_last_rank() && i == 2 ? NAN : 1e30;
    ring_expect(&r, ncp_petsc_set_bounds(r.solver, numbers, NULL), NCP_BAD_INPUT, "pair 2", true);
    ring_expect(&r, ncp_petsc_set_scales(r.solver, NULL, numbers, numbers, numbers), NCP_BAD_INPUT, "Scale 2",
                true);
    ring_expect_answer(&r);
    ncp_petsc_destroy(r.solver);
}

static void bad_options(void) {
    ring r;
    ring_pose(&r, false);
    ring_expect(&r, ncp_petsc_set_option(r.solver, "tolerance", is_last_rank() ? "-1" : "1"), NCP_BAD_INPUT,
                "tolerance", false);
    if (ranks > 1)
        ring_expect(&r, ncp_petsc_set_option(r.solver, "tolerance", is_last_rank() ? "2" : "1"),
                    NCP_BAD_INPUT, "Another rank", false);
    ring_expect_answer(&r);
    ncp_petsc_destroy(r.solver);
}

/* Spoils a copy in way number `k`, and returns words of the message; NULL past the last. */
static const char *spoil(ncp_petsc_problem *problem, int k) {
    static const ncp_int zeros[2 * NODES] = {0};
    static const ncp_int too_far[3 * NODES] = {0, (ncp_int)2 * NODES};
    static const ncp_int backwards[NODES + 1] = {0, 2, 1};
    switch (k) {
    case 0:
        problem->size = 0;
        return "`size`";
    case 1:
        problem->part[NCP_G].jacobian = NULL;
        return "pattern for G";
    case 2:
        problem->part[NCP_F].value = NULL;
        return "pattern for F";
    case 3:
        problem->part[NCP_H].column = too_far;
        return "Entry 1 in the pattern of H has column 46";
    case 4:
        problem->part[NCP_G].row_start = backwards;
        return "row 1 ends before it starts";
    case 5:
        problem->ghosts = too_far + 1;
        problem->ghost_count = 1;
        return "Ghost 0 is 46";
    case 6:
        problem->diagonal = zeros;
        return "Row 1 has diagonal 0";
    case 7:
        problem->block_size = 1000;
        return "block size 1000";
    case 8:
        problem->ghosts = zeros;
        return ranks > 1 ? "which the ghosts lack" : NULL;
    default:
        return NULL;
    }
}

static void bad_problems(void) {
    ring r;
    ring_pose(&r, false);
    for (int k = 0;; k++) {
        ncp_petsc_problem spoilt = r.problem;
        const char *words = spoil(&spoilt, k);
        if (!words)
            break;
        ring_expect(&r, ncp_petsc_set_problem(r.solver, is_last_rank() ? &spoilt : &r.problem), NCP_BAD_INPUT,
                    words, true);
    }
    ring_expect(&r, ncp_petsc_set_problem(r.solver, is_last_rank() ? NULL : &r.problem), NCP_BAD_INPUT,
                "NULL", true);
    ring_expect_answer(&r);
    ncp_petsc_destroy(r.solver);
}

static void no_problem_yet(void) {
    ring r;
    ring_create(&r, false);
    ring_expect(&r, ncp_petsc_solve(r.solver, r.x), NCP_BAD_INPUT, "ncp_petsc_set_problem", false);
    ncp_petsc_destroy(r.solver);
}

static void unknown_preconditioner(void) {
    ring r;
    ring_pose(&r, false);
    MUST(PetscOptionsSetValue(NULL, "-ring_pc_type", "nonsense"));
    MUST(KSPSetOptionsPrefix(ncp_petsc_get_ksp(r.solver), "ring_"));
    ring_expect(&r, ncp_petsc_solve(r.solver, r.x), NCP_BAD_INPUT, "PETSc failed", false);
    MUST(PetscOptionsClearValue(NULL, "-ring_pc_type"));
    ring_expect_answer(&r);
    ncp_petsc_destroy(r.solver);
}

const scenario scenarios[] = {SCENARIO(undefined_everywhere),
                              SCENARIO(undefined_for_a_while),
                              SCENARIO(a_callback_stops),
                              SCENARIO(a_monitor_stops),
                              SCENARIO(bad_sizes),
                              SCENARIO(bad_start),
                              SCENARIO(bad_bounds_and_scales),
                              SCENARIO(bad_options),
                              SCENARIO(bad_problems),
                              SCENARIO(no_problem_yet),
                              SCENARIO(unknown_preconditioner),
                              {0}};
