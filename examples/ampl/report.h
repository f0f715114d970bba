/* What the user reads, in the model's own names, and the result codes that AMPL and Pyomo read. */
#ifndef AMPL_REPORT_H
#define AMPL_REPORT_H

#include "solve.h"

/* AMPL's solve_result_num: below RESULT_FIRST_UNSOLVED the point is a solution. */
enum { RESULT_FIRST_UNSOLVED = 200, RESULT_REFUSED = 520 };

void report_model(const nl_model *model);
void report_iteration(const nl_model *model, const ncp_progress *progress, violation worst);
void report_second_attempt(const nl_model *model, violation worst);
void report_point(const nl_model *model, const double *x);

/* Writes the closing message and returns the result code. */
int report_outcome(const nl_model *model, const outcome *result, char *message, size_t size);

#endif
