#include "problem/check/missing.h"

#include "problem/step_search.h"

#include <math.h>
#include <string.h>

typedef struct {
    ncp_probe *probe;
    ncp_findings *findings;
    const double *suited;
    ncp_index *columns;
    bool *reported;   /* of each column */
    bool *may_change; /* of each row */
} hunt;

/* The longer the step, the smaller the entries that show. It turns back at a bound. */
static double long_step(const hunt *it, ncp_index j, double stretch) {
    const ncp_probe *probe = it->probe;
    const double usual = NCP_RELATIVE_STEP * probe->problem->scaling.typical[j];
    const double step =
        copysign(stretch * NCP_CHECK_LENGTH * ncp_max(fabs(it->suited[j]), usual), it->suited[j]);
    if (ncp_probe_has_room(probe, j, step))
        return step;
    if (!ncp_keeps_bounds(probe->problem))
        return -step;
    const double above = probe->problem->upper[j] - probe->point->x[j];
    const double below = probe->point->x[j] - probe->problem->lower[j];
    return above > below ? ncp_min(fabs(step), above / 2) : -ncp_min(fabs(step), below / 2);
}

/* False if the columns have an entry in every row, so that there is nothing to find. */
static bool mark_rows(const hunt *it, const ncp_index *columns, ncp_index count) {
    const ncp_matrix *pattern = &it->probe->by_column;
    memset(it->may_change, false, (size_t)pattern->columns);
    ncp_index marked = 0;
    for (ncp_index k = 0; k < count; k++)
        for (ncp_index p = pattern->start[columns[k]]; p < pattern->start[columns[k] + 1]; p++, marked++)
            it->may_change[pattern->column[p]] = true;
    return marked < pattern->columns;
}

/* Where the long steps leave the domain, those of the differences are known to stay in it. */
static ncp_status move(const hunt *it, const ncp_index *columns, ncp_index count, double stretch) {
    for (ncp_index k = 0; k < count; k++)
        it->probe->step[columns[k]] = long_step(it, columns[k], stretch);
    const ncp_status status = ncp_probe_move(it->probe, columns, count);
    if (status != NCP_DOMAIN)
        return status;
    for (ncp_index k = 0; k < count; k++)
        it->probe->step[columns[k]] = it->suited[columns[k]];
    return ncp_probe_move(it->probe, columns, count);
}

/* Moves columns that share no row. If another row changes, halving the group finds the column that did it. */
static ncp_status test_group(const hunt *it, const ncp_index *columns, ncp_index count, double stretch) {
    const ncp_probe *probe = it->probe;
    if (count == 0 || it->findings->wrong == NCP_MOST_FINDINGS || !mark_rows(it, columns, count))
        return NCP_OK;
    const ncp_status status = move(it, columns, count, stretch);
    if (status == NCP_STOPPED)
        return status;
    bool suspect = status == NCP_DOMAIN;
    for (ncp_index row = 0; status == NCP_OK && row < probe->by_column.columns; row++) {
        if (it->may_change[row] || fabs(probe->change[row]) <= ncp_row_roundoff(probe, row))
            continue;
        suspect = true;
        /* A callback that does not repeat its values changes them without any move. */
        if (count == 1 && probe->step[*columns] != 0) {
            it->reported[*columns] = true;
            ncp_report_wrong(it->findings, row, *columns, NULL, probe->change[row] / probe->step[*columns]);
        }
    }
    if (!suspect || count == 1)
        return NCP_OK;
    NCP_TRY(test_group(it, columns, count / 2, stretch));
    return test_group(it, columns + count / 2, count - count / 2, stretch);
}

static ncp_status test_colour(const hunt *it, const ncp_index *members, ncp_index count) {
    for (uint32_t bit = 1; bit == 1 || bit < (uint32_t)count; bit *= 2)
        for (int set = 0; set < 2; set++) {
            ncp_index chosen = 0;
            for (ncp_index k = 0; k < count; k++)
                if ((((uint32_t)k & bit) != 0) == set && !it->reported[members[k]])
                    it->columns[chosen++] = members[k];
            NCP_TRY(test_group(it, it->columns, chosen, 1));
        }
    return NCP_OK;
}

/* No row tells the size of an unknown whose column is empty. Callbacks that do not use it do not mind how far
 * it goes, so it moves again, as far as a search for steps would reach. */
static ncp_status test_empty_columns(const hunt *it) {
    const ncp_matrix *pattern = &it->probe->by_column;
    double stretch = 1;
    for (int level = 0; level < NCP_MOST_RESIZINGS; level++) {
        ncp_index count = 0;
        for (ncp_index j = 0; j < pattern->rows; j++)
            if (pattern->start[j] == pattern->start[j + 1] && !it->reported[j])
                it->columns[count++] = j;
        stretch *= NCP_STEP_RATIO;
        NCP_TRY(test_group(it, it->columns, count, stretch));
    }
    return NCP_OK;
}

ncp_status ncp_find_missing_entries(ncp_probe *probe, const double *suited, ncp_arena *arena,
                                    ncp_findings *findings) {
    const ncp_matrix *colours = &probe->colours;
    hunt it = {.probe = probe, .findings = findings, .suited = suited};
    it.columns = NCP_TAKE(arena, ncp_index, probe->by_column.rows);
    it.reported = NCP_TAKE(arena, bool, probe->by_column.rows);
    it.may_change = NCP_TAKE(arena, bool, probe->by_column.columns);
    if (arena->failed)
        return NCP_NO_MEMORY;
    for (ncp_index c = 0; c < colours->rows; c++)
        NCP_TRY(
            test_colour(&it, colours->column + colours->start[c], colours->start[c + 1] - colours->start[c]));
    return probe->problem->unknown_scales_given ? NCP_OK : test_empty_columns(&it);
}
