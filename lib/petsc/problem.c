/* Hands a rank's share of the problem to the core: local column numbers, and callbacks that get ghosts. */
#include "petsc/agreement.h"
#include "petsc/check.h"

#include <stdlib.h>

/* The core calls H first at each point, on every rank, and Jacobians at the latest point only. */
static int call_value(const double *x, double *out, void *user) {
    const ncp_petsc_function *function = user;
    ncp_petsc *solver = function->solver;
    if (function == &solver->function[NCP_H]) {
        for (PetscInt j = 0; j < solver->layout.own; j++)
            solver->point[j] = x[j];
        ncp_layout_fill_ghosts(solver->point, &solver->layout);
    }
    return function->given.value ? function->given.value(solver->point, out, function->given.user) : 0;
}

static int call_jacobian(const double *x, double *out, void *user) {
    const ncp_petsc_function *function = user;
    const ncp_petsc_part *given = &function->given;
    (void)x;
    return given->jacobian ? given->jacobian(function->solver->point, out, given->user) : 0;
}

/* The problem in the core's terms, made before anything changes. */
typedef struct {
    const ncp_petsc_problem *problem;
    bool has_f;
    ncp_int entries[3];
    ncp_int *column[3];
    PetscInt ghosts;
    PetscInt *ghost;
    PetscInt *sorted, *position; /* the ghosts in increasing order, and where each stands in `ghost` */
    double *point;
} translation;

static PetscErrorCode list_ghosts(const ncp_layout *layout, translation *t) {
    if (t->problem->ghosts) {
        PetscCall(PetscMalloc1(t->problem->ghost_count, &t->ghost));
        for (; t->ghosts < t->problem->ghost_count; t->ghosts++)
            t->ghost[t->ghosts] = (PetscInt)t->problem->ghosts[t->ghosts];
        return 0;
    }
    size_t foreign = 0;
    for (ncp_part part = NCP_H; part <= NCP_G; part++)
        for (ncp_int k = 0; k < t->entries[part]; k++)
            foreign += !ncp_layout_owns(layout, t->problem->part[part].column[k]);
    PetscCall(PetscMalloc1(foreign, &t->ghost));
    for (ncp_part part = NCP_H; part <= NCP_G; part++)
        for (ncp_int k = 0; k < t->entries[part]; k++)
            if (!ncp_layout_owns(layout, t->problem->part[part].column[k]))
                t->ghost[t->ghosts++] = (PetscInt)t->problem->part[part].column[k];
    return PetscSortRemoveDupsInt(&t->ghosts, t->ghost);
}

static PetscErrorCode prepare(const ncp_petsc *solver, translation *t) {
    for (ncp_part part = NCP_H; part <= NCP_G; part++) {
        const ncp_int rows = part != NCP_F || t->has_f ? ncp_petsc_rows(solver, part) : 0;
        t->entries[part] = rows > 0 ? t->problem->part[part].row_start[rows] : 0;
        PetscCall(PetscMalloc1(t->entries[part], &t->column[part]));
    }
    PetscCall(list_ghosts(&solver->layout, t));
    PetscCall(PetscMalloc2(t->ghosts, &t->sorted, t->ghosts, &t->position));
    for (PetscInt k = 0; k < t->ghosts; k++) {
        t->sorted[k] = t->ghost[k];
        t->position[k] = k;
    }
    return PetscSortIntWithArray(t->ghosts, t->sorted, t->position);
}

static ncp_status translate(ncp_petsc *solver, translation *t) {
    const ncp_layout *layout = &solver->layout;
    const ncp_status status = ncp_petsc_from_petsc(solver, prepare(solver, t));
    if (status != NCP_OK)
        return status;
    for (ncp_part part = NCP_H; part <= NCP_G; part++)
        for (ncp_int k = 0; k < t->entries[part]; k++) {
            const ncp_int global = t->problem->part[part].column[k];
            PetscInt found = -1;
            t->column[part][k] = global - layout->first;
            if (ncp_layout_owns(layout, global))
                continue;
            if (PetscFindInt((PetscInt)global, t->ghosts, t->sorted, &found) || found < 0)
                return ncp_petsc_refuse(solver, "The pattern of %c has column %lld, which the ghosts lack.",
                                        "HFG"[part], (long long)global);
            t->column[part][k] = layout->own + t->position[found];
        }
    t->point = calloc((size_t)(layout->own + t->ghosts) + 1, sizeof *t->point);
    return t->point ? NCP_OK : ncp_petsc_no_memory(solver);
}

static ncp_status give_part(ncp_petsc *solver, const translation *t, ncp_part part) {
    static const ncp_int no_rows[1] = {0};
    const ncp_petsc_part *given = &t->problem->part[part];
    solver->function[part] = (ncp_petsc_function){
        solver, {.value = given->value, .jacobian = given->jacobian, .user = given->user}};
    const bool has_rows = ncp_petsc_rows(solver, part) > 0;
    if ((part == NCP_F && !t->has_f) || (ncp_petsc_is_serial(solver) && !has_rows))
        return ncp_set_function(solver->core, part, NULL, NULL, NULL);
    const ncp_status status =
        ncp_set_pattern_csr(solver->core, part, has_rows ? given->row_start : no_rows, t->column[part]);
    if (status != NCP_OK)
        return status;
    return ncp_petsc_is_serial(solver)
               ? ncp_set_function(solver->core, part, given->value, given->jacobian, given->user)
               : ncp_set_function(solver->core, part, call_value, call_jacobian, &solver->function[part]);
}

static ncp_status give_to_core(ncp_petsc *solver, const translation *t) {
    const ncp_linear_solver linear = ncp_petsc_krylov_callbacks(&solver->krylov);
    const ncp_distribution distribution = {.size = sizeof distribution,
                                           .ghosts = solver->layout.ghosts,
                                           .rank = solver->layout.rank,
                                           .reduce = ncp_layout_reduce,
                                           .fill_ghosts = ncp_layout_fill_ghosts,
                                           .add_ghosts = ncp_layout_add_ghosts,
                                           .user = &solver->layout};
    ncp_status status =
        ncp_set_distribution(solver->core, ncp_petsc_is_serial(solver) ? NULL : &distribution);
    if (status == NCP_OK)
        status = ncp_set_linear_solver(solver->core, &linear);
    if (status == NCP_OK)
        status = ncp_set_option(solver->core, "index_base", "0");
    for (ncp_part part = NCP_H; status == NCP_OK && part <= NCP_G; part++)
        status = give_part(solver, t, part);
    return ncp_petsc_from_core(solver, status);
}

/* Only a lack of memory can fail here, and that leaves the solver without a problem. */
static ncp_status adopt(ncp_petsc *solver, translation *t) {
    ncp_status status =
        ncp_petsc_from_petsc(solver, ncp_layout_set_ghosts(&solver->layout, t->ghosts, t->ghost));
    t->ghost = NULL;
    if (status == NCP_OK)
        status = ncp_petsc_from_petsc(solver, ncp_petsc_krylov_describe(&solver->krylov, t->problem));
    status = ncp_petsc_agree(solver, status == NCP_OK ? give_to_core(solver, t) : status);
    free(solver->point);
    solver->point = NULL;
    if (status == NCP_OK) {
        solver->point = t->point;
        t->point = NULL;
    }
    return status;
}

static PetscErrorCode release(translation *t) {
    free(t->point);
    for (ncp_part part = NCP_H; part <= NCP_G; part++)
        PetscCall(PetscFree(t->column[part]));
    PetscCall(PetscFree(t->ghost));
    return PetscFree2(t->sorted, t->position);
}

ncp_status ncp_petsc_set_problem(ncp_petsc *solver, const ncp_petsc_problem *problem) {
    if (!solver)
        return NCP_BAD_INPUT;
    ncp_petsc_problem copy;
    ncp_status status = ncp_petsc_read_problem(solver, problem, &copy);
    const ncp_petsc_part *f = &copy.part[NCP_F];
    double gives_f = f->value || f->jacobian || f->row_start;
    ncp_layout_reduce(&gives_f, 0, 1, &solver->layout);
    translation t = {.problem = &copy, .has_f = gives_f > 0};
    if (status == NCP_OK)
        status = ncp_petsc_check_problem(solver, &copy, t.has_f);
    status = ncp_petsc_agree(solver, status == NCP_OK ? translate(solver, &t) : status);
    if (status == NCP_OK)
        status = ncp_petsc_check_nodes_alike(solver, &copy);
    if (status == NCP_OK)
        status = adopt(solver, &t);
    (void)release(&t);
    return status;
}
