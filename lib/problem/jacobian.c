#include "problem/jacobian.h"

#include "problem/differences.h"
#include "problem/evaluate.h"
#include "problem/names.h"

#include <string.h>

static ncp_status call_jacobians(const ncp_problem *problem, const ncp_point *point) {
    ncp_status status = NCP_OK;
    for (ncp_part part = NCP_H; part <= NCP_G; part++) {
        const ncp_function *function = &problem->function[part];
        if (!ncp_callback_is_due(problem, part, function->jacobian, status))
            continue;
        const ncp_pattern *pattern = &function->pattern;
        double *sorted = ncp_part_entries(problem, part);
        ncp_stopwatch *watch = &problem->context->jacobian_watch[part];
        ncp_stopwatch_start(watch);
        const int code = ncp_call(problem, part, function->jacobian, point->x,
                                  pattern->place ? problem->unsorted : sorted);
        problem->context->stats.callback_seconds += ncp_stopwatch_stop(watch);
        status = ncp_read_return_code(problem->context, code, "Jacobian", part, status);
        if (pattern->place && status == NCP_OK)
            ncp_pattern_place(pattern, problem->unsorted, pattern->given, sorted);
    }
    return status;
}

static ncp_status refuse_entries(const ncp_problem *problem, ncp_part part) {
    const ncp_matrix *matrix = ncp_part_jacobian(problem, part);
    ncp_index row = ncp_first_row(problem, part);
    const ptrdiff_t bad = matrix->start[row] + ncp_first_not_finite(ncp_part_entries(problem, part),
                                                                    ncp_part_entry_count(problem, part));
    while (matrix->start[row + 1] <= bad)
        row++;
    return ncp_fail(problem->context, NCP_DOMAIN, "The Jacobian of %s is %g in row %s, column %s.",
                    ncp_part_name(part), matrix->value[bad], ncp_row_label(problem, row).text,
                    ncp_unknown_label(problem, matrix->column[bad]).text);
}

/* Fills the entries of the parts that are not affine. Either adds them to the digest, or compares them with
 * their copy and sets `differs`. */
static ncp_status fill_jacobians(ncp_problem *problem, const ncp_point *point, uint64_t *digest,
                                 bool *differs) {
    NCP_TRY(call_jacobians(problem, point));
    if (problem->differences)
        NCP_TRY(ncp_differences_fill(problem->differences, point));
    double *earlier = problem->earlier_entries;
    for (ncp_part part = NCP_H; part <= NCP_G; part++) {
        if (!ncp_has_callbacks(problem, part))
            continue;
        const double *entries = ncp_part_entries(problem, part);
        const ncp_index count = ncp_part_entry_count(problem, part);
        if (!earlier && !ncp_digest_finite(entries, count, digest))
            return refuse_entries(problem, part);
        if (earlier && memcmp(earlier, entries, (size_t)count * sizeof *entries) != 0) {
            if (ncp_first_not_finite(entries, count) >= 0)
                return refuse_entries(problem, part);
            ncp_copy(earlier, entries, count);
            *differs = true;
        }
        earlier = earlier ? earlier + count : NULL;
    }
    return NCP_OK;
}

ncp_status ncp_evaluate_jacobians(ncp_problem *problem, ncp_point *point) {
    if (problem->jacobian_stamp != 0 &&
        (problem->jacobian_stamp == point->stamp || problem->context->settings.constant_jacobian))
        return NCP_OK;
    if (ncp_all_parts_are_affine(problem)) {
        problem->jacobian_stamp = point->stamp;
        return NCP_OK;
    }
    NCP_TRY(ncp_revisit(problem, point));
    const bool follows_another = problem->context->stats.jacobians++ > 0 && problem->jacobian_stamp != 0;
    uint64_t digest = 1;
    bool differs = false;
    const ncp_status status =
        ncp_agree(problem->context, fill_jacobians(problem, point, &digest, &differs), NULL);
    const bool same = status == NCP_OK && !differs && digest == problem->digest;
    if (follows_another)
        ncp_note_linearity(problem, same);
    problem->digest = status == NCP_OK ? digest : 0;
    problem->repeats = same ? problem->repeats + 1 : 0;
    problem->jacobian_version += !same;
    problem->jacobian_stamp = status == NCP_OK ? point->stamp : 0;
    return status;
}
