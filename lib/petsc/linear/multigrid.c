/* A W-cycle with one smoothing step M, which is incomplete LU on each rank, after the coarse correction:
 *
 *     e = two cycles for (P' A P) e = P' r,     z = w P e,     z = z + M^-1 (r - A z). */
#include "petsc/linear/multigrid.h"

#include "petsc/linear/aggregates.h"
#include "petsc/linear/smoother.h"

/* w. A correction that is constant on aggregates has too much energy, so Galerkin's comes out too short. Two
 * cycles in a row converge for any factor below 2. */
static const double OVERCORRECTION = 1.5;
/* Every rank factorises a level of this many nodes. The factors of 250 cost a tenth of a Newton step on
 * 16,000. */
enum { MOST_DIRECT_NODES = 80 };

static const char NAME[] = "libncp's aggregation multigrid";

typedef struct level level;
struct level {
    const ncp_block_matrix *matrix;
    ncp_smoother smoother; /* M, unless the blocks are too large for it */
    PC solver; /* PETSc's: M for those and for the transpose, or a direct solver on the coarsest level */
    Vec residual, update;

    /* The way to the next level; NULL on the coarsest. */
    level *coarse;
    ncp_aggregates aggregates;
    ncp_block_matrix galerkin;
    PetscInt *slot; /* in `galerkin`, for the own and then the foreign blocks of each node in `aggregates` */
    Vec coarse_rhs, coarse_solution, second_rhs, second_solution;
};

typedef struct {
    const ncp_block_matrix *matrix;
    PetscObjectId built_for; /* the Mat whose pattern the levels have */
    level *finest;
} multigrid;

static PetscErrorCode destroy_levels(level **finest) {
    while (*finest) {
        level *it = *finest;
        Vec *vectors[] = {&it->residual,        &it->update,     &it->coarse_rhs,
                          &it->coarse_solution, &it->second_rhs, &it->second_solution};
        *finest = it->coarse;
        for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
            PetscCall(VecDestroy(vectors[k]));
        PetscCall(PCDestroy(&it->solver));
        PetscCall(ncp_petsc_smoother_destroy(&it->smoother));
        PetscCall(ncp_petsc_aggregates_destroy(&it->aggregates));
        PetscCall(ncp_petsc_block_matrix_destroy(&it->galerkin));
        PetscCall(PetscFree(it->slot));
        PetscCall(PetscFree(it));
    }
    return 0;
}

/* Asks the owner of each foreign block's column for its aggregate, and writes that one's global number. */
static PetscErrorCode find_foreign_aggregates(const level *it, PetscInt *aggregate) {
    const ncp_block_matrix *a = it->matrix;
    PetscLayout ranges = NULL;
    PetscSF exchange = NULL;
    PetscInt *global = NULL;
    PetscCall(PetscMalloc1(a->rows, &global));
    for (PetscInt i = 0; i < a->rows; i++)
        global[i] = it->galerkin.first + it->aggregates.of_node[i];
    PetscCall(PetscLayoutCreateFromSizes(a->comm, a->rows, a->total, 1, &ranges));
    PetscCall(PetscSFCreate(a->comm, &exchange));
    PetscCall(PetscSFSetGraphLayout(exchange, ranges, a->foreign.start[a->rows], NULL, PETSC_COPY_VALUES,
                                    a->foreign.column));
    PetscCall(PetscSFBcastBegin(exchange, MPIU_INT, global, aggregate, MPI_REPLACE));
    PetscCall(PetscSFBcastEnd(exchange, MPIU_INT, global, aggregate, MPI_REPLACE));
    PetscCall(PetscSFDestroy(&exchange));
    PetscCall(PetscLayoutDestroy(&ranges));
    return PetscFree(global);
}

static PetscErrorCode make_galerkin_pattern(level *it) {
    const ncp_block_matrix *a = it->matrix;
    const ncp_aggregates *aggregates = &it->aggregates;
    PetscInt *start = NULL;
    PetscInt *foreign_aggregate = NULL;
    PetscCall(PetscMalloc1(a->own.start[a->rows] + a->foreign.start[a->rows], &it->slot));
    PetscCall(PetscMalloc2(aggregates->count + 1, &start, a->foreign.start[a->rows], &foreign_aggregate));
    PetscCall(find_foreign_aggregates(it, foreign_aggregate));
    PetscInt blocks = start[0] = 0;
    for (PetscInt e = 0; e < a->rows; e++) {
        const PetscInt i = aggregates->node[e];
        for (PetscInt k = a->own.start[i]; k < a->own.start[i + 1]; k++)
            it->slot[blocks++] = it->galerkin.first + aggregates->of_node[a->own.column[k]];
        for (PetscInt k = a->foreign.start[i]; k < a->foreign.start[i + 1]; k++)
            it->slot[blocks++] = foreign_aggregate[k];
        start[aggregates->of_node[i] + 1] = blocks;
    }
    PetscCall(ncp_petsc_block_matrix_set_pattern(&it->galerkin, start, it->slot));
    return PetscFree2(start, foreign_aggregate);
}

NCP_BLOCK_KERNEL void add_blocks(ptrdiff_t size, const level *it) {
    const ncp_block_matrix galerkin = it->galerkin;
    const PetscInt *slot = it->slot;
    for (PetscInt e = 0; e < it->matrix->rows; e++)
        for (int foreign = 0; foreign < 2; foreign++) {
            const ncp_block_rows *part = foreign ? &it->matrix->foreign : &it->matrix->own;
            const PetscInt i = it->aggregates.node[e];
            for (PetscInt k = part->start[i]; k < part->start[i + 1]; k++) {
                double *restrict sum = ncp_block_at(&galerkin, *slot++);
                const double *restrict block = part->value + size * size * k;
#pragma omp simd
                for (ptrdiff_t c = 0; c < size * size; c++)
                    sum[c] += block[c];
            }
        }
}

/* Computes M and galerkin = P' A P. PETSc's solvers notice the new values when they are next applied. */
static PetscErrorCode renew_level(const level *it) {
    if (it->smoother.matrix)
        ncp_petsc_smoother_factor(&it->smoother);
    for (PetscInt i = 0; i < it->galerkin.rows; i++)
        ncp_block_row_zero(&it->galerkin, i);
    NCP_WITH_BLOCK_SIZE(it->matrix->size, add_blocks, it);
    return ncp_petsc_block_matrix_assemble(&it->galerkin);
}

/* The direct one takes PCMG's options, such as -mg_coarse_pc_type, after the shell's own prefix. */
static PetscErrorCode make_solver(level *it, PC shell, bool direct) {
    const char *prefix = NULL;
    PetscCall(PCCreate(it->matrix->comm, &it->solver));
    PetscCall(PCGetOptionsPrefix(shell, &prefix));
    PetscCall(PCSetOptionsPrefix(it->solver, prefix));
    PetscCall(PCAppendOptionsPrefix(it->solver, direct ? "mg_coarse_" : "mg_levels_"));
    PetscCall(PCSetType(it->solver, direct ? PCREDUNDANT : PCBJACOBI));
    PetscCall(PCSetOperators(it->solver, it->matrix->mat, it->matrix->mat));
    if (direct)
        return PCSetFromOptions(it->solver);
    return it->matrix->size <= NCP_SMOOTHER_LARGEST_BLOCK
               ? ncp_petsc_smoother_create(&it->smoother, it->matrix)
               : 0;
}

/* Coarsening also ends where the ranks have too few nodes each to halve their number. */
static PetscErrorCode make_levels(level **made, const ncp_block_matrix *matrix, PC shell) {
    PetscCall(PetscNew(made));
    level *it = *made;
    it->matrix = matrix;
    PetscCall(ncp_petsc_aggregates_create(&it->aggregates, matrix));
    PetscCall(ncp_petsc_block_matrix_create(&it->galerkin, matrix->comm, matrix->size, it->aggregates.count));
    const bool direct = matrix->total <= MOST_DIRECT_NODES || it->galerkin.total > matrix->total / 2;
    PetscCall(make_solver(it, shell, direct));
    if (direct)
        return 0;
    PetscCall(make_galerkin_pattern(it));
    PetscCall(MatCreateVecs(matrix->mat, &it->update, &it->residual));
    PetscCall(MatCreateVecs(it->galerkin.mat, &it->coarse_solution, &it->coarse_rhs));
    PetscCall(MatCreateVecs(it->galerkin.mat, &it->second_solution, &it->second_rhs));
    PetscCall(renew_level(it));
    return make_levels(&it->coarse, &it->galerkin, shell);
}

static PetscErrorCode set_up(PC shell) {
    multigrid *self = NULL;
    PetscObjectId id = 0;
    PetscCall(PCShellGetContext(shell, &self));
    PetscCall(PetscObjectGetId((PetscObject)self->matrix->mat, &id));
    if (self->finest && id == self->built_for) {
        for (const level *it = self->finest; it->coarse; it = it->coarse)
            PetscCall(renew_level(it));
        return 0;
    }
    PetscCall(destroy_levels(&self->finest));
    PetscCall(make_levels(&self->finest, self->matrix, shell));
    self->built_for = id;
    return 0;
}

NCP_BLOCK_KERNEL void add_to_aggregates(ptrdiff_t size, const level *it, const double *fine, double *coarse) {
    for (ptrdiff_t i = 0; i < it->matrix->rows; i++)
        for (ptrdiff_t c = 0; c < size; c++)
            coarse[size * it->aggregates.of_node[i] + c] += fine[size * i + c];
}

/* coarse_rhs = P' r */
static PetscErrorCode restrict_residual(const level *it, Vec r) {
    const double *fine = NULL;
    double *coarse = NULL;
    PetscCall(VecZeroEntries(it->coarse_rhs));
    PetscCall(VecGetArrayRead(r, &fine));
    PetscCall(VecGetArray(it->coarse_rhs, &coarse));
    NCP_WITH_BLOCK_SIZE(it->matrix->size, add_to_aggregates, it, fine, coarse);
    PetscCall(VecRestoreArray(it->coarse_rhs, &coarse));
    return VecRestoreArrayRead(r, &fine);
}

NCP_BLOCK_KERNEL void copy_to_nodes(ptrdiff_t size, const level *it, const double *coarse, double *fine) {
    for (ptrdiff_t i = 0; i < it->matrix->rows; i++)
        for (ptrdiff_t c = 0; c < size; c++)
            fine[size * i + c] = OVERCORRECTION * coarse[size * it->aggregates.of_node[i] + c];
}

/* z = w P coarse_solution */
static PetscErrorCode prolong_correction(const level *it, Vec z) {
    const double *coarse = NULL;
    double *fine = NULL;
    PetscCall(VecGetArrayRead(it->coarse_solution, &coarse));
    PetscCall(VecGetArrayWrite(z, &fine));
    NCP_WITH_BLOCK_SIZE(it->matrix->size, copy_to_nodes, it, coarse, fine);
    PetscCall(VecRestoreArrayWrite(z, &fine));
    return VecRestoreArrayRead(it->coarse_solution, &coarse);
}

/* residual = r - A z */
static PetscErrorCode find_residual(Mat a, bool transposed, Vec r, Vec z, Vec residual) {
    PetscCall((transposed ? MatMultTranspose : MatMult)(a, z, residual));
    return VecAYPX(residual, -1, r);
}

/* z += M^-1 (r - A z) */
static PetscErrorCode smooth(const level *it, bool transposed, Vec r, Vec z) {
    if (transposed || !it->smoother.matrix) {
        PetscCall(find_residual(it->matrix->mat, transposed, r, z, it->residual));
        PetscCall((transposed ? PCApplyTranspose : PCApply)(it->solver, it->residual, it->update));
        return VecAXPY(z, 1, it->update);
    }
    const double *rhs = NULL;
    double *product = NULL;
    double *solution = NULL;
    PetscCall(MatMult(it->matrix->mat, z, it->residual));
    PetscCall(VecGetArrayRead(r, &rhs));
    PetscCall(VecGetArray(it->residual, &product));
    PetscCall(VecGetArray(z, &solution));
    ncp_petsc_smoother_apply(&it->smoother, rhs, product, solution);
    PetscCall(VecRestoreArray(z, &solution));
    PetscCall(VecRestoreArray(it->residual, &product));
    return VecRestoreArrayRead(r, &rhs);
}

/* For A' it is the same cycle on the transposes. */
static PetscErrorCode cycle(const level *it, bool transposed, Vec r, Vec z) {
    if (!it->coarse)
        return (transposed ? PCApplyTranspose : PCApply)(it->solver, r, z);
    PetscCall(restrict_residual(it, r));
    PetscCall(cycle(it->coarse, transposed, it->coarse_rhs, it->coarse_solution));
    if (it->coarse->coarse) {
        PetscCall(
            find_residual(it->galerkin.mat, transposed, it->coarse_rhs, it->coarse_solution, it->second_rhs));
        PetscCall(cycle(it->coarse, transposed, it->second_rhs, it->second_solution));
        PetscCall(VecAXPY(it->coarse_solution, 1, it->second_solution));
    }
    PetscCall(prolong_correction(it, z));
    return smooth(it, transposed, r, z);
}

static PetscErrorCode apply(PC shell, Vec r, Vec z) {
    multigrid *self = NULL;
    PetscCall(PCShellGetContext(shell, &self));
    return cycle(self->finest, false, r, z);
}

static PetscErrorCode apply_transposed(PC shell, Vec r, Vec z) {
    multigrid *self = NULL;
    PetscCall(PCShellGetContext(shell, &self));
    return cycle(self->finest, true, r, z);
}

static PetscErrorCode view(PC shell, PetscViewer viewer) {
    multigrid *self = NULL;
    PetscBool ascii = PETSC_FALSE;
    PetscCall(PCShellGetContext(shell, &self));
    PetscCall(PetscObjectTypeCompare((PetscObject)viewer, PETSCVIEWERASCII, &ascii));
    for (const level *it = self->finest; ascii && it; it = it->coarse)
        PetscCall(PetscViewerASCIIPrintf(viewer, "level of %" PetscInt_FMT " nodes\n", it->matrix->total));
    return 0;
}

static PetscErrorCode destroy(PC shell) {
    multigrid *self = NULL;
    PetscCall(PCShellGetContext(shell, &self));
    PetscCall(destroy_levels(&self->finest));
    return PetscFree(self);
}

PetscErrorCode ncp_petsc_multigrid_install(PC pc, const ncp_block_matrix *matrix) {
    multigrid *self = NULL;
    PetscCall(PCSetType(pc, PCSHELL));
    PetscCall(PetscNew(&self));
    self->matrix = matrix;
    PetscCall(PCShellSetContext(pc, self));
    PetscCall(PCShellSetDestroy(pc, destroy));
    PetscCall(PCShellSetSetUp(pc, set_up));
    PetscCall(PCShellSetApply(pc, apply));
    PetscCall(PCShellSetApplyTranspose(pc, apply_transposed));
    PetscCall(PCShellSetView(pc, view));
    return PCShellSetName(pc, NAME);
}

PetscErrorCode ncp_petsc_multigrid_is_installed(PC pc, bool *installed) {
    PetscBool is_shell = PETSC_FALSE;
    const char *name = NULL;
    PetscCall(PetscObjectTypeCompare((PetscObject)pc, PCSHELL, &is_shell));
    if (is_shell)
        PetscCall(PCShellGetName(pc, &name));
    *installed = name && strcmp(name, NAME) == 0;
    return 0;
}
