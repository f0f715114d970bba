#include "problem/affine.h"

#include "base/simd.h"

#include <string.h>

static bool is_zero(const double *x, ptrdiff_t count) {
    ptrdiff_t j = 0;
    while (j < count && x[j] == 0)
        j++;
    return j == count;
}

/* y += A x for a row-major A. Four rows at a time share the loads of x and hide the latency of the sums. */
NCP_SIMD_CLONES static void add_dense_product(const double *a, ptrdiff_t rows, ptrdiff_t columns,
                                              const double *x, double *y) {
    ptrdiff_t i = 0;
    for (; i + 4 <= rows; i += 4) {
        const double *row = a + i * columns;
        double sum0 = 0;
        double sum1 = 0;
        double sum2 = 0;
        double sum3 = 0;
#pragma omp simd reduction(+ : sum0, sum1, sum2, sum3)
        for (ptrdiff_t j = 0; j < columns; j++) {
            sum0 += row[j] * x[j];
            sum1 += row[columns + j] * x[j];
            sum2 += row[2 * columns + j] * x[j];
            sum3 += row[3 * columns + j] * x[j];
        }
        y[i] += sum0;
        y[i + 1] += sum1;
        y[i + 2] += sum2;
        y[i + 3] += sum3;
    }
    for (; i < rows; i++) {
        double sum = 0;
        for (ptrdiff_t j = 0; j < columns; j++)
            sum += a[i * columns + j] * x[j];
        y[i] += sum;
    }
}

/* An ncp_callback: out = A x + b. */
static int affine_values(const double *x, double *out, void *user) {
    const ncp_affine *affine = user;
    const ncp_problem *problem = affine->problem;
    const ncp_index rows = ncp_row_count(problem, affine->part);
    ncp_matrix matrix = problem->function[affine->part].pattern.sorted;
    if (!matrix.start) {
        ncp_copy(out, affine->constant, rows);
        if (!is_zero(x, problem->size))
            add_dense_product(affine->entries, rows, problem->size, x, out);
        return 0;
    }
    matrix.value = ncp_part_entries(problem, affine->part);
    ncp_matrix_multiply(&matrix, ncp_with_ghosts(problem, x), out);
    for (ncp_index i = 0; i < rows; i++)
        out[i] += affine->constant[i];
    return 0;
}

bool ncp_affine_reserve(ncp_problem *problem, ncp_part part, ncp_index count) {
    ncp_function *function = &problem->function[part];
    if (function->affine.entries)
        return true;
    const ncp_index rows = ncp_row_count(problem, part);
    ncp_affine fresh = {.problem = problem, .part = part, .count = count};
    fresh.entries = NCP_TAKE(&fresh.arena, double, count);
    fresh.constant = NCP_TAKE(&fresh.arena, double, rows);
    if (fresh.arena.failed) {
        ncp_arena_release(&fresh.arena);
        return false;
    }
    if (ncp_part_is_affine(problem, part))
        ncp_copy(fresh.constant, function->affine.constant, rows);
    ncp_arena_release(&function->affine.arena);
    function->affine = fresh;
    function->value = affine_values;
    function->jacobian = NULL;
    function->user = &function->affine;
    return true;
}

void ncp_affine_set_entries(ncp_problem *problem, ncp_part part, const double *entries) {
    const ncp_function *function = &problem->function[part];
    const ncp_affine *affine = &function->affine;
    if (memcmp(affine->entries, entries, (size_t)affine->count * sizeof *entries) == 0)
        return;
    ncp_copy(affine->entries, entries, affine->count);
    problem->jacobian_version++;
    if (ncp_is_prepared(problem))
        ncp_pattern_place(&function->pattern, affine->entries, affine->count,
                          ncp_part_entries(problem, part));
}
