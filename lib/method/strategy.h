/* Which method runs when: the table of methods, and the policy of method=auto. */
#ifndef NCP_METHOD_STRATEGY_H
#define NCP_METHOD_STRATEGY_H

#include "method/run.h"

/* The values of the option `method`, ending in NULL. */
extern const char *const ncp_method_choices[];
#define NCP_METHOD_CHOICES_IN_WORDS                                                                          \
    "auto, newton, principal-pivoting, energy-descent, projected-newton, active-set, interior-point, "       \
    "lemke, "                                                                                                \
    "proximal-newton, limited-newton, line-search, cold-interior-point, proximal-point, local-lemke or "     \
    "restarts"

/* Runs the chosen method from the start, or under auto one after another. The answer is the run's best point.
 * The status says why the search ended. */
ncp_status ncp_run_methods(ncp_run *run);

#endif
