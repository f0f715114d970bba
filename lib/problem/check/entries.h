/* Checks the entries that Jacobian callbacks give, each in its own units.
 *
 * The columns of a colour move forward and backward, by steps that grow about tenfold from below those of a
 * forward difference. An entry is right once two steps in a row give it as their slope. Otherwise it must lie
 * in the tightest interval of slopes, which is reached where round-off has faded and curvature has not yet
 * set in. At a kink that interval spans the slopes of both sides. */
#ifndef NCP_PROBLEM_CHECK_ENTRIES_H
#define NCP_PROBLEM_CHECK_ENTRIES_H

#include "problem/check/findings.h"

/* `suited` is a difference step for each unknown. Fails with NCP_NO_MEMORY or NCP_STOPPED. */
ncp_status ncp_find_wrong_entries(ncp_probe *probe, const double *suited, ncp_arena *arena,
                                  ncp_findings *findings);

#endif
