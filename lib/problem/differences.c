#include "problem/differences.h"

#include <math.h>
#include <string.h>

ncp_differences *ncp_differences_create(ncp_problem *problem, const bool watched[3], ncp_arena *arena) {
    ncp_differences *differences = NCP_TAKE(arena, ncp_differences, 1);
    return differences && ncp_probe_create(&differences->probe, problem, watched, arena) &&
                   ncp_step_search_create(&differences->search, &differences->probe, arena)
               ? differences
               : NULL;
}

void ncp_differences_forget_sizes(ncp_differences *differences) {
    if (!differences)
        return;
    const ncp_index unknowns = differences->probe.problem->size;
    ncp_fill(differences->search.size, unknowns, 0);
    for (int longer = 0; longer < 2; longer++)
        memset(differences->search.misses[longer], 0, (size_t)unknowns);
    differences->search.turn = 0;
}

/* The size of unknown j where it is near zero: the one that a search has found, or else its scale or the
 * width of its bounds. A size below the scale grows back as the unknown does. */
static double update_size(const ncp_differences *differences, ncp_index j) {
    const ncp_problem *problem = differences->probe.problem;
    const double typical = problem->scaling.typical[j];
    const double half_width = ncp_is_box(problem) ? problem->upper[j] / 2 - problem->lower[j] / 2 : 0;
    double *size = &differences->search.size[j];
    if (*size == 0)
        return half_width > 0 && half_width < typical / 2 ? 2 * half_width : typical;
    *size = ncp_max(*size, ncp_min(fabs(differences->probe.point->x[j]), typical));
    return *size;
}

/* The step goes in `direction` if the bounds leave room, and else toward the farther one. `share` is of the
 * unknown's size. Returns whether a smaller share would give a shorter step. */
static bool choose_step(ncp_differences *differences, ncp_index j, double direction, double share) {
    ncp_probe *probe = &differences->probe;
    const ncp_problem *problem = probe->problem;
    const double x = probe->point->x[j];
    const double size = share * update_size(differences, j);
    const double length = NCP_RELATIVE_STEP * ncp_max(fabs(x), size);
    if (!ncp_probe_has_room(probe, j, direction * length))
        direction = problem->upper[j] - x >= x - problem->lower[j] ? 1 : -1;
    probe->step[j] = direction * length;
    return size > fabs(x);
}

/* Moves the columns forward or else backward. If both leave the domain, it tries shorter steps, up to
 * `resizings` times. */
static ncp_status move_in_domain(ncp_differences *differences, const ncp_index *columns, ncp_index count,
                                 int resizings) {
    ncp_status status = NCP_DOMAIN;
    bool can_shorten = true;
    double share = 1;
    for (int level = 0; level <= resizings && can_shorten && status == NCP_DOMAIN; level++) {
        for (int direction = 1; direction >= -1 && status == NCP_DOMAIN; direction -= 2) {
            can_shorten = false;
            for (ncp_index k = 0; k < count; k++)
                can_shorten = choose_step(differences, columns[k], direction, share) || can_shorten;
            status = ncp_probe_move(&differences->probe, columns, count);
        }
        share /= NCP_STEP_RATIO;
    }
    return status;
}

/* Slopes for columns that share no row. If they cannot move together, each half may still have a direction of
 * its own. Shorter steps are tried for a whole colour and for single columns only, which bounds the cost. */
static ncp_status measure_columns(ncp_differences *differences, const ncp_index *columns, ncp_index count,
                                  bool whole_colour) {
    const ncp_probe *probe = &differences->probe;
    const ncp_matrix *slopes = &probe->by_column;
    const ncp_status status =
        move_in_domain(differences, columns, count, whole_colour || count == 1 ? NCP_MOST_RESIZINGS : 0);
    if (status == NCP_DOMAIN && count > 1) {
        NCP_TRY(measure_columns(differences, columns, count / 2, false));
        return measure_columns(differences, columns + count / 2, count - count / 2, false);
    }
    for (ncp_index k = 0; status == NCP_OK && k < count; k++) {
        const ncp_index j = columns[k];
        /* Only a fixed unknown under keep_bounds cannot move, and no Newton step needs its column. */
        const double per_step = probe->step[j] != 0 ? 1 / probe->step[j] : 0;
        for (ncp_index p = slopes->start[j]; p < slopes->start[j + 1]; p++)
            slopes->value[p] = probe->change[slopes->column[p]] * per_step;
    }
    return status;
}

ncp_status ncp_differences_measure(ncp_differences *differences, const ncp_point *point) {
    const ncp_matrix *colours = &differences->probe.colours;
    ncp_probe_begin(&differences->probe, point);
    ncp_revise_sizes(&differences->search, &differences->probe);
    for (ncp_index c = 0; c < colours->rows; c++)
        NCP_TRY(measure_columns(differences, colours->column + colours->start[c],
                                colours->start[c + 1] - colours->start[c], true));
    return ncp_search_steps(&differences->search, &differences->probe);
}

ncp_status ncp_differences_fill(ncp_differences *differences, const ncp_point *point) {
    const ncp_probe *probe = &differences->probe;
    NCP_TRY(ncp_differences_measure(differences, point));
    ncp_probe_write_jacobians(probe);
    return NCP_OK;
}
