/* What a SNESVI program may rely on, with the type from one registration call. The problem is
 * 0 <= x <= 1, complementary to 3 x_i + x_i^3 + x_i x_(i+2) / 4 - x_(i-1) - x_(i+1) - load_i on a ring, with
 * the load made for a known answer. The program stores an entry of its Jacobian only once it is not zero. */
#include "scenario.h"

#include <petscdmda.h>
#include <petscsnes.h>

enum { NODES = 30 };

typedef enum { NO_FAULT, FUNCTION_DOMAIN, JACOBIAN_DOMAIN, NOT_A_NUMBER, FUNCTION_ERROR } fault;

typedef struct {
    DM grid;
    SNES snes;
    Vec x, f, lower, upper;
    Mat jacobian;
    fault fault; /* on the last rank */
    PetscInt monitored;
    PetscReal norm, fall; /* the latest norm, and its share of the one before */
} program;

static double answer(PetscInt i) {
    return PetscClipInterval(0.5 + sin((double)((i + NODES) % NODES)), 0, 1);
}

static double terms(double before, double x, double after, double second) {
    return (3 + x * x + second / 4) * x - before - after;
}

static double load(PetscInt i) {
    const double x = answer(i);
    return terms(answer(i - 1), x, answer(i + 1), answer(i + 2)) - (x == 0) + (x == 1);
}

static void gather(const program *p, Vec x, double whole[NODES + 3]) {
    Vec local = NULL;
    const double *entries = NULL;
    DMDALocalInfo box;
    MUST(DMDAGetLocalInfo(p->grid, &box));
    MUST(DMGetLocalVector(p->grid, &local));
    MUST(DMGlobalToLocal(p->grid, x, INSERT_VALUES, local));
    MUST(DMDAVecGetArrayRead(p->grid, local, &entries));
    for (PetscInt i = box.xs - 1; i < box.xs + box.xm + 2; i++) {
        EXPECT(entries[i] >= 0 && entries[i] <= 1);
        whole[i + 1] = entries[i];
    }
    MUST(DMDAVecRestoreArrayRead(p->grid, local, &entries));
    MUST(DMRestoreLocalVector(p->grid, &local));
}

static bool strikes(const program *p, fault kind) {
    return is_last_rank() && p->fault == kind;
}

static PetscErrorCode function(SNES snes, Vec point, Vec out, void *context) {
    const program *p = context;
    double x[NODES + 3] = {0};
    double *f = NULL;
    PetscInt first = 0;
    PetscInt end = 0;
    gather(p, point, x);
    MUST(VecGetOwnershipRange(out, &first, &end));
    MUST(VecGetArray(out, &f));
    for (PetscInt i = first; i < end; i++)
        f[i - first] = strikes(p, NOT_A_NUMBER) ? NAN : terms(x[i], x[i + 1], x[i + 2], x[i + 3]) - load(i);
    MUST(VecRestoreArray(out, &f));
    if (strikes(p, FUNCTION_DOMAIN))
        return SNESSetFunctionDomainError(snes);
    return strikes(p, FUNCTION_ERROR) ? PETSC_ERR_USER : 0;
}

static PetscErrorCode jacobian(SNES snes, Vec point, Mat action, Mat matrix, void *context) {
    const program *p = context;
    double x[NODES + 3] = {0};
    PetscInt first = 0;
    PetscInt end = 0;
    gather(p, point, x);
    MUST(VecGetOwnershipRange(point, &first, &end));
    MUST(MatZeroEntries(matrix));
    for (PetscInt i = first; i < end; i++) {
        const double row[] = {-1, 3 + 3 * x[i + 1] * x[i + 1] + x[i + 3] / 4, -1, x[i + 1] / 4};
        for (PetscInt k = 0; k < 4; k++)
            if (row[k] != 0)
                MUST(MatSetValue(matrix, i, (i + k - 1 + NODES) % NODES, row[k], INSERT_VALUES));
    }
    for (int k = 0; k < 2; k++) {
        MUST(MatAssemblyBegin(k ? action : matrix, MAT_FINAL_ASSEMBLY));
        MUST(MatAssemblyEnd(k ? action : matrix, MAT_FINAL_ASSEMBLY));
    }
    return strikes(p, JACOBIAN_DOMAIN) ? SNESSetJacobianDomainError(snes) : 0;
}

static PetscErrorCode count_calls(SNES snes, PetscInt iteration, PetscReal norm, void *context) {
    program *p = context;
    (void)snes;
    p->fall = norm / p->norm;
    p->norm = norm;
    EXPECT(iteration == p->monitored++);
    return 0;
}

/* The bounds come before the type, as in a program that was written for another. */
static void start(program *p, const char *options) {
    *p = (program){0};
    MUST(ncp_petsc_register());
    MUST(PetscOptionsClear(NULL));
    MUST(PetscOptionsInsertString(NULL, "-snes_type ncp -snes_rtol 1e-12 -snes_atol 0"));
    MUST(PetscOptionsInsertString(NULL, options));
    MUST(DMDACreate1d(PETSC_COMM_WORLD, DM_BOUNDARY_PERIODIC, NODES, 1, 2, NULL, &p->grid));
    MUST(DMSetUp(p->grid));
    MUST(DMCreateGlobalVector(p->grid, &p->x));
    MUST(VecDuplicate(p->x, &p->f));
    MUST(VecDuplicate(p->x, &p->lower));
    MUST(VecDuplicate(p->x, &p->upper));
    MUST(VecSet(p->upper, 1));
    MUST(MatCreate(PETSC_COMM_WORLD, &p->jacobian));
    MUST(MatSetSizes(p->jacobian, PETSC_DECIDE, PETSC_DECIDE, NODES, NODES));
    MUST(MatSetFromOptions(p->jacobian));
    MUST(MatSetUp(p->jacobian));
    MUST(SNESCreate(PETSC_COMM_WORLD, &p->snes));
    MUST(SNESSetFunction(p->snes, p->f, function, p));
    MUST(SNESSetJacobian(p->snes, p->jacobian, p->jacobian, jacobian, p));
    MUST(SNESSetType(p->snes, SNESVINEWTONRSLS));
    MUST(SNESVISetVariableBounds(p->snes, p->lower, p->upper));
    MUST(SNESMonitorSet(p->snes, count_calls, p, NULL));
    MUST(SNESSetFromOptions(p->snes));
}

static void finish(program *p) {
    MUST(SNESDestroy(&p->snes));
    MUST(MatDestroy(&p->jacobian));
    MUST(VecDestroy(&p->x));
    MUST(VecDestroy(&p->f));
    MUST(VecDestroy(&p->lower));
    MUST(VecDestroy(&p->upper));
    MUST(DMDestroy(&p->grid));
}

static PetscErrorCode solve(program *p) {
    p->monitored = 0;
    MUST(VecSet(p->x, -1));
    return SNESSolve(p->snes, NULL, p->x);
}

/* Returns the iterations. */
static PetscInt expect_reason(program *p, SNESConvergedReason wanted) {
    SNESConvergedReason reason = SNES_CONVERGED_ITERATING;
    PetscInt iterations = 0;
    MUST(solve(p));
    MUST(SNESGetConvergedReason(p->snes, &reason));
    MUST(SNESGetIterationNumber(p->snes, &iterations));
    if (reason != wanted)
        fail_at(SNESConvergedReasons[wanted], (int)iterations, SNESConvergedReasons[reason]);
    EXPECT(p->fault || p->monitored == iterations + 1);
    return iterations;
}

static void expect_answer(const program *p) {
    double x[NODES + 3] = {0};
    PetscInt first = 0;
    PetscInt end = 0;
    gather(p, p->x, x);
    MUST(VecGetOwnershipRange(p->x, &first, &end));
    for (PetscInt i = first; i < end; i++)
        EXPECT(fabs(x[i + 1] - answer(i)) < 1e-10);
}

static PetscInt run(const char *options, SNESConvergedReason wanted, bool exact) {
    program p;
    start(&p, options);
    const PetscInt iterations = expect_reason(&p, wanted);
    if (exact)
        expect_answer(&p);
    finish(&p);
    return iterations;
}

/* Without the entries that appear after the start, Newton's method would converge linearly. */
static void follows_a_growing_pattern_in_any_format(void) {
    program p;
    start(&p, "");
    expect_reason(&p, SNES_CONVERGED_FNORM_RELATIVE);
    expect_answer(&p);
    EXPECT(p.fall < 1e-3);
    finish(&p);
#if PETSC_VERSION_MINOR != 20 /* which corrupts the columns of a parallel BAIJ matrix that grows */
    run("-mat_type baij", SNES_CONVERGED_FNORM_RELATIVE, true);
#endif
    run("-mat_type dense", SNES_CONVERGED_FNORM_RELATIVE, true);
    run("-snes_mf_operator", SNES_CONVERGED_FNORM_RELATIVE, true);
}

static void honours_tolerances_and_limits(void) {
    const PetscInt tight = run("-snes_rtol 0 -snes_atol 1e-11", SNES_CONVERGED_FNORM_ABS, true);
    EXPECT(run("-snes_rtol 0.1", SNES_CONVERGED_FNORM_RELATIVE, false) < tight);
    EXPECT(run("-snes_atol 100", SNES_CONVERGED_FNORM_ABS, false) == 0);
    EXPECT(run("-snes_atol 100 -snes_force_iteration", SNES_CONVERGED_FNORM_ABS, false) == 1);
    EXPECT(run("-snes_max_it 2", SNES_DIVERGED_MAX_IT, false) == 2);
    EXPECT(run("-snes_max_it 0", SNES_DIVERGED_MAX_IT, false) == 0);
    EXPECT(run("-snes_max_funcs 3", SNES_DIVERGED_FUNCTION_COUNT, false) < 3);
}

static void reads_libncp_options(void) {
    run("-snes_rtol 0.5 -snes_ncp_tolerance 1e-11", SNES_CONVERGED_FNORM_ABS, true);
    run("-snes_ncp_c_function fischer-burmeister -snes_ncp_keep_bounds", SNES_CONVERGED_FNORM_RELATIVE, true);
    EXPECT(run("-snes_ncp_max_iterations 2", SNES_DIVERGED_MAX_IT, false) == 2);
}

static PetscErrorCode strict_test(SNES snes, PetscInt iteration, PetscReal x_norm, PetscReal step_norm,
                                  PetscReal norm, SNESConvergedReason *reason, void *context) {
    (void)snes, (void)iteration, (void)x_norm, (void)step_norm, (void)context;
    *reason = norm < 1e-11 ? SNES_CONVERGED_ITS : SNES_CONVERGED_ITERATING;
    return 0;
}

static void obeys_the_programs_test(void) {
    program p;
    start(&p, "-snes_rtol 0.5");
    MUST(SNESSetConvergenceTest(p.snes, strict_test, NULL, NULL));
    expect_reason(&p, SNES_CONVERGED_ITS);
    expect_answer(&p);
    finish(&p);
}

static PetscErrorCode accept_at(SNES snes, PetscInt iteration, PetscReal x_norm, PetscReal step_norm,
                                PetscReal norm, SNESConvergedReason *reason, void *last) {
    (void)x_norm, (void)step_norm, (void)norm;
    Vec x = NULL;
    Vec kept = NULL;
    PetscCall(SNESGetSolution(snes, &x));
    PetscCall(SNESGetApplicationContext(snes, &kept));
    *reason = iteration == *(const PetscInt *)last ? SNES_CONVERGED_ITS : SNES_CONVERGED_ITERATING;
    return VecCopy(x, kept);
}

/* Also where the core was about to change its method, or has seen a better point. */
static void returns_the_iterate_that_the_test_accepted(void) {
    program p;
    Vec kept = NULL;
    start(&p, "-snes_rtol 0");
    MUST(VecDuplicate(p.x, &kept));
    MUST(SNESSetApplicationContext(p.snes, kept));
    for (PetscInt last = 0; last < 5; last++) {
        PetscBool same = PETSC_FALSE;
        MUST(SNESSetConvergenceTest(p.snes, accept_at, &last, NULL));
        EXPECT(expect_reason(&p, SNES_CONVERGED_ITS) == last);
        MUST(VecEqual(p.x, kept, &same));
        EXPECT(same);
    }
    MUST(VecDestroy(&kept));
    finish(&p);
}

static void uses_the_programs_ksp(void) {
    program p;
    KSP ksp = NULL;
    PetscInt counted = 0;
    PetscInt reported = 0;
    start(&p, "-ksp_type bcgs -pc_type jacobi");
    expect_reason(&p, SNES_CONVERGED_FNORM_RELATIVE);
    MUST(SNESGetKSP(p.snes, &ksp));
    MUST(KSPGetTotalIterations(ksp, &counted));
    MUST(SNESGetLinearSolveIterations(p.snes, &reported));
    EXPECT(counted > 0 && counted == reported);
    finish(&p);
    /* On one rank the core can still take least-squares steps of its own. */
    if (ranks > 1)
        run("-ksp_type richardson -pc_type none -ksp_max_it 1 -ksp_richardson_scale 1e-9",
            SNES_DIVERGED_LINEAR_SOLVE, false);
}

static void sees_new_bounds_and_a_new_type(void) {
    program p;
    PetscReal largest = 0;
    start(&p, "");
    MUST(VecSet(p.upper, 0.75));
    expect_reason(&p, SNES_CONVERGED_FNORM_RELATIVE);
    MUST(VecMax(p.x, NULL, &largest));
    EXPECT(largest == 0.75);
    MUST(VecSet(p.upper, 1));
    expect_reason(&p, SNES_CONVERGED_FNORM_RELATIVE);
    expect_answer(&p);
    MUST(SNESSetType(p.snes, SNESVINEWTONRSLS));
    expect_reason(&p, SNES_CONVERGED_FNORM_RELATIVE);
    expect_answer(&p);
    finish(&p);
}

static void one_rank_leaves_the_domain(void) {
    static const SNESConvergedReason reasons[] = {[FUNCTION_DOMAIN] = SNES_DIVERGED_FUNCTION_DOMAIN,
                                                  [JACOBIAN_DOMAIN] = SNES_DIVERGED_JACOBIAN_DOMAIN,
                                                  [NOT_A_NUMBER] = NCP_SNES_DIVERGED_NAN};
    program p;
    start(&p, "");
    for (p.fault = FUNCTION_DOMAIN; p.fault <= NOT_A_NUMBER; p.fault++)
        expect_reason(&p, reasons[p.fault]);
    p.fault = NO_FAULT;
    expect_reason(&p, SNES_CONVERGED_FNORM_RELATIVE);
    expect_answer(&p);
    finish(&p);
}

static void errors_reach_every_rank(void) {
    program p;
    start(&p, "");
    p.fault = FUNCTION_ERROR;
    EXPECT(solve(&p) == PETSC_ERR_USER);
    finish(&p);
    start(&p, "");
    MUST(VecSet(p.lower, 0));
    MUST(VecSetValue(p.lower, NODES - 1, 2, INSERT_VALUES));
    MUST(VecAssemblyBegin(p.lower));
    MUST(VecAssemblyEnd(p.lower));
    EXPECT(solve(&p) == PETSC_ERR_ARG_WRONG);
    finish(&p);
    start(&p, "-snes_ncp_method nonsense");
    EXPECT(solve(&p) == PETSC_ERR_ARG_WRONG);
    finish(&p);
    start(&p, "");
    MUST(SNESReset(p.snes));
    EXPECT(solve(&p) == PETSC_ERR_ARG_WRONGSTATE);
    finish(&p);
    start(&p, "-snes_mf");
    EXPECT(solve(&p) == PETSC_ERR_SUP);
    finish(&p);
}

const scenario scenarios[] = {SCENARIO(follows_a_growing_pattern_in_any_format),
                              SCENARIO(honours_tolerances_and_limits),
                              SCENARIO(reads_libncp_options),
                              SCENARIO(obeys_the_programs_test),
                              SCENARIO(returns_the_iterate_that_the_test_accepted),
                              SCENARIO(uses_the_programs_ksp),
                              SCENARIO(sees_new_bounds_and_a_new_type),
                              SCENARIO(one_rank_leaves_the_domain),
                              SCENARIO(errors_reach_every_rank),
                              {0}};
