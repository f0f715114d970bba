#include "system/newton_matrix.h"

#include <string.h>

/* The position in `whole` of each entry of `part` from row `first` on, or -1. */
static ncp_index *find_places(const ncp_matrix *part, ncp_index first, const ncp_matrix *whole,
                              ncp_arena *arena) {
    ncp_index *place = NCP_TAKE(arena, ncp_index, ncp_matrix_entries(part));
    for (ncp_index i = first; place && i < part->rows; i++) {
        ncp_index position = whole->start[i];
        const ncp_index end = whole->start[i + 1];
        for (ncp_index k = part->start[i]; k < part->start[i + 1]; k++) {
            while (position < end && whole->column[position] < part->column[k])
                position++;
            place[k] = position < end && whole->column[position] == part->column[k] ? position : -1;
        }
    }
    return place;
}

/* The pattern of f' without the rows of H that get no diagonal. */
static bool select_f_rows(const ncp_problem *problem, ncp_diagonal diagonal, ncp_arena *arena,
                          ncp_matrix *f) {
    const ncp_matrix *all = &problem->f_jacobian;
    *f = *all;
    if (problem->equations == 0 || diagonal == NCP_ALL_EQUATIONS)
        return true;
    f->start = NCP_TAKE(arena, ncp_index, all->rows + 1);
    f->column = NCP_TAKE(arena, ncp_index, ncp_matrix_entries(all));
    for (ncp_index i = 0, count = 0; !arena->failed && i < all->rows; i++) {
        const bool kept =
            i >= problem->equations || (diagonal == NCP_SHIFTABLE_EQUATIONS && ncp_is_shiftable(problem, i));
        for (ncp_index k = all->start[i]; kept && k < all->start[i + 1]; k++)
            f->column[count++] = all->column[k];
        f->start[i + 1] = count;
    }
    return !arena->failed;
}

bool ncp_newton_matrix_create(ncp_newton_matrix *newton, const ncp_problem *problem, ncp_diagonal diagonal,
                              ncp_arena *arena) {
    const ncp_matrix *g = &problem->g_jacobian;
    *newton = (ncp_newton_matrix){.first_f_row = diagonal == NCP_NO_EQUATIONS ? problem->equations : 0};
    ncp_matrix f;
    if (!select_f_rows(problem, diagonal, arena, &f) || !ncp_pattern_union(g, &f, arena, &newton->matrix))
        return false;
    newton->matrix.value = NCP_TAKE(arena, double, ncp_matrix_entries(&newton->matrix));
    newton->ratio = NCP_TAKE(arena, double, problem->size);
    newton->f_place = find_places(&problem->f_jacobian, newton->first_f_row, &newton->matrix, arena);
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
    } else if (!newton->omits_plain_rows) {
        ncp_copy(value + start[first], g->value + start[first], start[end] - start[first]);
    }
    for (ncp_index i = first; i < end; i++) {
        if (ratio[i] == 0)
            continue;
        const bool has_room = i >= newton->first_f_row;
        const bool f_alone = has_room && ratio[i] == NCP_F_ROW;
        for (ncp_index k = start[i]; (f_alone || newton->omits_plain_rows) && k < start[i + 1]; k++)
            value[k] = f_alone ? 0 : g->value[k];
        for (ncp_index k = f->start[i]; has_room && k < f->start[i + 1] && newton->f_place[k] >= 0; k++)
            value[newton->f_place[k]] += (f_alone ? 1 : ratio[i]) * f->value[k];
    }
    ncp_copy(newton->ratio + first, ratio + first, end - first);
}

/* Unchanged rows are skipped this many at a time. */
enum { BLOCK = 64 };

static bool is_same_block(const double *ratio, const double *earlier, ncp_index first) {
    /* Equal values with other bits, as 0 and -0, only cost a rewrite. */
    const void *now = ratio + first;
    const void *before = earlier + first;
    return memcmp(now, before, BLOCK * sizeof *ratio) == 0;
}

ncp_row_range ncp_newton_matrix_assemble(ncp_newton_matrix *newton, const ncp_problem *problem,
                                         const double *ratio) {
    ncp_row_range changed = {0, problem->size};
    if (newton->jacobian_version == problem->jacobian_version) {
        while (changed.end - changed.first >= BLOCK && is_same_block(ratio, newton->ratio, changed.first))
            changed.first += BLOCK;
        while (changed.end - changed.first >= BLOCK &&
               is_same_block(ratio, newton->ratio, changed.end - BLOCK))
            changed.end -= BLOCK;
        while (changed.first < changed.end && ratio[changed.first] == newton->ratio[changed.first])
            changed.first++;
        while (changed.first < changed.end && ratio[changed.end - 1] == newton->ratio[changed.end - 1])
            changed.end--;
    }
    newton->jacobian_version = problem->jacobian_version;
    write_rows(newton, problem, ratio, changed.first, changed.end);
    return changed;
}
