/* Speeds up a free boundary that creeps. An active-set step frees only the pairs next to free ones, so a
 * boundary that has far to go takes a step for each cell. */
#ifndef NCP_METHOD_INTERIOR_FRONT_H
#define NCP_METHOD_INTERIOR_FRONT_H

#include "method/run.h"

/* Starts zeroed. */
typedef struct {
    int creeping;    /* steps in a row, up to the latest */
    bool has_jumped; /* or has tried to: that is done once */
    double paid;     /* for creeping so far, in steps on all pairs */
    double changes;  /* of the active set, in the creeping steps */
} ncp_front;

typedef enum { NCP_FRONT_QUIET, NCP_FRONT_CREEPS, NCP_FRONT_JUMPED } ncp_front_news;

/* Call it after each active-set step, with its length. When the boundary
 * creeps, it takes interior-point steps, which end with the boundary near its place or back where they began.
 */
ncp_status ncp_follow_front(ncp_front *front, ncp_run *run, double length, ncp_front_news *news);

#endif
