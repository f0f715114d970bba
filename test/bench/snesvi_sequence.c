/* PETSc's SNESVI on the obstacle with what libncp is never given: a hierarchy of grids, for grid sequencing
 * and geometric multigrid. The DMDA includes the boundary nodes, so a side needs 2^k - 1 inner ones. */
#include "obstacle.h"
#include "snesvi.h"

#include <petscdmda.h>
#include <stdlib.h>

/* Nodes per side of the coarsest grid. */
enum { coarsest = 9 };

typedef struct {
    SNES snes;
    Vec start;
} bench_run;

static bool inner(const DMDALocalInfo *grid, PetscInt i, PetscInt j) {
    return i > 0 && j > 0 && i < grid->mx - 1 && j < grid->my - 1;
}

static PetscErrorCode evaluate(DMDALocalInfo *grid, void *point, void *out, void *context) {
    const PetscScalar *const *u = point;
    PetscScalar **f = out;
    const PetscInt last = grid->mx - 1;
    const double load = obstacle_load / last / last;
    const double start = wall_seconds();
    for (PetscInt j = 0; j <= last; j++)
        for (PetscInt i = 0; i <= last; i++)
            f[j][i] = inner(grid, i, j)
                          ? 4 * u[j][i] - (j > 1 ? u[j - 1][i] : 0) - (i > 1 ? u[j][i - 1] : 0) -
                                (i < last - 1 ? u[j][i + 1] : 0) - (j < last - 1 ? u[j + 1][i] : 0) + load
                          : 4 * u[j][i];
    ((measurement *)context)->callback_seconds += wall_seconds() - start;
    return 0;
}

static PetscErrorCode differentiate(DMDALocalInfo *grid, void *point, Mat same, Mat jacobian, void *context) {
    const PetscInt n = grid->mx;
    const PetscInt *row_start = NULL;
    const PetscInt *column = NULL;
    PetscScalar *values = NULL;
    (void)point, (void)same;
    const double start = wall_seconds();
    PetscCall(MatSeqAIJGetCSRAndMemType(jacobian, &row_start, &column, NULL, NULL));
    PetscCall(MatSeqAIJGetArrayWrite(jacobian, &values));
    for (PetscInt row = 0; row < n * n; row++)
        for (PetscInt k = row_start[row]; k < row_start[row + 1]; k++) {
            const bool coupled = inner(grid, row % n, row / n) && inner(grid, column[k] % n, column[k] / n);
            values[k] = column[k] == row ? 4 : -(double)coupled;
        }
    ((measurement *)context)->callback_seconds += wall_seconds() - start;
    return MatSeqAIJRestoreArrayWrite(jacobian, &values);
}

static PetscErrorCode set_bounds(SNES snes, Vec lower, Vec upper) {
    DM dm = NULL;
    DMDALocalInfo grid;
    PetscScalar *height = NULL;
    PetscCall(SNESGetDM(snes, &dm));
    PetscCall(DMDAGetLocalInfo(dm, &grid));
    PetscCall(VecGetArrayWrite(lower, &height));
    for (PetscInt j = 0; j < grid.my; j++)
        for (PetscInt i = 0; i < grid.mx; i++)
            height[j * grid.mx + i] = obstacle_height(i / (grid.mx - 1.0), j / (grid.my - 1.0));
    PetscCall(VecRestoreArrayWrite(lower, &height));
    return VecSet(upper, PETSC_INFINITY);
}

static void *create(const workload *work, const char *flags, measurement *totals) {
    PetscInt refinements = 0;
    while (((coarsest - 1) << refinements) < work->size.nx + 1)
        refinements++;
    if (((coarsest - 1) << refinements) != work->size.nx + 1) {
        (void)fputs("ncp-bench: a hierarchy of grids needs 7, 15, 31, ... nodes per side\n", stderr);
        return NULL;
    }
    bench_run *run = allocate(1, sizeof *run);
    DM dm = NULL;
    snesvi_begin(flags, totals);
    must(DMDACreate2d(PETSC_COMM_SELF, DM_BOUNDARY_NONE, DM_BOUNDARY_NONE, DMDA_STENCIL_STAR, coarsest,
                      coarsest, 1, 1, 1, 1, NULL, NULL, &dm));
    must(DMSetUp(dm));
    must(DMDASNESSetFunctionLocal(dm, INSERT_VALUES, evaluate, totals));
    must(DMDASNESSetJacobianLocal(dm, differentiate, totals));
    must(DMCreateGlobalVector(dm, &run->start));
    must(SNESCreate(PETSC_COMM_SELF, &run->snes));
    must(SNESSetDM(run->snes, dm));
    must(SNESSetGridSequence(run->snes, refinements));
    snesvi_configure(run->snes, work);
    must(SNESVISetComputeVariableBounds(run->snes, set_bounds));
    must(DMDestroy(&dm));
    return run;
}

static bool solve(void *state, double *x) {
    const bench_run *run = state;
    const bool solved = snesvi_solve(run->snes, run->start);
    Vec finest = NULL;
    DM dm = NULL;
    DMDALocalInfo grid;
    const PetscScalar *u = NULL;
    must(SNESGetSolution(run->snes, &finest));
    must(SNESGetDM(run->snes, &dm));
    must(DMDAGetLocalInfo(dm, &grid));
    must(VecGetArrayRead(finest, &u));
    for (PetscInt k = 0; solved && k < grid.mx * grid.my; k++)
        if (inner(&grid, k % grid.mx, k / grid.mx))
            *x++ = u[k];
    must(VecRestoreArrayRead(finest, &u));
    return solved;
}

static void destroy(void *state) {
    bench_run *run = state;
    must(SNESDestroy(&run->snes));
    must(VecDestroy(&run->start));
    free(run);
}

const contender sequence_contender = {"PETSc", false, create, solve, destroy};
