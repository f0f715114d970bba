#include "petsc/linear/aggregates.h"

/* Aggregates of 2^3 nodes. With fewer, the coarse levels of a W-cycle cost as much as the finest one. */
enum { PAIRINGS = 3 };
/* A free neighbour is a partner if its coupling is this share of the strongest one, as in Notay's method. */
static const double STRONG = 0.25;

enum { NONE = -1 };

/* The coupling of node i to node j: the sum over c of |A_ij[c][c] / A_ii[c][c]|, which has no units. */
static void measure_couplings(const ncp_block_matrix *matrix, double *strength) {
    const ncp_block_rows *own = &matrix->own;
    const ptrdiff_t size = matrix->size;
    for (PetscInt i = 0; i < matrix->rows; i++) {
        PetscInt diagonal = own->start[i];
        while (own->column[diagonal] != i)
            diagonal++;
        for (PetscInt k = own->start[i]; k < own->start[i + 1]; k++) {
            strength[k] = 0;
            for (ptrdiff_t c = 0; c < size * size; c += size + 1) {
                const double coupling = fabs(ncp_block_at(matrix, k)[c]);
                /* The maximum keeps a zero on the diagonal from outweighing all else. */
                if (coupling > 0)
                    strength[k] += coupling / PetscMax(coupling, fabs(ncp_block_at(matrix, diagonal)[c]));
            }
        }
    }
}

/* A counting sort of the nodes by their aggregates. */
static void list_nodes(const ncp_aggregates *aggregates, PetscInt nodes) {
    PetscInt *start = aggregates->start;
    for (PetscInt g = 0; g <= aggregates->count; g++)
        start[g] = 0;
    for (PetscInt i = 0; i < nodes; i++)
        start[aggregates->of_node[i]]++;
    for (PetscInt g = 0; g < aggregates->count; g++)
        start[g + 1] += start[g];
    for (PetscInt i = nodes - 1; i >= 0; i--)
        aggregates->node[--start[aggregates->of_node[i]]] = i;
}

typedef struct {
    const ncp_block_matrix *matrix;
    double *strength;    /* of each own block */
    PetscInt *merged;    /* for each aggregate, its number after this pairing, or NONE */
    double *coupling;    /* of the aggregate in hand to each other one; zeros between uses */
    PetscInt *neighbour; /* those to which it is not zero */
} pairing;

/* Returns the number of neighbours. */
static PetscInt sum_couplings(const ncp_aggregates *aggregates, const pairing *p, PetscInt g) {
    const ncp_block_rows *own = &p->matrix->own;
    PetscInt neighbours = 0;
    for (PetscInt e = aggregates->start[g]; e < aggregates->start[g + 1]; e++)
        for (PetscInt k = own->start[aggregates->node[e]]; k < own->start[aggregates->node[e] + 1]; k++) {
            const PetscInt other = aggregates->of_node[own->column[k]];
            if (other == g || p->strength[k] == 0)
                continue;
            if (p->coupling[other] == 0)
                p->neighbour[neighbours++] = other;
            p->coupling[other] += p->strength[k];
        }
    return neighbours;
}

/* The strongest neighbour that is still free, if it is strong; otherwise the strongest of all, or NONE. */
static PetscInt choose_partner(const ncp_aggregates *aggregates, const pairing *p, PetscInt g) {
    const PetscInt neighbours = sum_couplings(aggregates, p, g);
    const double *coupling = p->coupling;
    PetscInt strongest = NONE;
    PetscInt unpaired = NONE;
    for (PetscInt k = 0; k < neighbours; k++) {
        const PetscInt other = p->neighbour[k];
        if (strongest == NONE || coupling[other] > coupling[strongest])
            strongest = other;
        if (p->merged[other] == NONE && (unpaired == NONE || coupling[other] > coupling[unpaired]))
            unpaired = other;
    }
    const bool is_strong = unpaired != NONE && coupling[unpaired] >= STRONG * coupling[strongest];
    for (PetscInt k = 0; k < neighbours; k++)
        p->coupling[p->neighbour[k]] = 0;
    return is_strong ? unpaired : strongest;
}

static void merge_in_pairs(ncp_aggregates *aggregates, const pairing *p) {
    PetscInt count = 0;
    for (PetscInt g = 0; g < aggregates->count; g++)
        p->merged[g] = NONE;
    for (PetscInt g = 0; g < aggregates->count; g++) {
        if (p->merged[g] != NONE)
            continue;
        const PetscInt partner = choose_partner(aggregates, p, g);
        if (partner == NONE)
            p->merged[g] = count++;
        else if (p->merged[partner] == NONE)
            p->merged[g] = p->merged[partner] = count++;
        else
            p->merged[g] = p->merged[partner];
    }
    for (PetscInt i = 0; i < p->matrix->rows; i++)
        aggregates->of_node[i] = p->merged[aggregates->of_node[i]];
    aggregates->count = count;
    list_nodes(aggregates, p->matrix->rows);
}

PetscErrorCode ncp_petsc_aggregates_create(ncp_aggregates *aggregates, const ncp_block_matrix *matrix) {
    const PetscInt nodes = matrix->rows;
    pairing p = {.matrix = matrix};
    *aggregates = (ncp_aggregates){.count = nodes};
    PetscCall(
        PetscMalloc3(nodes, &aggregates->of_node, nodes + 1, &aggregates->start, nodes, &aggregates->node));
    PetscCall(PetscCalloc4(matrix->own.start[nodes], &p.strength, nodes, &p.merged, nodes, &p.coupling, nodes,
                           &p.neighbour));
    measure_couplings(matrix, p.strength);
    for (PetscInt i = 0; i < nodes; i++)
        aggregates->of_node[i] = i;
    list_nodes(aggregates, nodes);
    for (int pass = 0; pass < PAIRINGS; pass++)
        merge_in_pairs(aggregates, &p);
    return PetscFree4(p.strength, p.merged, p.coupling, p.neighbour);
}

PetscErrorCode ncp_petsc_aggregates_destroy(ncp_aggregates *aggregates) {
    return PetscFree3(aggregates->of_node, aggregates->start, aggregates->node);
}
