/* Block tridiagonal LU without exchanges, from both ends toward a meeting node. The two eliminations are
 * independent, so the processor overlaps them; and they meet among the changed rows, so only those are
 * factorised again. A matrix that needs exchanges is left to the band back end. */
#include "linear/backend.h"
#include "linear/matrix/block.h"

#include <float.h>

/* The most that elimination may enlarge a pivot block, or cancel in its determinant: three digits. */
static const double GROWTH_LIMIT = 1e3;

/* A pivot that elimination shrinks to this share may be round-off, which the band back end decides. */
static const double DOUBTFUL_PIVOT = 1e-12;

/* Solves overlap best if they meet in the middle. So many of them repay factorising the nodes up to there. */
enum { SOLVES_TO_CENTRE = 3 };

/* A node has three blocks. In the factors the middle one is the pivot's inverse, and the others are
 * multiplied by it. */
enum { BEFORE, MIDDLE, AFTER, BLOCKS };
enum { DOWN = 1, UP = -1 };

typedef struct {
    const ncp_matrix *matrix;
    const ncp_structure *structure;
    ncp_index *source; /* the position in the matrix of each entry of the blocks, plus 1; or 0 */
    double *factors;   /* with a node of zeros beyond each end */
    double *y;
    ncp_index meeting;
    int solves; /* with the present factors, up to SOLVES_TO_CENTRE */
} tridiagonal;

static ncp_status tridiagonal_analyze(void *state, const ncp_linear_context *context, ncp_arena *arena) {
    tridiagonal *self = state;
    const ncp_matrix *a = self->matrix = context->matrix;
    const ncp_structure *structure = self->structure = &context->structure;
    const ptrdiff_t b = structure->block;
    self->source = NCP_TAKE(arena, ncp_index, BLOCKS * b * b * structure->nodes);
    self->factors = NCP_TAKE(arena, double, BLOCKS *b *b *(structure->nodes + (ptrdiff_t)2));
    self->y = NCP_TAKE(arena, double, a->rows);
    if (arena->failed)
        return NCP_NO_MEMORY;
    self->factors += BLOCKS * b * b;
    for (ncp_index row = 0; row < a->rows; row++)
        for (ncp_index k = a->start[row]; k < a->start[row + 1]; k++) {
            const ptrdiff_t i = structure->row_place[row];
            const ptrdiff_t j = structure->column_place[a->column[k]];
            const ptrdiff_t block = BLOCKS * (i / b) + MIDDLE + (j / b - i / b);
            self->source[(block * b + j % b) * b + i % b] = k + 1;
        }
    return NCP_OK;
}

NCP_KERNEL double *factor_block(ptrdiff_t b, const tridiagonal *self, ptrdiff_t node, int which) {
    return self->factors + (BLOCKS * node + which) * b * b;
}

/* Eliminates from a node the neighbour that comes before it in `direction`, or both if that is 0. */
NCP_KERNEL bool factor_node(ptrdiff_t b, const tridiagonal *self, ptrdiff_t node, int direction) {
    const ncp_index *source = self->source + BLOCKS * b * b * node;
    double a[BLOCKS][NCP_BLOCK_ROOM];
    for (int which = 0; which < BLOCKS; which++)
        for (int k = 0; k < b * b; k++, source++)
            a[which][k] = *source ? self->matrix->value[*source - 1] : 0;
    double *pivot = a[MIDDLE];
    const double size_before = ncp_block_size(b, pivot);
    if (direction != UP)
        ncp_block_subtract(b, b, a[BEFORE], factor_block(b, self, node - 1, AFTER), pivot);
    if (direction != DOWN)
        ncp_block_subtract(b, b, a[AFTER], factor_block(b, self, node + 1, BEFORE), pivot);
    double *inverse = factor_block(b, self, node, MIDDLE);
    const double determinant = fabs(ncp_block_invert(b, pivot, inverse));
    ncp_block_multiply(b, b, inverse, a[BEFORE], factor_block(b, self, node, BEFORE));
    ncp_block_multiply(b, b, inverse, a[AFTER], factor_block(b, self, node, AFTER));
    const double size = ncp_block_size(b, pivot) / GROWTH_LIMIT;
    return size < size_before && ncp_max(size, DOUBTFUL_PIVOT * size_before + DBL_MIN) < determinant;
}

/* The nodes top <= i <= bottom. */
NCP_KERNEL bool factor_nodes(ptrdiff_t b, const tridiagonal *self, ptrdiff_t top, ptrdiff_t bottom) {
    bool stable = true;
    while (top < self->meeting || bottom > self->meeting) {
        if (top < self->meeting)
            stable &= factor_node(b, self, top++, DOWN);
        if (bottom > self->meeting)
            stable &= factor_node(b, self, bottom--, UP);
    }
    return factor_node(b, self, top, 0) && stable;
}

static ncp_status tridiagonal_factor(void *state, ncp_row_range changed, const ncp_linear_request *request) {
    (void)request;
    tridiagonal *self = state;
    const ncp_structure *structure = self->structure;
    ncp_index first = self->matrix->rows - 1;
    ncp_index last = 0;
    for (ncp_index i = changed.first; i < changed.end; i++) {
        first = ncp_index_min(first, structure->row_place[i]);
        last = ncp_index_max(last, structure->row_place[i]);
    }
    first /= structure->block;
    last /= structure->block;
    const ncp_index before = self->meeting;
    self->meeting = self->solves >= SOLVES_TO_CENTRE ? structure->nodes / 2 : first + (last - first) / 2;
    self->solves = 0;
    const ncp_index top = ncp_index_min(first, ncp_index_min(before, self->meeting));
    const ncp_index bottom = ncp_index_max(last, ncp_index_max(before, self->meeting));
    return NCP_WITH_BLOCK(structure->block, factor_nodes, self, top, bottom) ? NCP_OK : NCP_SINGULAR;
}

/* y = pivot^-1 (b - A known), which is then what is known. */
NCP_KERNEL void carry_in(ptrdiff_t b, const tridiagonal *self, ptrdiff_t node, int from, const double *side,
                         double *known) {
    double y[NCP_LARGEST_BLOCK];
    for (int k = 0; k < b; k++)
        y[k] = side[self->structure->row[b * node + k]];
    ncp_block_multiply(b, 1, factor_block(b, self, node, MIDDLE), y, y);
    ncp_block_subtract(b, 1, factor_block(b, self, node, from), known, y);
    for (int k = 0; k < b; k++)
        self->y[b * node + k] = known[k] = y[k];
}

/* x = y - pivot^-1 A known, which is then what is known. */
NCP_KERNEL void carry_out(ptrdiff_t b, const tridiagonal *self, ptrdiff_t node, int from, double *x,
                          double *known) {
    double y[NCP_LARGEST_BLOCK];
    for (int k = 0; k < b; k++)
        y[k] = self->y[b * node + k];
    ncp_block_subtract(b, 1, factor_block(b, self, node, from), known, y);
    for (int k = 0; k < b; k++)
        x[self->structure->column[b * node + k]] = known[k] = y[k];
}

NCP_KERNEL bool substitute(ptrdiff_t b, const tridiagonal *self, const double *side, double *x) {
    const ptrdiff_t meeting = self->meeting;
    const ptrdiff_t below = self->structure->nodes - 1 - meeting;
    const ptrdiff_t paired = meeting < below ? meeting : below;
    double upper[NCP_LARGEST_BLOCK] = {0};
    double lower[NCP_LARGEST_BLOCK] = {0};
    for (ptrdiff_t distance = meeting; distance > paired; distance--)
        carry_in(b, self, meeting - distance, BEFORE, side, upper);
    for (ptrdiff_t distance = below; distance > paired; distance--)
        carry_in(b, self, meeting + distance, AFTER, side, lower);
    for (ptrdiff_t distance = paired; distance > 0; distance--) {
        carry_in(b, self, meeting - distance, BEFORE, side, upper);
        carry_in(b, self, meeting + distance, AFTER, side, lower);
    }
    carry_in(b, self, meeting, BEFORE, side, upper);
    carry_out(b, self, meeting, AFTER, x, lower);
    for (int k = 0; k < b; k++)
        upper[k] = lower[k];
    for (ptrdiff_t distance = 1; distance <= paired; distance++) {
        carry_out(b, self, meeting - distance, AFTER, x, upper);
        carry_out(b, self, meeting + distance, BEFORE, x, lower);
    }
    for (ptrdiff_t distance = paired + 1; distance <= meeting; distance++)
        carry_out(b, self, meeting - distance, AFTER, x, upper);
    for (ptrdiff_t distance = paired + 1; distance <= below; distance++)
        carry_out(b, self, meeting + distance, BEFORE, x, lower);
    /* Whatever is not finite has been carried to an end. */
    bool finite = true;
    for (int k = 0; k < b; k++)
        finite &= isfinite(upper[k]) && isfinite(lower[k]);
    return finite;
}

static ncp_status tridiagonal_solve(void *state, const ncp_linear_request *request, const double *b,
                                    double *x) {
    (void)request;
    tridiagonal *self = state;
    self->solves += self->solves < SOLVES_TO_CENTRE;
    return NCP_WITH_BLOCK(self->structure->block, substitute, self, b, x) ? NCP_OK : NCP_SINGULAR;
}

const ncp_backend ncp_tridiagonal_backend = {.name = "band",
                                             .size = sizeof(tridiagonal),
                                             .trusted = true,
                                             .analyze = tridiagonal_analyze,
                                             .factor = tridiagonal_factor,
                                             .solve = tridiagonal_solve};
