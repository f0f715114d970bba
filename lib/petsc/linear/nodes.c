#include "petsc/linear/nodes.h"

/* A pair keeps its pivot while that is this large beside the best. Multigrid needs the kept unknowns to mean
 * the same in neighbouring nodes, and four lost digits do not harm a Newton step. */
static const double SAFE_PIVOT = 1e-4;

static PetscInt pairs_of(const ncp_nodes *nodes) {
    return nodes->unknowns - nodes->equations;
}

static PetscInt rows_of_h(const ncp_nodes *nodes) {
    return nodes->equations * nodes->count;
}

/* The row of the Newton matrix that is the node's number r, counting its equations and then its pairs. */
static PetscInt row_of(const ncp_nodes *nodes, PetscInt node, PetscInt r) {
    return r < nodes->equations ? nodes->equations * node + r
                                : rows_of_h(nodes) + pairs_of(nodes) * node + r - nodes->equations;
}

static double *basis_column(const ncp_nodes *nodes, PetscInt c) {
    return nodes->basis + (ptrdiff_t)c * (nodes->layout->own + nodes->layout->ghosts);
}

PetscErrorCode ncp_petsc_nodes_create(ncp_nodes *nodes, ncp_layout *layout,
                                      const ncp_petsc_problem *problem) {
    const PetscInt n = (PetscInt)problem->block_size;
    const size_t columns = (size_t)layout->own + (size_t)layout->ghosts;
    *nodes = (ncp_nodes){.layout = layout,
                         .count = layout->own / n,
                         .unknowns = n,
                         .equations = n - (PetscInt)problem->local_pairs};
    PetscCall(PetscCalloc6(layout->own, &nodes->order, (size_t)n * columns, &nodes->basis, columns,
                           &nodes->work, 2 * (size_t)n * (size_t)n, &nodes->tableau, rows_of_h(nodes) + 1,
                           &nodes->run_start, rows_of_h(nodes), &nodes->unused));
    for (PetscInt node = 0; node < nodes->count; node++)
        for (PetscInt r = 0; r < n; r++)
            nodes->order[n * node + r] =
                problem->diagonal ? (PetscInt)problem->diagonal[row_of(nodes, node, r)] - n * node : r;
    return 0;
}

PetscErrorCode ncp_petsc_nodes_destroy(ncp_nodes *nodes) {
    PetscCall(ncp_petsc_block_matrix_destroy(&nodes->matrix));
    PetscCall(PetscFree2(nodes->run, nodes->slot));
    return PetscFree6(nodes->order, nodes->basis, nodes->work, nodes->tableau, nodes->run_start,
                      nodes->unused);
}

/* ---- The pattern ---- */

static PetscInt node_of(const ncp_nodes *nodes, ncp_int column) {
    return ncp_layout_global(nodes->layout, column) / nodes->unknowns;
}

/* The core stores entry (i, i) of every row, though unknown i mostly belongs to some distant node. While it
 * is zero it gets no block. */
static bool is_unused(const ncp_local_rows *a, PetscInt i, ncp_int k) {
    return a->column[k] == i && a->value[k] == 0;
}

/* Counts the runs, and lists them if there is room. */
static PetscInt list_runs(const ncp_nodes *nodes, const ncp_local_rows *a) {
    PetscInt runs = 0;
    for (PetscInt i = 0; i < rows_of_h(nodes); i++) {
        nodes->unused[i] = -1;
        for (ncp_int k = a->start[i], end = k; k < a->start[i + 1]; k = end) {
            const PetscInt node = node_of(nodes, a->column[k]);
            for (end++; end < a->start[i + 1] && a->column[end] == a->column[end - 1] + 1 &&
                        node_of(nodes, a->column[end]) == node;)
                end++;
            if (end == k + 1 && is_unused(a, i, k)) {
                nodes->unused[i] = (PetscInt)k;
                continue;
            }
            if (nodes->run) {
                nodes->run[runs] = (ncp_entry_run){(PetscInt)k, (PetscInt)a->column[k], (PetscInt)(end - k)};
                nodes->slot[runs] = node;
            }
            runs++;
        }
        nodes->run_start[i + 1] = runs;
    }
    return runs;
}

static PetscErrorCode make_matrix(ncp_nodes *nodes, const ncp_local_rows *a) {
    PetscInt *start = NULL;
    PetscCall(PetscFree2(nodes->run, nodes->slot));
    const PetscInt runs = list_runs(nodes, a);
    PetscCall(PetscMalloc2(runs, &nodes->run, runs, &nodes->slot));
    list_runs(nodes, a);
    PetscCall(PetscMalloc1(nodes->count + 1, &start));
    for (PetscInt node = 0; node <= nodes->count; node++)
        start[node] = nodes->run_start[(ptrdiff_t)nodes->equations * node];
    PetscCall(ncp_petsc_block_matrix_destroy(&nodes->matrix));
    PetscCall(
        ncp_petsc_block_matrix_create(&nodes->matrix, nodes->layout->comm, nodes->equations, nodes->count));
    PetscCall(ncp_petsc_block_matrix_set_pattern(&nodes->matrix, start, nodes->slot));
    return PetscFree(start);
}

static bool needs_more_blocks(const ncp_nodes *nodes, const ncp_local_rows *a) {
    for (PetscInt i = 0; i < rows_of_h(nodes); i++)
        if (nodes->unused[i] >= 0 && a->value[nodes->unused[i]] != 0)
            return true;
    return false;
}

/* ---- [Z Y], by Gauss-Jordan elimination on each node's [C I] ---- */

/* Fills in [C I], row by row, and the size of each unknown's column in the node's rows of H. */
static void load_node(const ncp_nodes *nodes, const ncp_local_rows *a, PetscInt node, double *tableau,
                      double *size) {
    const PetscInt n = nodes->unknowns;
    const ptrdiff_t width = n + pairs_of(nodes);
    const ncp_int first = (ncp_int)n * node;
    for (PetscInt j = 0; j < n; j++)
        size[j] = 0;
    const PetscInt *run_start = nodes->run_start + (ptrdiff_t)nodes->equations * node;
    for (PetscInt k = run_start[0]; k < run_start[nodes->equations]; k++) {
        const ncp_entry_run run = nodes->run[k];
        for (PetscInt e = 0; run.column >= first && run.column < first + n && e < run.length; e++)
            size[run.column - first + e] += fabs(a->value[run.entry + e]);
    }
    for (PetscInt pair = 0; pair < pairs_of(nodes); pair++) {
        const PetscInt i = row_of(nodes, node, nodes->equations + pair);
        double *c = tableau + width * pair;
        for (PetscInt j = 0; j < width; j++)
            c[j] = j == n + pair;
        for (ncp_int k = a->start[i]; k < a->start[i + 1]; k++)
            if (a->column[k] >= first && a->column[k] < first + n)
                c[a->column[k] - first] = a->value[k];
    }
}

/* Pivot p magnifies column j of H by (|c_j| / size_j) / (|c_p| / size_p), whatever the units. This says
 * whether that is more than 1 / share. */
static bool magnifies(const double *c, const double *size, PetscInt p, PetscInt j, double share) {
    return c[j] != 0 && (c[p] == 0 || fabs(c[p]) * size[j] < share * fabs(c[j]) * size[p]);
}

/* Moves the pivot of row c, which is that of the node's row r, to order[r]. */
static void choose_pivot(const ncp_nodes *nodes, const double *c, const double *size, PetscInt r,
                         PetscInt *order) {
    PetscInt best = r;
    for (PetscInt s = 0; s < nodes->unknowns; s++)
        if ((s < nodes->equations || s > r) && magnifies(c, size, order[best], order[s], 1))
            best = s;
    if (magnifies(c, size, order[r], order[best], SAFE_PIVOT)) {
        const PetscInt pivot = order[best];
        order[best] = order[r];
        order[r] = pivot;
    }
}

/* Turns the pivots' columns into the identity. False if the node's pairs depend on each other. */
static bool eliminate(const ncp_nodes *nodes, double *tableau, const double *size, PetscInt *order) {
    const ptrdiff_t pairs = pairs_of(nodes);
    const ptrdiff_t width = nodes->unknowns + pairs;
    for (PetscInt pair = 0; pair < pairs; pair++) {
        double *c = tableau + width * pair;
        choose_pivot(nodes, c, size, nodes->equations + pair, order);
        const PetscInt p = order[nodes->equations + pair];
        if (!isnormal(c[p]))
            return false;
        const double inverse = 1 / c[p];
        for (PetscInt j = 0; j < width; j++)
            c[j] *= inverse;
        for (double *other = tableau; other < tableau + width * pairs; other += width) {
            const double multiple = other[p];
            for (PetscInt j = 0; other != c && j < width; j++)
                other[j] -= multiple * c[j];
        }
    }
    return true;
}

/* Row t of the tableau now reads x_pivot + sum over kept c of T_tc y_c = sum over pairs s of T_t,n+s b_s. */
static void store_basis(const ncp_nodes *nodes, PetscInt node, const double *tableau, const PetscInt *order) {
    const PetscInt n = nodes->unknowns;
    const PetscInt m = nodes->equations;
    for (PetscInt c = 0; c < n; c++) {
        double *column = basis_column(nodes, c) + (ptrdiff_t)n * node;
        for (PetscInt r = 0; r < m; r++)
            column[order[r]] = r == c;
        for (PetscInt r = m; r < n; r++) {
            const double *row = tableau + (ptrdiff_t)(n + pairs_of(nodes)) * (r - m);
            column[order[r]] = c < m ? -row[order[c]] : row[n + c - m];
        }
    }
}

static bool find_basis(const ncp_nodes *nodes, const ncp_local_rows *a) {
    double *size = nodes->tableau;
    double *tableau = size + nodes->unknowns;
    for (PetscInt node = 0; node < nodes->count; node++) {
        PetscInt *order = nodes->order + (ptrdiff_t)nodes->unknowns * node;
        load_node(nodes, a, node, tableau, size);
        if (!eliminate(nodes, tableau, size, order))
            return false;
        store_basis(nodes, node, tableau, order);
    }
    return true;
}

/* ---- The reduced system ---- */

static inline double run_times(const ncp_local_rows *a, ncp_entry_run run, const double *vector) {
    const double *u = a->value + run.entry;
    const double *v = vector + run.column;
    /* Most nodes have two or three unknowns, and a loop that short costs more than its products. */
    if (run.length == 3)
        return u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
    double sum = u[0] * v[0];
    for (PetscInt k = 1; k < run.length; k++)
        sum += u[k] * v[k];
    return sum;
}

/* A_H Z */
NCP_BLOCK_KERNEL void write_blocks(ptrdiff_t m, const ncp_nodes *nodes, const ncp_local_rows *a) {
    const ptrdiff_t stride = nodes->layout->own + nodes->layout->ghosts;
    const ncp_block_matrix matrix = nodes->matrix;
    for (PetscInt node = 0, i = 0; node < nodes->count; node++) {
        ncp_block_row_zero(&matrix, node);
        for (PetscInt r = 0; r < m; r++, i++)
            for (PetscInt k = nodes->run_start[i]; k < nodes->run_start[i + 1]; k++) {
                const ncp_entry_run run = nodes->run[k];
                double *restrict row = ncp_block_at(&matrix, nodes->slot[k]) + r;
                for (PetscInt c = 0; c < m; c++)
                    row[m * c] += run_times(a, run, nodes->basis + stride * c);
            }
    }
}

PetscErrorCode ncp_petsc_nodes_reduce_matrix(ncp_nodes *nodes, const ncp_local_rows *a,
                                             ncp_matrix_change *change, bool *regular) {
    *change = NCP_MATRIX_NEW_VALUES;
    if (!nodes->matrix.mat || ncp_layout_any(nodes->layout, needs_more_blocks(nodes, a))) {
        *change = NCP_MATRIX_NEW_MAT;
        PetscCall(make_matrix(nodes, a));
    }
    *regular = !ncp_layout_any(nodes->layout, !find_basis(nodes, a));
    if (!*regular)
        return 0;
    for (PetscInt c = 0; c < nodes->equations; c++)
        ncp_layout_fill_ghosts(basis_column(nodes, c), nodes->layout);
    NCP_WITH_BLOCK_SIZE(nodes->equations, write_blocks, nodes, a);
    return ncp_petsc_block_matrix_assemble(&nodes->matrix);
}

/* x += B u, where B is `width` columns of [Z Y] from number `first`, and u has `width` entries a node. */
static void add_basis_times(const ncp_nodes *nodes, PetscInt first, PetscInt width, const double *u,
                            double *x) {
    for (PetscInt c = 0; c < width; c++) {
        const double *column = basis_column(nodes, first + c);
        for (ptrdiff_t node = 0, j = 0; node < nodes->count; node++)
            for (PetscInt r = 0; r < nodes->unknowns; r++, j++)
                x[j] += column[j] * u[width * node + c];
    }
}

/* u = B' x */
static void multiply_transposed_basis(const ncp_nodes *nodes, PetscInt first, PetscInt width, const double *x,
                                      double *u) {
    for (PetscInt c = 0; c < width; c++) {
        const double *column = basis_column(nodes, first + c);
        for (ptrdiff_t node = 0, j = 0; node < nodes->count; node++) {
            u[width * node + c] = 0;
            for (PetscInt r = 0; r < nodes->unknowns; r++, j++)
                u[width * node + c] += column[j] * x[j];
        }
    }
}

static void clear_work(const ncp_nodes *nodes) {
    for (PetscInt j = 0; j < nodes->layout->own + nodes->layout->ghosts; j++)
        nodes->work[j] = 0;
}

/* The transposed system is (A_H Z)' w_H = Z' b. The plain one leaves Y b_C in `work`. */
void ncp_petsc_nodes_reduce_rhs(const ncp_nodes *nodes, const ncp_local_rows *a, const double *b,
                                bool transposed, double *rhs) {
    if (transposed) {
        multiply_transposed_basis(nodes, 0, nodes->equations, b, rhs);
        return;
    }
    clear_work(nodes);
    add_basis_times(nodes, nodes->equations, pairs_of(nodes), b + rows_of_h(nodes), nodes->work);
    ncp_layout_fill_ghosts(nodes->work, nodes->layout);
    for (PetscInt i = 0; i < rows_of_h(nodes); i++) {
        double rest = b[i];
        for (PetscInt k = nodes->run_start[i]; k < nodes->run_start[i + 1]; k++)
            rest -= run_times(a, nodes->run[k], nodes->work);
        rhs[i] = rest;
    }
}

/* w_C = Y' (b - A_H' w_H) */
static void expand_transposed(const ncp_nodes *nodes, const ncp_local_rows *a, const double *b,
                              const double *solution, double *w) {
    double *rest = nodes->work;
    clear_work(nodes);
    for (PetscInt i = 0; i < rows_of_h(nodes); i++) {
        w[i] = solution[i];
        for (ncp_int k = a->start[i]; k < a->start[i + 1]; k++)
            rest[a->column[k]] -= a->value[k] * w[i];
    }
    ncp_layout_add_ghosts(rest, nodes->layout);
    for (PetscInt j = 0; j < a->rows; j++)
        rest[j] += b[j];
    multiply_transposed_basis(nodes, nodes->equations, pairs_of(nodes), rest, w + rows_of_h(nodes));
}

void ncp_petsc_nodes_expand(const ncp_nodes *nodes, const ncp_local_rows *a, const double *b, bool transposed,
                            const double *solution, double *x) {
    if (transposed) {
        expand_transposed(nodes, a, b, solution, x);
        return;
    }
    for (PetscInt j = 0; j < a->rows; j++)
        x[j] = nodes->work[j];
    add_basis_times(nodes, 0, nodes->equations, solution, x);
}
