#include "problem/step_search.h"

#include <float.h>
#include <math.h>

/* Slopes that agree to four digits slow Newton's method by less than an iteration. */
static const double AGREEMENT = 1e-4;
/* As a share of a row's terms. It is generous, since constants that cancel are not among them. */
static const double ROUNDOFF = 1024 * DBL_EPSILON;
/* The share of its terms by which a row must change for five digits of a slope. */
static const double RESOLVED = NCP_RELATIVE_STEP / NCP_STEP_RATIO;
/* The square root of NCP_STEP_RATIO: a step that is kept lies this far from both its limits. */
static const double MARGIN = 0x1p5;
/* A column whose searches find nothing is searched at every 2nd, 4th, 8th and then 16th Jacobian only. */
enum { MOST_MISSES = 4 };

typedef enum { GO_ON, FOUND, NOT_FOUND } verdict;

/* Shortening or lengthening. */
typedef struct {
    double factor;
    bool (*is_needed)(const ncp_step_search *search, const ncp_probe *probe, ncp_index j);
    /* Takes in the rows' changes after resizing number `level`, from 1. */
    verdict (*judge)(ncp_step_search *search, ncp_probe *probe, ncp_index j, int level);
} direction;

bool ncp_step_search_create(ncp_step_search *search, const ncp_probe *probe, ncp_arena *arena) {
    const ncp_matrix *slopes = &probe->by_column;
    *search = (ncp_step_search){.size = NCP_TAKE(arena, double, slopes->rows)};
    for (int longer = 0; longer < 2; longer++)
        search->misses[longer] = NCP_TAKE(arena, unsigned char, slopes->rows);
    search->longest = NCP_TAKE(arena, double, slopes->rows);
    search->columns = NCP_TAKE(arena, ncp_index, slopes->rows);
    search->slope = NCP_RESERVE(arena, double, slopes->columns);
    search->settled = NCP_RESERVE(arena, bool, slopes->columns);
    return !arena->failed;
}

/* Whether two changes of a row are the same but for round-off. */
static bool agree(double a, double b, double terms) {
    return fabs(a - b) <= AGREEMENT * ncp_max(fabs(a), fabs(b)) + ROUNDOFF * terms;
}

static void keep_slopes(const ncp_step_search *search, ncp_probe *probe, ncp_index j) {
    const ncp_matrix *slopes = &probe->by_column;
    for (ncp_index p = slopes->start[j]; p < slopes->start[j + 1]; p++)
        slopes->value[p] = search->slope[slopes->column[p]];
}

/* A step that is a small share of its unknown is never too long, and a row without terms tells no scale. */
static bool may_be_too_long(const ncp_step_search *search, const ncp_probe *probe, ncp_index j) {
    const ncp_matrix *slopes = &probe->by_column;
    const double share = NCP_RELATIVE_STEP * NCP_STEP_RATIO;
    const double step = fabs(probe->step[j]);
    if (step <= share * fabs(probe->point->x[j]))
        return false;
    for (ncp_index p = slopes->start[j]; p < slopes->start[j + 1]; p++) {
        const double terms = probe->terms[slopes->column[p]];
        if (search->doubts_all || (terms > 0 && fabs(slopes->value[p]) * step > share * terms))
            return true;
    }
    return false;
}

/* A row that bends and then runs straight, as at a kink, has the same slope for all steps far beyond the
 * bend. The bend then shows as an offset: above round-off, yet not far above the row's terms. */
static bool steps_over_a_bend(double change, double predicted, double terms) {
    const double offset = fabs(change - predicted);
    return offset > ROUNDOFF * (terms + fabs(change)) && offset < terms * NCP_STEP_RATIO;
}

/* Each entry keeps the slope of the longest step that the next shorter one confirms. A slope that only drops
 * to zero proves nothing: exp(x) - 1 does that too. */
static verdict judge_shorter(ncp_step_search *search, ncp_probe *probe, ncp_index j, int level) {
    const ncp_matrix *slopes = &probe->by_column;
    const double step = probe->step[j];
    const double x = fabs(probe->point->x[j]);
    bool all_settled = true;
    bool all_reproduced = true;
    bool steepens = false;
    bool corrected = false;
    for (ncp_index p = slopes->start[j]; p < slopes->start[j + 1]; p++) {
        const ncp_index row = slopes->column[p];
        const double predicted = search->slope[row] * step;
        const bool reproduced = agree(probe->change[row], predicted, probe->terms[row]);
        search->settled[row] =
            search->settled[row] ||
            (reproduced && !steps_over_a_bend(probe->change[row], predicted, probe->terms[row]));
        if (!search->settled[row]) {
            steepens = steepens || fabs(probe->change[row]) > fabs(predicted);
            search->slope[row] = probe->change[row] / step;
        }
        all_settled = all_settled && search->settled[row];
        all_reproduced = all_reproduced && reproduced;
        corrected = corrected || (search->slope[row] != slopes->value[p] && search->slope[row] != 0);
    }
    /* Toward a pole at zero, as in log(x), the search goes on until the step is a share of x. */
    const bool can_go_on = fabs(step) > ncp_max(NCP_RELATIVE_STEP * x, DBL_MIN / DBL_EPSILON) &&
                           (level < NCP_MOST_RESIZINGS || (steepens && x > 0));
    if (!all_settled)
        return can_go_on ? GO_ON : NOT_FOUND;
    if (!corrected)
        return NOT_FOUND;
    keep_slopes(search, probe, j);
    probe->step[j] *= MARGIN; /* midway between the two that agree */
    /* Where constants swallow a step this short in some row, the next Jacobian must search again. */
    if (all_reproduced)
        search->size[j] = fabs(probe->step[j]) / NCP_RELATIVE_STEP;
    return FOUND;
}

/* Whether the row has terms beside the one in unknown j. Only then does it tell how large that unknown may
 * become. */
static bool has_other_terms(const ncp_probe *probe, ncp_index row, double own_term) {
    const double terms = probe->terms[row];
    const double value = ncp_probe_value(probe, row);
    const double others = terms - fabs(value) - fabs(own_term) + fabs(value - own_term);
    return others * NCP_STEP_RATIO > terms;
}

static void revise_raised_size(ncp_step_search *search, const ncp_probe *probe, ncp_index j) {
    const ncp_matrix *slopes = &probe->by_column;
    const double typical = probe->problem->scaling.typical[j];
    double influence = 0; /* the largest of |slope| / terms */
    for (ncp_index p = slopes->start[j]; p < slopes->start[j + 1]; p++)
        if (has_other_terms(probe, slopes->column[p], slopes->value[p] * probe->point->x[j]))
            influence = ncp_max(influence, fabs(slopes->value[p]) / probe->terms[slopes->column[p]]);
    search->size[j] = influence > 0 ? ncp_clamp(1 / influence, typical, search->size[j]) : typical;
}

static void revise_lowered_size(ncp_step_search *search, const ncp_probe *probe, ncp_index j) {
    const ncp_matrix *slopes = &probe->by_column;
    const double step = NCP_RELATIVE_STEP * ncp_max(search->size[j], fabs(probe->point->x[j]));
    for (ncp_index p = slopes->start[j]; p < slopes->start[j + 1]; p++)
        if (slopes->value[p] != 0 &&
            fabs(slopes->value[p]) * step < ROUNDOFF * probe->terms[slopes->column[p]]) {
            search->size[j] = 0;
            search->misses[0][j] = 0;
        }
}

void ncp_revise_sizes(ncp_step_search *search, ncp_probe *probe) {
    const double *typical = probe->problem->scaling.typical;
    bool has_terms = false;
    for (ncp_index j = 0; j < probe->by_column.rows; j++) {
        if (search->size[j] == 0 || search->size[j] == typical[j])
            continue;
        if (!has_terms)
            ncp_probe_sum_terms(probe);
        has_terms = true;
        if (search->size[j] > typical[j])
            revise_raised_size(search, probe, j);
        else
            revise_lowered_size(search, probe, j);
    }
}

/* The callbacks should not see absurd points. So a step stays below the size of its unknown if the caller has
 * given scales, and below the size that a Jacobian callback implies: a row's terms over its entry. */
static void limit_steps(const ncp_step_search *search, const ncp_probe *probe) {
    const ncp_problem *problem = probe->problem;
    const double *x = probe->point->x;
    const double *typical = problem->scaling.typical;
    for (ncp_index j = 0; j < problem->size; j++)
        search->longest[j] = problem->unknown_scales_given ? ncp_max(fabs(x[j]), typical[j]) : INFINITY;
    for (ncp_part part = NCP_H; part <= NCP_G; part++) {
        const ncp_matrix *jacobian = ncp_part_jacobian(problem, part);
        const double *values = ncp_part_values(problem, probe->point, part);
        const bool unwatched =
            problem->function[part].jacobian && probe->first_row[part] == probe->first_row[part + 1];
        for (ncp_index r = 0; unwatched && r < ncp_row_count(problem, part); r++) {
            const ncp_index i = ncp_first_row(problem, part) + r;
            const double terms = ncp_term_size(jacobian, i, x, values[r]);
            for (ncp_index k = jacobian->start[i]; k < jacobian->start[i + 1]; k++) {
                const ncp_index j = jacobian->column[k];
                if (fabs(jacobian->value[k]) > DBL_EPSILON * DBL_EPSILON * terms)
                    search->longest[j] =
                        ncp_min(search->longest[j], ncp_max(terms / fabs(jacobian->value[k]), typical[j]));
            }
        }
    }
}

/* Whether no row that tells a scale resolves the step, and a longer one can be taken. */
static bool may_be_too_short(const ncp_step_search *search, const ncp_probe *probe, ncp_index j) {
    const ncp_matrix *slopes = &probe->by_column;
    bool lost = false;
    for (ncp_index p = slopes->start[j]; p < slopes->start[j + 1]; p++) {
        const ncp_index row = slopes->column[p];
        if (fabs(slopes->value[p] * probe->step[j]) <= RESOLVED * probe->terms[row])
            lost = lost || probe->terms[row] > 0;
        else if (has_other_terms(probe, row, slopes->value[p] * probe->point->x[j]))
            return false;
    }
    const double longer = probe->step[j] * NCP_STEP_RATIO;
    return lost && longer != 0 && fabs(longer) <= search->longest[j] && ncp_probe_has_room(probe, j, longer);
}

/* An entry that was lost in round-off takes the new slope, if the previous step would have lost that one too.
 * Any other change of slope is a bend or a kink, and ends the search. */
static verdict judge_longer(ncp_step_search *search, ncp_probe *probe, ncp_index j, int level) {
    const ncp_matrix *slopes = &probe->by_column;
    const double shorter = probe->step[j] / NCP_STEP_RATIO;
    bool straight = true;
    bool improved = false;
    double best_share = 0;
    for (ncp_index p = slopes->start[j]; p < slopes->start[j + 1]; p++) {
        const ncp_index row = slopes->column[p];
        const double before = slopes->value[p] * shorter;
        if (!agree(probe->change[row] / NCP_STEP_RATIO, before, probe->terms[row]))
            straight = false;
        else if (fabs(before) <= MARGIN * RESOLVED * probe->terms[row] && probe->change[row] != 0)
            slopes->value[p] = probe->change[row] / probe->step[j];
        improved = improved || slopes->value[p] != search->slope[row];
        if (has_other_terms(probe, row, slopes->value[p] * probe->point->x[j]))
            best_share = ncp_max(best_share, fabs(probe->change[row]) / probe->terms[row]);
    }
    if (straight && level < NCP_MOST_RESIZINGS && may_be_too_short(search, probe, j))
        return GO_ON;
    if (!improved)
        return NOT_FOUND;
    /* From now on, a step that resolves the best row with a margin will do, and has less truncation error. */
    probe->step[j] /=
        straight ? ncp_clamp(best_share / (MARGIN * RESOLVED), 1, NCP_STEP_RATIO) : NCP_STEP_RATIO;
    search->size[j] = fabs(probe->step[j]) / NCP_RELATIVE_STEP;
    return FOUND;
}

static const direction SHORTEN = {1 / NCP_STEP_RATIO, may_be_too_long, judge_shorter};
static const direction LENGTHEN = {NCP_STEP_RATIO, may_be_too_short, judge_longer};

/* Lists the columns of one colour that are due for a search, and returns their number. */
static ncp_index select_columns(ncp_step_search *search, const ncp_probe *probe, const direction *way,
                                ncp_index colour) {
    const ncp_matrix *slopes = &probe->by_column;
    const unsigned char *misses = search->misses[way->factor > 1];
    ncp_index count = 0;
    for (ncp_index k = probe->colours.start[colour]; k < probe->colours.start[colour + 1]; k++) {
        const ncp_index j = probe->colours.column[k];
        if (search->turn % (1U << misses[j]) != 0 || !way->is_needed(search, probe, j))
            continue;
        search->columns[count++] = j;
        for (ncp_index p = slopes->start[j]; p < slopes->start[j + 1]; p++) {
            search->slope[slopes->column[p]] = slopes->value[p];
            search->settled[slopes->column[p]] = false;
        }
    }
    return count;
}

/* Sets *found if a column gets a new step. A move that leaves the domain ends the search for all of them. */
static ncp_status search_colour(ncp_step_search *search, ncp_probe *probe, const direction *way,
                                ncp_index colour, bool first_pass, bool *found) {
    ncp_index count = select_columns(search, probe, way, colour);
    unsigned char *misses = search->misses[way->factor > 1];
    double undo = 1;
    for (int level = 1; count > 0; level++) {
        undo /= way->factor;
        for (ncp_index k = 0; k < count; k++)
            probe->step[search->columns[k]] *= way->factor;
        const ncp_status status = ncp_probe_move(probe, search->columns, count);
        if (status != NCP_OK && status != NCP_DOMAIN)
            return status;
        ncp_index open = 0;
        for (ncp_index k = 0; k < count; k++) {
            const ncp_index j = search->columns[k];
            const verdict result = status == NCP_OK ? way->judge(search, probe, j, level) : NOT_FOUND;
            if (result == GO_ON) {
                search->columns[open++] = j;
            } else if (result == FOUND) {
                misses[j] = 0;
                *found = true;
            } else {
                misses[j] += first_pass && misses[j] < MOST_MISSES;
                probe->step[j] *= undo;
            }
        }
        count = open;
    }
    return NCP_OK;
}

ncp_status ncp_search_steps(ncp_step_search *search, ncp_probe *probe) {
    /* A slope that is far too steep swells its row's terms, and hides the next column's fault for a pass. */
    enum { MOST_PASSES = 4 };
    bool found = true;
    ncp_probe_sum_terms(probe);
    for (int pass = 0; found && pass < MOST_PASSES; pass++) {
        found = false;
        for (ncp_index colour = 0; colour < probe->colours.rows; colour++)
            NCP_TRY(search_colour(search, probe, &SHORTEN, colour, pass == 0, &found));
        if (found)
            ncp_probe_sum_terms(probe);
    }
    limit_steps(search, probe);
    for (ncp_index colour = 0; colour < probe->colours.rows; colour++)
        NCP_TRY(search_colour(search, probe, &LENGTHEN, colour, true, &found));
    search->turn++;
    return NCP_OK;
}
