/* What the pivoting methods share in their work on a run. */
#ifndef NCP_METHOD_EXACT_STEPS_H
#define NCP_METHOD_EXACT_STEPS_H

#include "method/pivoting/linearization.h"
#include "method/step.h"

/* At the current point, whose Jacobians have been evaluated. */
ncp_linearization ncp_run_linearization(const ncp_run *run);

/* The status of a method whose workspace could not be taken from the run's arena, which stays usable. */
ncp_status ncp_pivoting_lacks_memory(ncp_run *run);

/* Takes the full steps that `find_step` writes, as pivoting.h describes. */
ncp_status ncp_take_exact_steps(ncp_run *run, ncp_status (*find_step)(ncp_run *run));

#endif
