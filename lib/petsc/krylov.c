#include "krylov.h"

/* What a Krylov method can reach in doubles when the core asks for full accuracy. */
static const double FULL_ACCURACY = 1e-12;

PetscErrorCode ncp_krylov_create(ncp_krylov *krylov, ncp_layout *layout) {
    *krylov = (ncp_krylov){.layout = layout, .block_size = 1};
    PetscCall(KSPCreate(layout->comm, &krylov->ksp));
    PetscCall(KSPSetTolerances(krylov->ksp, 0, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT));
    return PetscMalloc1(layout->own, &krylov->place);
}

static PetscErrorCode release_matrix(ncp_krylov *krylov) {
    PetscCall(MatDestroy(&krylov->matrix));
    PetscCall(VecDestroy(&krylov->rhs));
    return VecDestroy(&krylov->solution);
}

PetscErrorCode ncp_krylov_destroy(ncp_krylov *krylov) {
    PetscCall(release_matrix(krylov));
    PetscCall(PetscFree3(krylov->entries, krylov->pivot, krylov->work));
    PetscCall(PetscFree(krylov->place));
    PetscCall(MatNullSpaceDestroy(&krylov->near_null_space));
    return KSPDestroy(&krylov->ksp);
}

/* A factorisation that has read its options holds a factor and an ordering for the caller's format. */
static PetscErrorCode drop_factor(KSP ksp, Mat model) {
    PC pc = NULL;
    PetscBool factorizes = PETSC_FALSE;
    PetscBool same_format = PETSC_FALSE;
    PetscBool dense = PETSC_FALSE;
    PetscCall(KSPGetPC(ksp, &pc));
    PetscCall(PetscObjectTypeCompareAny((PetscObject)pc, &factorizes, PCLU, PCILU, PCCHOLESKY, PCICC, ""));
    PetscCall(PetscObjectTypeCompareAny((PetscObject)model, &same_format, MATSEQAIJ, MATMPIAIJ, ""));
    if (!factorizes || same_format)
        return 0;
    PetscCall(PetscObjectTypeCompare((PetscObject)model, MATSEQDENSE, &dense));
    if (dense)
        PetscCall(PCFactorSetMatOrderingType(pc, MATORDERINGNATURAL));
    return PCReset(pc);
}

PetscErrorCode ncp_krylov_adopt(ncp_krylov *krylov, KSP ksp, Mat model) {
    if (!krylov->matrix)
        PetscCall(drop_factor(ksp, model));
    PetscCall(PetscObjectReference((PetscObject)ksp));
    PetscCall(KSPDestroy(&krylov->ksp));
    krylov->ksp = ksp;
    krylov->configured = krylov->keeps_order = true;
    PetscCall(MatNullSpaceDestroy(&krylov->near_null_space));
    PetscCall(MatGetNearNullSpace(model, &krylov->near_null_space));
    return PetscObjectReference((PetscObject)krylov->near_null_space);
}

/* Coarse grids that discretise the problem anew would know nothing of the active set. */
static PetscErrorCode configure(ncp_krylov *krylov) {
    PC pc = NULL;
    PetscBool multigrid = PETSC_FALSE;
    PCMGGalerkinType coarse = PC_MG_GALERKIN_BOTH;
    if (!krylov->configured)
        PetscCall(KSPSetFromOptions(krylov->ksp));
    krylov->configured = true;
    PetscCall(KSPGetPC(krylov->ksp, &pc));
    PetscCall(PetscObjectTypeCompare((PetscObject)pc, PCMG, &multigrid));
    if (multigrid)
        PetscCall(PCMGGetGalerkin(pc, &coarse));
    return coarse == PC_MG_GALERKIN_NONE ? PCMGSetGalerkin(pc, PC_MG_GALERKIN_BOTH) : 0;
}

/* PETSc's factorisations want the diagonal stored, even in a row that found no pivot. */
static PetscErrorCode set_pattern(const ncp_krylov *krylov) {
    const ncp_local_rows *a = &krylov->rows;
    const PetscCount count = a->start[a->rows];
    PetscInt *row = NULL;
    PetscInt *column = NULL;
    PetscCall(PetscMalloc2(count + a->rows, &row, count + a->rows, &column));
    for (PetscInt i = 0; i < a->rows; i++) {
        const PetscInt place = krylov->layout->first + krylov->place[i];
        for (ncp_int k = a->start[i]; k < a->start[i + 1]; k++) {
            row[k] = place;
            column[k] = ncp_layout_global(krylov->layout, a->column[k]);
        }
        row[count + i] = column[count + i] = place;
    }
    PetscCall(MatSetPreallocationCOO(krylov->matrix, count + a->rows, row, column));
    return PetscFree2(row, column);
}

static PetscErrorCode make_matrix(ncp_krylov *krylov) {
    const ncp_layout *layout = krylov->layout;
    krylov->spoilt = false;
    PetscCall(release_matrix(krylov));
    PetscCall(MatCreate(layout->comm, &krylov->matrix));
    PetscCall(MatSetSizes(krylov->matrix, layout->own, layout->own, layout->total, layout->total));
    PetscCall(MatSetBlockSize(krylov->matrix, krylov->block_size));
    PetscCall(MatSetType(krylov->matrix, MATAIJ));
    PetscCall(set_pattern(krylov));
    PetscCall(MatSetNearNullSpace(krylov->matrix, krylov->near_null_space));
    PetscCall(MatCreateVecs(krylov->matrix, &krylov->solution, &krylov->rhs));
    PetscCall(KSPSetOperators(krylov->ksp, krylov->matrix, krylov->matrix));
    const PetscErrorCode error = configure(krylov);
    if (error)
        PetscCall(release_matrix(krylov));
    return error;
}

static PetscErrorCode take_pattern(ncp_krylov *krylov, ncp_local_rows rows) {
    const PetscInt columns = krylov->layout->own + krylov->layout->ghosts;
    krylov->rows = rows;
    PetscCall(release_matrix(krylov));
    PetscCall(PetscFree3(krylov->entries, krylov->pivot, krylov->work));
    return PetscCalloc3(rows.start[rows.rows] + rows.rows, &krylov->entries, columns, &krylov->pivot, columns,
                        &krylov->work);
}

static void find_fixed_unknowns(const ncp_krylov *krylov) {
    const ncp_local_rows *a = &krylov->rows;
    for (PetscInt i = 0; i < a->rows; i++) {
        double pivot = 0;
        ncp_int k = a->start[i];
        for (; k < a->start[i + 1] && (a->value[k] == 0 || a->column[k] == krylov->place[i]); k++)
            pivot += a->value[k];
        krylov->pivot[krylov->place[i]] = k == a->start[i + 1] ? pivot : 0;
    }
    ncp_layout_fill_ghosts(krylov->pivot, krylov->layout);
}

/* Gives each fixed unknown a column of the identity. Returns whether any entry has changed. */
static bool clear_fixed_columns(const ncp_krylov *krylov) {
    const ncp_local_rows *a = &krylov->rows;
    bool changed = false;
    for (PetscInt i = 0; i < a->rows; i++)
        for (ncp_int k = a->start[i]; k < a->start[i + 1]; k++) {
            const ncp_int j = a->column[k];
            const double entry = krylov->pivot[j] != 0 ? j == krylov->place[i] : a->value[k];
            changed |= entry != krylov->entries[k];
            krylov->entries[k] = entry;
        }
    return changed;
}

/* Where no rank's entries have changed, the preconditioner stays. */
static PetscErrorCode take_values(ncp_krylov *krylov, const double *values) {
    enum { MOVED, CHANGED, FLAGS };
    bool moved = false;
    PC pc = NULL;
    krylov->rows.value = values;
    if (!krylov->keeps_order)
        PetscCall(ncp_mend_pivots(&krylov->rows, krylov->place, &moved));
    find_fixed_unknowns(krylov);
    double any[FLAGS] = {
        [MOVED] = moved || krylov->spoilt || !krylov->matrix, [CHANGED] = clear_fixed_columns(krylov)};
    ncp_layout_reduce(any, 0, FLAGS, krylov->layout);
    if (any[MOVED] > 0)
        PetscCall(make_matrix(krylov));
    else if (any[CHANGED] == 0)
        return 0;
    PetscCall(MatSetValuesCOO(krylov->matrix, krylov->entries, INSERT_VALUES));
    PetscCall(KSPGetPC(krylov->ksp, &pc));
    return PCSetFailedReason(pc, PC_NOERROR);
}

static PetscErrorCode run_ksp(ncp_krylov *krylov, double tolerance, bool transposed, bool *solved) {
    KSP ksp = krylov->ksp;
    PetscReal chosen = 0;
    PetscInt iterations = 0;
    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
    PetscCall(KSPSetOperators(ksp, krylov->matrix, krylov->matrix));
    PetscCall(KSPGetTolerances(ksp, &chosen, NULL, NULL, NULL));
    if (chosen == 0)
        PetscCall(KSPSetTolerances(ksp, PetscMax(tolerance, FULL_ACCURACY), PETSC_DEFAULT, PETSC_DEFAULT,
                                   PETSC_DEFAULT));
    PetscCall((transposed ? KSPSolveTranspose : KSPSolve)(ksp, krylov->rhs, krylov->solution));
    if (chosen == 0)
        PetscCall(KSPSetTolerances(ksp, 0, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT));
    PetscCall(KSPGetIterationNumber(ksp, &iterations));
    PetscCall(KSPGetConvergedReason(ksp, &reason));
    *solved = reason > 0;
    krylov->spoilt = reason == KSP_DIVERGED_PC_FAILED;
    krylov->iterations += iterations;
    krylov->failures += !*solved;
    return 0;
}

static PetscErrorCode solve_plain(ncp_krylov *krylov, const double *b, double *x, double tolerance,
                                  bool *solved) {
    const ncp_local_rows *a = &krylov->rows;
    const PetscInt *place = krylov->place;
    double *known = krylov->work;
    double *rhs = NULL;
    const double *solution = NULL;
    for (PetscInt i = 0; i < a->rows; i++)
        known[place[i]] = krylov->pivot[place[i]] != 0 ? b[i] / krylov->pivot[place[i]] : 0;
    ncp_layout_fill_ghosts(known, krylov->layout);
    PetscCall(VecGetArrayWrite(krylov->rhs, &rhs));
    for (PetscInt i = 0; i < a->rows; i++) {
        double rest = b[i];
        for (ncp_int k = a->start[i]; k < a->start[i + 1]; k++)
            rest -= a->value[k] * known[a->column[k]];
        rhs[place[i]] = krylov->pivot[place[i]] != 0 ? 0 : rest;
    }
    PetscCall(VecRestoreArrayWrite(krylov->rhs, &rhs));
    PetscCall(run_ksp(krylov, tolerance, false, solved));
    PetscCall(VecGetArrayRead(krylov->solution, &solution));
    for (PetscInt j = 0; j < a->rows; j++)
        x[j] = krylov->pivot[j] != 0 ? known[j] : solution[j];
    return VecRestoreArrayRead(krylov->solution, &solution);
}

/* In the transpose the other rows come first, and each fixing row balances what they put in its column. */
static PetscErrorCode solve_transposed(ncp_krylov *krylov, const double *b, double *y, double tolerance,
                                       bool *solved) {
    const ncp_local_rows *a = &krylov->rows;
    const PetscInt *place = krylov->place;
    double *column_sum = krylov->work;
    double *rhs = NULL;
    const double *solution = NULL;
    PetscCall(VecGetArrayWrite(krylov->rhs, &rhs));
    for (PetscInt j = 0; j < a->rows; j++)
        rhs[j] = krylov->pivot[j] != 0 ? 0 : b[j];
    PetscCall(VecRestoreArrayWrite(krylov->rhs, &rhs));
    PetscCall(run_ksp(krylov, tolerance, true, solved));
    PetscCall(PetscArrayzero(column_sum, a->rows + krylov->layout->ghosts));
    PetscCall(VecGetArrayRead(krylov->solution, &solution));
    for (PetscInt i = 0; i < a->rows; i++) {
        y[i] = krylov->pivot[place[i]] != 0 ? 0 : solution[place[i]];
        for (ncp_int k = a->start[i]; k < a->start[i + 1]; k++)
            column_sum[a->column[k]] += a->value[k] * y[i];
    }
    ncp_layout_add_ghosts(column_sum, krylov->layout);
    for (PetscInt i = 0; i < a->rows; i++)
        if (krylov->pivot[place[i]] != 0)
            y[i] = (b[place[i]] - column_sum[place[i]]) / krylov->pivot[place[i]];
    return VecRestoreArrayRead(krylov->solution, &solution);
}

static int analyze(ncp_int rows, const ncp_int *row_start, const ncp_int *column, void *user) {
    ncp_krylov *krylov = user;
    return ncp_layout_note(krylov->layout,
                           take_pattern(krylov, (ncp_local_rows){(PetscInt)rows, row_start, column, NULL}));
}

static int factor(const double *values, void *user) {
    ncp_krylov *krylov = user;
    return ncp_layout_note(krylov->layout, take_values(krylov, values));
}

static int solve(const double *b, double *x, double tolerance, int transposed, void *user) {
    ncp_krylov *krylov = user;
    bool solved = false;
    const PetscErrorCode error =
        (transposed ? solve_transposed : solve_plain)(krylov, b, x, tolerance, &solved);
    return error ? ncp_layout_note(krylov->layout, error) : !solved;
}

ncp_linear_solver ncp_krylov_callbacks(ncp_krylov *krylov) {
    return (ncp_linear_solver){sizeof(ncp_linear_solver), analyze, factor, solve, krylov};
}
