/* Pairs that are eliminated node by node, and the multigrid on what remains. Each node of a torus has the
 * unknowns v_0 .. v_(q-1) and then u_0 .. u_(m-1), and the rows are linear:
 *
 *     H_r = (4 + 1/1000) u_r - the four neighbours' u_r + (u_(r+1) + v_r) / 2000 - h
 *     0 <= v_t  complementary to  give (v_t + v_(t+1) / 4) - u_t - g
 *
 * with indices modulo m and q, and h and g made for a known answer. With `give` 0 a pair that is not at its
 * bound fixes u_t. The ranks have strips of the torus, and with three or more the second has none. */
#include "scenario.h"

#include <stdlib.h>

enum { MOST_SIDE = 96, MOST_UNKNOWNS = 4 * MOST_SIDE * MOST_SIDE, MOST_ENTRIES = 4 * MOST_UNKNOWNS };

typedef struct {
    ncp_int rows, start[MOST_UNKNOWNS + 1], column[MOST_ENTRIES], local[MOST_ENTRIES];
    double value[MOST_ENTRIES], constant[MOST_UNKNOWNS];
} linear_part;

typedef struct {
    ncp_int side, m, q, first, nodes;
    double give;
    linear_part part[3];
    ncp_int diagonal[MOST_UNKNOWNS], ghost[MOST_UNKNOWNS];
    double x[MOST_UNKNOWNS];
    ncp_petsc_problem problem;
    ncp_petsc *solver;
} torus;

static int values(const double *x, double *out, void *user) {
    const linear_part *part = user;
    for (ncp_int i = 0; i < part->rows; i++) {
        out[i] = part->constant[i];
        for (ncp_int k = part->start[i]; k < part->start[i + 1]; k++)
            out[i] += part->value[k] * x[part->local[k]];
    }
    return 0;
}

static int jacobian(const double *x, double *out, void *user) {
    const linear_part *part = user;
    (void)x;
    memcpy(out, part->value, (size_t)part->start[part->rows] * sizeof *out);
    return 0;
}

static double answer(const torus *t, ncp_int unknown) {
    const ncp_int node = unknown / (t->m + t->q);
    const ncp_int k = unknown % (t->m + t->q);
    const double wave = sin(2 * PETSC_PI * (double)(node % t->side) / (double)t->side + (double)k);
    return k < t->q ? PetscMax(0, wave)
                    : wave + cos(2 * PETSC_PI * (double)node / (double)(t->side * t->side));
}

/* Adds an entry to the part's last row, which stays zero at the answer. Ghosts are listed as they turn up,
 * one by one, so that those of a node are neither whole nor together. */
static void add_entry(torus *t, linear_part *part, ncp_int node, ncp_int k, double value) {
    const ncp_int n = t->m + t->q;
    const ncp_int column = n * (node % (t->side * t->side)) + k;
    const ncp_int entry = part->start[part->rows]++;
    part->column[entry] = column;
    part->value[entry] = value;
    part->constant[part->rows - 1] -= value * answer(t, column);
    part->local[entry] = column - n * t->first;
    if (part->local[entry] >= 0 && part->local[entry] < n * t->nodes)
        return;
    ncp_int g = 0;
    while (g < t->problem.ghost_count && t->ghost[g] != column)
        g++;
    t->ghost[g] = column;
    t->problem.ghost_count = PetscMax(t->problem.ghost_count, g + 1);
    part->local[entry] = n * t->nodes + g;
}

static linear_part *add_row(linear_part *part, double at_answer) {
    part->constant[part->rows++] = at_answer;
    part->start[part->rows] = part->start[part->rows - 1];
    return part;
}

static void add_node(torus *t, ncp_int i) {
    const ncp_int node = t->first + i;
    const ncp_int n = t->m + t->q;
    const ncp_int line = node - node % t->side;
    const ncp_int neighbour[] = {line + (node + 1) % t->side, line + (node + t->side - 1) % t->side,
                                 node + t->side, node + t->side * (t->side - 1)};
    for (ncp_int r = 0; r < t->m; r++) {
        linear_part *h = add_row(&t->part[NCP_H], 0);
        t->diagonal[t->m * i + r] = n * i + t->q + r;
        add_entry(t, h, node, t->q + r, 4.001);
        add_entry(t, h, node, t->q + (r + 1) % t->m, 5e-4);
        add_entry(t, h, node, r % t->q, 5e-4);
        for (int k = 0; k < 4; k++)
            add_entry(t, h, neighbour[k], t->q + r, -1);
    }
    for (ncp_int p = 0; p < t->q; p++) {
        const double v = answer(t, n * node + p);
        linear_part *g = add_row(&t->part[NCP_G], v > 0 ? 0 : 1);
        t->diagonal[t->m * t->nodes + t->q * i + p] = n * i + p;
        add_entry(t, add_row(&t->part[NCP_F], v), node, p, 1);
        add_entry(t, g, node, p, t->give);
        add_entry(t, g, node, (p + 1) % t->q, t->give / 4);
        add_entry(t, g, node, t->q + p % t->m, -1);
    }
}

static ncp_int first_line(ncp_int side, int of_rank) {
    return side * (ranks > 2 && of_rank == 2 ? 1 : of_rank) / ranks;
}

static torus *create(ncp_int side, ncp_int m, ncp_int q, double give, const char *options) {
    torus *t = calloc(1, sizeof *t);
    EXPECT(t);
    t->side = side;
    t->m = m;
    t->q = q;
    t->give = give;
    t->first = side * first_line(side, rank);
    t->nodes = side * first_line(side, rank + 1) - t->first;
    t->problem = (ncp_petsc_problem){.size = sizeof t->problem,
                                     .ghosts = t->ghost,
                                     .diagonal = t->diagonal,
                                     .block_size = m + q,
                                     .local_pairs = q};
    for (ncp_int i = 0; i < t->nodes; i++)
        add_node(t, i);
    for (ncp_part p = NCP_H; p <= NCP_G; p++)
        t->problem.part[p] =
            (ncp_petsc_part){values, jacobian, &t->part[p], t->part[p].start, t->part[p].column};
    MUST(PetscOptionsClear(NULL));
    MUST(PetscOptionsInsertString(NULL, options));
    MUST(ncp_petsc_create(&t->solver, PETSC_COMM_WORLD, (m + q) * t->nodes, q * t->nodes));
    MUST(ncp_petsc_set_option(t->solver, "tolerance", "1e-12"));
    return t;
}

static void destroy(torus *t) {
    ncp_petsc_destroy(t->solver);
    free(t);
}

/* Poses the problem and solves it from 0. Returns the size of the KSP's matrix. */
static PetscInt expect_answer(torus *t) {
    Mat matrix = NULL;
    PetscInt size = 0;
    memset(t->x, 0, sizeof t->x);
    MUST(ncp_petsc_set_problem(t->solver, &t->problem));
    if (ncp_petsc_solve(t->solver, t->x) != NCP_OK)
        fail_at(__FILE__, __LINE__, ncp_petsc_message(t->solver));
    for (ncp_int j = 0; j < (t->m + t->q) * t->nodes; j++)
        EXPECT(fabs(t->x[j] - answer(t, (t->m + t->q) * t->first + j)) < 1e-7);
    MUST(KSPGetOperators(ncp_petsc_get_ksp(t->solver), &matrix, NULL));
    MUST(MatGetSize(matrix, &size, NULL));
    return size;
}

static void nodes_of_any_shape(void) {
    static const ncp_int shapes[][2] = {{1, 1}, {2, 1}, {1, 2}, {2, 2}, {3, 1}, {9, 1}};
    for (int k = 0; k < 6; k++) {
        torus *t = create(20, shapes[k][0], shapes[k][1], 2, "");
        EXPECT(expect_answer(t) == t->m * 20 * 20);
        destroy(t);
    }
}

/* Without `diagonal` each pair starts with a u as its pivot, and with `give` 0 it must take one. */
static void pivots_change(void) {
    for (int hinted = 0; hinted < 2; hinted++) {
        torus *t = create(12, 2, 2, hinted ? 0 : 2, "");
        t->problem.diagonal = hinted ? t->diagonal : NULL;
        expect_answer(t);
        destroy(t);
    }
}

static void petscs_own_preconditioners(void) {
    static const char *const choices[] = {"-pc_type gamg", "-pc_type fieldsplit",
                                          "-ksp_type bcgs -pc_type asm",
                                          "-ksp_type preonly -pc_type redundant"};
    for (int k = 0; k < 4; k++) {
        torus *t = create(12, 2, 1, 2, choices[k]);
        expect_answer(t);
        destroy(t);
    }
}

static void the_next_problem_may_differ(void) {
    torus *t = create(12, 2, 1, 2, "");
    for (int k = 0; k < 3; k++) {
        t->problem.local_pairs = k != 1;
        EXPECT(expect_answer(t) == (k != 1 ? 2 : 3) * 12 * 12);
    }
    destroy(t);
}

/* Of the last solve. One level alone would need four times as many on the finer torus. */
static PetscInt krylov_steps(ncp_int side) {
    PetscInt steps = 0;
    torus *t = create(side, 2, 1, 2, "-ksp_rtol 1e-6");
    MUST(ncp_petsc_set_option(t->solver, "method", "newton"));
    expect_answer(t);
    MUST(KSPGetIterationNumber(ncp_petsc_get_ksp(t->solver), &steps));
    destroy(t);
    return steps;
}

static void krylov_steps_hardly_grow(void) {
    EXPECT(krylov_steps(MOST_SIDE) < 2 * krylov_steps(MOST_SIDE / 4));
}

static double dot(const double *a, const double *b, ncp_int count) {
    double sum = 0;
    for (ncp_int k = 0; k < count; k++)
        sum += a[k] * b[k];
    MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, PETSC_COMM_WORLD);
    return sum;
}

/* If the rows move by -(H' d, F' d, G' d), the answer moves by d, and the cost c . x by c . d. */
static void sensitivity_and_adjoint(void) {
    static double direction[2 * MOST_UNKNOWNS];
    static double cost[MOST_UNKNOWNS];
    static double moved[MOST_UNKNOWNS];
    static double change[3][MOST_UNKNOWNS];
    static double weight[3][MOST_UNKNOWNS];
    torus *t = create(24, 2, 2, 2, "");
    ncp_solver *core = ncp_petsc_get_solver(t->solver);
    const ncp_int own = 4 * t->nodes;
    expect_answer(t);
    for (ncp_int j = 0; j < own + t->problem.ghost_count; j++)
        direction[j] = cos((double)(j < own ? 4 * t->first + j : t->ghost[j - own]));
    for (ncp_int j = 0; j < own; j++)
        cost[j] = 1 + direction[j];
    for (ncp_part p = NCP_H; p <= NCP_G; p++) {
        values(direction, change[p], &t->part[p]);
        for (ncp_int i = 0; i < t->part[p].rows; i++)
            change[p][i] = t->part[p].constant[i] - change[p][i];
    }
    const ncp_status status = ncp_sensitivity(core, change[NCP_H], change[NCP_F], change[NCP_G], moved);
    EXPECT(status == NCP_OK || status == NCP_DEGENERATE);
    for (ncp_int j = 0; j < own; j++)
        EXPECT(fabs(moved[j] - direction[j]) < 1e-6);
    EXPECT(ncp_adjoint(core, cost, weight[NCP_H], weight[NCP_F], weight[NCP_G]) == status);
    double total = 0;
    for (ncp_part p = NCP_H; p <= NCP_G; p++)
        total += dot(weight[p], change[p], t->part[p].rows);
    EXPECT(fabs(total / dot(cost, direction, own) - 1) < 1e-6);
    destroy(t);
}

/* On the last rank one pair's G is -1 whatever x is, and has no slope to eliminate with. */
static void a_pair_without_a_pivot(void) {
    torus *t = create(6, 1, 1, 2, "");
    if (is_last_rank()) {
        memset(t->part[NCP_G].value, 0, 3 * sizeof(double));
        t->part[NCP_G].constant[0] = -1;
    }
    MUST(ncp_petsc_set_problem(t->solver, &t->problem));
    MUST(ncp_petsc_set_option(t->solver, "method", "newton"));
    EXPECT(ncp_petsc_solve(t->solver, t->x) == NCP_SINGULAR);
    destroy(t);
}

static void expect_refusal(const torus *t, ncp_petsc_problem spoilt, const char *words) {
    EXPECT(ncp_petsc_set_problem(t->solver, is_last_rank() ? &spoilt : &t->problem) == NCP_BAD_INPUT);
    EXPECT(strstr(ncp_petsc_message(t->solver), words));
}

static void bad_nodes(void) {
    torus *t = create(12, 2, 1, 2, "");
    ncp_petsc_problem spoilt = t->problem;
    for (spoilt.local_pairs = -1; spoilt.local_pairs < 6; spoilt.local_pairs += 3)
        expect_refusal(t, spoilt, "local_pairs is");
    spoilt.local_pairs = 0;
    if (ranks > 1)
        expect_refusal(t, spoilt, "Another rank does not have 1 local pairs");
    spoilt = t->problem;
    spoilt.part[NCP_F].column = t->part[NCP_G].column;
    expect_refusal(t, spoilt, "Row 1 of F has column");
    ncp_int identity[3 * 12 * 12];
    for (int i = 0; i < 3 * 12 * 12; i++)
        identity[i] = i;
    spoilt = t->problem;
    spoilt.diagonal = identity;
    expect_refusal(t, spoilt, "Row 2 has diagonal 2, which is in another node");
    t->problem.part[NCP_F] = (ncp_petsc_part){0};
    expect_refusal(t, t->problem, "give F");
    destroy(t);
}

/* The struct of 0.1.0 ends before `local_pairs`, and what lies behind it must not be read. */
static void a_problem_of_the_first_release(void) {
    torus *t = create(12, 2, 1, 2, "");
    t->problem.size = offsetof(ncp_petsc_problem, local_pairs);
    EXPECT(expect_answer(t) == 3 * 12 * 12);
    destroy(t);
}

const scenario scenarios[] = {SCENARIO(nodes_of_any_shape),
                              SCENARIO(pivots_change),
                              SCENARIO(petscs_own_preconditioners),
                              SCENARIO(the_next_problem_may_differ),
                              SCENARIO(krylov_steps_hardly_grow),
                              SCENARIO(sensitivity_and_adjoint),
                              SCENARIO(a_pair_without_a_pivot),
                              SCENARIO(bad_nodes),
                              SCENARIO(a_problem_of_the_first_release),
                              {0}};
