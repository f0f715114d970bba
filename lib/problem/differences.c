#include "problem/differences.h"

#include "problem/evaluate.h"

#include <math.h>

/* The square root of the machine precision balances truncation against round-off. */
static const double RELATIVE_STEP = 0x1p-26;

/* Sets used_by[c] = j for the colour c of each earlier column that shares a row of `part` with column j. */
static void mark_neighbours(const ncp_differences *differences, const ncp_problem *problem, ncp_part part,
                            ncp_index j, const ncp_index *colour, ncp_index *used_by) {
    const ncp_matrix *by_row = ncp_part_jacobian(problem, part);
    const ncp_matrix *by_column = &differences->by_column[part != NCP_F];
    for (ncp_index p = by_column->start[j]; p < by_column->start[j + 1]; p++) {
        const ncp_index i = by_column->column[p];
        if ((i < problem->equations) != (part == NCP_H))
            continue;
        ncp_index k = by_row->start[i];
        for (; by_row->column[k] < j; k++)
            used_by[colour[by_row->column[k]]] = j;
        /* After a row that has every earlier column the others add nothing: a dense part takes n^2, not
         * n^3. */
        if (k - by_row->start[i] == j)
            return;
    }
}

/* Greedily, the first colour that no neighbour has. Returns the number of colours. */
static ncp_index colour_columns(const ncp_differences *differences, const ncp_problem *problem,
                                bool all_parts, ncp_index *colour, ncp_index *used_by) {
    ncp_index colours = 0;
    for (ncp_index j = 0; j < problem->size; j++) {
        for (ncp_part part = NCP_H; part <= NCP_G; part++)
            if (all_parts || ncp_needs_differences(problem, part))
                mark_neighbours(differences, problem, part, j, colour, used_by);
        while (colour[j] < colours && used_by[colour[j]] == j)
            colour[j]++;
        if (colour[j] == colours)
            colours++;
    }
    return colours;
}

ncp_differences *ncp_differences_create(const ncp_problem *problem, ncp_arena *arena, bool all_parts) {
    ncp_differences *differences = NCP_TAKE(arena, ncp_differences, 1);
    ncp_index *colour = NCP_TAKE(arena, ncp_index, problem->size);
    ncp_index *used_by = NCP_TAKE(arena, ncp_index, problem->size);
    if (arena->failed || !ncp_point_allocate(&differences->moved, problem, arena) ||
        !ncp_matrix_transpose_pattern(&problem->f_jacobian, arena, &differences->by_column[0],
                                      &differences->source[0]) ||
        !ncp_matrix_transpose_pattern(&problem->g_jacobian, arena, &differences->by_column[1],
                                      &differences->source[1]))
        return NULL;
    ncp_index ends[2] = {0, problem->size};
    const ncp_matrix list = {1, colour_columns(differences, problem, all_parts, colour, used_by), ends,
                             colour, NULL};
    ncp_index *members = NULL;
    if (!ncp_matrix_transpose_pattern(&list, arena, &differences->colours, &members))
        return NULL;
    differences->colours.column = members;
    return differences;
}

/* Where unknown j goes: in `direction` if its bounds leave room, else toward the farther one. */
static double moved_unknown(const ncp_problem *problem, double x, ncp_index j, double direction) {
    const double step = direction * RELATIVE_STEP * ncp_max(fabs(x), problem->scaling.typical[j]);
    const double lower = problem->lower[j];
    const double upper = problem->upper[j];
    if (!ncp_is_box(problem) || (lower <= x + step && x + step <= upper))
        return x + step;
    const double inward = upper - x >= x - lower ? x + fabs(step) : x - fabs(step);
    return ncp_keeps_bounds(problem) ? ncp_clamp(inward, lower, upper) : inward;
}

static void write_column(const ncp_differences *differences, const ncp_problem *problem,
                         const ncp_point *point, ncp_part f_or_g, ncp_index j) {
    const ncp_matrix *by_column = &differences->by_column[f_or_g != NCP_F];
    const ncp_index *source = differences->source[f_or_g != NCP_F];
    const double *before = f_or_g == NCP_F ? point->f : point->g;
    const double *after = f_or_g == NCP_F ? differences->moved.f : differences->moved.g;
    const bool wanted[2] = {f_or_g == NCP_G && ncp_needs_differences(problem, NCP_H),
                            ncp_needs_differences(problem, f_or_g)};
    double *entries = ncp_part_jacobian(problem, f_or_g)->value;
    const double step = differences->moved.x[j] - point->x[j];
    /* Only a fixed unknown under keep_bounds cannot move, and no step needs its column. */
    const double per_step = step != 0 ? 1 / step : 0;
    for (ncp_index p = by_column->start[j]; p < by_column->start[j + 1]; p++) {
        const ncp_index i = by_column->column[p];
        if (wanted[i >= problem->equations])
            entries[source[p]] = (after[i] - before[i]) * per_step;
    }
}

/* Differences for columns that share no row. If they leave the domain in both directions, each half of them
 * may still have a direction of its own. */
static ncp_status fill_columns(ncp_differences *differences, ncp_problem *problem, const ncp_point *point,
                               const ncp_index *columns, ncp_index count) {
    double *x = differences->moved.x;
    ncp_status status = NCP_DOMAIN;
    for (int direction = 1; direction >= -1 && status == NCP_DOMAIN; direction -= 2) {
        for (ncp_index k = 0; k < count; k++)
            x[columns[k]] = moved_unknown(problem, point->x[columns[k]], columns[k], direction);
        problem->context->stats.difference_evaluations++;
        status = ncp_evaluate(problem, &differences->moved);
    }
    for (ncp_index k = 0; k < count; k++) {
        if (status == NCP_OK) {
            write_column(differences, problem, point, NCP_F, columns[k]);
            write_column(differences, problem, point, NCP_G, columns[k]);
        }
        x[columns[k]] = point->x[columns[k]];
    }
    if (status != NCP_DOMAIN || count == 1)
        return status;
    NCP_TRY(fill_columns(differences, problem, point, columns, count / 2));
    return fill_columns(differences, problem, point, columns + count / 2, count - count / 2);
}

ncp_status ncp_differences_fill(ncp_differences *differences, ncp_problem *problem, const ncp_point *point) {
    const ncp_matrix *colours = &differences->colours;
    ncp_copy(differences->moved.x, point->x, problem->size);
    for (ncp_index c = 0; c < colours->rows; c++)
        NCP_TRY(fill_columns(differences, problem, point, colours->column + colours->start[c],
                             colours->start[c + 1] - colours->start[c]));
    return NCP_OK;
}
