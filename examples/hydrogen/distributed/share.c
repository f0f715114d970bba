#include "share.h"

#include <petscdmda.h>
#include <stdlib.h>

/* The unknown on which each row depends most steadily, with gas and without. */
static const int LEADING_UNKNOWN[] = {[WATER] = PRESSURE, [HYDROGEN] = DISSOLVED, [COMPONENTS] = SATURATION};

static PetscErrorCode split_grid(DM *grid, const hydrogen_case *c, cell_box *own) {
    PetscInt cells[AXES];
    PetscInt ranks[AXES];
    PetscInt first[AXES];
    PetscInt count[AXES];
    for (int axis = 0; axis < AXES; axis++) {
        PetscCall(PetscIntCast(c->grid.cells[axis], &cells[axis]));
        ranks[axis] = cells[axis] > 1 ? PETSC_DECIDE : 1;
    }
    PetscCall(DMDACreate3d(PETSC_COMM_WORLD, DM_BOUNDARY_NONE, DM_BOUNDARY_NONE, DM_BOUNDARY_NONE,
                           DMDA_STENCIL_STAR, cells[AXIS_X], cells[AXIS_Y], cells[AXIS_Z], ranks[AXIS_X],
                           ranks[AXIS_Y], ranks[AXIS_Z], CELL_UNKNOWNS, 1, NULL, NULL, NULL, grid));
    PetscCall(DMSetUp(*grid));
    PetscCall(DMDAGetCorners(*grid, &first[AXIS_X], &first[AXIS_Y], &first[AXIS_Z], &count[AXIS_X],
                             &count[AXIS_Y], &count[AXIS_Z]));
    for (int axis = 0; axis < AXES; axis++) {
        own->first[axis] = first[axis];
        own->count[axis] = count[axis];
    }
    return 0;
}

/* The DMDA's global number for each of the model's unknowns, ghosts included. */
static PetscErrorCode number_unknowns(const rank_share *share, ncp_int *global) {
    const cell_grid *grid = model_grid(share->model);
    ISLocalToGlobalMapping mapping = NULL;
    DMDALocalInfo box;
    PetscCall(DMGetLocalToGlobalMapping(share->grid, &mapping));
    PetscCall(DMDAGetLocalInfo(share->grid, &box));
    for (ncp_int cell = 0; cell < grid->cells + grid->ghosts; cell++) {
        ncp_int at[AXES];
        grid_indices(grid, cell, at);
        PetscInt node = (PetscInt)(at[AXIS_X] - box.gxs +
                                   box.gxm * (at[AXIS_Y] - box.gys + box.gym * (at[AXIS_Z] - box.gzs)));
        PetscCall(ISLocalToGlobalMappingApplyBlock(mapping, 1, &node, &node));
        for (int k = 0; k < CELL_UNKNOWNS; k++) {
            global[CELL_UNKNOWNS * cell + k] = (ncp_int)CELL_UNKNOWNS * node + k;
        }
    }
    return 0;
}

/* The arrays of an ncp_petsc_problem. */
typedef struct {
    ncp_int *global, *diagonal, *column[NCP_G + 1];
} problem_arrays;

static PetscErrorCode describe(const rank_share *share, problem_arrays *arrays, ncp_petsc_problem *problem) {
    static const ncp_callback values[] = {model_h, model_f, model_g};
    static const ncp_callback jacobians[] = {model_h_jacobian, model_f_jacobian, model_g_jacobian};
    const cell_grid *grid = model_grid(share->model);
    const ncp_int unknowns = CELL_UNKNOWNS * grid->cells;
    PetscCall(PetscMalloc1(unknowns + CELL_UNKNOWNS * grid->ghosts, &arrays->global));
    PetscCall(PetscMalloc1(unknowns, &arrays->diagonal));
    PetscCall(number_unknowns(share, arrays->global));
    for (ncp_int cell = 0; cell < grid->cells; cell++) {
        for (int k = 0; k < CELL_UNKNOWNS; k++) {
            ncp_int row = k < COMPONENTS ? COMPONENTS * cell + k : COMPONENTS * grid->cells + cell;
            arrays->diagonal[row] = CELL_UNKNOWNS * cell + LEADING_UNKNOWN[k];
        }
    }
    *problem = (ncp_petsc_problem){.size = sizeof *problem,
                                   .ghost_count = CELL_UNKNOWNS * grid->ghosts,
                                   .ghosts = arrays->global + unknowns,
                                   .diagonal = arrays->diagonal,
                                   .block_size = CELL_UNKNOWNS,
                                   .local_pairs = 1};
    for (ncp_part part = NCP_H; part <= NCP_G; part++) {
        const csr_pattern *pattern = model_pattern(share->model, part);
        const ncp_int entries = pattern->row_start[part == NCP_H ? COMPONENTS * grid->cells : grid->cells];
        PetscCall(PetscMalloc1(entries, &arrays->column[part]));
        for (ncp_int k = 0; k < entries; k++) {
            arrays->column[part][k] = arrays->global[pattern->column[k]];
        }
        problem->part[part] = (ncp_petsc_part){values[part], jacobians[part], share->model,
                                               pattern->row_start, arrays->column[part]};
    }
    return 0;
}

static PetscErrorCode free_arrays(problem_arrays *arrays) {
    for (ncp_part part = NCP_H; part <= NCP_G; part++) {
        PetscCall(PetscFree(arrays->column[part]));
    }
    PetscCall(PetscFree(arrays->global));
    return PetscFree(arrays->diagonal);
}

static bool make_solver(rank_share *share, const process_group *group) {
    failure why = {"out of memory"};
    problem_arrays arrays = {0};
    ncp_petsc_problem problem;
    bool ok = group_agrees(group, share->model && describe(share, &arrays, &problem) == 0, &why);
    if (ok) {
        const ncp_int cells = model_grid(share->model)->cells;
        ok = ncp_petsc_create(&share->solver, PETSC_COMM_WORLD, CELL_UNKNOWNS * cells, cells) == NCP_OK &&
             ncp_petsc_set_problem(share->solver, &problem) == NCP_OK;
        ok = group_agrees(group, ok || fail(&why, "%s", ncp_petsc_message(share->solver)), &why);
    }
    (void)free_arrays(&arrays);
    return ok;
}

static bool can_split(DM *grid, const hydrogen_case *c, int ranks, cell_box *own, failure *why) {
    if (c->solver.differences) {
        return fail(why, "jacobian.differences needs the serial program");
    }
    (void)PetscPushErrorHandler(PetscReturnErrorHandler, NULL);
    const PetscErrorCode error = split_grid(grid, c, own);
    (void)PetscPopErrorHandler();
    return !error || fail(why, "PETSc cannot split %lld x %lld x %lld cells among %d ranks",
                          (long long)c->grid.cells[AXIS_X], (long long)c->grid.cells[AXIS_Y],
                          (long long)c->grid.cells[AXIS_Z], ranks);
}

int share_create(rank_share *share, const hydrogen_case *c, const process_group *group) {
    failure why;
    cell_box own;
    *share = (rank_share){0};
    if (!group_agrees(group, can_split(&share->grid, c, group->size, &own, &why), &why)) {
        return EXIT_BAD_INPUT;
    }
    share->model = model_create(c, &own);
    return make_solver(share, group) ? EXIT_SUCCESS : EXIT_STEP_FAILED;
}

void share_destroy(rank_share *share) {
    ncp_petsc_destroy(share->solver);
    model_destroy(share->model);
    (void)DMDestroy(&share->grid);
}
