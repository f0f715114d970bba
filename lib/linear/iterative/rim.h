/* Decides how many cells the subsystem should hold beside the free ones. A wide rim makes every step dearer,
 * and a narrow one has to be built more often, so the width follows the speed of the free boundary. Costs are
 * counted in Krylov steps on the present subsystem. */
#ifndef NCP_LINEAR_RIM_H
#define NCP_LINEAR_RIM_H

#include "linear/iterative/subsystem.h"

/* Starts zeroed. */
typedef struct {
    double share; /* of the free cells that the rim adds */
    /* Since the latest build: the cost of all solves, and the part of it that a new build would have saved.
     */
    double spent, wasted;
} ncp_rim;

/* Notes the cost of a solve on the subsystem. */
void ncp_rim_charge(ncp_rim *rim, const ncp_free_set *set, const ncp_subsystem *subsystem, double cost);

/* The number of cells to build the subsystem on, or 0 if it should stay. */
ncp_index ncp_rim_review(ncp_rim *rim, const ncp_free_set *set, const ncp_subsystem *subsystem,
                         double building_cost);

#endif
