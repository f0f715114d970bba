#include "violation.h"

#include "common.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static double distance_to(interval range, double value) {
    return fmax(0, fmax(range.lower - value, value - range.upper));
}

/* |median(x - lower, x - upper, g)| */
static double pair_residual(double x, interval bounds, double g) {
    return fabs(fmax(x - bounds.upper, fmin(x - bounds.lower, g)));
}

static void keep_worse(violation *worst, double residual, int row, int variable) {
    if (residual > worst->residual)
        *worst = (violation){residual, {row, variable}};
}

violation worst_violation(const nl_model *model, const double *x) {
    double *values = ALLOCATE(double, model->rows);
    const int undefined_row = model_values(model, x, values);
    violation worst = {undefined_row < 0 ? 0 : INFINITY, {undefined_row, -1}};
    for (int j = 0; j < model->variables; j++)
        keep_worse(&worst, isfinite(x[j]) ? distance_to(model->bounds[j], x[j]) : INFINITY, -1, j);
    for (int i = 0; i < model->rows; i++) {
        const int j = model->row[i].partner;
        const double residual = j < 0 ? distance_to(model->row[i].range, values[i])
                                      : pair_residual(x[j], model->bounds[j], values[i]);
        keep_worse(&worst, isfinite(values[i]) ? residual : INFINITY, i, j);
    }
    free(values);
    return worst;
}

violation worst_sign(const nl_model *model, const double *x) {
    double *values = ALLOCATE(double, model->rows);
    const bool defined = model_values(model, x, values) < 0;
    violation worst = {0, {-1, -1}};
    for (int i = 0; i < model->rows && defined; i++)
        if (model->row[i].partner >= 0)
            keep_worse(&worst, distance_to(model->row[i].range, values[i]), i, model->row[i].partner);
    free(values);
    return worst;
}

void name_condition(const nl_model *model, condition named, char *name, size_t size) {
    if (named.row >= 0 && named.variable >= 0)
        snprintf(name, size, "%s complements %s", model_row_name(model, named.row),
                 model_variable_name(model, named.variable));
    else if (named.variable >= 0)
        snprintf(name, size, "the bounds of %s", model_variable_name(model, named.variable));
    else
        snprintf(name, size, "%s", named.row >= 0 ? model_row_name(model, named.row) : "");
}
