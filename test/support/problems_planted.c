/* Random problems that are built around their solution. */
#include "support/problems.h"
#include "support/random.h"

#include <math.h>

static double planted_row(const test_problem *it, ncp_part name, ncp_int i, const double *x,
                          double *gradient) {
    const problem_part *part = &it->part[name];
    double value = part->constant[i] + it->parameter * part->drift[i];
    for (ncp_int j = 0; j < it->unknowns; j++) {
        if (part->matrix[i][j] == 0)
            continue;
        const double t = x[j] - it->solution[j];
        value += part->matrix[i][j] * (t + it->curvature * (1 - cos(t)));
        gradient[j] = part->matrix[i][j] * (1 + it->curvature * sin(t));
    }
    return value;
}

/* With cells, unknown j is in cell j mod `pairs`, and an equation also reads the next cell. */
static bool is_coupled(const test_problem *it, problem_kind kind, ncp_int row, ncp_int j,
                       random_stream *stream) {
    if (kind != PROBLEM_CELLS && kind != PROBLEM_GENERAL_CELLS)
        return random_below(stream, it->unknowns) < 3;
    const ncp_int distance = j % it->pairs - row % it->pairs;
    return distance == 0 || (distance == 1 && row < it->unknowns - it->pairs);
}

static void plant_part(test_problem *it, problem_kind kind, ncp_part name, random_stream *stream) {
    problem_part *part = &it->part[name];
    for (ncp_int i = 0; i < part->rows; i++) {
        const ncp_int own = name == NCP_H ? i : it->unknowns - it->pairs + i;
        for (ncp_int j = 0; j < it->unknowns; j++) {
            part->matrix[i][j] = is_coupled(it, kind, own, j, stream) ? random_uniform(stream, -0.2, 0.2) : 0;
            if (kind == PROBLEM_LCP && j < i)
                part->matrix[i][j] = part->matrix[j][i];
        }
        double diagonal = random_uniform(stream, 0.5, 1);
        for (ncp_int j = 0; j < it->unknowns; j++) {
            diagonal += 2 * fabs(part->matrix[i][j]);
            part->pattern[i][j] = j == own || part->matrix[i][j] != 0;
        }
        part->matrix[i][own] = diagonal;
        part->drift[i] = random_uniform(stream, -1, 1);
    }
}

static void plant_pair(test_problem *it, ncp_int i, bool default_bounds, random_stream *stream) {
    enum { LOWER, UPPER, TWO_SIDED, FIXED, FREE, BOUND_KINDS };
    const int bounds = default_bounds ? LOWER : (int)(i % BOUND_KINDS);
    const double low = default_bounds ? 0 : random_uniform(stream, -2, 1);
    const double high = bounds == FIXED ? low : low + random_uniform(stream, 1, 2);
    it->lower[i] = bounds == UPPER || bounds == FREE ? -INFINITY : low;
    it->upper[i] = bounds == LOWER || bounds == FREE ? INFINITY : high;
    ncp_side side = NCP_BETWEEN;
    if (bounds == FIXED || (bounds != FREE && random_below(stream, 2))) {
        const bool has_both = bounds == TWO_SIDED || bounds == FIXED;
        side = bounds == UPPER || (has_both && random_below(stream, 2)) ? NCP_AT_UPPER : NCP_AT_LOWER;
    }
    const double f = side == NCP_BETWEEN ? (low + high) / 2 : side == NCP_AT_LOWER ? low : high;
    it->side[i] = side;
    it->part[NCP_G].constant[i] = -side * random_uniform(stream, 0.5, 1.5);
    if (it->part[NCP_F].rows > 0)
        it->part[NCP_F].constant[i] = f;
    else
        it->solution[it->unknowns - it->pairs + i] = f;
}

void problem_plant(test_problem *it, problem_kind kind, ncp_int unknowns, uint64_t seed) {
    const ncp_int pairs[PROBLEM_KINDS] = {
        0, unknowns, unknowns, unknowns, unknowns / 2, 2 * unknowns / 3, unknowns / 3, unknowns / 3};
    random_stream stream = {seed};
    problem_define(it, unknowns, pairs[kind], kind == PROBLEM_GENERAL || kind == PROBLEM_GENERAL_CELLS,
                   planted_row);
    it->curvature = kind == PROBLEM_LCP ? 0 : 0.2;
    for (ncp_int j = 0; j < unknowns; j++)
        it->solution[j] = random_uniform(&stream, -1, 1);
    for (ncp_part name = NCP_H; name <= NCP_G; name++)
        plant_part(it, kind, name, &stream);
    for (ncp_int i = 0; i < it->pairs; i++)
        plant_pair(it, i, kind == PROBLEM_LCP || kind == PROBLEM_NCP, &stream);
    problem_start_near(it, 2, seed);
}

void problem_start_near(test_problem *it, double distance, uint64_t seed) {
    random_stream stream = {~seed};
    for (ncp_int j = 0; j < it->unknowns; j++)
        it->x[j] = it->solution[j] + random_uniform(&stream, -distance, distance);
}
