/* A converged reason means a right answer, whichever linear algebra finds it. The problem is a chain,
 *
 *     0 <= x_i  complementary to  row_unit_i (u_i + u_i^3 + stiffness (2 u_i - u_(i-1) - u_(i+1)) - load_i),
 *
 * where u_i = x_i / unit_i, with the load made for a bump as the answer and zeros around it. */
#include "scenario.h"

#include <petscdmda.h>
#include <petscsnes.h>

enum { MOST_NODES = 8000 };

typedef struct {
    PetscInt nodes;
    double stiffness, centre, half_width; /* the bump's, as shares of the chain */
    double unit[MOST_NODES], row_unit[MOST_NODES];
    PetscInt flat_jacobians; /* the first so many are zero */

    DM grid;
    SNES snes;
    Vec x;
    PetscInt jacobians, updates;
} chain;

static double answer(const chain *c, PetscInt i) {
    const double distance = ((i + 0.5) / c->nodes - c->centre) / c->half_width;
    return PetscMax(0, 1.5 * (1 - distance * distance));
}

static double terms(const chain *c, double before, double u, double after) {
    return u + u * u * u + c->stiffness * (2 * u - before - after);
}

static double plain(const chain *c, const double *x, PetscInt i) {
    return (size_t)i < (size_t)c->nodes ? x[i] / c->unit[i] : 0;
}

static PetscErrorCode function(DMDALocalInfo *box, void *point, void *out, void *context) {
    const chain *c = context;
    const double *x = point;
    double *f = out;
    for (PetscInt i = box->xs; i < box->xs + box->xm; i++) {
        const double load = terms(c, answer(c, i - 1), answer(c, i), answer(c, i + 1)) - (answer(c, i) == 0);
        f[i] = c->row_unit[i] * (terms(c, plain(c, x, i - 1), plain(c, x, i), plain(c, x, i + 1)) - load);
    }
    return 0;
}

static PetscErrorCode jacobian(DMDALocalInfo *box, void *point, Mat action, Mat matrix, void *context) {
    chain *c = context;
    const bool flat = c->jacobians++ < c->flat_jacobians;
    (void)action;
    for (PetscInt i = box->xs; i < box->xs + box->xm; i++)
        for (PetscInt j = PetscMax(i - 1, 0); j < PetscMin(i + 2, c->nodes); j++) {
            const double slope =
                j != i ? -c->stiffness : 1 + 3 * PetscSqr(plain(c, point, i)) + 2 * c->stiffness;
            MUST(MatSetValue(matrix, i, j, flat ? 0 : c->row_unit[i] * slope / c->unit[j], INSERT_VALUES));
        }
    MUST(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    return MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY);
}

static PetscErrorCode bounds(SNES snes, Vec lower, Vec upper) {
    (void)snes;
    MUST(VecSet(lower, 0));
    return VecSet(upper, PETSC_INFINITY);
}

/* In plain units, and at PETSc's default tolerances unless the options say otherwise. */
static chain *start(PetscInt nodes, double stiffness, double half_width, const char *options) {
    static chain c;
    c = (chain){.nodes = nodes, .stiffness = stiffness, .centre = 0.5, .half_width = half_width};
    for (PetscInt i = 0; i < nodes; i++)
        c.unit[i] = c.row_unit[i] = 1;
    MUST(ncp_petsc_register());
    MUST(PetscOptionsClear(NULL));
    MUST(PetscOptionsInsertString(NULL, options));
    MUST(DMDACreate1d(PETSC_COMM_WORLD, DM_BOUNDARY_NONE, nodes, 1, 1, NULL, &c.grid));
    MUST(DMSetUp(c.grid));
    MUST(DMDASNESSetFunctionLocal(c.grid, INSERT_VALUES, function, &c));
    MUST(DMDASNESSetJacobianLocal(c.grid, jacobian, &c));
    MUST(DMCreateGlobalVector(c.grid, &c.x));
    MUST(SNESCreate(PETSC_COMM_WORLD, &c.snes));
    MUST(SNESSetDM(c.snes, c.grid));
    MUST(SNESSetType(c.snes, SNESNCP));
    MUST(SNESSetApplicationContext(c.snes, &c));
    MUST(SNESVISetComputeVariableBounds(c.snes, bounds));
    MUST(SNESSetFromOptions(c.snes));
    return &c;
}

static void finish(chain *c) {
    MUST(SNESDestroy(&c->snes));
    MUST(VecDestroy(&c->x));
    MUST(DMDestroy(&c->grid));
}

/* Returns whether the SNES says that it has converged, and then checks the answer. */
static bool solve(chain *c) {
    SNESConvergedReason reason = SNES_CONVERGED_ITERATING;
    const double *x = NULL;
    DMDALocalInfo box;
    MUST(SNESSolve(c->snes, NULL, c->x));
    MUST(SNESGetConvergedReason(c->snes, &reason));
    MUST(DMDAGetLocalInfo(c->grid, &box));
    MUST(DMDAVecGetArrayRead(c->grid, c->x, &x));
    for (PetscInt i = box.xs; reason > 0 && i < box.xs + box.xm; i++)
        EXPECT(x[i] >= 0 && fabs(plain(c, x, i) - answer(c, i)) < 1e-4);
    MUST(DMDAVecRestoreArrayRead(c->grid, c->x, &x));
    return reason > 0;
}

static PetscErrorCode call_default_test(SNES snes, PetscInt iteration, PetscReal x_norm, PetscReal step_norm,
                                        PetscReal norm, SNESConvergedReason *reason, void *context) {
    return SNESConvergedDefault(snes, iteration, x_norm, step_norm, norm, reason, context);
}

/* The first step overshoots, and there the norm is that of x, a billionth of the start's. */
static void a_fall_of_the_norm_is_not_enough(void) {
    for (int wrapped = 0; wrapped < 2; wrapped++) {
        chain *c = start(8, 0, 0.4, "");
        for (PetscInt i = 0; i < c->nodes; i++)
            c->row_unit[i] = 1e9;
        if (wrapped)
            MUST(SNESSetConvergenceTest(c->snes, call_default_test, NULL, NULL));
        EXPECT(solve(c));
        finish(c);
    }
}

/* From 1e-12 to 1e12, and the same on every rank. */
static double power_of_ten(uint64_t *state) {
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return pow(10, (double)((*state >> 33U) % 25) - 12);
}

/* Each unknown and row has its own unit, or all have one. Only the former needs a direct solver. */
static void any_units_give_the_answer(void) {
    enum { TRIALS = 50 };
    uint64_t state = 14;
    int converged = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        const bool mixed = trial % 2;
        chain *c = start(
            8, 1, 0.4, mixed ? "-ksp_type preonly -pc_type redundant -redundant_pc_factor_zeropivot 0" : "");
        for (PetscInt i = 0; i < c->nodes; i++) {
            c->unit[i] = mixed || i == 0 ? power_of_ten(&state) : c->unit[0];
            c->row_unit[i] = mixed || i == 0 ? power_of_ten(&state) : c->row_unit[0];
        }
        converged += solve(c);
        finish(c);
    }
    EXPECT(converged >= 0.98 * TRIALS);
}

/* A time loop that has come to rest starts at its answer, where no fall of the norm can be had. */
static void an_answer_stays_one(void) {
    chain *c = start(8, 1, 0.4, "");
    for (int k = 0; k < 3; k++)
        EXPECT(solve(c));
    finish(c);
}

static PetscErrorCode count_updates(SNES snes, PetscInt iteration) {
    chain *c = NULL;
    MUST(SNESGetApplicationContext(snes, &c));
    EXPECT(iteration == c->updates++ && iteration == c->jacobians);
    return 0;
}

static void each_update_comes_before_its_jacobian(void) {
    PetscInt iterations = 0;
    chain *c = start(8, 1, 0.4, "-snes_rtol 0 -snes_atol 1e-9");
    MUST(SNESSetUpdate(c->snes, count_updates));
    EXPECT(solve(c));
    MUST(SNESGetIterationNumber(c->snes, &iterations));
    EXPECT(iterations > 1 && c->jacobians == iterations && c->updates == iterations);
    finish(c);
}

static void own_linear_algebra_is_for_one_rank(void) {
    PetscInt steps = 0;
    chain *c = start(200, 1, 0.4, "-snes_ncp_linear_solver auto");
    EXPECT(solve(c));
    MUST(SNESGetLinearSolveIterations(c->snes, &steps));
    EXPECT((steps == 0) == (ranks == 1));
    finish(c);
}

/* The bump wanders, also from rank to rank. Returns the size of the KSP's last matrix. */
static PetscInt follow_bump(const char *options) {
    KSP ksp = NULL;
    Mat matrix = NULL;
    PetscInt size = 0;
    chain *c = start(MOST_NODES, 1, 0.02, options);
    for (int step = 0; step < 4; step++) {
        c->centre = 0.47 + 0.006 * step * step;
        EXPECT(solve(c));
    }
    MUST(SNESGetKSP(c->snes, &ksp));
    MUST(KSPGetOperators(ksp, &matrix, NULL));
    MUST(MatGetSize(matrix, &size, NULL));
    /* Another type can take over the KSP, and give it all the unknowns. */
    MUST(SNESSetType(c->snes, SNESVINEWTONSSLS));
    MUST(SNESSolve(c->snes, NULL, c->x));
    finish(c);
    return size;
}

static void the_ksp_gets_the_free_unknowns_if_it_can(void) {
    EXPECT(follow_bump("-ksp_type cg -pc_type bjacobi -sub_pc_type icc") < MOST_NODES / 3);
    EXPECT(follow_bump("-pc_type bjacobi -pc_bjacobi_blocks 8") == MOST_NODES);
    EXPECT(follow_bump("-pc_type asm") == MOST_NODES);
}

/* Incomplete factors of a chain are nearly exact, but those of another active set would be useless. */
static void a_lagged_preconditioner_follows_the_active_set(void) {
    chain *c = start(400, 100, 0.2,
                     "-snes_lag_preconditioner 1000 -snes_lag_preconditioner_persists -ksp_max_it 20 "
                     "-ksp_error_if_not_converged");
    EXPECT(solve(c));
    c->centre = 0.3;
    EXPECT(solve(c));
    finish(c);
}

#if defined(PETSC_HAVE_SUITESPARSE)
static const char KLU[] = "-ksp_type preonly -pc_type lu -pc_factor_mat_solver_type klu";
#else
static const char KLU[] = "";
#endif

static void a_singular_matrix_is_no_error(void) {
    for (int with_klu = 0; with_klu < (ranks == 1 ? 2 : 1); with_klu++) {
        chain *c = start(8, 1, 0.4, with_klu ? KLU : "");
        c->flat_jacobians = 1;
        EXPECT(solve(c));
        finish(c);
    }
}

const scenario scenarios[] = {SCENARIO(a_fall_of_the_norm_is_not_enough),
                              SCENARIO(any_units_give_the_answer),
                              SCENARIO(an_answer_stays_one),
                              SCENARIO(each_update_comes_before_its_jacobian),
                              SCENARIO(own_linear_algebra_is_for_one_rank),
                              SCENARIO(the_ksp_gets_the_free_unknowns_if_it_can),
                              SCENARIO(a_lagged_preconditioner_follows_the_active_set),
                              SCENARIO(a_singular_matrix_is_no_error),
                              {0}};
