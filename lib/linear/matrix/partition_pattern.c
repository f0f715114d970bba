/* Cells that show in the pattern alone. */
#include "linear/matrix/partition.h"

#include "base/numbers.h"
#include "linear/matrix/matching.h"
#include "linear/matrix/vector.h"

#include <stdlib.h>
#include <string.h>

/* A numbering is tested on this many cells, of which all but the second figure must look like cells, and
 * alike. */
enum { SAMPLES = 32, ODD_SAMPLES = 6 };

/* Whether unknown j's equation has the pattern of that of another of its unknowns. */
static bool has_twin(ncp_paired_matrix a, ncp_index j) {
    const ncp_index *start = a.matrix->start + ncp_paired_row(a, j);
    const ncp_index *column = a.matrix->column;
    for (ncp_index k = start[0]; k < start[1]; k++) {
        const ncp_index *other = a.matrix->start + ncp_paired_row(a, column[k]);
        if (other != start && other[1] - other[0] == start[1] - start[0] &&
            memcmp(column + other[0], column + start[0], (size_t)(start[1] - start[0]) * sizeof *column) == 0)
            return true;
    }
    return false;
}

bool ncp_partition_by_pattern(ncp_partition *partition, ncp_paired_matrix a, ncp_arena *scratch) {
    const ncp_index n = a.matrix->rows;
    bool promising = false;
    for (uint64_t sample = 0; sample < SAMPLES && !promising; sample++)
        promising = has_twin(a, (ncp_index)(ncp_scramble(sample) * n));
    if (!promising)
        return false;
    ncp_index *number = NCP_TAKE(scratch, ncp_index, n); /* of each group's cell, plus 1 */
    unsigned char *members = NCP_TAKE(scratch, unsigned char, n);
    if (scratch->failed || !ncp_matrix_group_columns(a.matrix, partition->cell)) {
        scratch->failed = true;
        return false;
    }
    partition->block = 0;
    partition->cells = 0;
    for (ncp_index j = 0; j < n && partition->block <= NCP_LARGEST_CELL; j++) {
        const ncp_index group = partition->cell[j];
        if (number[group] == 0)
            number[group] = ++partition->cells;
        partition->cell[j] = number[group] - 1;
        partition->component[j] = members[group]++;
        partition->block = ncp_index_max(partition->block, members[group]);
    }
    return ncp_partition_is_useful(partition, n);
}

/* A guess at the numbering. Unknowns with dense equations, such as a flow rate that a constraint determines,
 * belong to no cell and may stand anywhere; the others are ranked in their order. */
typedef struct {
    ncp_paired_matrix a;
    ncp_index *unknown, *rank; /* inverses; the rank of a dense unknown is -1 */
    int block;
    ncp_index cells;
    bool by_field;
    ncp_index *seen_in_cell, *seen_in_row, visits; /* marks on the cells */
} numbering;

static ncp_index cell_at(const numbering *guess, ncp_index rank) {
    return guess->by_field ? rank % guess->cells : rank / guess->block;
}

static int component_at(const numbering *guess, ncp_index rank) {
    return guess->by_field ? rank / guess->cells : rank % guess->block;
}

/* Whether the entries inside a cell connect most of its unknowns, and leave any other alone, like an inert
 * tracer. Bit l of linked[k] says that equation k involves unknown l. */
static bool is_connected(const uint32_t *linked, int block) {
    uint32_t reached = 0;
    for (int pass = 0; pass < block; pass++)
        for (int k = 0; k < block; k++) {
            const uint32_t group = linked[k] | UINT32_C(1) << k;
            if (linked[k] != 0 && (reached == 0 || (reached & group) != 0))
                reached |= group;
        }
    int count = 0;
    for (int k = 0; k < block; k++) {
        if ((linked[k] & ~reached) != 0)
            return false;
        count += (int)(reached >> k & 1U);
    }
    return 2 * count > block;
}

/* A cell's unknowns are connected, and one of its equations reaches all its neighbours. A whole line of a
 * thin mesh passes those tests too, but its unknowns are linked only within a narrow band. Returns 0 for no
 * cell, and else a fingerprint of the pattern inside it. */
static double examine_cell(numbering *guess, ncp_index cell) {
    const ncp_matrix *a = guess->a.matrix;
    const ncp_index cell_visit = ++guess->visits;
    uint32_t linked[NCP_LARGEST_CELL] = {0};
    double fingerprint = 1;
    int band = 0;
    ncp_index neighbours = 0;
    ncp_index most_reached = 0;
    for (int k = 0; k < guess->block; k++) {
        const ncp_index rank = guess->by_field ? k * guess->cells + cell : cell * guess->block + k;
        const ncp_index i = ncp_paired_row(guess->a, guess->unknown[rank]);
        const ncp_index row_visit = ++guess->visits;
        ncp_index reached = 0;
        for (ncp_index e = a->start[i]; e < a->start[i + 1]; e++) {
            const ncp_index other = guess->rank[a->column[e]];
            if (other < 0 || other == rank)
                continue;
            const ncp_index c = cell_at(guess, other);
            if (c == cell) {
                linked[k] |= UINT32_C(1) << component_at(guess, other);
                band = ncp_index_max(band, abs(component_at(guess, other) - k));
                continue;
            }
            neighbours += guess->seen_in_cell[c] != cell_visit;
            reached += guess->seen_in_row[c] != row_visit;
            guess->seen_in_cell[c] = cell_visit;
            guess->seen_in_row[c] = row_visit;
        }
        most_reached = ncp_index_max(most_reached, reached);
        fingerprint += ncp_scramble((uint64_t)linked[k] * NCP_LARGEST_CELL + (uint64_t)k);
    }
    const bool is_cell =
        most_reached == neighbours && 4 * band > guess->block && is_connected(linked, guess->block);
    return is_cell ? fingerprint : 0;
}

static bool fits(numbering *guess) {
    double fingerprint[SAMPLES];
    for (int sample = 0; sample < SAMPLES; sample++)
        fingerprint[sample] = examine_cell(guess, (ncp_index)(ncp_scramble((uint64_t)sample) * guess->cells));
    for (int sample = 0; sample <= ODD_SAMPLES; sample++) {
        int odd = 0;
        for (int other = 0; other < SAMPLES; other++)
            odd += fingerprint[other] == 0 || fingerprint[other] != fingerprint[sample];
        if (odd <= ODD_SAMPLES)
            return true;
    }
    return false;
}

static void adopt(ncp_partition *partition, const numbering *guess) {
    partition->block = guess->block;
    partition->cells = guess->cells;
    for (ncp_index j = 0; j < guess->a.matrix->rows; j++) {
        const ncp_index rank = guess->rank[j];
        partition->cell[j] = rank < 0 ? partition->cells++ : cell_at(guess, rank);
        partition->component[j] = (unsigned char)(rank < 0 ? 0 : component_at(guess, rank));
    }
}

/* A part of a cell can pass for one, so a size gives way to a larger one that fits. But one that is more than
 * three times as large is a column of cells through all the layers of a mesh. */
bool ncp_partition_by_numbering(ncp_partition *partition, ncp_paired_matrix a, ncp_arena *scratch) {
    const ncp_index n = a.matrix->rows;
    numbering guess = {.a = a};
    guess.unknown = NCP_RESERVE(scratch, ncp_index, n);
    guess.rank = NCP_RESERVE(scratch, ncp_index, n);
    guess.seen_in_cell = NCP_TAKE(scratch, ncp_index, n / 2);
    guess.seen_in_row = NCP_TAKE(scratch, ncp_index, n / 2);
    if (scratch->failed)
        return false;
    ncp_index count = 0;
    for (ncp_index j = 0; j < n; j++) {
        const ncp_index *start = a.matrix->start + ncp_paired_row(a, j);
        guess.unknown[count] = j;
        guess.rank[j] = ncp_is_dense_line(start[1] - start[0], n) ? -1 : count++;
    }
    numbering best = {.block = 0};
    for (guess.block = 2; guess.block <= ncp_index_min(NCP_LARGEST_CELL, count / SAMPLES); guess.block++)
        for (int by_field = 0; by_field <= 1 && count % guess.block == 0; by_field++) {
            guess.cells = count / guess.block;
            guess.by_field = by_field;
            if ((best.block == 0 || guess.block <= 3 * best.block) && fits(&guess))
                best = guess;
        }
    if (best.block > 0)
        adopt(partition, &best);
    return best.block > 0 && ncp_partition_is_useful(partition, n);
}
