/* Which method runs when: the policy of method=auto. */
#ifndef NCP_METHOD_STRATEGY_H
#define NCP_METHOD_STRATEGY_H

#include "method/run.h"

/* Runs the chosen method from the start, or under auto one after another. The answer is the run's best point.
 * The status says why the search ended. */
ncp_status ncp_run_methods(ncp_run *run);

#endif
