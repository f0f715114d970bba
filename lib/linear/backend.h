/* What a back end provides. Adding one takes a file, and a place in a plan of plan.c. */
#ifndef NCP_LINEAR_BACKEND_H
#define NCP_LINEAR_BACKEND_H

#include "linear/linear.h"
#include "linear/matrix/structure.h"

/* The borrowed inputs of every back end. */
typedef struct {
    const ncp_matrix *matrix;
    ncp_structure structure; /* only if the plan needs it */
    ncp_linear_solver own;
    ncp_arena *analyzed_pattern; /* or NULL */
    ncp_stats *stats;
} ncp_linear_context;

/* NCP_SINGULAR from a back end that is not the last of its plan passes the matrix on to the next. */
typedef struct {
    const char *name;
    size_t size;     /* of the state, which starts zeroed */
    bool transposes; /* it solves with A' too */
    bool trusted;    /* it needs no help to tell a pivot from round-off */
    /* Once. Takes all the memory that our own code will need. */
    ncp_status (*analyze)(void *state, const ncp_linear_context *context, ncp_arena *arena);
    /* Optional: a quick look at the values, before each `factor`. */
    bool (*suits)(void *state, const ncp_linear_request *request);
    /* `changed` covers the rows that differ from the latest call's, or all rows if that one failed. */
    ncp_status (*factor)(void *state, ncp_row_range changed, const ncp_linear_request *request);
    /* It fails rather than return an x that is not finite. */
    ncp_status (*solve)(void *state, const ncp_linear_request *request, const double *b, double *x);
    /* Optional: the cost of the latest factorisation, counted in Krylov steps. With it, `solve` may be
     * called as a preconditioner, at tolerance 1, after the matrix has changed. */
    double (*factor_cost)(const void *state);
    /* Optional: frees what is not in the arena, also after a failed `analyze`. */
    void (*release)(void *state);
} ncp_backend;

extern const ncp_backend ncp_own_backend;

/* For `factor_cost`. In the time that a Krylov step takes to read one entry, a sparse factorisation does
 * about 5 operations, or a twentieth of the bookkeeping for one entry of its factors. */
static inline double ncp_cost_in_steps(double operations, double factor_entries, double entries_per_step) {
    return (operations / 5 + 20 * factor_entries) / entries_per_step;
}

#endif
