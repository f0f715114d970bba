#include "system/newton_matrix.h"

/* The position in `whole` of each entry of `part` from row `first` on. */
static ncp_index *find_places(const ncp_matrix *part, ncp_index first, const ncp_matrix *whole,
                              ncp_arena *arena) {
    ncp_index *place = NCP_TAKE(arena, ncp_index, ncp_matrix_entries(part));
    for (ncp_index i = first; place && i < part->rows; i++) {
        ncp_index position = whole->start[i];
        for (ncp_index k = part->start[i]; k < part->start[i + 1]; k++) {
            while (whole->column[position] != part->column[k])
                position++;
            place[k] = position;
        }
    }
    return place;
}

bool ncp_newton_matrix_create(ncp_newton_matrix *newton, const ncp_problem *problem, ncp_index first_f_row,
                              ncp_arena *arena) {
    const ncp_matrix *g = &problem->g_jacobian;
    ncp_matrix f = problem->f_jacobian;
    *newton = (ncp_newton_matrix){.first_f_row = first_f_row};
    if (first_f_row > 0)
        f.start = NCP_TAKE(arena, ncp_index, f.rows + 1);
    if (arena->failed)
        return false;
    for (ncp_index i = 0; first_f_row > 0 && i <= f.rows; i++)
        f.start[i] = problem->f_jacobian.start[i < first_f_row ? first_f_row : i];
    if (!ncp_pattern_union(g, &f, arena, &newton->matrix))
        return false;
    newton->matrix.value = NCP_TAKE(arena, double, ncp_matrix_entries(&newton->matrix));
    newton->ratio = NCP_TAKE(arena, double, problem->size);
    newton->f_place = find_places(&f, first_f_row, &newton->matrix, arena);
    if (newton->matrix.start != g->start)
        newton->g_place = find_places(g, 0, &newton->matrix, arena);
    return !arena->failed;
}

static void write_rows(ncp_newton_matrix *newton, const ncp_problem *problem, const double *ratio,
                       ncp_index first, ncp_index end) {
    const ncp_matrix *f = &problem->f_jacobian;
    const ncp_matrix *g = &problem->g_jacobian;
    const ncp_index *start = newton->matrix.start;
    double *value = newton->matrix.value;
    if (newton->g_place) {
        ncp_fill(value + start[first], start[end] - start[first], 0);
        for (ncp_index k = g->start[first]; k < g->start[end]; k++)
            value[newton->g_place[k]] = g->value[k];
    } else {
        ncp_copy(value + start[first], g->value + start[first], start[end] - start[first]);
    }
    for (ncp_index i = first > newton->first_f_row ? first : newton->first_f_row; i < end; i++) {
        if (ratio[i] == 0)
            continue;
        const bool f_alone = ratio[i] == NCP_F_ROW;
        for (ncp_index k = start[i]; f_alone && k < start[i + 1]; k++)
            value[k] = 0;
        for (ncp_index k = f->start[i]; k < f->start[i + 1]; k++)
            value[newton->f_place[k]] += (f_alone ? 1 : ratio[i]) * f->value[k];
    }
    ncp_copy(newton->ratio + first, ratio + first, end - first);
}

ncp_row_range ncp_newton_matrix_assemble(ncp_newton_matrix *newton, const ncp_problem *problem,
                                         const double *ratio) {
    ncp_row_range changed = {0, problem->size};
    if (newton->jacobian_version == problem->jacobian_version) {
        while (changed.first < changed.end && ratio[changed.first] == newton->ratio[changed.first])
            changed.first++;
        while (changed.first < changed.end && ratio[changed.end - 1] == newton->ratio[changed.end - 1])
            changed.end--;
    }
    newton->jacobian_version = problem->jacobian_version;
    write_rows(newton, problem, ratio, changed.first, changed.end);
    return changed;
}
