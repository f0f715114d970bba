/* Collects what the checker finds, for the log and the message. */
#ifndef NCP_PROBLEM_CHECK_FINDINGS_H
#define NCP_PROBLEM_CHECK_FINDINGS_H

#include "problem/probe.h"

#include <float.h>

/* Each finding costs a search, and a longer list would not be read. */
enum { NCP_MOST_FINDINGS = 20 };

/* The checker's usual step, about 1e-5 of an unknown's size, as a multiple of a forward difference's. */
#define NCP_CHECK_LENGTH 0x1p9

/* The round-off in a row's value. Below DBL_MIN, values lose their digits. */
static inline double ncp_row_roundoff(const ncp_probe *probe, ncp_index row) {
    return 16 * DBL_EPSILON * probe->terms[row] + DBL_MIN;
}

/* Starts zeroed, but for the probe. */
typedef struct {
    const ncp_probe *probe;
    int wrong;
    ncp_int unchecked;
    double worst_error;
    char worst[NCP_MESSAGE_SIZE / 2], first_unchecked[NCP_MESSAGE_SIZE / 2];
} ncp_findings;

/* For one of the probe's rows. `given` is NULL for an entry that the pattern lacks. */
void ncp_report_wrong(ncp_findings *findings, ncp_index row, ncp_index column, const double *given,
                      double measured);

void ncp_report_unchecked(ncp_findings *findings, ncp_index column, const char *reason);

/* NCP_OK, NCP_BAD_JACOBIAN or NCP_UNCHECKED, with the message. */
ncp_status ncp_findings_conclude(const ncp_findings *findings);

#endif
