#include "problem/evaluate.h"

#include "base/simd.h"
#include "problem/names.h"

#include <math.h>

bool ncp_callback_is_due(const ncp_problem *problem, ncp_part part, ncp_callback callback,
                         ncp_status so_far) {
    return callback &&
           (ncp_distributed(problem->context) || (so_far == NCP_OK && ncp_row_count(problem, part) > 0));
}

ncp_status ncp_read_return_code(ncp_context *context, int code, const char *kind, ncp_part part,
                                ncp_status so_far) {
    if (code < 0)
        return ncp_fail(context, NCP_STOPPED, "The %s callback of %s asked to stop (it returned %d).", kind,
                        ncp_part_name(part), code);
    if (code > 0 && so_far == NCP_OK)
        return ncp_fail(context, NCP_DOMAIN, "The %s callback of %s says that x is outside its domain.", kind,
                        ncp_part_name(part));
    return so_far;
}

/* A callback that looks x up in a table might not survive NaN. */
static ncp_status check_unknowns(const ncp_problem *problem, const ncp_point *point) {
    const ptrdiff_t bad = ncp_first_not_finite(point->x, problem->size);
    return bad < 0 ? NCP_OK
                   : ncp_fail(problem->context, NCP_DOMAIN, "Unknown %s has overflowed.",
                              ncp_unknown_label(problem, (ncp_index)bad).text);
}

int ncp_call(const ncp_problem *problem, ncp_part part, ncp_callback callback, const double *x, double *out) {
    void *user = problem->function[part].user;
    if (ncp_part_is_affine(problem, part))
        return callback(x, out, user);
    ncp_fp_leave(&problem->context->fp_guard);
    const int code = callback(x, out, user);
    ncp_fp_enter(&problem->context->fp_guard);
    return code;
}

static ncp_status call_values(const ncp_problem *problem, const ncp_point *point) {
    ncp_status status = check_unknowns(problem, point);
    ncp_stopwatch_start(&problem->context->values_watch);
    for (ncp_part part = NCP_H; part <= NCP_G; part++) {
        const ncp_callback value = problem->function[part].value;
        if (!ncp_callback_is_due(problem, part, value, status))
            continue;
        const int code = ncp_call(problem, part, value, point->x, ncp_part_values(problem, point, part));
        status = ncp_read_return_code(problem->context, code, "value", part, status);
    }
    problem->context->stats.callback_seconds += ncp_stopwatch_stop(&problem->context->values_watch);
    return status;
}

/* Without callbacks, nothing needs timing or protecting. */
static ncp_status compute_affine_values(const ncp_problem *problem, const ncp_point *point) {
    for (ncp_part part = NCP_H; part <= NCP_G; part++)
        if (ncp_part_is_affine(problem, part))
            (void)problem->function[part].value(point->x, ncp_part_values(problem, point, part),
                                                problem->function[part].user);
    return ncp_is_box(problem) ? NCP_OK : check_unknowns(problem, point);
}

static ncp_status check_values(const ncp_problem *problem, const ncp_point *point) {
    for (ncp_part part = NCP_H; part <= NCP_G; part++) {
        const double *values = ncp_part_values(problem, point, part);
        const ptrdiff_t bad =
            problem->function[part].value ? ncp_first_not_finite(values, ncp_row_count(problem, part)) : -1;
        if (bad >= 0)
            return ncp_fail(problem->context, NCP_DOMAIN, "Row %s of %s is %g.",
                            ncp_row_label(problem, ncp_first_row(problem, part) + (ncp_index)bad).text,
                            ncp_part_name(part), values[bad]);
    }
    return NCP_OK;
}

/* NaN unless f and g are finite, since 0 times any other value is NaN. */
NCP_SIMD_CLONES static double largest_in_rows(const ncp_problem *problem, const ncp_point *point,
                                              ptrdiff_t first, ptrdiff_t end) {
    /* gcc vectorises the loop only with the pointers in variables of their own. */
    const double *f = point->f;
    const double *g = point->g;
    const double *lower = problem->lower;
    const double *upper = problem->upper;
    const double *f_weight = problem->scaling.f_weight;
    const double *g_weight = problem->scaling.g_weight;
    double largest = 0;
    double zero = 0;
#pragma omp simd reduction(max : largest) reduction(+ : zero)
    for (ptrdiff_t i = first; i < end; i++) {
        const double residual =
            ncp_clamp(g_weight[i] * g[i], f_weight[i] * (f[i] - upper[i]), f_weight[i] * (f[i] - lower[i]));
        largest = ncp_max(largest, fabs(residual));
        zero += 0 * f[i] + 0 * g[i];
    }
    return largest + zero;
}

/* Goes by blocks, so that the worst row can be found again without a pass over all of them. */
static double largest_residual(const ncp_problem *problem, ncp_point *point) {
    const ptrdiff_t block = 512;
    double largest = 0;
    for (ptrdiff_t first = 0; first < problem->size; first += block) {
        const double residual = largest_in_rows(
            problem, point, first, first + block < problem->size ? first + block : problem->size);
        if (!isfinite(residual))
            return residual;
        if (residual > largest)
            point->worst_from = (ncp_index)first;
        largest = ncp_max(largest, residual);
    }
    return largest;
}

ncp_index ncp_worst_row(const ncp_problem *problem, const ncp_point *point) {
    const ncp_index block = 32;
    ncp_index i = point->worst_from;
    while (problem->size - i > block && largest_in_rows(problem, point, i, i + block) < point->residual)
        i += block;
    for (; i < problem->size; i++)
        if (fabs(ncp_row_residual(problem, &problem->scaling, point, i)) == point->residual)
            return i;
    return -1;
}

/* Finite values may overflow once they are scaled, and infinity is within any relative tolerance of
 * itself. */
static ncp_status refuse_not_finite(const ncp_problem *problem, const ncp_point *point) {
    NCP_TRY(check_unknowns(problem, point));
    NCP_TRY(check_values(problem, point));
    ncp_index i = 0;
    while (isfinite(ncp_row_residual(problem, &problem->scaling, point, i)))
        i++;
    return ncp_fail(problem->context, NCP_DOMAIN, "The residual of %s %s overflows.",
                    ncp_row_kind(problem, i), ncp_row_label(problem, i).text);
}

ncp_status ncp_evaluate(ncp_problem *problem, ncp_point *point) {
    ncp_context *context = problem->context;
    point->residual = INFINITY;
    point->worst_from = 0;
    point->stamp = ++problem->latest_stamp;
    context->stats.evaluations++;
    ncp_status status = ncp_all_parts_are_affine(problem) ? compute_affine_values(problem, point)
                                                          : call_values(problem, point);
    if (!ncp_is_box(problem))
        ncp_copy(point->f, point->x, problem->equations);
    double residual = status == NCP_OK ? largest_residual(problem, point) : INFINITY;
    if (status == NCP_OK && !isfinite(residual)) {
        status = refuse_not_finite(problem, point);
        residual = INFINITY;
    }
    NCP_TRY(ncp_agree(context, status, &residual));
    point->residual = residual;
    return NCP_OK;
}

/* The values go elsewhere, so that a failure leaves the point whole. */
ncp_status ncp_revisit(ncp_problem *problem, ncp_point *point) {
    if (point->stamp == problem->latest_stamp)
        return NCP_OK;
    ncp_copy(problem->revisited.x, point->x, problem->size);
    NCP_TRY(ncp_evaluate(problem, &problem->revisited));
    point->stamp = problem->revisited.stamp;
    return NCP_OK;
}
