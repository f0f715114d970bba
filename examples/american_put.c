/* An American put under Black and Scholes's model, by implicit steps in the time to expiry.
 * In s = log(price),
 *
 *     V >= payoff  complementary to  dV/dt - (sigma^2 / 2) V'' - (r - sigma^2 / 2) V' + r V >= 0.
 *
 * Shows a linear problem, which needs no callbacks, and time stepping: one solver and one matrix serve every
 * step, and each starts from the answer before it. Far from expiry the value tends to Merton's closed form
 * for the perpetual put. */
#include <math.h>
#include <ncp/ncp.h>
#include <stdio.h>

enum { NODES = 800, STEPS = 200 };
static const double STRIKE = 100, RATE = 0.08, VOLATILITY = 0.2, YEARS = 200;
static const double LOWEST_PRICE = 50, SPACING = 0.005;

static double price(int node) {
    return LOWEST_PRICE * exp(node * SPACING);
}

static double payoff(int node) {
    return fmax(STRIKE - price(node), 0);
}

static double perpetual_put(int node) {
    const double power = 2 * RATE / (VOLATILITY * VOLATILITY);
    const double exercise_price = STRIKE * power / (1 + power);
    return price(node) < exercise_price
               ? payoff(node)
               : (STRIKE - exercise_price) * pow(price(node) / exercise_price, -power);
}

/* The matrix of one step, whose rows are all the same stencil. */
static int set_tridiagonal_matrix(ncp_solver *solver, const double stencil[3]) {
    ncp_int row_start[NODES + 1] = {0}, column[3 * NODES], count = 0;
    double entries[3 * NODES];
    for (int i = 0; i < NODES; i++) {
        for (int j = i - 1; j <= i + 1; j++)
            if (j >= 0 && j < NODES) {
                column[count] = j;
                entries[count++] = stencil[j - i + 1];
            }
        row_start[i + 1] = count;
    }
    return ncp_set_pattern_csr(solver, NCP_G, row_start, column) ||
           ncp_set_affine(solver, NCP_G, entries, NULL);
}

/* Beyond both ends of the grid the option is worth its payoff. */
static ncp_status set_previous_value(ncp_solver *solver, const double stencil[3], const double *value) {
    double constant[NODES];
    for (int i = 0; i < NODES; i++)
        constant[i] = -value[i];
    constant[0] += stencil[0] * payoff(-1);
    constant[NODES - 1] += stencil[2] * payoff(NODES);
    return ncp_set_affine(solver, NCP_G, NULL, constant);
}

int main(void) {
    const double dt = YEARS / STEPS, variance = VOLATILITY * VOLATILITY;
    const double diffusion = dt * variance / (2 * SPACING * SPACING);
    const double drift = dt * (RATE - variance / 2) / (2 * SPACING);
    const double stencil[3] = {drift - diffusion, 1 + 2 * diffusion + dt * RATE, -drift - diffusion};
    double value[NODES];
    for (int i = 0; i < NODES; i++)
        value[i] = payoff(i);

    ncp_solver *solver;
    int failed = ncp_create(&solver, NODES, NODES) || set_tridiagonal_matrix(solver, stencil) ||
                 ncp_set_bounds(solver, value, NULL);
    ncp_int iterations = 0;
    for (int k = 0; k < STEPS && !failed; k++) {
        failed = set_previous_value(solver, stencil, value) || ncp_solve(solver, value);
        iterations += ncp_get_stats(solver)->iterations;
    }
    if (failed)
        fprintf(stderr, "%s\n", ncp_message(solver));
    ncp_destroy(solver);

    double error = 0;
    for (int i = 0; i < NODES; i++)
        error = fmax(error, fabs(value[i] - perpetual_put(i)));
    printf("%d steps, %d iterations; largest distance from the perpetual put %.1e\n", STEPS, (int)iterations,
           error);
    return !failed && error < 0.01 ? 0 : 1; /* a cent */
}
