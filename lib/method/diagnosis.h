/* Says how a solve ended, in terms of the caller's problem. */
#ifndef NCP_METHOD_DIAGNOSIS_H
#define NCP_METHOD_DIAGNOSIS_H

#include "method/run.h"

/* Sets the statistics and the message for the current point, where the method ended with `status`. Returns
 * the status of the solve: this is the one place that can say NCP_OK. */
ncp_status ncp_conclude(ncp_run *run, ncp_status status);

/* Sets the message after a linear solve with the run's rows has failed, in which `where` follows "the Newton
 * matrix". Returns NCP_SINGULAR, or NCP_STALLED if a built-in solver has failed on a regular matrix. */
ncp_status ncp_explain_failed_solve(ncp_run *run, const char *where);

#endif
