/* An American put under Black and Scholes's model, by implicit steps in the time to expiry.
 * In s = log(price),
 *
 *     V >= payoff  complementary to  dV/dt - (sigma^2 / 2) V'' - (r - sigma^2 / 2) V' + r V >= 0.
 *
 * Shows time stepping: one solver serves every step, and each starts from the answer before it. Far from
 * expiry the value tends to Merton's closed form for the perpetual put. */
#include <math.h>
#include <ncp/ncp.h>
#include <stdio.h>
#include <string.h>

enum { NODES = 800, STEPS = 200 };
static const double STRIKE = 100, RATE = 0.08, VOLATILITY = 0.2, YEARS = 200;
static const double LOWEST_PRICE = 50, SPACING = 0.005;

typedef struct {
    double below, centre, above; /* the stencil of one step */
    double previous[NODES];
} time_step;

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

/* Beyond both ends of the grid the option is worth its payoff. */
static int holding_loss(const double *v, double *g, void *user) {
    const time_step *step = user;
    for (int i = 0; i < NODES; i++)
        g[i] = step->below * (i > 0 ? v[i - 1] : payoff(-1)) + step->centre * v[i] +
               step->above * (i < NODES - 1 ? v[i + 1] : payoff(NODES)) - step->previous[i];
    return 0;
}

static int holding_loss_jacobian(const double *v, double *entry, void *user) {
    const time_step *step = user;
    (void)v;
    for (int i = 0; i < NODES; i++) {
        if (i > 0)
            *entry++ = step->below;
        *entry++ = step->centre;
        if (i < NODES - 1)
            *entry++ = step->above;
    }
    return 0;
}

static ncp_status set_tridiagonal_pattern(ncp_solver *solver) {
    ncp_int row_start[NODES + 1] = {0}, column[3 * NODES], count = 0;
    for (int i = 0; i < NODES; i++) {
        for (int j = i - 1; j <= i + 1; j++)
            if (j >= 0 && j < NODES)
                column[count++] = j;
        row_start[i + 1] = count;
    }
    return ncp_set_pattern_csr(solver, NCP_G, row_start, column);
}

int main(void) {
    const double dt = YEARS / STEPS, variance = VOLATILITY * VOLATILITY;
    const double diffusion = dt * variance / (2 * SPACING * SPACING);
    const double drift = dt * (RATE - variance / 2) / (2 * SPACING);
    time_step step = {drift - diffusion, 1 + 2 * diffusion + dt * RATE, -drift - diffusion, {0}};
    double value[NODES];
    for (int i = 0; i < NODES; i++)
        value[i] = payoff(i);

    ncp_solver *solver;
    int failed = ncp_create(&solver, NODES, NODES) || set_tridiagonal_pattern(solver) ||
                 ncp_set_function(solver, NCP_G, holding_loss, holding_loss_jacobian, &step) ||
                 ncp_set_bounds(solver, value, NULL);
    ncp_int iterations = 0;
    for (int k = 0; k < STEPS && !failed; k++) {
        memcpy(step.previous, value, sizeof value);
        failed = ncp_solve(solver, value) != NCP_OK;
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
