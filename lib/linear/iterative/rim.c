#include "linear/iterative/rim.h"

#include "base/numbers.h"

#include <math.h>

/* The share at first, when the boundary may be far from its place, and its limits. */
static const double FIRST_SHARE = 0.6, LEAST_SHARE = 0.05, LARGEST_SHARE = 2;
/* Every rim has this many cells more, on which a step takes about as long as the calls around it. */
static const double SPARE_CELLS = 300;
/* A subsystem of all the cells is never built again, which is worth this share of them. */
static const double LEAST_SAVING = 0.15;
/* A system of up to this many cells is always taken whole, so that it allocates only once. */
enum { FEW_CELLS = 2000 };

static ncp_index wanted_cells(const ncp_rim *rim, const ncp_free_set *set, const ncp_subsystem *subsystem) {
    const ncp_index all = set->cells->of.cells;
    const double wanted =
        set->free_cells + ncp_max(rim->share * set->free_cells + SPARE_CELLS, subsystem->next_neighbours);
    return all > FEW_CELLS && wanted < (1 - LEAST_SAVING) * all ? (ncp_index)wanted : all;
}

void ncp_rim_charge(ncp_rim *rim, const ncp_free_set *set, const ncp_subsystem *subsystem, double cost) {
    rim->spent += cost;
    rim->wasted +=
        cost * ncp_max(1 - (double)wanted_cells(rim, set, subsystem) / subsystem->level.graph.nodes, 0);
}

/* The sum of the two costs is least when they are equal: the rim's part of all solves between two builds, and
 * one build. The first grows with the square of the share, since a wider rim also lasts longer. */
ncp_index ncp_rim_review(ncp_rim *rim, const ncp_free_set *set, const ncp_subsystem *subsystem,
                         double building_cost) {
    const ncp_index nodes = subsystem->level.graph.nodes;
    const bool covers = ncp_subsystem_covers(subsystem, set);
    const double balanced = rim->share * sqrt(building_cost / ncp_max(rim->share * rim->spent, 1));
    if (nodes == 0)
        rim->share = FIRST_SHARE;
    else if (!covers)
        rim->share = ncp_clamp(balanced, LEAST_SHARE, LARGEST_SHARE);
    else
        rim->share = ncp_clamp(building_cost / ncp_max(rim->spent, 1), LEAST_SHARE, rim->share);
    const ncp_index wanted = wanted_cells(rim, set, subsystem);
    if (covers && !(rim->wasted > building_cost * (1 + (double)wanted / nodes) && wanted < nodes))
        return 0;
    rim->spent = rim->wasted = 0;
    return wanted;
}
