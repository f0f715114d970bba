/* Many small dense problems, as in a flash in every cell: x >= 0, complementary to M x + x^3 + q. Each has
 * its own random q and starts from ones. M is unsymmetric and positive definite, so the answer is unique. */
#include "workload.h"

#include <stdlib.h>

typedef struct {
    ncp_int n;
    double *m;
    double *q;
} flash;

static int evaluate(const double *x, double *out, void *data) {
    const flash *cell = data;
    for (ncp_int i = 0; i < cell->n; i++) {
        double sum = cell->q[i] + x[i] * x[i] * x[i];
        for (ncp_int j = 0; j < cell->n; j++)
            sum += cell->m[i * cell->n + j] * x[j];
        out[i] = sum;
    }
    return 0;
}

static int differentiate(const double *x, double *out, void *data) {
    const flash *cell = data;
    for (ncp_int k = 0; k < cell->n * cell->n; k++)
        out[k] = cell->m[k];
    for (ncp_int i = 0; i < cell->n; i++)
        out[i * cell->n + i] += 3 * x[i] * x[i];
    return 0;
}

static void begin_step(void *data, int step, double *x) {
    flash *cell = data;
    for (ncp_int i = 0; i < cell->n; i++) {
        cell->q[i] = 8 * uniform((uint64_t)((cell->n + step) * cell->n + i)) - 4;
        x[i] = 1;
    }
}

static void free_flash(void *data) {
    flash *cell = data;
    free(cell->m);
    free(cell->q);
    free(cell);
}

workload flash_workload(workload_size size) {
    const ncp_int n = size.nx;
    workload work = workload_create(size, n, n * n);
    flash *cell = allocate(1, sizeof *cell);
    *cell = (flash){n, allocate(n * n, sizeof(double)), allocate(n, sizeof(double))};
    for (ncp_int k = 0; k < n * n; k++) {
        cell->m[k] = k / n == k % n ? (double)n / 2 : uniform((uint64_t)k) - 0.5;
        work.box.column[k] = k % n;
        work.box.row_start[k / n + 1] = k + 1;
    }
    work.box.value = evaluate;
    work.box.jacobian = differentiate;
    work.begin_step = begin_step;
    work.free_data = free_flash;
    work.data = cell;
    return work;
}
