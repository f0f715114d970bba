#include "problem/check/entries.h"

#include "problem/step_search.h"

#include <math.h>

/* From one step to the next: fine enough for two of them to fall between round-off and curvature. With a
 * whole number, a few units in the last place and their multiple could pass for two equal slopes. */
static const double GROWTH = 9.87;
/* An entry may be off by this share, which costs Newton's method less than an iteration. */
static const double TOLERANCE = 1e-4;
/* Slopes that scatter by more than this share of an entry have not checked it. */
static const double MOST_SCATTER = 0.1;
/* The longest step, about 1% of an unknown's size, as a multiple of a forward difference's. */
static const double LONGEST = 0x1p20;

/* The slopes of two steps in a row, and how far beyond their range the truth may lie. */
typedef struct {
    double lowest, highest, scatter, roundoff;
} interval;

/* Of the one entry that a row has in the columns at hand. */
typedef struct {
    double given;
    double previous[2]; /* the slopes of the step before, forward and backward */
    bool has_previous[2];
    interval latest, best;
    bool measured, past_best, matched, done;
} evidence;

typedef struct {
    ncp_probe *probe;
    ncp_findings *findings;
    const double *suited;
    ncp_index *open, *moving; /* lists of columns */
    evidence *rows;
} inquiry;

typedef enum { RIGHT, WRONG, IN_DOUBT } verdict;

static double slack_of(const interval *range) {
    return range->scatter + range->roundoff;
}

static double middle_of(const interval *range) {
    return (range->lowest + range->highest) / 2;
}

static bool is_flat(const interval *range) {
    return range->lowest == 0 && range->highest == 0;
}

static bool holds(const interval *range, double slope) {
    return ncp_max(range->lowest - slope, slope - range->highest) <=
           slack_of(range) + TOLERANCE * fabs(slope);
}

static void add_slope(evidence *entry, int side, double slope, double roundoff) {
    const double previous = entry->previous[side];
    if (entry->has_previous[side]) {
        interval *latest = &entry->latest;
        latest->lowest = ncp_min(latest->lowest, ncp_min(slope, previous));
        latest->highest = ncp_max(latest->highest, ncp_max(slope, previous));
        latest->scatter += 2 * fabs(slope - previous);
        latest->roundoff = GROWTH * roundoff;
        entry->matched =
            entry->matched || ncp_max(fabs(slope - entry->given), fabs(previous - entry->given)) <
                                  TOLERANCE * fabs(entry->given);
    }
    entry->previous[side] = slope;
    entry->has_previous[side] = true;
}

/* A flat interval gives way to slopes that round-off could have hidden in it. Other slopes mean a kink
 * nearby, or constants in the callback that swallow short steps; only an entry that is not zero speaks for
 * the latter. */
static bool replaces_flat(const evidence *entry, bool is_long) {
    return holds(&entry->best, middle_of(&entry->latest)) || (entry->given != 0 && !is_long);
}

/* `is_long` says that the step is past the checker's usual length, and `is_longer_than_scale` that it is past
 * that length for an unknown of the size of its scale. */
static void weigh_interval(evidence *entry, bool is_long, bool is_longer_than_scale) {
    const interval *latest = &entry->latest;
    interval *best = &entry->best;
    if (latest->lowest > latest->highest)
        return;
    const bool bends = entry->measured && !is_flat(best) && best->scatter <= best->roundoff &&
                       latest->scatter > latest->roundoff;
    if (!entry->measured || (is_flat(best) ? replaces_flat(entry, is_long)
                                           : !entry->past_best && slack_of(latest) < slack_of(best)))
        *best = *latest;
    /* Far beyond a bend the slopes may settle again, on another value. */
    entry->past_best = entry->past_best || bends || slack_of(latest) > GROWTH * slack_of(best);
    entry->measured = true;
    entry->done =
        entry->matched || (is_long && (is_flat(best) ? entry->given == 0 && is_longer_than_scale
                                                     : slack_of(best) < TOLERANCE * fabs(middle_of(best))));
}

/* Moves those of the open columns that have room by `length` times their steps. A move that leaves the domain
 * gives no slopes. */
static ncp_status measure_side(const inquiry *it, ncp_index count, double length) {
    ncp_probe *probe = it->probe;
    const ncp_matrix *pattern = &probe->by_column;
    ncp_index moving = 0;
    for (ncp_index k = 0; k < count; k++) {
        const ncp_index j = it->open[k];
        probe->step[j] = length * it->suited[j];
        if (!ncp_keeps_bounds(probe->problem) || ncp_probe_has_room(probe, j, probe->step[j]))
            it->moving[moving++] = j;
    }
    const ncp_status status = moving > 0 ? ncp_probe_move(probe, it->moving, moving) : NCP_OK;
    for (ncp_index k = 0; status == NCP_OK && k < moving; k++) {
        const double step = probe->step[it->moving[k]];
        for (ncp_index p = pattern->start[it->moving[k]]; step != 0 && p < pattern->start[it->moving[k] + 1];
             p++) {
            const ncp_index row = pattern->column[p];
            if (!it->rows[row].done)
                add_slope(&it->rows[row], length < 0, probe->change[row] / step,
                          ncp_row_roundoff(probe, row) / fabs(step));
        }
    }
    return status == NCP_DOMAIN ? NCP_OK : status;
}

/* Closes a length for column j, and returns whether the column needs a longer one. */
static bool weigh_column(const inquiry *it, ncp_index j, double length) {
    const ncp_matrix *pattern = &it->probe->by_column;
    const double of_scale =
        length * fabs(it->suited[j]) / (NCP_RELATIVE_STEP * it->probe->problem->scaling.typical[j]);
    bool open = false;
    for (ncp_index p = pattern->start[j]; p < pattern->start[j + 1]; p++) {
        evidence *entry = &it->rows[pattern->column[p]];
        weigh_interval(entry, length > NCP_CHECK_LENGTH, of_scale > NCP_CHECK_LENGTH);
        entry->latest = (interval){.lowest = INFINITY, .highest = -INFINITY};
        open = open || !entry->done;
    }
    return open && GROWTH * ncp_min(length, of_scale) < LONGEST;
}

/* Without a Jacobian callback only the pattern is the caller's. */
static bool is_given(const inquiry *it, ncp_index row) {
    return it->probe->problem->function[ncp_probe_part(it->probe, row)].jacobian != NULL;
}

static ncp_status gather_evidence(const inquiry *it, const ncp_index *columns, ncp_index count) {
    const ncp_matrix *pattern = &it->probe->by_column;
    ncp_index open = 0;
    for (ncp_index k = 0; k < count; k++) {
        bool any_given = false;
        for (ncp_index p = pattern->start[columns[k]]; p < pattern->start[columns[k] + 1]; p++) {
            const bool given = is_given(it, pattern->column[p]);
            it->rows[pattern->column[p]] = (evidence){.given = *ncp_probe_entry(it->probe, p),
                                                      .latest = {.lowest = INFINITY, .highest = -INFINITY},
                                                      .matched = !given,
                                                      .done = !given};
            any_given = any_given || given;
        }
        if (any_given && it->suited[columns[k]] != 0)
            it->open[open++] = columns[k];
    }
    double length = 1 / NCP_STEP_RATIO;
    while (open > 0) {
        NCP_TRY(measure_side(it, open, length));
        NCP_TRY(measure_side(it, open, -length));
        const ncp_index before = open;
        open = 0;
        for (ncp_index k = 0; k < before; k++)
            if (weigh_column(it, it->open[k], length))
                it->open[open++] = it->open[k];
        length *= GROWTH;
    }
    return NCP_OK;
}

static verdict judge_entry(const inquiry *it, ncp_index row, ncp_index j) {
    const evidence *entry = &it->rows[row];
    if (entry->matched)
        return RIGHT;
    if (!entry->measured)
        return IN_DOUBT;
    if (!holds(&entry->best, entry->given))
        return WRONG;
    /* At a stationary point any scatter exceeds the entry, so it must also show in a difference's step. */
    const bool shows =
        entry->best.scatter * fabs(it->suited[j]) > TOLERANCE * NCP_RELATIVE_STEP * it->probe->terms[row];
    return entry->given != 0 && shows &&
                   entry->best.scatter > MOST_SCATTER * fabs(entry->given) + entry->best.roundoff
               ? IN_DOUBT
               : RIGHT;
}

static bool has_verdict(const inquiry *it, ncp_index j, verdict wanted) {
    const ncp_matrix *pattern = &it->probe->by_column;
    for (ncp_index p = pattern->start[j]; p < pattern->start[j + 1]; p++)
        if (judge_entry(it, pattern->column[p], j) == wanted)
            return true;
    return false;
}

/* A column is heard alone before it is blamed: another of its colour may have kept it from moving to one
 * side, or lack an entry in its rows. */
static ncp_status report_column(const inquiry *it, ncp_index j) {
    const ncp_matrix *pattern = &it->probe->by_column;
    if (has_verdict(it, j, WRONG) ||
        (has_verdict(it, j, IN_DOUBT) && it->findings->unchecked < NCP_MOST_FINDINGS))
        NCP_TRY(gather_evidence(it, &j, 1));
    for (ncp_index p = pattern->start[j]; p < pattern->start[j + 1]; p++) {
        const evidence *entry = &it->rows[pattern->column[p]];
        if (judge_entry(it, pattern->column[p], j) == WRONG)
            ncp_report_wrong(it->findings, pattern->column[p], j, &entry->given, middle_of(&entry->best));
    }
    if (has_verdict(it, j, IN_DOUBT))
        ncp_report_unchecked(it->findings, j,
                             it->suited[j] == 0 ? "its unknown is fixed, and keep_bounds is set"
                                                : "its differences do not settle");
    return NCP_OK;
}

ncp_status ncp_find_wrong_entries(ncp_probe *probe, const double *suited, ncp_arena *arena,
                                  ncp_findings *findings) {
    const ncp_matrix *colours = &probe->colours;
    inquiry it = {.probe = probe, .findings = findings, .suited = suited};
    it.open = NCP_TAKE(arena, ncp_index, probe->by_column.rows);
    it.moving = NCP_TAKE(arena, ncp_index, probe->by_column.rows);
    it.rows = NCP_TAKE(arena, evidence, probe->by_column.columns);
    if (arena->failed)
        return NCP_NO_MEMORY;
    for (ncp_index c = 0; c < colours->rows && findings->wrong < NCP_MOST_FINDINGS; c++) {
        NCP_TRY(gather_evidence(&it, colours->column + colours->start[c],
                                colours->start[c + 1] - colours->start[c]));
        for (ncp_index k = colours->start[c];
             k < colours->start[c + 1] && findings->wrong < NCP_MOST_FINDINGS; k++)
            NCP_TRY(report_column(&it, colours->column[k]));
    }
    return NCP_OK;
}
