/* Principal pivoting on the whole problem. tableau.c has the mathematics. */
#include "method/pivoting/exact_steps.h"
#include "method/pivoting/pivoting.h"
#include "method/pivoting/tableau.h"

#include <math.h>

/* Mirrored entries may differ by the round-off of their assembly, as a share of the diagonal. */
static const double SYMMETRY_TOLERANCE = 1e-10;

struct ncp_principal_space {
    ncp_tableau tableau;
};

/* Symmetry is only sampled, along the diagonal and the first row. A matrix that passes without being
 * symmetric costs some time, and no wrong answer. */
bool ncp_principal_pivoting_applies(const ncp_run *run) {
    const ncp_problem *problem = run->problem;
    const ptrdiff_t n = problem->size;
    if (n > NCP_LARGEST_TABLEAU || ncp_matrix_entries(&problem->g_jacobian) != n * n ||
        !ncp_is_box(problem) || ncp_distributed(run->context))
        return false;
    const double *m = problem->g_jacobian.value;
    bool applies = m[0] > 0;
    for (ptrdiff_t i = 1; i < n; i++) {
        const double *diagonal = m + i * (n + 1);
        applies &=
            (*diagonal > 0) &
            (fabs(diagonal[-1] - diagonal[-n]) <= SYMMETRY_TOLERANCE * (*diagonal + diagonal[-n - 1])) &
            (fabs(m[i] - m[i * n]) <= SYMMETRY_TOLERANCE * (*diagonal + m[0]));
    }
    return applies;
}

static ncp_status need_space(ncp_run *run) {
    if (run->principal)
        return NCP_OK;
    struct ncp_principal_space *space = NCP_TAKE(&run->arena, struct ncp_principal_space, 1);
    if (space)
        ncp_tableau_allocate(&space->tableau, run->problem->size, &run->arena);
    if (run->arena.failed)
        return ncp_pivoting_lacks_memory(run);
    run->principal = space;
    return NCP_OK;
}

static ncp_status find_step(ncp_run *run) {
    NCP_TRY(ncp_run_linearize(run));
    if (!ncp_is_affine(run->problem) && !ncp_principal_pivoting_applies(run))
        return NCP_STALLED;
    NCP_TRY(need_space(run));
    const ncp_linearization problem = ncp_run_linearization(run);
    return ncp_tableau_solve(&run->principal->tableau, &problem, run->step) ? NCP_OK : NCP_STALLED;
}

ncp_status ncp_principal_pivoting(ncp_run *run) {
    return ncp_take_exact_steps(run, find_step);
}
