#include "pairing.h"

#include "common.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static bool is_point(interval range) {
    return range.lower == range.upper;
}

static bool is_empty(interval range) {
    return range.lower > range.upper || (is_point(range) && isinf(range.lower));
}

static bool is_equation(const model_row *row) {
    return row->partner < 0 && is_point(row->range);
}

/* What the model's own complementarity conditions leave unpaired. */
typedef struct {
    int equations;
    int movable, fixed; /* variables */
    int paired_twice;   /* such a variable, or -1 */
} census;

static census take_census(const nl_model *model) {
    census found = {.paired_twice = -1};
    bool *paired = ALLOCATE(bool, model->variables);
    for (int i = 0; i < model->rows; i++) {
        const int partner = model->row[i].partner;
        found.equations += is_equation(&model->row[i]);
        if (partner >= 0 && paired[partner])
            found.paired_twice = partner;
        if (partner >= 0)
            paired[partner] = true;
    }
    for (int j = 0; j < model->variables; j++)
        if (!paired[j])
            ++*(is_point(model->bounds[j]) ? &found.fixed : &found.movable);
    free(paired);
    return found;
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

bool pairing_refuses(const nl_model *model, char *why, size_t size) {
    if (model->has_objective)
        return snprintf(why, size, "the model has an objective; drop it, or state its optimality conditions");
    if (model->integer_variables)
        return snprintf(why, size, "the model has integer variables (%d); all must be continuous",
                        model->integer_variables);
    const census found = take_census(model);
    if (found.paired_twice >= 0)
        return snprintf(why, size, "the model is not square: %s complements more than one constraint",
                        model_variable_name(model, found.paired_twice));
    if (found.equations < found.movable || found.equations > found.movable + found.fixed)
        return snprintf(why, size,
                        "the model is not square: besides its complementarity conditions it has %d "
                        "equation(s) for %d variable(s)",
                        found.equations, found.movable);
    return has_empty_range(model, why, size);
}

static void set_pair(box_problem *box, int j, pair condition, interval bounds) {
    box->pairs[j] = condition;
    box->lower[j] = bounds.lower;
    box->upper[j] = bounds.upper;
}

/* z >= 0 complementary to G >= 0 asks only that G >= 0, since z occurs nowhere else. */
static void require_range(box_problem *box, pair_kind kind, int source, interval range) {
    if (isfinite(range.lower))
        set_pair(box, box->count++, (pair){kind, source, range.lower}, (interval){0, INFINITY});
    if (isfinite(range.upper))
        set_pair(box, box->count++, (pair){kind, source, range.upper}, (interval){-INFINITY, 0});
}

/* Equations go to the unpaired variables in their order; to fixed ones only where the others are too few. */
static void pair_equations(box_problem *box, const nl_model *model, bound_treatment treatment) {
    const census found = take_census(model);
    int surplus = found.equations - found.movable;
    int i = 0;
    for (int j = 0; j < model->variables; j++) {
        interval bounds = model->bounds[j];
        if (box->pairs[j].kind == PAIR_COMPLEMENT || (is_point(bounds) && surplus-- <= 0))
            continue;
        while (!is_equation(&model->row[i]))
            i++;
        if (treatment == BOUNDS_APART) {
            require_range(box, PAIR_BOUND, j, bounds);
            bounds = (interval){-INFINITY, INFINITY};
        }
        set_pair(box, j, (pair){PAIR_EQUATION, i, model->row[i].range.lower}, bounds);
        i++;
    }
}

box_problem pairing_create(const nl_model *model, bound_treatment treatment) {
    const size_t most = 3 * (size_t)model->variables + 2 * (size_t)model->rows;
    box_problem box = {model->variables, ALLOCATE(pair, most), ALLOCATE(double, most),
                       ALLOCATE(double, most)};
    for (int j = 0; j < model->variables; j++)
        set_pair(&box, j, (pair){PAIR_CONSTANT, j, 0}, model->bounds[j]);
    for (int i = 0; i < model->rows; i++) {
        const model_row *row = &model->row[i];
        if (row->partner >= 0)
            box.pairs[row->partner] = (pair){PAIR_COMPLEMENT, i, 0};
        else if (!is_equation(row))
            require_range(&box, PAIR_INEQUALITY, i, row->range);
    }
    pair_equations(&box, model, treatment);
    return box;
}

void pairing_free(box_problem *box) {
    free(box->pairs);
    free(box->lower);
    free(box->upper);
}
