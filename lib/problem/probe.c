#include "problem/probe.h"

#include "problem/colouring.h"
#include "problem/evaluate.h"

#include <math.h>
#include <string.h>

/* The rows of the watched parts, one below the other. */
static bool stack_patterns(const ncp_probe *probe, ncp_arena *arena, ncp_matrix *stacked) {
    const ncp_problem *problem = probe->problem;
    *stacked =
        (ncp_matrix){probe->first_row[3], problem->size, NCP_TAKE(arena, ncp_index, probe->first_row[3] + 1),
                     NCP_TAKE(arena, ncp_index, probe->first_entry[3]), NULL};
    if (arena->failed)
        return false;
    for (ncp_index row = 0; row < stacked->rows; row++) {
        const ncp_matrix *jacobian = ncp_part_jacobian(problem, ncp_probe_part(probe, row));
        const ncp_index *start = jacobian->start + ncp_probe_problem_row(probe, row);
        memcpy(stacked->column + stacked->start[row], jacobian->column + start[0],
               (size_t)(start[1] - start[0]) * sizeof(ncp_index));
        stacked->start[row + 1] = stacked->start[row] + (start[1] - start[0]);
    }
    return true;
}

bool ncp_probe_create(ncp_probe *probe, ncp_problem *problem, const bool watched[3], ncp_arena *arena) {
    *probe = (ncp_probe){.problem = problem};
    for (ncp_part part = NCP_H; part <= NCP_G; part++) {
        probe->first_row[part + 1] =
            probe->first_row[part] + (watched[part] ? ncp_row_count(problem, part) : 0);
        probe->first_entry[part + 1] =
            probe->first_entry[part] + (watched[part] ? ncp_part_entry_count(problem, part) : 0);
    }
    ncp_arena scratch = {0};
    ncp_matrix by_row;
    const bool coloured = stack_patterns(probe, &scratch, &by_row) &&
                          ncp_matrix_transpose_pattern(&by_row, arena, &probe->by_column, &probe->source) &&
                          ncp_colour_columns(&by_row, &probe->by_column, arena, &probe->colours);
    ncp_arena_release(&scratch);
    probe->by_column.value = NCP_TAKE(arena, double, probe->first_entry[3]);
    probe->step = NCP_TAKE(arena, double, problem->size);
    probe->change = NCP_TAKE(arena, double, probe->first_row[3]);
    probe->terms = NCP_TAKE(arena, double, probe->first_row[3]);
    return ncp_point_allocate(&probe->moved, problem, arena) && coloured;
}

void ncp_probe_begin(ncp_probe *probe, const ncp_point *point) {
    probe->point = point;
    ncp_copy(probe->moved.x, point->x, probe->problem->size);
}

bool ncp_probe_has_room(const ncp_probe *probe, ncp_index j, double step) {
    const ncp_problem *problem = probe->problem;
    const double moved = probe->point->x[j] + step;
    return !ncp_is_box(problem) || (step > 0 ? moved <= problem->upper[j] : moved >= problem->lower[j]);
}

static void subtract_values(const ncp_probe *probe, ncp_part part) {
    const double *before = ncp_part_values(probe->problem, probe->point, part);
    const double *after = ncp_part_values(probe->problem, &probe->moved, part);
    double *change = probe->change + probe->first_row[part];
    const ptrdiff_t rows = probe->first_row[part + 1] - probe->first_row[part];
    for (ptrdiff_t i = 0; i < rows; i++)
        change[i] = after[i] - before[i];
}

ncp_status ncp_probe_move(ncp_probe *probe, const ncp_index *columns, ncp_index count) {
    ncp_problem *problem = probe->problem;
    NCP_TRY(ncp_check_deadline(problem->context));
    const double *from = probe->point->x;
    double *x = probe->moved.x;
    const bool clamps = ncp_keeps_bounds(problem);
    for (ncp_index k = 0; k < count; k++) {
        const ncp_index j = columns[k];
        x[j] = from[j] + probe->step[j];
        if (clamps)
            x[j] = ncp_clamp(x[j], problem->lower[j], problem->upper[j]);
        probe->step[j] = x[j] - from[j];
    }
    problem->context->stats.difference_evaluations++;
    const ncp_status status = ncp_evaluate(problem, &probe->moved);
    for (ncp_part part = NCP_H; status == NCP_OK && part <= NCP_G; part++)
        subtract_values(probe, part);
    for (ncp_index k = 0; k < count; k++)
        x[columns[k]] = from[columns[k]];
    return status;
}

void ncp_probe_sum_terms(ncp_probe *probe) {
    const ncp_matrix *slopes = &probe->by_column;
    for (ncp_index row = 0; row < slopes->columns; row++)
        probe->terms[row] = fabs(ncp_probe_value(probe, row));
    for (ncp_index j = 0; j < slopes->rows; j++)
        for (ncp_index p = slopes->start[j]; p < slopes->start[j + 1]; p++)
            probe->terms[slopes->column[p]] += fabs(slopes->value[p] * probe->point->x[j]);
}

void ncp_probe_write_jacobians(const ncp_probe *probe) {
    double *entries[3];
    for (ncp_part part = NCP_H; part <= NCP_G; part++)
        entries[part] = ncp_part_entries(probe->problem, part);
    for (ncp_index p = 0; p < ncp_matrix_entries(&probe->by_column); p++) {
        const ncp_part part = ncp_probe_part(probe, probe->by_column.column[p]);
        entries[part][probe->source[p] - probe->first_entry[part]] = probe->by_column.value[p];
    }
}
