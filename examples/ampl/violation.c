#include "violation.h"

#include "common.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

double distance_to(interval range, double value) {
    return fmax(0, fmax(range.lower - value, value - range.upper));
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
        if (j >= 0) { /* |median(x - lower, x - upper, value)| */
            const interval bounds = model->bounds[j];
            keep_worse(&worst, fabs(fmax(x[j] - bounds.upper, fmin(x[j] - bounds.lower, values[i]))), i, j);
        }
        keep_worse(&worst, isfinite(values[i]) ? distance_to(model->row[i].range, values[i]) : INFINITY, i,
                   j);
    }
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
