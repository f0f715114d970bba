/* Lemke's method on the whole problem. lemke_path.c has the mathematics. */
#include "method/pivoting/exact_steps.h"
#include "method/pivoting/lemke_path.h"
#include "method/pivoting/pivoting.h"

/* A path takes about n^3 nanoseconds, so half a second here. */
enum { MOST_PAIRS = 800 };

struct ncp_lemke_space {
    ncp_basis basis;
};

bool ncp_lemke_applies(const ncp_run *run) {
    return !ncp_distributed(run->context) && run->problem->size <= MOST_PAIRS;
}

static ncp_status need_space(ncp_run *run) {
    if (run->lemke)
        return NCP_OK;
    const ncp_problem *problem = run->problem;
    const ncp_index f_entries =
        ncp_is_box(problem) ? problem->size : ncp_matrix_entries(&problem->f_jacobian);
    struct ncp_lemke_space *space = NCP_TAKE(&run->arena, struct ncp_lemke_space, 1);
    if (space)
        ncp_basis_allocate(&space->basis, problem->size,
                           (size_t)f_entries + (size_t)ncp_matrix_entries(&problem->g_jacobian), &run->arena);
    if (run->arena.failed)
        return ncp_pivoting_lacks_memory(run);
    run->lemke = space;
    return NCP_OK;
}

ncp_status ncp_lemke_step(ncp_run *run) {
    NCP_TRY(ncp_run_linearize(run));
    NCP_TRY(need_space(run));
    const ncp_linearization problem = ncp_run_linearization(run);
    const ncp_lemke_settings settings = {(uint64_t)run->context->stats.iterations, run->context->deadline};
    return ncp_lemke_solve(&run->lemke->basis, &problem, settings, run->step) ? NCP_OK : NCP_STALLED;
}

ncp_status ncp_lemke(ncp_run *run) {
    return ncp_take_exact_steps(run, ncp_lemke_step);
}
