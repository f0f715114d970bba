/* The columns of one colour move together, and each row's change is compared with what its Jacobian
 * predicts. Where they differ, halving the group finds the column, also one that the pattern lacks. */
#include "problem/check.h"

#include "problem/differences.h"
#include "problem/evaluate.h"
#include "problem/jacobian.h"
#include "problem/names.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

/* Forward and backward steps of two lengths, as shares of an unknown's size. The range of the four slopes
 * measures curvature, kinks and noise row by row, so no row is judged by another's units. */
static const double STEPS[] = {1e-5, -1e-5, 1e-6, -1e-6};
/* An entry is cleared if one of these steps confirms it: the sizes may be far off in a model without
 * scales. */
static const double SECOND_OPINIONS[] = {1e-2, 1e-8, 1e-11, 1e-14};
static const double CONFIRMED = 1e-3;
static const double RELATIVE_SLACK = 1e-5;
static const double ROUNDOFF = 16 * DBL_EPSILON;
enum { MOST_FINDINGS = 20 };

/* Its arrays over rows hold f's, then g's. */
typedef struct {
    ncp_problem *problem;
    ncp_differences *differences;
    ncp_point point;
    double *direction;
    double *predicted, *lowest, *highest, *noise; /* slopes along `direction`, and round-off in the values */
    int findings;
    double worst;
    char description[NCP_MESSAGE_SIZE / 2];
} checker;

static double value_of(const checker *check, const ncp_point *point, size_t row) {
    const size_t size = (size_t)check->problem->size;
    return row < size ? point->f[row] : point->g[row - size];
}

static double slope_of(const checker *check, size_t row, double step) {
    return (value_of(check, &check->differences->moved, row) - value_of(check, &check->point, row)) / step;
}

/* NCP_DOMAIN if this step cannot be taken. */
static ncp_status take_step(checker *check, double step) {
    ncp_problem *problem = check->problem;
    double *x = check->differences->moved.x;
    for (ncp_index j = 0; j < problem->size; j++) {
        x[j] = check->point.x[j] + step * check->direction[j];
        if (ncp_keeps_bounds(problem) && (x[j] < problem->lower[j] || x[j] > problem->upper[j]))
            return NCP_DOMAIN;
    }
    return ncp_evaluate(problem, &check->differences->moved);
}

/* Each unknown moves by an uneven share of its size, so that errors cannot cancel, and toward its farther
 * bound. */
static void aim(checker *check, const ncp_index *columns, ncp_index count) {
    const ncp_problem *problem = check->problem;
    ncp_fill(check->direction, problem->size, 0);
    for (ncp_index k = 0; k < count; k++) {
        const ncp_index j = columns[k];
        const double x = check->point.x[j];
        const double size = ncp_max(fabs(x), problem->scaling.typical[j]) * (0.5 + ncp_scramble((uint64_t)j));
        check->direction[j] =
            ncp_is_box(problem) && problem->upper[j] - x < x - problem->lower[j] ? -size : size;
    }
    ncp_matrix_multiply(&problem->f_jacobian, check->direction, check->predicted);
    ncp_matrix_multiply(&problem->g_jacobian, check->direction, check->predicted + problem->size);
}

/* NCP_DOMAIN if too few steps can be taken to give a range. */
static ncp_status measure_slopes(checker *check) {
    const size_t rows = 2 * (size_t)check->problem->size;
    int taken = 0;
    for (size_t s = 0; s < sizeof STEPS / sizeof *STEPS; s++) {
        const ncp_status status = take_step(check, STEPS[s]);
        if (status == NCP_DOMAIN)
            continue;
        NCP_TRY(status);
        for (size_t row = 0; row < rows; row++) {
            const double slope = slope_of(check, row, STEPS[s]);
            check->lowest[row] = taken ? ncp_min(check->lowest[row], slope) : slope;
            check->highest[row] = taken ? ncp_max(check->highest[row], slope) : slope;
        }
        taken++;
    }
    return taken >= 2 ? NCP_OK : NCP_DOMAIN;
}

static bool disagrees(const checker *check, size_t row) {
    /* Below DBL_MIN, values lose their digits. */
    const double slack = 2 * (check->highest[row] - check->lowest[row]) +
                         (check->noise[row] + DBL_MIN) / STEPS[0] +
                         RELATIVE_SLACK * fabs(check->predicted[row]);
    return check->predicted[row] < check->lowest[row] - slack ||
           check->predicted[row] > check->highest[row] + slack;
}

static ncp_part part_of(const ncp_problem *problem, size_t row) {
    const size_t size = (size_t)problem->size;
    return row < size ? NCP_F : row - size < (size_t)problem->equations ? NCP_H : NCP_G;
}

static bool in_pattern(const ncp_problem *problem, size_t row, ncp_index j) {
    const ncp_index i = (ncp_index)(row % (size_t)problem->size);
    return ncp_matrix_find(ncp_part_jacobian(problem, part_of(problem, row)), i, j) >= 0;
}

static void report(checker *check, size_t row, ncp_index j) {
    const ncp_problem *problem = check->problem;
    const ncp_index i = (ncp_index)(row % (size_t)problem->size);
    const ncp_part part = part_of(problem, row);
    const double given = check->predicted[row] / check->direction[j];
    const double measured = (check->lowest[row] + check->highest[row]) / 2 / check->direction[j];
    char entry[32] = "missing from the pattern";
    char line[sizeof check->description];
    if (in_pattern(problem, row, j))
        (void)snprintf(entry, sizeof entry, "%.7g", given + 0.0);
    (void)snprintf(line, sizeof line,
                   "In the Jacobian of %s, row %s, column %s is %s, but differences give %.7g.",
                   ncp_part_name(part), ncp_row_label(problem, i).text, ncp_unknown_label(problem, j).text,
                   entry, measured + 0.0);
    ncp_say(problem->context, "%s", line);
    const double error = fabs(given - measured) / ncp_max(fabs(given), fabs(measured));
    if (check->findings++ == 0 || error > check->worst) {
        check->worst = error;
        (void)snprintf(check->description, sizeof check->description, "%s", line);
    }
}

static ncp_status judge_entry(checker *check, size_t row, ncp_index j) {
    /* Without a Jacobian callback only the pattern is the caller's. */
    if (ncp_needs_differences(check->problem, part_of(check->problem, row)) &&
        in_pattern(check->problem, row, j))
        return NCP_OK;
    const double predicted = check->predicted[row];
    for (size_t s = 0; s < sizeof SECOND_OPINIONS / sizeof *SECOND_OPINIONS; s++) {
        const ncp_status status = take_step(check, SECOND_OPINIONS[s]);
        if (status == NCP_DOMAIN)
            continue;
        NCP_TRY(status);
        const double slope = slope_of(check, row, SECOND_OPINIONS[s]);
        const double first_error = fabs(predicted - (check->lowest[row] + check->highest[row]) / 2);
        if (fabs(slope - predicted) < CONFIRMED * ncp_min(fabs(predicted), first_error))
            return NCP_OK;
    }
    report(check, row, j);
    return NCP_OK;
}

static ncp_status check_columns(checker *check, const ncp_index *columns, ncp_index count) {
    const size_t rows = 2 * (size_t)check->problem->size;
    if (check->findings >= MOST_FINDINGS)
        return NCP_OK;
    aim(check, columns, count);
    const ncp_status status = measure_slopes(check);
    if (status == NCP_STOPPED)
        return status;
    bool suspect = status == NCP_DOMAIN;
    if (suspect && count == 1)
        ncp_say(check->problem->context, "Column %s is not checked: its unknown has no room to move.",
                ncp_unknown_label(check->problem, columns[0]).text);
    for (size_t row = 0; row < rows && !suspect && check->findings < MOST_FINDINGS; row++) {
        if (!disagrees(check, row))
            continue;
        if (count == 1)
            NCP_TRY(judge_entry(check, row, columns[0]));
        else
            suspect = true;
    }
    if (!suspect || count == 1)
        return NCP_OK;
    NCP_TRY(check_columns(check, columns, count / 2));
    return check_columns(check, columns + count / 2, count - count / 2);
}

static ncp_status check_all(checker *check, const double *x) {
    ncp_problem *problem = check->problem;
    ncp_point *point = &check->point;
    ncp_copy(point->x, x, problem->size);
    if (ncp_keeps_bounds(problem))
        ncp_project(problem, point->x);
    problem->jacobian_stamp = 0;
    NCP_TRY(ncp_evaluate(problem, point));
    NCP_TRY(ncp_evaluate_jacobians(problem, point));
    for (ncp_index i = 0; i < problem->size; i++) {
        check->noise[i] = ROUNDOFF * ncp_term_size(&problem->f_jacobian, i, point->x, point->f[i]);
        (check->noise + problem->size)[i] =
            ROUNDOFF * ncp_term_size(&problem->g_jacobian, i, point->x, point->g[i]);
    }
    const ncp_matrix *colours = &check->differences->colours;
    for (ncp_index c = 0; c < colours->rows; c++)
        NCP_TRY(check_columns(check, colours->column + colours->start[c],
                              colours->start[c + 1] - colours->start[c]));
    if (check->findings == 0)
        return NCP_OK;
    return ncp_fail(problem->context, NCP_BAD_JACOBIAN, "%s Wrong entries: %d%s.", check->description,
                    check->findings, check->findings < MOST_FINDINGS ? "" : " or more");
}

ncp_status ncp_check(ncp_problem *problem, const double *x) {
    const size_t rows = 2 * (size_t)problem->size;
    ncp_arena arena = {0};
    checker check = {.problem = problem, .differences = ncp_differences_create(problem, &arena, true)};
    check.direction = NCP_TAKE(&arena, double, problem->size);
    check.predicted = NCP_TAKE(&arena, double, rows);
    check.lowest = NCP_TAKE(&arena, double, rows);
    check.highest = NCP_TAKE(&arena, double, rows);
    check.noise = NCP_TAKE(&arena, double, rows);
    const ncp_status status =
        ncp_point_allocate(&check.point, problem, &arena)
            ? check_all(&check, x)
            : ncp_fail(problem->context, NCP_NO_MEMORY, "There is no memory for the check.");
    ncp_arena_release(&arena);
    return status;
}
