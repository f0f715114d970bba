/* Finds entries that the patterns lack: a row must not change when none of its unknowns moves.
 *
 * A colour's columns are split by each bit of their position in it. Any two of them are then apart in some
 * move, so no missing entry hides behind the row's own, and n columns take 2 log2(n) evaluations. */
#ifndef NCP_PROBLEM_CHECK_MISSING_H
#define NCP_PROBLEM_CHECK_MISSING_H

#include "problem/check/findings.h"

/* `suited` is a difference step for each unknown. Fails with NCP_NO_MEMORY or NCP_STOPPED. */
ncp_status ncp_find_missing_entries(ncp_probe *probe, const double *suited, ncp_arena *arena,
                                    ncp_findings *findings);

#endif
