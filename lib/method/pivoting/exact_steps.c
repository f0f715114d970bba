#include "method/pivoting/exact_steps.h"

/* One step solves a linear problem. The others remove its round-off, or show that none can. */
enum { MOST_STEPS = 5 };

ncp_linearization ncp_run_linearization(const ncp_run *run) {
    const ncp_problem *problem = run->problem;
    return (ncp_linearization){.size = problem->size,
                               .f_jacobian = ncp_is_box(problem) ? NULL : &problem->f_jacobian,
                               .g_jacobian = &problem->g_jacobian,
                               .x = run->current->x,
                               .f = run->current->f,
                               .g = run->current->g,
                               .lower = problem->lower,
                               .upper = problem->upper};
}

ncp_status ncp_pivoting_lacks_memory(ncp_run *run) {
    run->arena.failed = false;
    return ncp_fail(run->context, NCP_NO_MEMORY, "There is no memory for pivoting.");
}

ncp_status ncp_take_exact_steps(ncp_run *run, ncp_status (*find_step)(ncp_run *run)) {
    for (int k = 0; k < MOST_STEPS && !ncp_run_solved(run); k++) {
        NCP_TRY(find_step(run));
        ncp_status status = ncp_run_try(run, 1, true);
        if (status == NCP_OK)
            status = ncp_run_linearize_trial(run);
        if (status != NCP_OK)
            return status == NCP_DOMAIN ? NCP_STALLED : status;
        NCP_TRY(ncp_run_accept(run, 1));
    }
    return ncp_run_solved(run) ? NCP_OK : NCP_STALLED;
}
