#include "api/team.h"

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef enum { REDUCE, FILL, ADD, FACTOR, SOLVE, DONE, VALUES, JACOBIAN = VALUES + 3 } purpose;

/* Meetings use the two sets of letters in turn, so one barrier is enough for each. */
static struct {
    pthread_barrier_t barrier;
    ncp_status (*job)(member *self);
    struct letter {
        int purpose, sums, maxima;
        double values[MOST_UNKNOWNS * MOST_UNKNOWNS];
    } letters[2][MEMBERS];
} post;

static void meet(member *self, int why, double *values, int sums, int maxima) {
    struct letter *letters = post.letters[self->meetings++ % 2];
    struct letter *mine = &letters[self->rank];
    mine->purpose = why;
    mine->sums = sums;
    mine->maxima = maxima;
    memcpy(mine->values, values, (size_t)(sums + maxima) * sizeof *values);
    (void)pthread_barrier_wait(&post.barrier);
    for (int r = 0; r < MEMBERS; r++) {
        if (letters[r].purpose != why || letters[r].sums != sums || letters[r].maxima != maxima) {
            (void)fprintf(stderr, "Meeting %ld: member %d came for purpose %d, and member %d for %d.\n",
                          self->meetings, self->rank, why, r, letters[r].purpose);
            abort();
        }
        for (int k = 0; k < sums + maxima; k++) {
            const double theirs = letters[r].values[k];
            values[k] = r == 0 ? theirs : k < sums ? values[k] + theirs : fmax(values[k], theirs);
        }
    }
}

/* Adds the first `count` entries of each member's vector into one in the whole problem's order. */
static void assemble(member *self, int why, const double *local, ncp_int count, double *whole) {
    memset(whole, 0, MOST_UNKNOWNS * sizeof *whole);
    for (ncp_int k = 0; k < count; k++)
        whole[self->global[k]] = local[k];
    meet(self, why, whole, MOST_UNKNOWNS, 0);
}

static void pick(const member *self, const double *whole, ncp_int count, double *local) {
    for (ncp_int k = 0; k < count; k++)
        local[k] = whole[self->global[k]];
}

static void reduce(double *values, int sums, int maxima, void *user) {
    meet(user, REDUCE, values, sums, maxima);
}

static void fill_ghosts(double *vector, void *user) {
    member *self = user;
    double whole[MOST_UNKNOWNS];
    assemble(self, FILL, vector, self->unknowns, whole);
    pick(self, whole, self->whole->unknowns, vector);
}

static void add_ghosts(double *vector, void *user) {
    member *self = user;
    double whole[MOST_UNKNOWNS];
    assemble(self, ADD, vector, self->whole->unknowns, whole);
    pick(self, whole, self->unknowns, vector);
}

static ncp_int rows_of(const member *self, ncp_part name) {
    return name == NCP_H ? self->unknowns - self->pairs : self->pairs;
}

/* The number in the whole problem's part of this member's row i. */
static ncp_int whole_row(const member *self, ncp_part name, ncp_int i) {
    if (name == NCP_H)
        return self->global[i];
    return self->global[rows_of(self, NCP_H) + i] - (self->whole->unknowns - self->whole->pairs);
}

static int evaluate(const struct member_part *part, purpose why, const double *x, double *out) {
    member *self = part->owner;
    const test_problem *whole = self->whole;
    double whole_x[MOST_UNKNOWNS];
    assemble(self, (int)why + (int)part->name, x, self->unknowns, whole_x);
    for (ncp_int i = 0; i < rows_of(self, part->name); i++) {
        double gradient[MOST_UNKNOWNS] = {0};
        const double value =
            whole->formula(whole, part->name, whole_row(self, part->name, i), whole_x, gradient);
        if (why == VALUES)
            out[i] = value;
        else
            pick(self, gradient, whole->unknowns, out + i * whole->unknowns);
    }
    return ++self->calls == self->refuses_at ? self->code : 0;
}

static int values(const double *x, double *out, void *user) {
    return evaluate(user, VALUES, x, out);
}

static int jacobian(const double *x, double *out, void *user) {
    return evaluate(user, JACOBIAN, x, out);
}

static int analyze(ncp_int rows, const ncp_int *row_start, const ncp_int *column, void *user) {
    member *self = user;
    self->row_start = row_start;
    self->column = column;
    return rows == self->unknowns ? 0 : -1;
}

static int factor(const double *entries, void *user) {
    member *self = user;
    self->matrix = (gauss_matrix){.size = self->whole->unknowns};
    for (ncp_int i = 0; i < self->unknowns; i++)
        for (ncp_int k = self->row_start[i]; k < self->row_start[i + 1]; k++)
            self->matrix.entry[self->global[i]][self->global[self->column[k]]] = entries[k];
    meet(self, FACTOR, (double *)self->matrix.entry, (int)self->matrix.size * MOST_UNKNOWNS, 0);
    return 0;
}

static int solve(const double *b, double *x, double tolerance, int transposed, void *user) {
    (void)tolerance;
    member *self = user;
    double whole[MOST_UNKNOWNS];
    assemble(self, SOLVE, b, self->unknowns, whole);
    const bool solved = gauss_solve(&self->matrix, transposed, whole, whole);
    pick(self, whole, self->unknowns, x);
    return !solved;
}

static bool describe_part(member *self, ncp_part name) {
    const ncp_int columns = self->whole->unknowns;
    ncp_int row_start[MOST_UNKNOWNS + 1];
    ncp_int column[MOST_UNKNOWNS * MOST_UNKNOWNS];
    for (ncp_int i = 0; i <= rows_of(self, name); i++)
        row_start[i] = i * columns;
    for (ncp_int k = 0; k < rows_of(self, name) * columns; k++)
        column[k] = k % columns;
    self->part[name] = (struct member_part){self, name};
    return ncp_set_function(self->solver, name, values, jacobian, &self->part[name]) == NCP_OK &&
           ncp_set_pattern_csr(self->solver, name, row_start, column) == NCP_OK;
}

static bool create_member(member *self, const test_problem *whole, int rank) {
    *self = (member){.whole = whole, .rank = rank};
    for (ncp_int j = 0; j < whole->unknowns; j++)
        if (j % 2 == rank) {
            self->global[self->unknowns++] = j;
            self->pairs += j >= whole->unknowns - whole->pairs;
        }
    for (ncp_int j = 0, k = self->unknowns; j < whole->unknowns; j++)
        if (j % 2 != rank)
            self->global[k++] = j;
    pick(self, whole->x, self->unknowns, self->x);
    double lower[MOST_UNKNOWNS];
    double upper[MOST_UNKNOWNS];
    for (ncp_int i = 0; i < self->pairs; i++) {
        lower[i] = whole->lower[whole_row(self, NCP_F, i)];
        upper[i] = whole->upper[whole_row(self, NCP_F, i)];
    }
    const ncp_distribution distribution = {
        sizeof distribution, whole->unknowns - self->unknowns, rank, reduce, fill_ghosts, add_ghosts, self};
    const ncp_linear_solver linear = {sizeof linear, analyze, factor, solve, self};
    bool made = ncp_create(&self->solver, self->unknowns, self->pairs) == NCP_OK &&
                ncp_set_distribution(self->solver, &distribution) == NCP_OK &&
                ncp_set_linear_solver(self->solver, &linear) == NCP_OK &&
                ncp_set_bounds(self->solver, lower, upper) == NCP_OK;
    for (ncp_part name = NCP_H; name <= NCP_G; name++)
        made = made && (whole->part[name].rows == 0 || describe_part(self, name));
    return made;
}

bool team_create(member team[MEMBERS], const test_problem *whole) {
    bool made = true;
    for (int r = 0; r < MEMBERS; r++)
        made = create_member(&team[r], whole, r) && made;
    return made;
}

void team_destroy(member team[MEMBERS]) {
    for (int r = 0; r < MEMBERS; r++)
        ncp_destroy(team[r].solver);
}

static void *run_member(void *user) {
    member *self = user;
    self->status = post.job(self);
    meet(self, DONE, self->x, 0, 0);
    return NULL;
}

void team_run(member team[MEMBERS], ncp_status (*job)(member *self)) {
    pthread_t threads[MEMBERS];
    post.job = job;
    if (pthread_barrier_init(&post.barrier, NULL, MEMBERS) != 0)
        abort();
    for (int r = 0; r < MEMBERS; r++)
        if (pthread_create(&threads[r], NULL, run_member, &team[r]) != 0)
            abort();
    for (int r = 0; r < MEMBERS; r++)
        (void)pthread_join(threads[r], NULL);
    (void)pthread_barrier_destroy(&post.barrier);
}

void team_collect(const member team[MEMBERS], double *x) {
    for (int r = 0; r < MEMBERS; r++)
        for (ncp_int k = 0; k < team[r].unknowns; k++)
            x[team[r].global[k]] = team[r].x[k];
}
