#include "problem/affine.h"

#include "base/simd.h"
#include "linear/matrix/vector.h"

#include <string.h>

typedef double lanes __attribute__((vector_size(NCP_LANES * sizeof(double)), aligned(sizeof(double))));

static bool is_zero(const double *x, ptrdiff_t count) {
    for (ptrdiff_t j = 0; j < count; j++)
        if (x[j] != 0)
            return false;
    return true;
}

/* y = A x + b for a row-major A. Four rows at a time share the loads of x and hide the latency of the sums.
 */
NCP_SIMD_CLONES static void multiply_dense(const double *a, ptrdiff_t rows, ptrdiff_t columns,
                                           const double *x, const double *b, double *restrict y) {
    enum { ROWS = 4 };
    const ptrdiff_t whole = columns / NCP_LANES * NCP_LANES;
    ptrdiff_t i = 0;
    for (; i + ROWS <= rows; i += ROWS) {
        const double *row = a + i * columns;
        lanes sum[ROWS] = {0};
        for (ptrdiff_t j = 0; j < whole; j += NCP_LANES)
            for (int r = 0; r < ROWS; r++)
                sum[r] += *(const lanes *)(row + r * columns + j) * *(const lanes *)(x + j);
        lanes total = *(const lanes *)(b + i);
        for (int lane = 0; lane < NCP_LANES; lane++)
            total += (lanes){sum[0][lane], sum[1][lane], sum[2][lane], sum[3][lane]};
        *(lanes *)(y + i) = total;
    }
    for (ptrdiff_t j = whole; j < columns; j++)
        for (ptrdiff_t r = 0; r < i; r++)
            y[r] += a[r * columns + j] * x[j];
    for (; i < rows; i++)
        y[i] = b[i] + ncp_dot((ncp_index)columns, a + i * columns, x);
}

/* An ncp_callback: out = A x + b. */
static int affine_values(const double *x, double *out, void *user) {
    const ncp_affine *affine = user;
    const ncp_problem *problem = affine->problem;
    const ncp_index rows = ncp_row_count(problem, affine->part);
    const ncp_pattern *pattern = &problem->function[affine->part].pattern;
    if (!pattern->sorted.start) {
        if (is_zero(x, problem->size))
            ncp_copy(out, affine->constant, rows);
        else
            multiply_dense(affine->entries, rows, problem->size, x, affine->constant, out);
        return 0;
    }
    ncp_matrix matrix = pattern->sorted;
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
