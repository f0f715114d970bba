/* Solves a model with libncp, and judges the answer by the model's own conditions. */
#ifndef AMPL_SOLVE_H
#define AMPL_SOLVE_H

#include "model.h"
#include "settings.h"

/* The condition that a point violates most. */
typedef struct {
    double residual;
    int row, variable; /* -1 where the condition has none */
} violation;

typedef struct {
    ncp_status status; /* NCP_OK only if the model's own conditions hold */
    violation worst;   /* after NCP_DOMAIN, a row that is undefined */
    ncp_int iterations, jacobians, evaluations, factorizations;
} outcome;

/* x gets one value for each variable: the solution, or the best point seen. */
outcome solve(const nl_model *model, const solve_settings *settings, double *x);

#endif
