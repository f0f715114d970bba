/* Finds difference steps that suit each unknown, whatever its units.
 *
 * A step h suits unknown j if it changes some row by about sqrt(eps) of that row's terms T: round-off,
 * eps T / h, is then as small as the truncation error of a row that bends on the scale of its terms. Where
 * the change is far larger, the step is shortened until the slopes stop changing. Where it is far smaller in
 * all rows, the step is lengthened for as long as the slopes agree with the earlier ones. A column whose
 * first step suits it costs nothing more. */
#ifndef NCP_PROBLEM_STEP_SEARCH_H
#define NCP_PROBLEM_STEP_SEARCH_H

#include "problem/probe.h"

/* sqrt(eps): a step, as a share of its unknown's size. */
#define NCP_RELATIVE_STEP 0x1p-26
/* From one step of a search to the next. A step that is wrong by less than this still gives five digits. */
#define NCP_STEP_RATIO 0x1p10
/* The steps of one search, which reaches 21 decades: from a size of 1 to unknowns of 1e-24 or 1e24. */
enum { NCP_MOST_RESIZINGS = 7 };

typedef struct {
    double *size; /* of each unknown, for its next first step; 0 until one has been found */
    unsigned char
        *misses[2];     /* of each unknown: searches in a row for a shorter, and for a longer step, in vain */
    double *longest;    /* of each unknown: the limit on its step in the search at hand */
    unsigned turn;      /* counts the Jacobians */
    ncp_index *columns; /* those in the search at hand */
    double *slope;      /* of each row: the best so far in that search */
    bool *settled;      /* of each row: whether a shorter step has confirmed that slope */
    bool doubts_all;    /* whether to try a shorter step even where the changes look right */
} ncp_step_search;

bool ncp_step_search_create(ncp_step_search *search, const ncp_probe *probe, ncp_arena *arena);

/* Before the first move from a new point, tests the sizes against the previous slopes and the new terms. One
 * that was raised at a wild iterate is far too large once the terms are small again. One that was lowered
 * ahead of a front would lose entries in round-off once the front arrives. */
void ncp_revise_sizes(ncp_step_search *search, ncp_probe *probe);

/* Improves the probe's slopes and steps, where those steps do not suit. Fails with NCP_STOPPED or
 * NCP_TIME_LIMIT. */
ncp_status ncp_search_steps(ncp_step_search *search, ncp_probe *probe);

#endif
