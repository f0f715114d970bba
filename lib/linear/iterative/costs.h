/* What the two preconditioners have cost for each digit by which they lowered a residual, and so which to use
 * next. Costs are counted in Krylov steps without coarse levels. */
#ifndef NCP_LINEAR_COSTS_H
#define NCP_LINEAR_COSTS_H

#include "linear/iterative/level.h"

typedef enum { NCP_ONE_LEVEL, NCP_ALL_LEVELS, NCP_NO_PRECONDITIONER } ncp_preconditioner;

typedef struct {
    double per_digit[2]; /* 0 until there is an estimate */
    double
        forgone; /* what coarse levels would have saved since the subsystem was built, had they been there */
} ncp_costs;

ncp_costs ncp_costs_at_first(void);

double ncp_step_cost(ncp_preconditioner kind);
/* Of building this subsystem again, with its coarse levels if it has them. */
double ncp_building_cost(const ncp_level *level);

/* Of a solve, with the making of coarse levels as far as their absence has not yet cost as much. */
double ncp_expected_cost(const ncp_costs *costs, ncp_preconditioner kind, const ncp_level *level,
                         double digits);

void ncp_costs_note_success(ncp_costs *costs, ncp_preconditioner kind, int steps, double digits);
/* The digits were not to be had for the cost allowed. */
void ncp_costs_note_failure(ncp_costs *costs, ncp_preconditioner kind, double allowed, double digits);

#endif
