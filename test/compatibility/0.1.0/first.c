/* Two firms sell at the price 10 - q0 - q1. Each produces until its marginal loss is zero, or not at all. */
#include <ncp/ncp.h>
#include <stdio.h>

static int marginal_loss(const double *q, double *g, void *user) {
    const double *cost = user;
    for (int i = 0; i < 2; i++)
        g[i] = cost[i] - (10 - q[0] - q[1]) + q[i];
    return 0;
}

int main(void) {
    double cost[2] = {1, 7}, q[2] = {1, 1};
    ncp_solver *solver;
    if (ncp_create(&solver, 2, 2) != NCP_OK) /* 2 unknowns, 2 pairs: 0 <= q, 0 <= G(q), q G(q) = 0 */
        return 1;
    ncp_set_function(solver, NCP_G, marginal_loss, NULL, cost); /* no Jacobian: finite differences */
    ncp_status status = ncp_solve(solver, q);
    if (status == NCP_OK)
        printf("q = (%.2f, %.2f)\n", q[0], q[1]); /* q = (4.50, 0.00) */
    else
        fprintf(stderr, "%s\n", ncp_message(solver));
    ncp_destroy(solver);
    return status != NCP_OK;
}
