/* Cells that show in the signs of the entries, whatever the numbering.
 *
 * Diffusion and upwinded transport give entries whose sign is opposite to the diagonal's. The unknowns that
 * such entries connect form a field, like one species over the whole mesh. Any other entry between two fields
 * is a reaction or a constraint, and joins its unknowns in a cell, which holds at most one unknown of each
 * field. An unknown that is not transported, like a mineral, is a field of its own. */
#include "linear/matrix/partition.h"

#include "linear/matrix/vector.h"

enum { NO_COMPONENT = -1 };

typedef struct {
    ncp_paired_matrix a;
    ncp_index n;
    signed char *sign;       /* of each unknown's diagonal entry */
    ncp_index *field, *cell; /* disjoint sets, as trees of parents */
    ncp_index *size;         /* of a field, and later of a cell, at its root */
    signed char *component;  /* of each unknown in a large field */
    uint32_t *components;    /* the set of those in a cell, at its root */
} search;

static int sign_of(double value) {
    return (value > 0) - (value < 0);
}

/* Of the entry for unknown l in unknown j's equation. */
static int sign_at(const search *self, ncp_index j, ncp_index l) {
    const ncp_index k = ncp_matrix_find(self->a.matrix, ncp_paired_row(self->a, j), l);
    return k < 0 ? 0 : sign_of(self->a.matrix->value[k]);
}

static ncp_index root_of(ncp_index *parent, ncp_index j) {
    while (parent[j] != j)
        j = parent[j] = parent[parent[j]];
    return j;
}

/* Notes the diagonal's signs, and returns the number of equations that diffusion alone could not give. */
static ncp_index count_other_equations(const search *self) {
    const ncp_matrix *a = self->a.matrix;
    ncp_index count = 0;
    for (ncp_index j = 0; j < self->n; j++) {
        const ncp_index i = ncp_paired_row(self->a, j);
        double diagonal = 0;
        int positive = 0;
        int negative = 0;
        for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++) {
            diagonal = a->column[k] == j ? a->value[k] : diagonal;
            positive += a->value[k] > 0;
            negative += a->value[k] < 0;
        }
        self->sign[j] = (signed char)sign_of(diagonal);
        count += diagonal == 0 || (diagonal > 0 ? positive : negative) > 1;
    }
    return count;
}

static void find_fields(const search *self) {
    const ncp_matrix *a = self->a.matrix;
    for (ncp_index j = 0; j < self->n; j++)
        self->field[j] = self->cell[j] = j;
    for (ncp_index j = 0; j < self->n; j++) {
        const ncp_index i = ncp_paired_row(self->a, j);
        for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++) {
            const ncp_index l = a->column[k];
            if (self->sign[j] * sign_of(a->value[k]) >= 0 || self->sign[l] == 0)
                continue;
            const ncp_index one = root_of(self->field, j);
            const ncp_index other = root_of(self->field, l);
            if (one != other && self->sign[l] * sign_at(self, l, j) <= 0)
                self->field[ncp_index_max(one, other)] = ncp_index_min(one, other);
        }
    }
}

/* Gives a component to each field that is large enough to have an unknown in most cells, and makes each
 * unknown a cell. Returns the number of those fields. */
static int number_fields(const search *self) {
    for (ncp_index j = 0; j < self->n; j++) {
        self->field[j] = root_of(self->field, j);
        self->size[self->field[j]]++;
    }
    int count = 0;
    for (ncp_index j = 0; j < self->n; j++) {
        const bool is_new = self->size[j] > self->n / NCP_LARGEST_CELL && self->size[j] > 1;
        const int known = self->field[j] < j ? self->component[self->field[j]] : NO_COMPONENT;
        self->component[j] = (signed char)(is_new ? count++ : known);
        self->components[j] = self->component[j] == NO_COMPONENT ? 0 : UINT32_C(1) << self->component[j];
        self->size[j] = 1;
    }
    return count;
}

/* These two take the roots of cells. */
static bool may_merge(const search *self, ncp_index one, ncp_index other) {
    return one != other && (self->components[one] & self->components[other]) == 0 &&
           self->size[one] + self->size[other] <= NCP_LARGEST_CELL;
}

static void merge(const search *self, ncp_index one, ncp_index other) {
    self->cell[other] = one;
    self->size[one] += self->size[other];
    self->components[one] |= self->components[other];
}

static void join_cells(const search *self, bool mutual_only) {
    const ncp_matrix *a = self->a.matrix;
    for (ncp_index j = 0; j < self->n; j++) {
        const ncp_index i = ncp_paired_row(self->a, j);
        for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++) {
            const ncp_index l = a->column[k];
            if (self->field[j] == self->field[l])
                continue;
            const ncp_index one = root_of(self->cell, j);
            const ncp_index other = root_of(self->cell, l);
            if (may_merge(self, one, other) &&
                (!mutual_only || sign_of(a->value[k]) * sign_at(self, l, j) != 0))
                merge(self, one, other);
        }
    }
}

/* A field that reacts with no other, like a tracer, would get cells that are nearly empty. Its unknowns join
 * the others' cells in turn, which in most numberings are their own. */
static void place_inert_fields(const search *self) {
    ncp_index next[NCP_LARGEST_CELL] = {0}; /* for each component, an unknown whose cell may lack it */
    for (ncp_index j = 0; j < self->n; j++) {
        if (self->cell[j] != j || self->size[j] > 1 || self->component[j] == NO_COMPONENT)
            continue;
        for (ncp_index *l = next + self->component[j]; *l < self->n && self->cell[j] == j; ++*l) {
            const ncp_index host = root_of(self->cell, *l);
            if (self->size[host] > 1 && may_merge(self, host, j))
                merge(self, host, j);
        }
    }
}

/* The unknowns outside the large fields take the components after theirs. */
static void number_cells(const search *self, int fields, ncp_partition *partition) {
    *partition = (ncp_partition){fields, 0, partition->cell, partition->component};
    for (ncp_index j = 0; j < self->n; j++)
        if (self->cell[j] == j) {
            partition->cell[j] = partition->cells++;
            self->size[j] = fields;
        }
    for (ncp_index j = 0; j < self->n; j++) {
        const ncp_index root = root_of(self->cell, j);
        partition->cell[j] = partition->cell[root];
        partition->component[j] =
            (unsigned char)(self->component[j] == NO_COMPONENT ? self->size[root]++ : self->component[j]);
        partition->block = ncp_index_max(partition->block, self->size[root]);
    }
}

bool ncp_partition_by_signs(ncp_partition *partition, ncp_paired_matrix a, ncp_arena *scratch) {
    const ncp_index n = a.matrix->rows;
    search self = {.a = a, .n = n, .sign = NCP_RESERVE(scratch, signed char, n)};
    if (!self.sign || count_other_equations(&self) <= n / NCP_LARGEST_CELL)
        return false;
    self.field = NCP_RESERVE(scratch, ncp_index, n);
    self.cell = NCP_RESERVE(scratch, ncp_index, n);
    self.size = NCP_TAKE(scratch, ncp_index, n);
    self.component = NCP_RESERVE(scratch, signed char, n);
    self.components = NCP_RESERVE(scratch, uint32_t, n);
    if (scratch->failed)
        return false;
    find_fields(&self);
    const int fields = number_fields(&self);
    /* An entry without a mirror image may be an upwind term from the next cell, so those come last. */
    join_cells(&self, true);
    join_cells(&self, false);
    place_inert_fields(&self);
    number_cells(&self, fields, partition);
    return ncp_partition_is_useful(partition, n);
}
