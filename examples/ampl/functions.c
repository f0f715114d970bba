#include "functions.h"

#include "common.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

box_functions functions_create(const nl_model *model, posing how) {
    return (box_functions){.model = model,
                           .box = pairing_create(model, how),
                           .x = ALLOCATE(double, model->variables),
                           .values = ALLOCATE(double, model->rows),
                           .entries = ALLOCATE(double, model->nonzeros),
                           .undefined_row = -1};
}

void functions_free(box_functions *functions) {
    pairing_free(&functions->box);
    free(functions->x);
    free(functions->values);
    free(functions->entries);
}

/* The auxiliary variables stay zero. */
static const double *model_point(box_functions *functions, const double *z) {
    for (int j = 0; j < functions->box.count; j++)
        if (functions->box.pairs[j].variable >= 0)
            functions->x[functions->box.pairs[j].variable] = z[j];
    return functions->x;
}

void functions_to_model(const box_functions *functions, const double *z, const double *g, double *x) {
    for (int j = 0; j < functions->box.count; j++) {
        const pair *each = &functions->box.pairs[j];
        if (each->variable >= 0)
            x[each->variable] = z[j];
        if (each->auxiliary >= 0)
            x[each->auxiliary] = g[j] == 0 ? 0 : g[j]; /* never -0 */
    }
}

static int callback_result(box_functions *functions, int undefined_row) {
    if (undefined_row >= 0)
        functions->undefined_row = undefined_row;
    return undefined_row >= 0;
}

static int evaluate_g(const double *z, double *g, void *user) {
    box_functions *functions = user;
    const double *x = model_point(functions, z);
    int undefined_row = model_values(functions->model, x, functions->values);
    for (int j = 0; j < functions->box.count && undefined_row < 0; j++) {
        const pair *each = &functions->box.pairs[j];
        const int bounded = each->stands_for.variable;
        const double value = each->row >= 0 ? functions->values[each->row] : bounded >= 0 ? x[bounded] : 0;
        g[j] = each->factor * (value - each->constant);
        if (!isfinite(g[j]))
            undefined_row = each->row;
    }
    return callback_result(functions, undefined_row);
}

/* Lists the Jacobian of one G, given the model's `entries`, and returns its length. An output may be NULL. */
static int list_entries(const box_functions *functions, const pair *of, const double *entries,
                        ncp_int *column, double *value) {
    const nl_model *model = functions->model;
    const bool is_bound = of->row < 0;
    const int first = is_bound ? 0 : model->row[of->row].first;
    const int end = is_bound ? of->stands_for.variable >= 0 : model->row[of->row].end;
    int length = 0;
    for (int k = first; k < end; k++) {
        const int unknown = functions->box.unknown_of[is_bound ? of->stands_for.variable : model->column[k]];
        if (unknown >= 0 && column)
            column[length] = unknown;
        if (unknown >= 0 && value)
            value[length] = is_bound ? 1 : of->factor * entries[k];
        length += unknown >= 0;
    }
    return length;
}

static int evaluate_jacobian(const double *z, double *out, void *user) {
    box_functions *functions = user;
    const int undefined_row = model_jacobian(functions->model, model_point(functions, z), functions->entries);
    for (int j = 0; j < functions->box.count && undefined_row < 0; j++)
        out += list_entries(functions, &functions->box.pairs[j], functions->entries, NULL, out);
    return callback_result(functions, undefined_row);
}

/* A row serves at most two pairs, and the pair of a bound has one entry. */
static size_t most_entries(const box_functions *functions) {
    return 2 * (size_t)functions->model->nonzeros + (size_t)functions->box.count;
}

static ncp_status set_pattern(const box_functions *functions, ncp_solver *solver) {
    ncp_int *row_start = ALLOCATE(ncp_int, functions->box.count + 1);
    ncp_int *column = ALLOCATE(ncp_int, most_entries(functions));
    for (int j = 0; j < functions->box.count; j++)
        row_start[j + 1] = row_start[j] + list_entries(functions, &functions->box.pairs[j], NULL,
                                                       column + row_start[j], NULL);
    const ncp_status status = ncp_set_pattern_csr(solver, NCP_G, row_start, column);
    free(row_start);
    free(column);
    return status;
}

static bool is_linear(const nl_model *model) {
    for (int i = 0; i < model->rows; i++)
        if (!model->row[i].is_linear)
            return false;
    return true;
}

/* A linear G is given as G'(0) z + G(0), so that the library knows that it may pivot. With an entry that is
 * not finite it keeps the callbacks, and the solve then names the row. */
static ncp_status set_g(box_functions *functions, ncp_solver *solver) {
    bool affine = is_linear(functions->model);
    if (affine) {
        double *zero = ALLOCATE(double, functions->box.count);
        double *constant = ALLOCATE(double, functions->box.count);
        double *entries = ALLOCATE(double, most_entries(functions));
        affine = evaluate_g(zero, constant, functions) == 0 &&
                 evaluate_jacobian(zero, entries, functions) == 0 &&
                 ncp_set_affine(solver, NCP_G, entries, constant) == NCP_OK;
        free(zero);
        free(constant);
        free(entries);
    }
    return affine ? NCP_OK : ncp_set_function(solver, NCP_G, evaluate_g, evaluate_jacobian, functions);
}

static ncp_status set_bounds(const box_problem *box, ncp_solver *solver) {
    double *lower = ALLOCATE(double, box->count);
    double *upper = ALLOCATE(double, box->count);
    for (int j = 0; j < box->count; j++) {
        lower[j] = box->pairs[j].bounds.lower;
        upper[j] = box->pairs[j].bounds.upper;
    }
    const ncp_status status = ncp_set_bounds(solver, lower, upper);
    free(lower);
    free(upper);
    return status;
}

static void name_row(ncp_int index, char *name, size_t size, void *user) {
    const box_functions *functions = user;
    const pair *named = &functions->box.pairs[index];
    const bool has_condition = named->stands_for.row >= 0 || named->stands_for.variable >= 0;
    name_condition(functions->model, has_condition ? named->stands_for : (condition){-1, named->variable},
                   name, size);
}

static void name_unknown(ncp_int index, char *name, size_t size, void *user) {
    const box_functions *functions = user;
    const int variable = functions->box.pairs[index].variable;
    char row[SENTENCE_SIZE];
    name_row(index, row, sizeof row, user);
    if (variable >= 0)
        snprintf(name, size, "%s", model_variable_name(functions->model, variable));
    else
        snprintf(name, size, "the multiplier of %s", row);
}

ncp_status functions_attach(box_functions *functions, ncp_solver *solver) {
    ncp_status status = ncp_set_names(solver, name_unknown, name_row, functions);
    if (status == NCP_OK)
        status = set_pattern(functions, solver);
    if (status == NCP_OK)
        status = set_g(functions, solver);
    return status == NCP_OK ? set_bounds(&functions->box, solver) : status;
}
