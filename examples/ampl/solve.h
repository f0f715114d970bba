/* Solves a model with libncp, and judges the answer by the model's own conditions. */
#ifndef AMPL_SOLVE_H
#define AMPL_SOLVE_H

#include "settings.h"
#include "verdict.h"

/* x gets one value for each variable: the solution, or the best point seen. */
outcome solve(const nl_model *model, const solve_settings *settings, double *x);

#endif
