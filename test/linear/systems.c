#include "systems.h"

#include <check.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    int row, column;
    double value;
} triplet;

typedef struct {
    triplet *entry;
    int count;
} triplets;

static void *zeroed(int count, size_t size) {
    void *memory = calloc((size_t)count + 1, size);
    if (!memory)
        abort();
    return memory;
}

static void add(triplets *list, int row, int column, double value) {
    list->entry[list->count++] = (triplet){row, column, value};
}

static int by_position(const void *first, const void *second) {
    const triplet *p = first;
    const triplet *q = second;
    return p->row != q->row ? p->row - q->row : p->column - q->column;
}

/* Sums repeated entries, and frees the list. */
static test_system assemble(int n, triplets list, random_stream random) {
    test_system system = {.b = zeroed(n, sizeof(double)), .x = zeroed(n, sizeof(double)), .random = random};
    ncp_matrix *a = &system.matrix;
    *a = (ncp_matrix){n, n, zeroed(n + 1, sizeof(ncp_index)), zeroed(list.count, sizeof(ncp_index)),
                      zeroed(list.count, sizeof(double))};
    qsort(list.entry, (size_t)list.count, sizeof(triplet), by_position);
    for (int i = 0, k = 0, count = 0; i < n; i++) {
        for (; k < list.count && list.entry[k].row == i; k++) {
            count += k == 0 || by_position(&list.entry[k - 1], &list.entry[k]) != 0;
            a->column[count - 1] = list.entry[k].column;
            a->value[count - 1] += list.entry[k].value;
        }
        a->start[i + 1] = count;
        system.b[i] = random_uniform(&system.random, -0.5, 1);
    }
    free(list.entry);
    return system;
}

/* Adds a multiple of a positive definite block. */
static void add_block(triplets *list, int b, int row, int column, double value) {
    for (int i = 0; i < b; i++)
        for (int j = 0; j < b; j++)
            add(list, b * row + i, b * column + j, i == j ? value * (i + 1) : value / 4);
}

test_system system_on_grid(grid_shape shape) {
    const int b = shape.block;
    const int cells = shape.nx * shape.ny * shape.nz;
    const int length[] = {shape.nx, shape.ny, shape.nz};
    const int stride[] = {1, shape.nx, shape.nx * shape.ny};
    triplets list = {zeroed(17 * b * b * cells, sizeof(triplet)), 0};
    random_stream random = {1};
    for (int cell = 0; cell < cells; cell++)
        for (int axis = 0; axis < 3 && (axis == 0 || length[axis] > 1); axis++) {
            const int position = cell / stride[axis] % length[axis];
            const int next = cell + stride[axis];
            const double conductance = pow(10, random_uniform(&random, 0, shape.spread));
            const double forward = conductance + (axis == 0 ? shape.drift : 0);
            add_block(&list, b, cell, cell, forward + (position == 0));
            if (position == length[axis] - 1)
                continue;
            add_block(&list, b, cell, next, -conductance);
            add_block(&list, b, next, cell, -forward);
            add_block(&list, b, next, next, conductance);
        }
    const int n = b * cells;
    for (int i = 0; shape.bordered && i < n; i++) {
        add(&list, i, n, -1);
        add(&list, n, i, 1.0 / n);
    }
    if (shape.bordered)
        add(&list, n, n, 1);
    return assemble(n + shape.bordered, list, random);
}

static void add_transport(triplets *list, int from, int to, double drift) {
    add(list, from, from, 2 + drift);
    add(list, from, to, -2);
    add(list, to, from, -2 - drift);
    add(list, to, to, 2);
}

test_system system_of_species(int side, int solutes, int minerals) {
    const int b = solutes + minerals;
    triplets list = {zeroed(12 * b * side * side, sizeof(triplet)), 0};
    random_stream random = {1};
    for (int cell = 0; cell < side * side; cell++) {
        for (int i = b * cell; i < b * cell + solutes; i++) {
            add(&list, i, i, 0.1);
            if (cell % side < side - 1)
                add_transport(&list, i, i + b, 1);
            if (cell / side < side - 1)
                add_transport(&list, i, i + b * side, 0);
            if (minerals == 0 && i > b * cell) {
                add(&list, i, b * cell, 3);
                add(&list, b * cell, i, -3);
            }
        }
        for (int k = 0; k < 2 * minerals; k++) {
            const int mineral = b * cell + solutes + k / 2;
            const int solute = b * cell + (k + 1) / 2;
            add(&list, solute, mineral, 1);
            add(&list, mineral, mineral, 0);
            add(&list, mineral, solute, -random_uniform(&random, 1, 1.2));
        }
    }
    return assemble(b * side * side, list, random);
}

test_system system_at_random(int n, int per_row, uint64_t seed) {
    triplets list = {zeroed(n * (per_row + 1), sizeof(triplet)), 0};
    random_stream random = {seed};
    for (int i = 0; i < n; i++) {
        add(&list, i, i, per_row + 1);
        for (int k = 0; k < per_row; k++) {
            const int column = (int)random_below(&random, n);
            add(&list, i, column, random_uniform(&random, -1, 1));
        }
    }
    test_system system = assemble(n, list, random);
    system_shuffle(&system);
    return system;
}

test_system system_from_table(int n, const double *values) {
    triplets list = {zeroed(n * n, sizeof(triplet)), 0};
    for (int k = 0; k < n * n; k++)
        if (!isnan(values[k]))
            add(&list, k / n, k % n, values[k]);
    return assemble(n, list, (random_stream){1});
}

void system_destroy(test_system *system) {
    ncp_linear_destroy(system->linear);
    free(system->matrix.start);
    free(system->matrix.column);
    free(system->matrix.value);
    free(system->b);
    free(system->x);
}

/* `order` has the new place of each row, then of each column. Frees it. */
static void permute(test_system *system, int64_t *order) {
    const ncp_matrix *a = &system->matrix;
    const int n = a->rows;
    triplets list = {zeroed(a->start[n], sizeof(triplet)), 0};
    for (int i = 0; i < n; i++)
        for (int k = a->start[i]; k < a->start[i + 1]; k++)
            add(&list, (int)order[i], (int)order[n + a->column[k]], a->value[k]);
    free(order);
    system_destroy(system);
    *system = assemble(n, list, system->random);
}

void system_shuffle(test_system *system) {
    const int n = system->matrix.rows;
    int64_t *order = zeroed(2 * n, sizeof *order);
    random_permutation(&system->random, n, order);
    random_permutation(&system->random, n, order + n);
    permute(system, order);
}

void system_renumber(test_system *system, const int64_t *place) {
    const int n = system->matrix.rows;
    int64_t *order = zeroed(2 * n, sizeof *order);
    for (int i = 0; i < n; i++)
        order[i] = order[n + i] = place[i];
    permute(system, order);
}

void system_move_last(test_system *system, int place) {
    const int n = system->matrix.rows;
    int64_t *order = zeroed(2 * n, sizeof *order);
    for (int i = 0; i < n; i++)
        order[i] = order[n + i] = i == n - 1 ? place : i + (i >= place);
    permute(system, order);
}

int choice_number(const char *choice) {
    int number = 0;
    while (strcmp(ncp_linear_choices[number], choice) != 0)
        number++;
    return number;
}

void system_choose(test_system *system, const char *choice) {
    ncp_linear_destroy(system->linear);
    system->stats = (ncp_stats){0};
    ck_assert_int_eq(
        ncp_linear_create(&system->linear, &system->matrix, choice_number(choice), NULL, &system->stats),
        NCP_OK);
}

double *system_entry(const test_system *system, int row, int column) {
    const ncp_matrix *a = &system->matrix;
    for (int k = a->start[row]; k < a->start[row + 1]; k++)
        if (a->column[k] == column)
            return &a->value[k];
    abort();
}

void system_report(test_system *system, int first, int end) {
    if (system->linear)
        ncp_linear_changed(system->linear, first, end);
}

void system_fix_rows(test_system *system, int first, int end) {
    const ncp_matrix *a = &system->matrix;
    for (int i = first; i < end; i++)
        for (int k = a->start[i]; k < a->start[i + 1]; k++)
            a->value[k] = a->column[k] == i;
    system_report(system, first, end);
}

void system_scale_diagonal(test_system *system, int first, int end, double most) {
    for (int i = first; i < end; i++)
        *system_entry(system, i, i) *= pow(most, random_uniform(&system->random, 0, 1));
    system_report(system, first, end);
}

ncp_status system_solve(test_system *system, ncp_linear_request request) {
    for (int i = 0; i < system->matrix.rows; i++)
        system->x[i] = NAN;
    return ncp_linear_solve(system->linear, &request, system->b, system->x);
}

double system_residual(const test_system *system, const double *weight) {
    const ncp_matrix *a = &system->matrix;
    long double residual = 0;
    long double side = 0;
    for (int i = 0; i < a->rows; i++) {
        const long double w = weight ? weight[i] : 1;
        long double sum = system->b[i];
        for (int k = a->start[i]; k < a->start[i + 1]; k++)
            sum -= (long double)a->value[k] * system->x[a->column[k]];
        residual += w * w * sum * sum;
        side += w * w * system->b[i] * system->b[i];
    }
    return (double)sqrtl(residual / side);
}

double system_backward_error(const test_system *system, bool transposed) {
    const ncp_matrix *a = &system->matrix;
    long double *product = zeroed(2 * a->rows, sizeof *product);
    long double *size = product + a->rows;
    for (int i = 0; i < a->rows; i++)
        for (int k = a->start[i]; k < a->start[i + 1]; k++) {
            const int equation = transposed ? a->column[k] : i;
            const long double term = (long double)a->value[k] * system->x[transposed ? i : a->column[k]];
            product[equation] += term;
            size[equation] += fabsl(term);
        }
    long double error = 0;
    long double largest = 0;
    for (int i = 0; i < a->rows; i++) {
        error = isfinite(system->x[i]) ? fmaxl(error, fabsl(system->b[i] - product[i])) : INFINITY;
        largest = fmaxl(largest, size[i] + fabs(system->b[i]));
    }
    free(product);
    return error == 0 ? 0 : (double)(error / largest);
}

void assert_solves(test_system *system, const char *backend) {
    ck_assert_int_eq(system_solve(system, (ncp_linear_request){0}), NCP_OK);
    if (backend)
        ck_assert_str_eq(system->stats.linear_solver, backend);
    ck_assert_double_le(system_backward_error(system, false), DIRECT_ERROR);
}

void assert_solves_transposed(test_system *system) {
    ck_assert_int_eq(system_solve(system, (ncp_linear_request){.transposed = true}), NCP_OK);
    ck_assert_double_le(system_backward_error(system, true), DIRECT_ERROR);
}

void assert_agrees_with_umfpack(const test_system *system, double tolerance) {
    const int n = system->matrix.rows;
    test_system plain = {.matrix = system->matrix, .b = system->b, .x = zeroed(n, sizeof(double))};
    system_choose(&plain, "umfpack");
    assert_solves(&plain, "umfpack");
    double largest = 0;
    double difference = 0;
    for (int i = 0; i < n; i++) {
        largest = fmax(largest, fabs(plain.x[i]));
        difference = fmax(difference, fabs(plain.x[i] - system->x[i]));
    }
    ncp_linear_destroy(plain.linear);
    free(plain.x);
    ck_assert_double_le(difference, tolerance * largest);
}

bool system_was_solved_iteratively(const test_system *system) {
    return strcmp(system->stats.linear_solver, "ilu") == 0 ||
           strcmp(system->stats.linear_solver, "multigrid") == 0;
}
