#include "petsc/check.h"

#include "petsc/agreement.h"

#include <stdlib.h>

ncp_status ncp_petsc_read_problem(ncp_petsc *solver, const ncp_petsc_problem *given,
                                  ncp_petsc_problem *copy) {
    enum { IMPLAUSIBLE = 1024, SIZE_IN_0_1 = offsetof(ncp_petsc_problem, block_size) + sizeof(ncp_int) };
    *copy = (ncp_petsc_problem){0};
    if (!given)
        return ncp_petsc_refuse(solver, "The problem is NULL.");
    if (given->size < SIZE_IN_0_1 || given->size > IMPLAUSIBLE)
        return ncp_petsc_refuse(solver, "The field `size` is %zu: set it to sizeof(ncp_petsc_problem).",
                                given->size);
    for (size_t k = sizeof *given; k < given->size; k++)
        if (((const unsigned char *)given)[k] != 0)
            return ncp_petsc_refuse(solver, "The problem uses fields that libncp %s lacks.", NCP_VERSION);
    memcpy(copy, given, PetscMin(given->size, sizeof *copy));
    return NCP_OK;
}

static ncp_status check_part(ncp_petsc *solver, const ncp_petsc_part *given, ncp_part part) {
    const char name = "HFG"[part];
    const ncp_int rows = ncp_petsc_rows(solver, part);
    if (rows == 0)
        return NCP_OK;
    if (!given->value || !given->jacobian || !given->row_start)
        return ncp_petsc_refuse(solver, "A distributed solver needs values, a Jacobian and a pattern for %c.",
                                name);
    if (given->row_start[0] != 0)
        return ncp_petsc_refuse(solver, "The pattern of %c has a first row_start of %lld, not 0.", name,
                                (long long)given->row_start[0]);
    for (ncp_int i = 0; i < rows; i++)
        if (given->row_start[i + 1] < given->row_start[i])
            return ncp_petsc_refuse(solver, "In the pattern of %c, row %lld ends before it starts.", name,
                                    (long long)i);
    if (given->row_start[rows] > INT32_MAX)
        return ncp_petsc_refuse(solver, "The pattern of %c has more than %d entries on one rank.", name,
                                INT32_MAX);
    if (given->row_start[rows] > 0 && !given->column)
        return ncp_petsc_refuse(solver, "The column array in the pattern of %c is NULL.", name);
    for (ncp_int k = 0; k < given->row_start[rows]; k++)
        if (given->column[k] < 0 || given->column[k] >= solver->layout.total)
            return ncp_petsc_refuse(
                solver, "Entry %lld in the pattern of %c has column %lld, but all ranks have %lld unknowns.",
                (long long)k, name, (long long)given->column[k], (long long)solver->layout.total);
    return NCP_OK;
}

static ncp_status check_ghosts(ncp_petsc *solver, const ncp_petsc_problem *problem) {
    const ncp_layout *layout = &solver->layout;
    if (problem->ghost_count < 0 || problem->ghost_count > PETSC_MAX_INT - layout->own ||
        (problem->ghost_count > 0 && !problem->ghosts))
        return ncp_petsc_refuse(solver, "There is no list of %lld ghosts.", (long long)problem->ghost_count);
    for (ncp_int k = 0; k < problem->ghost_count; k++) {
        const ncp_int ghost = problem->ghosts[k];
        if (ghost < 0 || ghost >= layout->total || ncp_layout_owns(layout, ghost))
            return ncp_petsc_refuse(solver, "Ghost %lld is %lld, which no other rank owns.", (long long)k,
                                    (long long)ghost);
    }
    return NCP_OK;
}

static ncp_status check_diagonal(ncp_petsc *solver, const ncp_int *diagonal) {
    const ncp_int rows = solver->layout.own;
    bool *taken = calloc((size_t)rows + 1, sizeof *taken);
    if (!taken)
        return ncp_petsc_no_memory(solver);
    ncp_int i = 0;
    for (; i < rows && diagonal[i] >= 0 && diagonal[i] < rows && !taken[diagonal[i]]; i++)
        taken[diagonal[i]] = true;
    free(taken);
    return i == rows
               ? NCP_OK
               : ncp_petsc_refuse(solver, "Row %lld has diagonal %lld, which is taken or no own unknown.",
                                  (long long)i, (long long)diagonal[i]);
}

/* Each row of a node must take the place of one of its unknowns, and its pairs must read no others. */
static ncp_status check_nodes(ncp_petsc *solver, const ncp_petsc_problem *problem, bool has_f) {
    const ncp_int size = PetscMax(problem->block_size, 1);
    const ncp_int pairs = problem->local_pairs;
    const ncp_int equations = ncp_petsc_rows(solver, NCP_H);
    if (pairs < 0 || pairs >= size || pairs * (solver->layout.own / size) != solver->pairs)
        return ncp_petsc_refuse(solver,
                                "local_pairs is %lld, but must be below the block size, %lld, and give the "
                                "%lld nodes their %lld pairs.",
                                (long long)pairs, (long long)size, (long long)(solver->layout.own / size),
                                (long long)solver->pairs);
    for (ncp_int i = 0; problem->diagonal && i < solver->layout.own; i++)
        if (problem->diagonal[i] / size != (i < equations ? i / (size - pairs) : (i - equations) / pairs))
            return ncp_petsc_refuse(solver, "Row %lld has diagonal %lld, which is in another node.",
                                    (long long)i, (long long)problem->diagonal[i]);
    for (ncp_int i = 0; !has_f && i < solver->pairs; i++)
        if ((equations + i) / size != i / pairs)
            return ncp_petsc_refuse(solver, "With local_pairs, give F: the default one is not node by node.");
    for (ncp_part part = has_f ? NCP_F : NCP_G; part <= NCP_G; part++) {
        const ncp_petsc_part *given = &problem->part[part];
        for (ncp_int i = 0; i < solver->pairs; i++)
            for (ncp_int k = given->row_start[i]; k < given->row_start[i + 1]; k++)
                if (given->column[k] / size != solver->layout.first / size + i / pairs)
                    return ncp_petsc_refuse(solver,
                                            "Row %lld of %c has column %lld, which is in another node.",
                                            (long long)i, "HFG"[part], (long long)given -> column[k]);
    }
    return NCP_OK;
}

ncp_status ncp_petsc_check_problem(ncp_petsc *solver, const ncp_petsc_problem *problem, bool has_f) {
    if (problem->block_size < 0 || problem->block_size > PETSC_MAX_INT ||
        (problem->block_size > 0 && solver->layout.own % problem->block_size != 0))
        return ncp_petsc_refuse(solver, "The block size %lld does not divide the %lld unknowns.",
                                (long long)problem->block_size, (long long)solver->layout.own);
    ncp_status status = check_ghosts(solver, problem);
    for (ncp_part part = NCP_H; status == NCP_OK && part <= NCP_G; part++)
        if (part != NCP_F || has_f)
            status = check_part(solver, &problem->part[part], part);
    if (status == NCP_OK && problem->diagonal)
        status = check_diagonal(solver, problem->diagonal);
    return status == NCP_OK && problem->local_pairs != 0 ? check_nodes(solver, problem, has_f) : status;
}

ncp_status ncp_petsc_check_nodes_alike(ncp_petsc *solver, const ncp_petsc_problem *problem) {
    const long long size = PetscMax(problem->block_size, 1);
    const long long pairs = problem->local_pairs;
    if (!ncp_petsc_alike(solver, (double)size))
        return ncp_petsc_agree(
            solver, ncp_petsc_refuse(solver, "Another rank does not have the block size %lld.", size));
    if (!ncp_petsc_alike(solver, (double)pairs))
        return ncp_petsc_agree(
            solver, ncp_petsc_refuse(solver, "Another rank does not have %lld local pairs.", pairs));
    return NCP_OK;
}
