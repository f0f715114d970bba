#include "problem/check/findings.h"

#include "problem/names.h"

#include <math.h>
#include <stdio.h>

void ncp_report_wrong(ncp_findings *findings, ncp_index row, ncp_index column, const double *given,
                      double measured) {
    if (findings->wrong == NCP_MOST_FINDINGS)
        return;
    const ncp_probe *probe = findings->probe;
    char entry[32] = "missing from the pattern";
    char line[sizeof findings->worst];
    /* Adding zero turns -0 into 0. */
    if (given)
        (void)snprintf(entry, sizeof entry, "%.7g", *given + 0.0);
    (void)snprintf(line, sizeof line,
                   "In the Jacobian of %s, row %s, column %s is %s, but differences give %.7g.",
                   ncp_part_name(ncp_probe_part(probe, row)),
                   ncp_row_label(probe->problem, ncp_probe_problem_row(probe, row)).text,
                   ncp_unknown_label(probe->problem, column).text, entry, measured + 0.0);
    ncp_say(probe->problem->context, "%s", line);
    const double error = given ? fabs(*given - measured) / ncp_max(fabs(*given), fabs(measured)) : 1;
    if (findings->wrong++ == 0 || error > findings->worst_error) {
        findings->worst_error = error;
        (void)snprintf(findings->worst, sizeof findings->worst, "%s", line);
    }
}

void ncp_report_unchecked(ncp_findings *findings, ncp_index column, const char *reason) {
    if (findings->unchecked++ >= NCP_MOST_FINDINGS)
        return;
    const ncp_problem *problem = findings->probe->problem;
    char line[sizeof findings->first_unchecked];
    (void)snprintf(line, sizeof line, "Column %s is not checked: %s.",
                   ncp_unknown_label(problem, column).text, reason);
    ncp_say(problem->context, "%s", line);
    if (findings->unchecked == 1)
        (void)snprintf(findings->first_unchecked, sizeof findings->first_unchecked, "%s", line);
}

ncp_status ncp_findings_conclude(const ncp_findings *findings) {
    ncp_context *context = findings->probe->problem->context;
    if (findings->wrong > 0)
        return ncp_fail(context, NCP_BAD_JACOBIAN, "%s Wrong entries: %d%s.", findings->worst,
                        findings->wrong, findings->wrong < NCP_MOST_FINDINGS ? "" : " or more");
    if (findings->unchecked > 0)
        return ncp_fail(context, NCP_UNCHECKED, "%s Unchecked columns: %lld. The others are right.",
                        findings->first_unchecked, (long long)findings->unchecked);
    return NCP_OK;
}
