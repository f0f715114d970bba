/* One back end at work: it is analysed when first needed, and factorises when old factors no longer pay. */
#ifndef NCP_LINEAR_STAGE_H
#define NCP_LINEAR_STAGE_H

#include "linear/iterative/krylov.h"

/* Sits out 0, 1, 3, 7, ... turns after failures in a row. */
typedef struct {
    int remaining, next;
} ncp_pause;

/* Starts zeroed but for the first four members. */
typedef struct {
    const ncp_backend *backend;
    const ncp_linear_context *context;
    const ncp_krylov *krylov;
    int most_steps; /* for an approximate back end */
    void *state;
    ncp_arena arena;
    bool factored;         /* it has factors, */
    bool current;          /* and they are those of the present values, */
    ncp_row_range changed; /* or else differ here */
    /* Since the latest factorisation: the solves, and their cost in Krylov steps with its own. */
    double solves, cost;
    bool worn; /* the latest of them cost more than their mean */
    ncp_pause reuse_pause;
} ncp_stage;

/* Optional: the first solve calls it otherwise. */
ncp_status ncp_stage_analyze(ncp_stage *stage);
void ncp_stage_release(ncp_stage *stage);
void ncp_stage_changed(ncp_stage *stage, ncp_row_range rows);
ncp_status ncp_stage_solve(ncp_stage *stage, const ncp_linear_request *request, const double *b, double *x);

/* Whether this turn is to be sat out. */
bool ncp_pause_skips(ncp_pause *pause);
void ncp_pause_record(ncp_pause *pause, bool success);

#endif
