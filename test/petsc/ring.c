#include "ring.h"

#include <math.h>

static ncp_int wrap(ncp_int node) {
    return (node + NODES) % NODES;
}

static double answer(ncp_int node, int field) {
    return sin((double)(2 * wrap(node) + field));
}

static ncp_side side(ncp_int node) {
    return (ncp_side)(node % 3 - 1);
}

static double value_of(const ring *r, const double *x, ncp_int node, int field) {
    if (!x)
        return answer(node, field);
    const ncp_int global = 2 * wrap(node) + field;
    if (global >= 2 * r->first && global < 2 * (r->first + r->nodes))
        return x[global - 2 * r->first];
    return x[2 * r->nodes + (global != r->ghosts[0])];
}

/* Without the constant; at the answer if x is NULL. */
static double terms(const ring *r, const double *x, ncp_part part, ncp_int node) {
    const double u = value_of(r, x, node, U);
    const double v = value_of(r, x, node, V);
    const double next = value_of(r, x, node + 1, U);
    if (part == NCP_H)
        return (4 + u * u) * u - value_of(r, x, node - 1, U) - 2 * next;
    return part == NCP_F ? 2 * v + next : 3 * v + u;
}

static ring_fault fault_now(const ring *r) {
    return is_last_rank() && r->evaluations > r->fault_from && r->evaluations <= r->fault_until ? r->fault
                                                                                                : NO_FAULT;
}

static int evaluate(const ring *r, const double *x, ncp_part part, double *out) {
    for (ncp_int i = 0; i < r->nodes; i++) {
        const ncp_int node = r->first + i;
        const double at_answer[] = {-r->load, (side(node) + 1) / 2.0, -side(node)};
        out[i] = terms(r, x, part, node) - terms(r, NULL, part, node) + at_answer[part];
    }
    return 0;
}

static int h(const double *x, double *out, void *user) {
    ring *r = user;
    r->evaluations++;
    return evaluate(r, x, NCP_H, out) + (fault_now(r) == DOMAIN_CODE) - (fault_now(r) == STOP_CODE);
}

static int f(const double *x, double *out, void *user) {
    return evaluate(user, x, NCP_F, out);
}

/* It is collective, so a rank that skipped it would hang the test. */
static int g(const double *x, double *out, void *user) {
    MPI_Barrier(PETSC_COMM_WORLD);
    evaluate(user, x, NCP_G, out);
    if (fault_now(user) == NOT_A_NUMBER)
        out[1] = NAN;
    return 0;
}

static int h_jacobian(const double *x, double *out, void *user) {
    const ring *r = user;
    for (ncp_int i = 0; i < r->nodes; i++) {
        *out++ = 4 + 3 * x[2 * i + U] * x[2 * i + U];
        *out++ = fault_now(r) == JACOBIAN_NAN ? NAN : -1;
        *out++ = -2;
    }
    return -(fault_now(r) == JACOBIAN_STOP);
}

static int fill_pairs(const ring *r, double first, double *out) {
    for (ncp_int i = 0; i < r->nodes; i++) {
        *out++ = first;
        *out++ = 1;
    }
    return 0;
}

static int f_jacobian(const double *x, double *out, void *user) {
    (void)x;
    return fill_pairs(user, 2, out);
}

static int g_jacobian(const double *x, double *out, void *user) {
    (void)x;
    return fill_pairs(user, 3, out);
}

static ncp_int first_node(int of_rank) {
    const ncp_int share = ranks > 2 && of_rank == 2 ? 1 : of_rank;
    return of_rank == 0 ? 0 : 3 + (NODES - 3) * share * share / ((ncp_int)ranks * ranks);
}

static void make_patterns(ring *r) {
    for (ncp_int i = 0; i < r->nodes; i++) {
        const ncp_int node = r->first + i;
        const ncp_int next = 2 * wrap(node + 1) + U;
        const ncp_int columns[3][3] = {
            {2 * node + U, 2 * wrap(node - 1) + U, next}, {2 * node + V, next}, {2 * node + V, 2 * node + U}};
        for (ncp_part part = NCP_H; part <= NCP_G; part++) {
            const ncp_int length = part == NCP_H ? 3 : 2;
            memcpy(&r->column[part][length * i], columns[part], (size_t)length * sizeof(ncp_int));
            r->row_start[part][i + 1] = length * (i + 1);
        }
    }
}

void ring_create(ring *r, bool lists_ghosts) {
    *r = (ring){.first = first_node(rank), .nodes = first_node(rank + 1) - first_node(rank)};
    make_patterns(r);
    const ncp_int before = 2 * wrap(r->first - 1) + U;
    const ncp_int after = 2 * wrap(r->first + r->nodes) + U;
    r->ghosts[lists_ghosts] = PetscMin(before, after);
    r->ghosts[!lists_ghosts] = PetscMax(before, after);
    r->problem = (ncp_petsc_problem){.size = sizeof r->problem,
                                     .part = {{h, h_jacobian, r, r->row_start[NCP_H], r->column[NCP_H]},
                                              {f, f_jacobian, r, r->row_start[NCP_F], r->column[NCP_F]},
                                              {g, g_jacobian, r, r->row_start[NCP_G], r->column[NCP_G]}}};
    if (lists_ghosts && ranks > 1) {
        r->problem.ghost_count = 2;
        r->problem.ghosts = r->ghosts;
    }
    MUST(ncp_petsc_create(&r->solver, PETSC_COMM_WORLD, 2 * r->nodes, r->nodes));
}

void ring_pose(ring *r, bool lists_ghosts) {
    double ones[NODES];
    for (int i = 0; i < NODES; i++)
        ones[i] = 1;
    ring_create(r, lists_ghosts);
    MUST(ncp_petsc_set_problem(r->solver, &r->problem));
    MUST(ncp_petsc_set_bounds(r->solver, NULL, ones));
    MUST(ncp_petsc_set_option(r->solver, "tolerance", "1e-11"));
}

void ring_expect_answer(ring *r) {
    ncp_side sides[NODES];
    memset(r->x, 0, sizeof r->x);
    ring_expect(r, ncp_petsc_solve(r->solver, r->x), NCP_OK, "", false);
    MUST(ncp_get_active_set(ncp_petsc_get_solver(r->solver), sides));
    for (ncp_int k = 0; k < 2 * r->nodes; k++) {
        EXPECT(fabs(r->x[k] - answer(r->first + k / 2, (int)(k % 2))) < 1e-10);
        EXPECT(sides[k / 2] == side(r->first + k / 2));
    }
}

void ring_expect(const ring *r, ncp_status got, ncp_status wanted, const char *words, bool from_last) {
    const char *message = ncp_petsc_message(r->solver);
    char source[32];
    (void)snprintf(source, sizeof source, "Rank %d: ", ranks - 1);
    if (got != wanted || !strstr(message, words) || (from_last && !strstr(message, source)))
        fail_at(ncp_status_name(got), (int)wanted, message);
}
