/* Says how a solve ended, in terms of the caller's problem. */
#ifndef NCP_METHOD_DIAGNOSIS_H
#define NCP_METHOD_DIAGNOSIS_H

#include "method/run.h"

/* Sets the statistics and the message for the current point, where the method ended with `status`. Returns
 * the status of the solve: this is the one place that can say NCP_OK. */
ncp_status ncp_conclude(ncp_run *run, ncp_status status);

#endif
