/* One rank's share of a case: a DMDA's box of the grid, the model on it, and a solver that knows the
 * model. */
#ifndef HYDROGEN_SHARE_H
#define HYDROGEN_SHARE_H

#include "failure.h"
#include "physics/model.h"

#include <ncp/petsc.h>

typedef struct {
    DM grid;
    hydrogen_model *model;
    ncp_petsc *solver;
} rank_share;

/* Every rank calls both. Returns an exit status, the same on all, after a message. */
int share_create(rank_share *share, const hydrogen_case *c, const process_group *group);
void share_destroy(rank_share *share);

#endif
