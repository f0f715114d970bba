/* The general form on a communicator gives the known answer, whatever the method and the KSP. */
#include "ring.h"

#include <math.h>

static void finds_or_takes_the_ghosts(void) {
    for (int listed = 0; listed < 2; listed++) {
        ring r;
        ring_pose(&r, listed);
        ring_expect_answer(&r);
        ncp_petsc_destroy(r.solver);
    }
}

static void takes_every_c_function_and_method(void) {
    static const char *const functions[] = {"min", "fischer-burmeister", "penalized-fischer-burmeister"};
    ring r;
    ring_pose(&r, false);
    for (int k = 0; k < 6; k++) {
        MUST(ncp_petsc_set_option(r.solver, "c_function", functions[k / 2]));
        MUST(ncp_petsc_set_option(r.solver, "method", k % 2 ? "newton" : "auto"));
        ring_expect_answer(&r);
    }
    ncp_petsc_destroy(r.solver);
}

static void reads_the_ksp_from_the_options(void) {
    static const char *const choices[][2] = {{"bcgs", "asm"}, {"fgmres", "jacobi"}, {"preonly", "redundant"}};
    for (int k = 0; k < 3; k++) {
        ring r;
        KSPType type = NULL;
        MUST(PetscOptionsSetValue(NULL, "-ring_ksp_type", choices[k][0]));
        MUST(PetscOptionsSetValue(NULL, "-ring_pc_type", choices[k][1]));
        ring_pose(&r, false);
        MUST(KSPSetOptionsPrefix(ncp_petsc_get_ksp(r.solver), "ring_"));
        ring_expect_answer(&r);
        MUST(KSPGetType(ncp_petsc_get_ksp(r.solver), &type));
        EXPECT(strcmp(type, choices[k][0]) == 0);
        ncp_petsc_destroy(r.solver);
    }
}

static void takes_a_new_problem_with_its_diagonal(void) {
    ring r;
    ncp_int diagonal[2 * NODES];
    Mat matrix = NULL;
    PetscInt block_size = 0;
    ring_pose(&r, false);
    ring_expect_answer(&r);
    for (ncp_int i = 0; i < r.nodes; i++) {
        diagonal[i] = 2 * i + U;
        diagonal[r.nodes + i] = 2 * i + V;
    }
    r.problem.diagonal = diagonal;
    r.problem.block_size = 2;
    MUST(ncp_petsc_set_problem(r.solver, &r.problem));
    ring_expect_answer(&r);
    MUST(KSPGetOperators(ncp_petsc_get_ksp(r.solver), &matrix, NULL));
    MUST(MatGetBlockSize(matrix, &block_size));
    EXPECT(block_size == 2);
    ncp_petsc_destroy(r.solver);
}

static void differentiates_the_answer(void) {
    const double step = 1e-6;
    ring r;
    double dh[NODES];
    double dx[2 * NODES];
    double before[2 * NODES];
    ring_pose(&r, false);
    ring_expect_answer(&r);
    for (int i = 0; i < NODES; i++)
        dh[i] = -1;
    MUST(ncp_sensitivity(ncp_petsc_get_solver(r.solver), dh, NULL, NULL, dx));
    memcpy(before, r.x, sizeof before);
    r.load = step;
    MUST(ncp_petsc_solve(r.solver, r.x));
    for (ncp_int k = 0; k < 2 * r.nodes; k++)
        EXPECT(fabs((r.x[k] - before[k]) / step - dx[k]) < 1e-4);
    ncp_petsc_destroy(r.solver);
}

/* Linear rows of uneven kinds on the default F: unknown i is x_i >= 0, complementary to
 * 3 x_i - x_(i+1) + q_i, around the ring of all ranks' four unknowns. */
enum { OWN = 4 };

static int shifted_values(const double *x, double *out, void *user) {
    const double *q = user;
    for (int i = 0; i < OWN; i++)
        out[i] = 3 * x[i] - x[ranks > 1 ? i + 1 : (i + 1) % OWN] + q[i];
    return 0;
}

static int shifted_jacobian(const double *x, double *out, void *user) {
    (void)x, (void)user;
    for (int k = 0; k < 2 * OWN; k++)
        out[k] = k % 2 ? -1 : 3;
    return 0;
}

/* Each rank's first unknown is at its bound, so its column reaches another rank's rows. With x = (0, 1, 2,
 * 3), x_3 = -q_3 / 3, x_2 = (x_3 - q_2) / 3 and x_1 = (x_2 - q_1) / 3, the sum of x has the derivatives
 * below. */
static void solves_the_transpose_for_the_adjoint(void) {
    double q[OWN] = {2, -1, -3, -9};
    const double by_f[OWN] = {-1 - 13.0 / 27, 0, 0, 0};
    const double by_g[OWN] = {0, -1.0 / 3, -4.0 / 9, -13.0 / 27};
    const ncp_int row_start[OWN + 1] = {0, 2, 4, 6, 8};
    ncp_int column[2 * OWN];
    double x[OWN] = {0};
    double wf[OWN];
    double wg[OWN];
    for (int k = 0; k < 2 * OWN; k++)
        column[k] = (OWN * rank + (k + 1) / 2) % (OWN * ranks);
    const ncp_petsc_problem problem = {
        .size = sizeof problem, .part[NCP_G] = {shifted_values, shifted_jacobian, q, row_start, column}};
    ncp_petsc *solver = NULL;
    MUST(ncp_petsc_create(&solver, PETSC_COMM_WORLD, OWN, OWN));
    MUST(ncp_petsc_set_problem(solver, &problem));
    MUST(ncp_petsc_solve(solver, x));
    MUST(ncp_adjoint(ncp_petsc_get_solver(solver), (double[OWN]){1, 1, 1, 1}, NULL, wf, wg));
    for (int i = 0; i < OWN; i++)
        EXPECT(fabs(x[i] - i) < 1e-7 && fabs(wf[i] - by_f[i]) < 1e-9 && fabs(wg[i] - by_g[i]) < 1e-9);
    ncp_petsc_destroy(solver);
}

const scenario scenarios[] = {SCENARIO(finds_or_takes_the_ghosts),
                              SCENARIO(takes_every_c_function_and_method),
                              SCENARIO(reads_the_ksp_from_the_options),
                              SCENARIO(takes_a_new_problem_with_its_diagonal),
                              SCENARIO(differentiates_the_answer),
                              SCENARIO(solves_the_transpose_for_the_adjoint),
                              {0}};
