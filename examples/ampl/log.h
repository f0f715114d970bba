/* What a user reads during a run by hand, in the model's own names. */
#ifndef AMPL_LOG_H
#define AMPL_LOG_H

#include "violation.h"

#include <ncp/ncp.h>

void log_model(const nl_model *model);
void log_iteration(const nl_model *model, const ncp_progress *progress, violation worst);
void log_second_attempt(const nl_model *model, violation worst);
void log_point(const nl_model *model, const double *x);

#endif
