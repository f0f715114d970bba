/* Turns a problem's formula into callbacks. */
#include "support/problems.h"

#include "support/random.h"

#include <math.h>
#include <string.h>

void problem_define(test_problem *it, ncp_int unknowns, ncp_int pairs, bool has_f, problem_formula *formula) {
    memset(it, 0, sizeof *it);
    it->unknowns = unknowns;
    it->pairs = pairs;
    it->formula = formula;
    it->latest_part = -1;
    it->part[NCP_H].rows = unknowns - pairs;
    it->part[NCP_F].rows = has_f ? pairs : 0;
    it->part[NCP_G].rows = pairs;
    for (ncp_part name = NCP_H; name <= NCP_G; name++)
        memset(it->part[name].pattern, true, sizeof it->part[name].pattern);
    for (ncp_int i = 0; i < pairs; i++)
        it->upper[i] = INFINITY;
}

/* The last part before `end` that has rows, or -1. */
static int part_before(const test_problem *it, int end) {
    int name = end - 1;
    while (name >= 0 && it->part[name].rows == 0)
        name--;
    return name;
}

/* Checks that the latest values are those of part `after` at this x, and gives the callback's result. */
static int note_call(test_problem *it, const double *x, int after) {
    const size_t bytes = (size_t)it->unknowns * sizeof *x;
    it->out_of_order += after >= 0 && (it->latest_part != after || memcmp(x, it->latest, bytes) != 0);
    const double *bounded = x + it->unknowns - it->pairs;
    bool inside = true;
    for (ncp_int i = 0; i < it->pairs; i++)
        inside = inside && it->lower[i] <= bounded[i] && bounded[i] <= it->upper[i];
    it->outside_bounds += !inside;
    it->calls++;
    return it->refusal.first <= it->calls && it->calls <= it->refusal.last ? it->refusal.code : 0;
}

static int values(const double *x, double *out, void *user) {
    const problem_part *part = user;
    test_problem *it = part->owner;
    const int code = note_call(it, x, part_before(it, (int)part->name));
    it->value_calls[part->name]++;
    it->latest_part = code == 0 ? (int)part->name : -1;
    memcpy(it->latest, x, (size_t)it->unknowns * sizeof *x);
    /* A callback that refuses may leave anything behind, and zeros look most like a solution. */
    for (ncp_int i = 0; i < part->rows; i++)
        out[i] = code == 0 ? problem_value(it, part->name, i, x) : 0;
    return code;
}

static int jacobian(const double *x, double *out, void *user) {
    const problem_part *part = user;
    test_problem *it = part->owner;
    const int code = note_call(it, x, part_before(it, NCP_G + 1));
    it->jacobian_calls[part->name]++;
    double gradient[MOST_UNKNOWNS][MOST_UNKNOWNS];
    memset(gradient, 0, (size_t)part->rows * sizeof *gradient);
    for (ncp_int i = 0; code == 0 && i < part->rows; i++)
        (void)it->formula(it, part->name, i, x, gradient[i]);
    for (ncp_int k = 0; k < part->entries; k++)
        out[k] = part->share[k] * gradient[part->row[k]][part->column[k]];
    return code;
}

static void append_entry(problem_part *part, ncp_int i, ncp_int j, double share) {
    part->row[part->entries] = i;
    part->column[part->entries] = j;
    part->share[part->entries++] = share;
}

static void shuffle_entries(problem_part *part, ncp_int first, random_stream *stream) {
    for (ncp_int k = first; k < part->entries; k++) {
        const ncp_int other = first + random_below(stream, k - first + 1);
        const ncp_int row = part->row[k];
        const ncp_int column = part->column[k];
        const double share = part->share[k];
        part->row[k] = part->row[other];
        part->column[k] = part->column[other];
        part->share[k] = part->share[other];
        part->row[other] = row;
        part->column[other] = column;
        part->share[other] = share;
    }
}

static void list_entries(problem_part *part, problem_layout layout, ncp_int *row_start) {
    const bool untidy = layout == LAYOUT_SHUFFLED_CSR || layout == LAYOUT_TRIPLETS;
    random_stream stream = {part->name};
    part->entries = row_start[0] = 0;
    for (ncp_int i = 0; i < part->rows; i++) {
        for (ncp_int j = 0; j < part->owner->unknowns; j++) {
            if (layout != LAYOUT_DENSE && !part->pattern[i][j])
                continue;
            const bool twice = untidy && random_below(&stream, 3) == 0;
            append_entry(part, i, j, twice ? 2 : 1);
            if (twice)
                append_entry(part, i, j, -1);
        }
        row_start[i + 1] = part->entries;
        if (layout == LAYOUT_SHUFFLED_CSR)
            shuffle_entries(part, row_start[i], &stream);
    }
    if (layout == LAYOUT_TRIPLETS)
        shuffle_entries(part, 0, &stream);
}

static ncp_status describe_part(problem_part *part, problem_layout layout, ncp_solver *solver) {
    ncp_int row_start[MOST_UNKNOWNS + 1];
    list_entries(part, layout, row_start);
    const ncp_status status =
        ncp_set_function(solver, part->name, values, layout == LAYOUT_DIFFERENCES ? NULL : jacobian, part);
    if (status != NCP_OK || layout == LAYOUT_DENSE)
        return status;
    if (layout == LAYOUT_TRIPLETS)
        return ncp_set_pattern_triplets(solver, part->name, part->entries, part->row, part->column);
    return ncp_set_pattern_csr(solver, part->name, row_start, part->column);
}

ncp_status problem_describe(test_problem *it, problem_layout layout, ncp_solver *solver) {
    ncp_status status = ncp_set_bounds(solver, it->lower, it->upper);
    for (ncp_part name = NCP_H; name <= NCP_G && status == NCP_OK; name++) {
        problem_part *part = &it->part[name];
        part->owner = it;
        part->name = name;
        status = part->rows > 0 ? describe_part(part, layout, solver)
                                : ncp_set_function(solver, name, NULL, NULL, NULL);
    }
    return status;
}

ncp_solver *problem_solver(test_problem *it, problem_layout layout) {
    ncp_solver *solver = NULL;
    if (ncp_create(&solver, it->unknowns, it->pairs) == NCP_OK &&
        problem_describe(it, layout, solver) == NCP_OK)
        return solver;
    ncp_destroy(solver);
    return NULL;
}

double problem_value(const test_problem *it, ncp_part part, ncp_int i, const double *x) {
    if (part == NCP_F && it->part[NCP_F].rows == 0)
        return x[it->unknowns - it->pairs + i];
    double gradient[MOST_UNKNOWNS] = {0};
    return it->formula(it, part, i, x, gradient);
}

/* Unlike fmax(), it keeps a NaN. */
static double larger_size(double largest, double value) {
    return isnan(largest) || largest >= fabs(value) ? largest : fabs(value);
}

double problem_residual(const test_problem *it, const double *x) {
    double largest = 0;
    for (ncp_int i = 0; i < it->unknowns - it->pairs; i++)
        largest = larger_size(largest, problem_value(it, NCP_H, i, x));
    for (ncp_int i = 0; i < it->pairs; i++) {
        const double f = problem_value(it, NCP_F, i, x);
        const double g = problem_value(it, NCP_G, i, x);
        if (isnan(f) || isnan(g))
            return NAN;
        largest = larger_size(largest, fmax(f - it->upper[i], fmin(f - it->lower[i], g)));
    }
    return largest;
}

double largest_difference(const double *a, const double *b, ncp_int count) {
    double largest = 0;
    for (ncp_int i = 0; i < count; i++)
        largest = larger_size(largest, a[i] - b[i]);
    return largest;
}

double problem_error(const test_problem *it) {
    return largest_difference(it->x, it->solution, it->unknowns);
}
