/* The factors of one direct back end. It is analysed when first needed, and factorises again when the old
 * factors no longer pay as a preconditioner. */
#ifndef NCP_LINEAR_FACTORS_H
#define NCP_LINEAR_FACTORS_H

#include "linear/iterative/gmres.h"
#include "linear/policy/pause.h"

/* Starts zeroed but for the first three members. */
typedef struct {
    const ncp_backend *backend;
    const ncp_linear_context *context;
    const ncp_gmres *gmres;
    void *state;
    ncp_arena arena;
    bool factored;         /* it has factors, */
    bool current;          /* and they are those of the present values, */
    ncp_row_range changed; /* or else differ here */
    /* Since the latest factorisation: the solves, and their cost in Krylov steps with its own. */
    double solves, cost;
    bool too_old; /* the latest of them cost more than their mean */
    ncp_pause reuse_pause;
} ncp_factors;

/* Optional: the first solve calls it otherwise. */
ncp_status ncp_factors_analyze(ncp_factors *factors);
void ncp_factors_release(ncp_factors *factors);
void ncp_factors_changed(ncp_factors *factors, ncp_row_range rows);
ncp_status ncp_factors_solve(ncp_factors *factors, const ncp_linear_request *request, const double *b,
                             double *x);

#endif
