/* An American put under Black and Scholes: v >= payoff, complementary to (I - dt L) v - v_old, with implicit
 * Euler steps and central differences on the prices S_i = i dS. The value is 0 past the last node. */
#include "workload.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double strike = 100;
static const double largest_price = 400;
static const double rate = 0.05;
static const double volatility = 0.3;
static const double maturity = 1;

typedef struct {
    ncp_int nodes;
    const double *payoff;
    double *matrix; /* I - dt L: row i at 3 i - 1, as in the pattern */
    double *old;
} put;

static int evaluate(const double *v, double *out, void *data) {
    const put *option = data;
    const double *a = option->matrix;
    const ncp_int last = option->nodes - 1;
    out[0] = a[0] * v[0] + a[1] * v[1] - option->old[0];
    for (ncp_int i = 1; i < last; i++)
        out[i] = a[3 * i - 1] * v[i - 1] + a[3 * i] * v[i] + a[3 * i + 1] * v[i + 1] - option->old[i];
    out[last] = a[3 * last - 1] * v[last - 1] + a[3 * last] * v[last] - option->old[last];
    return 0;
}

static int differentiate(const double *v, double *out, void *data) {
    const put *option = data;
    (void)v;
    memcpy(out, option->matrix, (size_t)(3 * option->nodes - 2) * sizeof *out);
    return 0;
}

static void begin_step(void *data, int step, double *v) {
    put *option = data;
    const size_t bytes = (size_t)option->nodes * sizeof *v;
    if (step == 0)
        memcpy(v, option->payoff, bytes);
    memcpy(option->old, v, bytes);
}

static void free_put(void *data) {
    put *option = data;
    free(option->matrix);
    free(option->old);
    free(option);
}

workload put_workload(workload_size size) {
    const ncp_int nodes = size.nx;
    const double dt = maturity / size.steps;
    workload work = workload_create(size, nodes, 3 * nodes);
    put *option = allocate(1, sizeof *option);
    *option = (put){nodes, work.lower, allocate(3 * nodes, sizeof(double)), allocate(nodes, sizeof(double))};
    ncp_int count = 0;
    for (ncp_int i = 0; i < nodes; i++) {
        const double diffusion = dt * volatility * volatility * (double)(i * i) / 2;
        const double drift = dt * rate * (double)i / 2;
        const double row[3] = {drift - diffusion, 1 + 2 * diffusion + dt * rate, -drift - diffusion};
        for (ncp_int j = i > 0 ? i - 1 : 0; j <= i + 1 && j < nodes; j++) {
            work.box.column[count] = j;
            option->matrix[count++] = row[j - i + 1];
        }
        work.box.row_start[i + 1] = count;
        work.lower[i] = fmax(strike - largest_price * (double)i / (double)nodes, 0);
    }
    work.box.value = evaluate;
    work.box.jacobian = differentiate;
    work.begin_step = begin_step;
    work.free_data = free_put;
    work.data = option;
    return work;
}
