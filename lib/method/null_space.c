#include "method/null_space.h"

#include "linear/direct/least_squares.h"
#include "problem/names.h"
#include "system/equilibrate.h"
#include "system/newton_matrix.h"

#include <stdio.h>
#include <string.h>

/* The least that the least-squares solver can refine. It separates singular values below 1e-6 from the rest.
 */
static const double DAMPING = 1e-12;
/* Of |A v| / |v|, where the largest entry of each row is 1. The first is round-off. The second is the error
 * of finite differences, and of a Jacobian that is singular only at the exact solution. */
static const double SINGULAR = 1e-12, NEARLY_SINGULAR = 1e-7;
/* Entries of a null vector below this share of the largest are its error. */
static const double NEGLIGIBLE = 1e-5;
enum {
    PASSES = 4,    /* each gains four digits on singular values above 1e-4 */
    BALANCINGS = 8 /* each takes the square root of the spread among the rows' and columns' largest entries */
};

typedef struct {
    const ncp_problem *problem;
    ncp_matrix matrix;
    ncp_least_squares *solver;
    bool factored;
    double *vector, *product, *solution;
    double *rhs; /* of the Newton system, scaled like the rows */
} analysis;

static double largest_entry(const double *vector, ncp_index count) {
    double largest = 0;
    for (ncp_index i = 0; i < count; i++)
        largest = ncp_max(largest, fabs(vector[i]));
    return largest;
}

/* Returns the size that it had. */
static double normalise(double *vector, ncp_index count) {
    const double largest = largest_entry(vector, count);
    for (ncp_index i = 0; largest > 0 && i < count; i++)
        vector[i] /= largest;
    return largest;
}

static void scale(const analysis *it, const double *row_factor, const double *column_factor) {
    const ncp_matrix *a = &it->matrix;
    for (ncp_index i = 0; i < a->rows; i++) {
        it->rhs[i] *= row_factor[i];
        for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++)
            a->value[k] *= row_factor[i] * column_factor[a->column[k]];
    }
}

/* Brings the largest entry of each row and column near 1 (Ruiz). */
static void balance(const analysis *it) {
    const ncp_matrix *a = &it->matrix;
    double *row = it->vector;
    double *column = it->product;
    for (int pass = 0; pass < BALANCINGS; pass++) {
        ncp_fill(column, a->rows, 0);
        for (ncp_index i = 0; i < a->rows; i++) {
            row[i] = largest_entry(a->value + a->start[i], a->start[i + 1] - a->start[i]);
            for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++)
                column[a->column[k]] = ncp_max(column[a->column[k]], fabs(a->value[k]));
        }
        for (ncp_index i = 0; i < a->rows; i++) {
            row[i] = row[i] > 0 ? 1 / sqrt(row[i]) : 1;
            column[i] = column[i] > 0 ? 1 / sqrt(column[i]) : 1;
        }
        scale(it, row, column);
    }
}

static bool prepare(analysis *it, const ncp_rows *rows, ncp_arena *arena) {
    const ncp_problem *problem = it->problem;
    ncp_newton_matrix newton;
    ncp_scaling units;
    it->vector = NCP_TAKE(arena, double, problem->size);
    it->product = NCP_TAKE(arena, double, problem->size);
    it->solution = NCP_TAKE(arena, double, problem->size);
    it->rhs = NCP_TAKE(arena, double, problem->size);
    if (!ncp_scaling_allocate(&units, problem, arena) || !ncp_equilibrate(&units, problem, NULL) ||
        !ncp_newton_matrix_create(&newton, problem, NCP_NO_EQUATIONS, arena))
        return false;
    (void)ncp_newton_matrix_assemble(&newton, problem, rows->ratio);
    it->matrix = newton.matrix;
    ncp_copy(it->rhs, rows->rhs, problem->size);
    for (ncp_index i = 0; i < problem->size; i++)
        it->vector[i] = rows->ratio[i] == NCP_F_ROW ? units.f_weight[i] : units.g_weight[i];
    scale(it, it->vector, units.typical);
    balance(it);
    return ncp_least_squares_create(&it->solver, &it->matrix) == NCP_OK;
}

static bool solve(analysis *it, const double *b) {
    const ncp_status status = it->factored ? ncp_least_squares_solve_again(it->solver, b, it->solution)
                                           : ncp_least_squares_solve(it->solver, DAMPING, b, it->solution);
    it->factored = true;
    return status == NCP_OK;
}

static void start_at_random(const analysis *it) {
    for (ncp_index i = 0; i < it->matrix.rows; i++)
        it->vector[i] = 1 + ncp_scramble((uint64_t)i);
}

/* Turns the vector into v with a small A v, and returns |A v| / |v|; NaN if a solve fails. */
static double find_unseen_part(analysis *it) {
    const ncp_index n = it->matrix.rows;
    for (int pass = 0;; pass++) {
        if (normalise(it->vector, n) == 0)
            return INFINITY;
        ncp_matrix_multiply(&it->matrix, it->vector, it->product);
        const double size = largest_entry(it->product, n);
        if (pass == PASSES || size <= SINGULAR)
            return size;
        if (!solve(it, it->product))
            return NAN;
        for (ncp_index j = 0; j < n; j++)
            it->vector[j] -= it->solution[j];
    }
}

/* Turns the vector into u with a small A' u. False if next to nothing is left of it. */
static bool find_unreachable_part(analysis *it) {
    const ncp_index n = it->matrix.rows;
    if (normalise(it->vector, n) == 0)
        return false;
    for (int pass = 0; pass < PASSES / 2; pass++) {
        if (!solve(it, it->vector))
            return false;
        ncp_matrix_multiply(&it->matrix, it->solution, it->product);
        for (ncp_index i = 0; i < n; i++)
            it->vector[i] -= it->product[i];
    }
    return largest_entry(it->vector, n) > NEGLIGIBLE;
}

/* Appends a sentence with the first rows or unknowns in which the vector is not negligible. */
static void list_entries(const analysis *it, const char *heading, bool of_rows, char *text, size_t size) {
    enum { MOST_LISTED = 6, ROOM_FOR_THE_END = 24 };
    const ncp_problem *problem = it->problem;
    const double least = NEGLIGIBLE * largest_entry(it->vector, problem->size);
    size_t length = (size_t)snprintf(text, size, " %s:", heading);
    int listed = 0;
    long long more = 0;
    for (ncp_index i = 0; i < problem->size; i++) {
        if (fabs(it->vector[i]) <= least)
            continue;
        if (more++ > 0 || listed == MOST_LISTED)
            continue;
        char item[sizeof(ncp_label) + ROOM_FOR_THE_END];
        (void)snprintf(item, sizeof item, "%s %s %s", listed > 0 ? "," : "",
                       of_rows ? ncp_row_kind(problem, i) : "unknown",
                       (of_rows ? ncp_row_label(problem, i) : ncp_unknown_label(problem, i)).text);
        if (length + strlen(item) + ROOM_FOR_THE_END < size) {
            length += (size_t)snprintf(text + length, size - length, "%s", item);
            listed++;
            more = 0;
        }
    }
    if (more > 0)
        (void)snprintf(text + length, size - length, " and %lld more.", more);
    else
        (void)snprintf(text + length, size - length, ".");
}

static void analyse(analysis *it, ncp_null_space *found) {
    const size_t half = sizeof found->culprits / 2;
    start_at_random(it);
    const double size = find_unseen_part(it);
    if (!(size <= NEARLY_SINGULAR)) {
        found->rank = isnan(size) ? NCP_RANK_UNKNOWN : NCP_RANK_FULL;
        return;
    }
    const bool exact = size <= SINGULAR;
    found->rank = exact ? NCP_RANK_DEFICIENT : NCP_RANK_NEARLY_DEFICIENT;
    list_entries(it, exact ? "Undetermined" : "Barely determined", false, found->culprits, half);
    char *rest = found->culprits + strlen(found->culprits);
    ncp_copy(it->vector, it->rhs, it->matrix.rows);
    if (find_unreachable_part(it)) {
        list_entries(it, exact ? "In conflict" : "Nearly in conflict", true, rest, half);
        return;
    }
    start_at_random(it);
    if (find_unreachable_part(it))
        list_entries(it, exact ? "Redundant" : "Nearly redundant", true, rest, half);
}

ncp_null_space ncp_find_null_space(const ncp_run *run, double most_operations) {
    ncp_null_space found = {.rank = NCP_RANK_UNKNOWN};
    analysis it = {.problem = run->problem};
    ncp_arena arena = {0};
    /* Ordering a matrix takes a few hundred operations an entry. */
    const double ordering = 300.0 * ncp_matrix_entries(&run->problem->g_jacobian);
    if (!ncp_distributed(run->context) && ordering <= most_operations && prepare(&it, &run->rows, &arena) &&
        ncp_least_squares_operations(it.solver) <= most_operations)
        analyse(&it, &found);
    ncp_least_squares_destroy(it.solver);
    ncp_arena_release(&arena);
    return found;
}
