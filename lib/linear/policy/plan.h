/* Which back ends to try for a matrix, and in what order. */
#ifndef NCP_LINEAR_PLAN_H
#define NCP_LINEAR_PLAN_H

#include "linear/policy/direct_plan.h"

enum { NCP_LONGEST_PLAN = NCP_LONGEST_DIRECT_PLAN };

/* The fastest comes first. The last can solve any regular system. */
typedef struct {
    int length;
    const ncp_backend *backend[NCP_LONGEST_PLAN];
    bool forced; /* the caller chose it, so no back end is passed over to save time */
} ncp_plan;

/* Whether this place in ncp_linear_choices is that of "auto", or of "multigrid". */
bool ncp_choice_is_auto(int choice);
bool ncp_choice_is_iterative(int choice);

/* `choice` indexes ncp_linear_choices. Finds the context's structure if the plan needs it, and fails as
 * ncp_structure_find() does. */
ncp_status ncp_plan_make(ncp_plan *plan, int choice, ncp_linear_context *context, ncp_arena *arena);

#endif
