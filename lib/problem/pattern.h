/* A caller's sparsity pattern, checked and put in order. */
#ifndef NCP_PROBLEM_PATTERN_H
#define NCP_PROBLEM_PATTERN_H

#include "base/context.h"
#include "linear/matrix/matrix.h"

typedef struct {
    ncp_arena arena;
    ncp_matrix sorted; /* without values; `start` is NULL while the caller has given no pattern */
    ncp_index given;   /* how many entries the caller's callback writes */
    ncp_index *place;  /* where in `sorted` each of them is added; NULL if they are in that order already */
} ncp_pattern;

/* The caller's arrays: `row_start` for compressed rows, or else `count` and `row` for triplets. */
typedef struct {
    ncp_part part;
    ncp_index rows, columns;
    const ncp_int *row_start;
    ncp_int count;
    const ncp_int *row, *column;
} ncp_pattern_input;

/* Replaces *pattern, or on failure leaves it alone. */
ncp_status ncp_pattern_set(ncp_pattern *pattern, ncp_context *context, const ncp_pattern_input *input);

/* Takes `count` entries from the caller's order to that of `sorted`. Without `place`, both arrays may be the
 * same. */
void ncp_pattern_place(const ncp_pattern *pattern, const double *given, ncp_index count, double *sorted);

/* The pattern, without values, that has the entries of both; they have the same shape. It shares the arrays
 * of `a` if `b` adds nothing. False if the arena has failed. */
bool ncp_pattern_union(const ncp_matrix *a, const ncp_matrix *b, ncp_arena *arena, ncp_matrix *both);

#endif
