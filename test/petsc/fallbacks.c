/* Rows that defeat plain Newton on the last rank alone. The other ranks' rows are easy, so any decision that
 * the core took from its own rows would part the ranks. Each has x >= lower, complementary to
 * row(x) + (x - the next rank's x) / 1000. */
#include "scenario.h"

#include <math.h>

typedef struct {
    double (*row)(double x, double *slope);
    double lower, start;
} trouble;

static double linear(double x, double *slope) {
    *slope = 1;
    return x - 2;
}

static double flattening(double x, double *slope) {
    *slope = 1 / (1 + (x - 2) * (x - 2));
    return atan(x - 2);
}

/* Its merit function has a local minimum at the bound 0. */
static double humped(double x, double *slope) {
    *slope = 2 * x - 1.9;
    return (x + 0.1) * (x - 2);
}

/* With the coupling, its Jacobian is singular at the start, 0. */
static double level_at_zero(double x, double *slope) {
    const double coupling = ranks > 1 ? 1e-3 : 0;
    *slope = 3 * x * x - coupling;
    return x * x * x - 8 - coupling * (x - 2);
}

static double negative(double x, double *slope) {
    *slope = -2 * x;
    return -1 - x * x;
}

static int values(const double *x, double *out, void *user) {
    double slope = 0;
    *out = ((const trouble *)user)->row(x[0], &slope) + (x[0] - x[ranks > 1]) / 1000;
    return 0;
}

static int jacobian(const double *x, double *out, void *user) {
    ((const trouble *)user)->row(x[0], out);
    out[0] += 1e-3;
    out[1] = -1e-3;
    return 0;
}

static ncp_status solve(trouble of_last, double *x) {
    trouble own = is_last_rank() ? of_last : (trouble){linear, rank % 2 ? -INFINITY : 0, 2};
    const ncp_int row_start[] = {0, 2};
    const ncp_int column[] = {rank, (rank + 1) % ranks};
    const ncp_petsc_problem problem = {.size = sizeof problem,
                                       .part[NCP_G] = {values, jacobian, &own, row_start, column}};
    ncp_petsc *solver = NULL;
    MUST(ncp_petsc_create(&solver, PETSC_COMM_WORLD, 1, 1));
    MUST(ncp_petsc_set_problem(solver, &problem));
    MUST(ncp_petsc_set_bounds(solver, &own.lower, NULL));
    *x = own.start;
    const ncp_status status = ncp_petsc_solve(solver, x);
    const ncp_stats *stats = ncp_get_stats(ncp_petsc_get_solver(solver));
    const double mine[] = {(double)stats->iterations, (double)stats->reductions, stats->residual};
    double largest[3];
    MPI_Allreduce(mine, largest, 3, MPI_DOUBLE, MPI_MAX, PETSC_COMM_WORLD);
    EXPECT(mine[0] == largest[0] && mine[1] == largest[1] && mine[2] == largest[2]);
    ncp_petsc_destroy(solver);
    return status;
}

static void expect_two(trouble of_last) {
    double x = 0;
    MUST(solve(of_last, &x));
    EXPECT(fabs(x - 2) < 1e-7);
}

static void newton_diverges(void) {
    expect_two((trouble){flattening, -INFINITY, 50});
}

static void the_merit_has_a_false_minimum(void) {
    expect_two((trouble){humped, 0, 0});
}

static void the_first_matrix_is_singular(void) {
    expect_two((trouble){level_at_zero, -INFINITY, 0});
}

static void there_is_no_solution(void) {
    double x = 0;
    const ncp_status status = solve((trouble){negative, 0, 1}, &x);
    EXPECT(status == NCP_STALLED || status == NCP_SINGULAR || status == NCP_CYCLE);
}

const scenario scenarios[] = {SCENARIO(newton_diverges),
                              SCENARIO(the_merit_has_a_false_minimum),
                              SCENARIO(the_first_matrix_is_singular),
                              SCENARIO(there_is_no_solution),
                              {0}};
