/* The perturbed conditions that the interior method follows. Each finite bound of a pair has a slack s > 0
 * and a multiplier z > 0, in the run's scaling, and with sign = 1 for a lower bound and -1 for an upper:
 *
 *     g = sum of sign z,        sign (f - bound) = s,        s z = target.
 *
 * Eliminating the changes of s and z leaves Newton rows g' + (sum of z / s) f'. */
#ifndef NCP_METHOD_INTERIOR_BARRIER_H
#define NCP_METHOD_INTERIOR_BARRIER_H

#include "method/step.h"

typedef struct {
    ncp_run *run;
    ncp_arena arena;
    struct ncp_barrier *first, *end; /* by row */
    double count;                    /* on all processes */
    double *scratch;                 /* one per row */
} ncp_barriers;

typedef struct {
    double slack, multiplier;
} ncp_margins;

/* Release the arena also after NCP_NO_MEMORY. */
ncp_status ncp_barriers_create(ncp_barriers *barriers, ncp_run *run);

/* Two starts at the current point. Far from the boundary: slacks of at least `margin` where F is a function,
 * and multipliers that exceed every g. Near it: the point's own slacks and multipliers, raised by the
 * margins. */
void ncp_barriers_start_far(ncp_barriers *barriers, double margin);
void ncp_barriers_start_near(ncp_barriers *barriers, ncp_margins margins);

/* The means, over the pairs with a barrier, of the distance to the nearer bound and of |g|. */
ncp_margins ncp_mean_magnitudes(const ncp_run *run);

/* Sets each target to `gap` less `curvature` times the product of the latest changes of s and z. */
void ncp_barriers_aim(ncp_barriers *barriers, double gap, double curvature);

/* Finds the run's step and the changes of s and z, with `shift` added to each z / s. *longest is the share of
 * them at which a slack or multiplier reaches 0. */
ncp_status ncp_barriers_solve(ncp_barriers *barriers, double shift, double tolerance, double *longest);

/* Whether the current point has reached a bound that was too far to get a barrier. */
bool ncp_barriers_miss_a_bound(const ncp_barriers *barriers);

/* With targets of 0, the relative falls of s and z add up to 1, and near a solution one of them is 1 (Tapia's
 * indicators). These count the barriers where that is not yet so, and find the Newton-min step that holds a
 * bound wherever s falls more. */
double ncp_barriers_undecided(const ncp_barriers *barriers);
ncp_status ncp_barriers_decide(ncp_barriers *barriers, double tolerance);

/* The mean of s z after that share of the changes. */
double ncp_barriers_gap(const ncp_barriers *barriers, double length);

void ncp_barriers_advance(ncp_barriers *barriers, double length);

/* How far the current point is from meeting the conditions with targets of 0. */
double ncp_barriers_error(const ncp_barriers *barriers);

#endif
