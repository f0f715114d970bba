/* A loaded membrane over a dome, held at 0 around the unit square: u >= height, complementary to
 * 4 u - (the four neighbours) + h^2 load on the inner nodes. It starts from max(0, height). */
#include "obstacle.h"

#include "workload.h"

#include <math.h>
#include <stdlib.h>

const double obstacle_load = 1;

/* The stencil is not divided by h^2, so a residual says little unless it is tiny. */
static const double tolerance = 1e-11;

double obstacle_height(double x, double y) {
    return 0.3 - 2 * ((x - 0.5) * (x - 0.5) + (y - 0.5) * (y - 0.5));
}

typedef struct {
    ncp_int n; /* inner nodes per side */
    const double *height;
} membrane;

static int evaluate(const double *u, double *out, void *data) {
    const ncp_int n = ((const membrane *)data)->n;
    const double load = obstacle_load / (double)((n + 1) * (n + 1));
    for (ncp_int j = 0; j < n; j++)
        for (ncp_int i = 0, k = j * n; i < n; i++, k++)
            out[k] = 4 * u[k] - (j > 0 ? u[k - n] : 0) - (i > 0 ? u[k - 1] : 0) - (i < n - 1 ? u[k + 1] : 0) -
                     (j < n - 1 ? u[k + n] : 0) + load;
    return 0;
}

static int differentiate(const double *u, double *out, void *data) {
    const ncp_int n = ((const membrane *)data)->n;
    (void)u;
    for (ncp_int j = 0; j < n; j++)
        for (ncp_int i = 0; i < n; i++) {
            for (int before = (j > 0) + (i > 0); before > 0; before--)
                *out++ = -1;
            *out++ = 4;
            for (int after = (i < n - 1) + (j < n - 1); after > 0; after--)
                *out++ = -1;
        }
    return 0;
}

static void begin_step(void *data, int step, double *u) {
    const membrane *sheet = data;
    (void)step;
    for (ncp_int k = 0; k < sheet->n * sheet->n; k++)
        u[k] = fmax(sheet->height[k], 0);
}

workload obstacle_workload(workload_size size) {
    const ncp_int n = size.nx;
    workload work = workload_create(size, n * n, 5 * n * n);
    ncp_int count = 0;
    for (ncp_int k = 0; k < n * n; k++) {
        const ncp_int i = k % n;
        const ncp_int j = k / n;
        const ncp_int stencil[5] = {k - n, i > 0 ? k - 1 : -1, k, i < n - 1 ? k + 1 : -1, k + n};
        for (int s = 0; s < 5; s++)
            if (stencil[s] >= 0 && stencil[s] < n * n)
                work.box.column[count++] = stencil[s];
        work.box.row_start[k + 1] = count;
        work.lower[k] = obstacle_height((double)(i + 1) / (double)(n + 1), (double)(j + 1) / (double)(n + 1));
    }
    membrane *sheet = allocate(1, sizeof *sheet);
    *sheet = (membrane){n, work.lower};
    work.tolerance = tolerance;
    work.box.value = evaluate;
    work.box.jacobian = differentiate;
    work.begin_step = begin_step;
    work.data = sheet;
    return work;
}
