/* The perturbed conditions that the interior method follows. Each finite bound of a pair has a slack s > 0
 * and a multiplier z > 0, in the run's scaling, and with sign = 1 for a lower bound and -1 for an upper:
 *
 *     g = sum of sign z,        sign (f - bound) = s,        s z = target.
 *
 * Eliminating the changes of s and z leaves Newton rows g' + (sum of z / s) f'. */
#ifndef NCP_METHOD_BARRIER_H
#define NCP_METHOD_BARRIER_H

#include "method/run.h"

typedef struct {
    ncp_run *run;
    ncp_arena arena;
    struct ncp_barrier *first, *end; /* by row */
    double count;                    /* on all processes */
    double *scratch;                 /* one per row */
} ncp_barriers;

/* Starts at the current point, with slacks of at least `margin` where F is a function and multipliers that
 * exceed every g. Release the arena also after NCP_NO_MEMORY. */
ncp_status ncp_barriers_create(ncp_barriers *barriers, ncp_run *run, double margin);

/* Sets each target to `gap` less `curvature` times the product of the latest changes of s and z. */
void ncp_barriers_aim(ncp_barriers *barriers, double gap, double curvature);

/* Finds the run's step and the changes of s and z, with `shift` added to each z / s. *longest is the share of
 * them at which a slack or multiplier reaches 0. */
ncp_status ncp_barriers_solve(ncp_barriers *barriers, double shift, double tolerance, double *longest);

/* The mean of s z after that share of the changes. */
double ncp_barriers_gap(const ncp_barriers *barriers, double length);

void ncp_barriers_advance(ncp_barriers *barriers, double length);

/* How far the current point is from meeting the conditions with targets of 0. */
double ncp_barriers_error(const ncp_barriers *barriers);

#endif
