/* A problem that is equally hard at every size, to show how cost grows with the nonzeros: x >= 0,
 * complementary to 3 x_i + x_i^3 - x_(i-1) - x_(i+1) - load_i, with a random load at each step.
 *
 * The bordered chain adds a free unknown y to every load and the equation y + mean(x) = 1/2, which give the
 * Jacobian one dense column and one dense row. */
#include "workload.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

typedef struct {
    ncp_int links;
    bool bordered;
    double load[];
} chain;

static int evaluate(const double *x, double *out, void *data) {
    const chain *c = data;
    const ncp_int n = c->links;
    const double y = c->bordered ? x[n] : 0;
    double sum = 0;
    for (ncp_int i = 0; i < n; i++) {
        const double neighbours = (i > 0 ? x[i - 1] : 0) + (i < n - 1 ? x[i + 1] : 0);
        out[i] = (3 + x[i] * x[i]) * x[i] - neighbours - c->load[i] - y;
        sum += x[i];
    }
    if (c->bordered)
        out[n] = y + sum / (double)n - 0.5;
    return 0;
}

static int differentiate(const double *x, double *out, void *data) {
    const chain *c = data;
    const ncp_int n = c->links;
    for (ncp_int i = 0; i < n; i++) {
        if (i > 0)
            *out++ = -1;
        *out++ = 3 + 3 * x[i] * x[i];
        for (int after = (i < n - 1) + c->bordered; after > 0; after--)
            *out++ = -1;
    }
    for (ncp_int i = 0; c->bordered && i <= n; i++)
        *out++ = i < n ? 1 / (double)n : 1;
    return 0;
}

static void begin_step(void *data, int step, double *x) {
    chain *c = data;
    for (ncp_int i = 0; i < c->links; i++)
        c->load[i] = 2 * uniform((uint64_t)(step * c->links + i)) - 1;
    for (ncp_int i = 0; i < c->links + c->bordered; i++)
        x[i] = 0;
}

static workload create(workload_size size, bool bordered) {
    const ncp_int n = size.nx;
    workload work = workload_create(size, n + bordered, bordered ? 5 * n : 3 * n);
    ncp_int count = 0;
    for (ncp_int i = 0; i < n; i++) {
        for (ncp_int j = i > 0 ? i - 1 : 0; j <= i + 1 && j < n; j++)
            work.box.column[count++] = j;
        if (bordered)
            work.box.column[count++] = n;
        work.box.row_start[i + 1] = count;
    }
    if (bordered) {
        for (ncp_int j = 0; j <= n; j++)
            work.box.column[count++] = j;
        work.box.row_start[n + 1] = count;
        work.lower[n] = -INFINITY;
    }
    chain *c = allocate(1, sizeof *c + (size_t)n * sizeof(double));
    c->links = n;
    c->bordered = bordered;
    work.box.value = evaluate;
    work.box.jacobian = differentiate;
    work.begin_step = begin_step;
    work.data = c;
    return work;
}

workload chain_workload(workload_size size) {
    return create(size, false);
}

workload bordered_workload(workload_size size) {
    return create(size, true);
}
