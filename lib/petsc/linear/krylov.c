#include "petsc/linear/krylov.h"

#include "petsc/linear/multigrid.h"
#include "petsc/linear/preconditioner.h"

/* What a Krylov method can reach in doubles when the core asks for full accuracy. */
static const double FULL_ACCURACY = 1e-12;
/* The core asks for one digit in an interior-point step, and in a last step that needs no more. A program's
 * tolerance is meant for Newton's steps, and would make these several times as dear for nothing. */
static const double ROUGH_DIRECTION = 0.1;

static PetscErrorCode set_relative_tolerance(KSP ksp, double tolerance) {
    return KSPSetTolerances(ksp, tolerance, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT);
}

PetscErrorCode ncp_petsc_krylov_create(ncp_krylov *krylov, ncp_layout *layout) {
    *krylov = (ncp_krylov){.layout = layout};
    PetscCall(KSPCreate(layout->comm, &krylov->ksp));
    return set_relative_tolerance(krylov->ksp, 0);
}

static ncp_block_matrix *reduced_matrix(ncp_krylov *krylov) {
    return krylov->has_nodes ? &krylov->nodes.matrix : &krylov->free_set.matrix;
}

/* A KSP refuses a matrix of another size until it is reset. That loses options such as -ksp_converged_reason,
 * so it reads them again. */
static PetscErrorCode make_ksp_accept(ncp_krylov *krylov, PetscInt own_rows) {
    PetscBool has_matrix = PETSC_FALSE;
    Mat matrix = NULL;
    PetscInt present = own_rows;
    PetscCall(KSPGetOperatorsSet(krylov->ksp, &has_matrix, NULL));
    if (has_matrix) {
        PetscCall(KSPGetOperators(krylov->ksp, &matrix, NULL));
        PetscCall(MatGetLocalSize(matrix, &present, NULL));
    }
    if (!ncp_layout_any(krylov->layout, present != own_rows))
        return 0;
    PetscCall(KSPReset(krylov->ksp));
    return KSPResetFromOptions(krylov->ksp);
}

static PetscErrorCode release_operator(ncp_krylov *krylov) {
    PetscCall(MatDestroy(&krylov->matrix));
    PetscCall(VecDestroy(&krylov->rhs));
    return VecDestroy(&krylov->solution);
}

static PetscErrorCode release_problem(ncp_krylov *krylov) {
    PetscCall(release_operator(krylov));
    PetscCall(ncp_petsc_nodes_destroy(&krylov->nodes));
    return ncp_petsc_free_set_destroy(&krylov->free_set);
}

PetscErrorCode ncp_petsc_krylov_destroy(ncp_krylov *krylov) {
    if (krylov->adopted)
        PetscCall(make_ksp_accept(krylov, krylov->layout->own));
    PetscCall(release_problem(krylov));
    PetscCall(MatNullSpaceDestroy(&krylov->near_null_space));
    return KSPDestroy(&krylov->ksp);
}

/* Multigrid is the default for nodes, and for them alone. FGMRES tests the true residual, as the core's
 * tolerance asks, and needs no cycle to form the solution. */
static PetscErrorCode set_defaults(ncp_krylov *krylov) {
    PC pc = NULL;
    PCType pc_type = NULL;
    KSPType ksp_type = NULL;
    bool has_multigrid = false;
    PetscCall(KSPGetPC(krylov->ksp, &pc));
    PetscCall(ncp_petsc_multigrid_is_installed(pc, &has_multigrid));
    if (!krylov->has_nodes)
        return has_multigrid ? PCSetType(pc, PCBJACOBI) : 0;
    PetscCall(KSPGetType(krylov->ksp, &ksp_type));
    PetscCall(PCGetType(pc, &pc_type));
    if (!ksp_type)
        PetscCall(KSPSetType(krylov->ksp, KSPFGMRES));
    return pc_type ? 0 : ncp_petsc_multigrid_install(pc, &krylov->nodes.matrix);
}

PetscErrorCode ncp_petsc_krylov_describe(ncp_krylov *krylov, const ncp_petsc_problem *problem) {
    PetscCall(release_problem(krylov));
    krylov->block_size = (PetscInt)PetscMax(problem->block_size, 1);
    krylov->has_nodes = problem->local_pairs > 0;
    if (krylov->has_nodes)
        PetscCall(ncp_petsc_nodes_create(&krylov->nodes, krylov->layout, problem));
    else
        PetscCall(ncp_petsc_free_set_create(&krylov->free_set, krylov->layout, problem->diagonal));
    return krylov->adopted ? 0 : set_defaults(krylov);
}

PetscErrorCode ncp_petsc_krylov_adopt(ncp_krylov *krylov, KSP ksp, Mat model) {
    if (ksp != krylov->ksp) {
        PC pc = NULL;
        PetscCall(KSPGetPC(ksp, &pc));
        PetscCall(ncp_petsc_preconditioner_expect_aij(pc, model));
        PetscCall(release_operator(krylov));
        PetscCall(PetscObjectReference((PetscObject)ksp));
        PetscCall(KSPDestroy(&krylov->ksp));
        krylov->ksp = ksp;
        krylov->configured = krylov->adopted = true;
    }
    PetscCall(MatNullSpaceDestroy(&krylov->near_null_space));
    PetscCall(MatGetNearNullSpace(model, &krylov->near_null_space));
    return PetscObjectReference((PetscObject)krylov->near_null_space);
}

/* PETSc's own multilevel preconditioners take AIJ alone, so any but ours gets a copy of a BAIJ matrix. */
static PetscErrorCode make_operator(ncp_krylov *krylov) {
    const ncp_block_matrix *reduced = reduced_matrix(krylov);
    PC pc = NULL;
    bool has_multigrid = false;
    PetscCall(KSPGetPC(krylov->ksp, &pc));
    PetscCall(ncp_petsc_multigrid_is_installed(pc, &has_multigrid));
    PetscCall(make_ksp_accept(krylov, reduced->size * reduced->rows));
    PetscCall(release_operator(krylov));
    if (reduced->size > 1 && !has_multigrid) {
        PetscCall(ncp_petsc_block_matrix_copy_to_aij(reduced, &krylov->matrix));
    } else {
        PetscCall(PetscObjectReference((PetscObject)reduced->mat));
        krylov->matrix = reduced->mat;
    }
    if (reduced->size * reduced->total == krylov->layout->total) {
        PetscCall(MatSetBlockSize(krylov->matrix, krylov->block_size));
        PetscCall(MatSetNearNullSpace(krylov->matrix, krylov->near_null_space));
    }
    PetscCall(MatCreateVecs(krylov->matrix, &krylov->solution, &krylov->rhs));
    PetscCall(KSPSetOperators(krylov->ksp, krylov->matrix, krylov->matrix));
    return ncp_petsc_preconditioner_use_galerkin(pc);
}

/* PETSc chooses its default preconditioner from the matrix, which depends on that choice in turn. So a KSP
 * without one gets all the unknowns at first. */
static PetscErrorCode reduce_matrix(ncp_krylov *krylov, ncp_matrix_change *change, bool *regular) {
    ncp_free_set *set = &krylov->free_set;
    PC pc = NULL;
    PetscBool lags = PETSC_FALSE;
    bool any_size = false;
    if (krylov->has_nodes)
        return ncp_petsc_nodes_reduce_matrix(&krylov->nodes, &krylov->rows, change, regular);
    *regular = true;
    PetscCall(KSPGetPC(krylov->ksp, &pc));
    PetscCall(KSPGetReusePreconditioner(krylov->ksp, &lags));
    if (krylov->configured)
        PetscCall(ncp_petsc_preconditioner_takes_any_size(pc, &any_size));
    set->may_shrink = any_size;
    set->may_reorder = !krylov->adopted;
    return ncp_petsc_free_set_reduce_matrix(set, &krylov->rows, lags, change);
}

static PetscErrorCode take_values(ncp_krylov *krylov, bool *regular) {
    ncp_matrix_change change = NCP_MATRIX_SAME;
    PC pc = NULL;
    if (krylov->has_nodes && !krylov->configured) {
        PetscCall(KSPSetFromOptions(krylov->ksp));
        krylov->configured = true;
    }
    if (krylov->pc_failed || !krylov->matrix)
        PetscCall(ncp_petsc_block_matrix_destroy(reduced_matrix(krylov)));
    krylov->pc_failed = false;
    PetscCall(reduce_matrix(krylov, &change, regular));
    krylov->pc_is_stale = krylov->pc_is_stale || change >= NCP_MATRIX_NEW_ROWS;
    if (change == NCP_MATRIX_NEW_MAT)
        PetscCall(make_operator(krylov));
    else if (krylov->matrix != reduced_matrix(krylov)->mat)
        PetscCall(ncp_petsc_block_matrix_copy_to_aij(reduced_matrix(krylov), &krylov->matrix));
    PetscCall(KSPGetPC(krylov->ksp, &pc));
    if (!krylov->configured) {
        PetscCall(KSPSetFromOptions(krylov->ksp));
        PetscCall(ncp_petsc_preconditioner_use_galerkin(pc));
        krylov->configured = true;
    }
    if (change == NCP_MATRIX_NEW_MAT)
        PetscCall(ncp_petsc_preconditioner_is_klu(pc, &krylov->uses_klu));
    return PCSetFailedReason(pc, PC_NOERROR);
}

/* KLU reports a singular matrix as an error, where PETSc's own factorisations give a reason. */
static PetscErrorCode factorize_with_klu(KSP ksp, bool *singular) {
    PetscCall(PetscPushErrorHandler(PetscReturnErrorHandler, NULL));
    const PetscErrorCode error = KSPSetUp(ksp);
    PetscCall(PetscPopErrorHandler());
    *singular = error == PETSC_ERR_LIB;
    return *singular ? 0 : error;
}

static PetscErrorCode solve_with_ksp(const ncp_krylov *krylov, bool transposed, KSPConvergedReason *reason,
                                     PetscInt *iterations) {
    KSP ksp = krylov->ksp;
    bool singular = false;
    if (krylov->uses_klu)
        PetscCall(factorize_with_klu(ksp, &singular));
    *reason = KSP_DIVERGED_PC_FAILED;
    if (singular)
        return 0;
    PetscCall((transposed ? KSPSolveTranspose : KSPSolve)(ksp, krylov->rhs, krylov->solution));
    PetscCall(KSPGetIterationNumber(ksp, iterations));
    return KSPGetConvergedReason(ksp, reason);
}

/* The KSP's own relative tolerance holds, unless that is 0 or the core asks for a rough direction only. */
static double tolerance_for(double chosen, double asked) {
    return chosen > 0 && asked < ROUGH_DIRECTION ? chosen : PetscMax(chosen, PetscMax(asked, FULL_ACCURACY));
}

static PetscErrorCode run_ksp(ncp_krylov *krylov, double tolerance, bool transposed, bool *solved) {
    KSP ksp = krylov->ksp;
    PetscReal chosen = 0;
    PetscBool lags = PETSC_FALSE;
    PetscInt iterations = 0;
    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
    PetscCall(KSPSetOperators(ksp, krylov->matrix, krylov->matrix));
    PetscCall(KSPGetTolerances(ksp, &chosen, NULL, NULL, NULL));
    PetscCall(KSPGetReusePreconditioner(ksp, &lags));
    PetscCall(set_relative_tolerance(ksp, tolerance_for(chosen, tolerance)));
    PetscCall(KSPSetReusePreconditioner(ksp, lags && !krylov->pc_is_stale ? PETSC_TRUE : PETSC_FALSE));
    const PetscErrorCode error = solve_with_ksp(krylov, transposed, &reason, &iterations);
    PetscCall(KSPSetReusePreconditioner(ksp, lags));
    PetscCall(set_relative_tolerance(ksp, chosen));
    PetscCall(error);
    *solved = reason > 0;
    krylov->pc_is_stale = false;
    krylov->pc_failed = reason == KSP_DIVERGED_PC_FAILED || reason == KSP_DIVERGED_NANORINF;
    krylov->iterations += iterations;
    krylov->failures += !*solved;
    krylov->last_failed = !*solved;
    return 0;
}

static PetscErrorCode solve_system(ncp_krylov *krylov, const double *b, double *x, double tolerance,
                                   bool transposed, bool *solved) {
    double *rhs = NULL;
    const double *solution = NULL;
    PetscCall(VecGetArrayWrite(krylov->rhs, &rhs));
    if (krylov->has_nodes)
        ncp_petsc_nodes_reduce_rhs(&krylov->nodes, &krylov->rows, b, transposed, rhs);
    else
        ncp_petsc_free_set_reduce_rhs(&krylov->free_set, &krylov->rows, b, transposed, rhs);
    PetscCall(VecRestoreArrayWrite(krylov->rhs, &rhs));
    *solved = true;
    if (reduced_matrix(krylov)->total > 0)
        PetscCall(run_ksp(krylov, tolerance, transposed, solved));
    if (!*solved)
        return 0;
    PetscCall(VecGetArrayRead(krylov->solution, &solution));
    if (krylov->has_nodes)
        ncp_petsc_nodes_expand(&krylov->nodes, &krylov->rows, b, transposed, solution, x);
    else
        ncp_petsc_free_set_expand(&krylov->free_set, &krylov->rows, b, transposed, solution, x);
    return VecRestoreArrayRead(krylov->solution, &solution);
}

/* ---- The callbacks of ncp_linear_solver ---- */

static int analyze(ncp_int rows, const ncp_int *row_start, const ncp_int *column, void *user) {
    ncp_krylov *krylov = user;
    krylov->rows = (ncp_local_rows){(PetscInt)rows, row_start, column, NULL};
    return ncp_layout_note(krylov->layout, release_operator(krylov));
}

static int factor(const double *values, void *user) {
    ncp_krylov *krylov = user;
    bool regular = false;
    krylov->rows.value = values;
    const PetscErrorCode error = take_values(krylov, &regular);
    return error ? ncp_layout_note(krylov->layout, error) : !regular;
}

static int solve(const double *b, double *x, double tolerance, int transposed, void *user) {
    ncp_krylov *krylov = user;
    bool solved = false;
    const PetscErrorCode error = solve_system(krylov, b, x, tolerance, transposed, &solved);
    return error ? ncp_layout_note(krylov->layout, error) : !solved;
}

ncp_linear_solver ncp_petsc_krylov_callbacks(ncp_krylov *krylov) {
    return (ncp_linear_solver){sizeof(ncp_linear_solver), analyze, factor, solve, krylov};
}
