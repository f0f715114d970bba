#include "refusal.h"

#include "pairing.h"

#include <math.h>
#include <stdio.h>

static bool is_empty(interval range) {
    return range.lower > range.upper || (range.lower == range.upper && isinf(range.lower));
}

static bool has_empty_range(const nl_model *model, char *why, size_t size) {
    for (int j = 0; j < model->variables; j++)
        if (is_empty(model->bounds[j]))
            return snprintf(why, size, "no value fits the bounds of %s", model_variable_name(model, j));
    for (int i = 0; i < model->rows; i++)
        if (is_empty(model->row[i].range))
            return snprintf(why, size, "no value fits the range of %s", model_row_name(model, i));
    return false;
}

bool model_is_refused(const nl_model *model, char *why, size_t size) {
    if (model->objective >= 0)
        return snprintf(why, size,
                        "the model has an objective, %s; drop it, or state its optimality conditions",
                        model_objective_name(model, model->objective));
    if (model->sos_variable >= 0)
        return snprintf(why, size,
                        "the model has an SOS condition (a special ordered set) on %s; state it as "
                        "complementarity conditions",
                        model_variable_name(model, model->sos_variable));
    if (model->integer_variable >= 0)
        return snprintf(why, size, "the model has integer variables, such as %s; all must be continuous",
                        model_variable_name(model, model->integer_variable));
    const census found = pairing_census(model);
    if (found.paired_twice >= 0)
        return snprintf(why, size, "the model is not square: %s complements more than one constraint",
                        model_variable_name(model, found.paired_twice));
    if (found.equations < found.movable)
        return snprintf(why, size,
                        "the model is not square: besides its complementarity conditions it has %d "
                        "equation(s) for %d variable(s)",
                        found.equations, found.movable);
    return has_empty_range(model, why, size);
}
