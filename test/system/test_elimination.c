/* Local elimination against the full system. */
#include "support/expect.h"
#include "support/gauss.h"
#include "support/random.h"
#include "system/elimination.h"

#include <math.h>

enum { SIZE = 40, WIDEST = 4 };

/* Cells of random widths, with rows and columns in random orders. */
typedef struct {
    ncp_arena arena;
    ncp_matrix matrix;
    int cell[SIZE];      /* of each column */
    bool is_local[SIZE]; /* of each row */
    int local_rows;
} cells;

/* A cell's first row is local, unless the cell is one of every fifth. Its other rows read the next cell and
 * some more, so that no two cells have the same pattern. */
static void make_cells(cells *it, random_stream *stream) {
    int64_t row[SIZE];
    int64_t column[SIZE];
    bool reads[SIZE][SIZE] = {{false}};
    int cell_of_row[SIZE];
    int count = 0;
    *it = (cells){.local_rows = 0};
    random_permutation(stream, SIZE, row);
    random_permutation(stream, SIZE, column);
    for (int k = 0; k < SIZE; count++) {
        const int end = (int)fmin(k + 1 + (double)random_below(stream, WIDEST), SIZE);
        it->is_local[row[k]] = end - k > 1 && count % 5 != 4;
        it->local_rows += it->is_local[row[k]];
        for (; k < end; k++)
            it->cell[column[k]] = cell_of_row[row[k]] = count;
    }
    ck_assert(ncp_matrix_allocate(&it->matrix, &it->arena, SIZE, SIZE, SIZE * SIZE));
    for (ncp_index i = 0, entries = 0; i < SIZE; i++) {
        reads[i][cell_of_row[i]] = true;
        if (!it->is_local[i])
            reads[i][(cell_of_row[i] + 1) % count] = reads[i][random_below(stream, count)] = true;
        for (ncp_index j = 0; j < SIZE; j++)
            if (reads[i][it->cell[j]])
                it->matrix.column[entries++] = j;
        it->matrix.start[i + 1] = entries;
    }
}

typedef enum { FULL_ROWS, BOUND_ROWS, MIXED_ROWS, SCALED_ROWS, STYLES } row_style;

/* Local rows as Newton-min has them for a function or a bound, as a smooth C-function mixes the two, and
 * with a scale of their own. */
static void fill_values(cells *it, row_style style, random_stream *stream) {
    const ncp_matrix *a = &it->matrix;
    for (ncp_index i = 0; i < SIZE; i++) {
        const ncp_index chosen = a->start[i] + (ncp_index)random_below(stream, a->start[i + 1] - a->start[i]);
        const double scale = pow(10, random_uniform(stream, -20, 20));
        for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++) {
            a->value[k] = random_uniform(stream, -1, 1);
            if (it->is_local[i] && style == BOUND_ROWS)
                a->value[k] = k == chosen;
            if (it->is_local[i] && style == MIXED_ROWS && k == chosen)
                a->value[k] += scale;
            if (it->is_local[i] && style == SCALED_ROWS)
                a->value[k] *= k == chosen ? 1e-13 * scale : scale;
        }
    }
}

static void solve_densely(const ncp_matrix *matrix, bool transposed, const double *b, double *x) {
    gauss_matrix dense = {.size = matrix->rows};
    for (ncp_index i = 0; i < matrix->rows; i++)
        for (ncp_index k = matrix->start[i]; k < matrix->start[i + 1]; k++)
            dense.entry[i][matrix->column[k]] = matrix->value[k];
    ck_assert(gauss_solve(&dense, transposed, b, x));
}

static double row_size(const ncp_matrix *a, ncp_index i) {
    double size = 0;
    for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++)
        size = fmax(size, fabs(a->value[k]));
    return size;
}

/* The relative difference from the full system's solution, in units where each row has size 1. */
static double error_of(ncp_elimination *elimination, bool transposed, random_stream *stream) {
    const ncp_matrix *a = elimination->full;
    double b[SIZE];
    double weight[SIZE];
    double x[SIZE];
    double expected[SIZE];
    for (ncp_index i = 0; i < SIZE; i++) {
        weight[i] = 1 / row_size(a, i);
        b[i] = i % 7 == 0 ? 0 : random_uniform(stream, -1, 1) / (transposed ? 1 : weight[i]);
    }
    ncp_elimination_reduce_rhs(elimination, b, weight, transposed);
    solve_densely(&elimination->reduced, transposed, elimination->rhs, elimination->solution);
    ncp_elimination_expand(elimination, b, transposed, x);
    solve_densely(a, transposed, b, expected);
    for (ncp_index i = 0; transposed && i < SIZE; i++) {
        x[i] /= weight[i];
        expected[i] /= weight[i];
    }
    return largest_difference(x, expected, SIZE) / largest_difference(expected, (double[SIZE]){0}, SIZE);
}

/* One elimination serves a sequence of matrices, so that pivots carry over and must be given up. */
START_TEST(the_reduced_system_gives_the_full_solution) {
    random_stream stream = {(uint64_t)_i};
    cells it;
    make_cells(&it, &stream);
    ncp_elimination *elimination = ncp_elimination_create(&it.matrix, &it.arena);
    ck_assert_ptr_nonnull(elimination);
    ck_assert_int_eq(elimination->reduced.rows, SIZE - it.local_rows);
    for (int round = 0; round < 2 * STYLES; round++) {
        fill_values(&it, round % STYLES, &stream);
        ck_assert(ncp_elimination_reduce_matrix(elimination));
        ck_assert_double_lt(error_of(elimination, false, &stream), 1e-8);
        ck_assert_double_lt(error_of(elimination, true, &stream), 1e-8);
    }
    ncp_arena_release(&it.arena);
}
END_TEST

START_TEST(blocks_are_the_cells_that_have_a_local_row) {
    random_stream stream = {(uint64_t)_i};
    cells it;
    ncp_blocks blocks;
    make_cells(&it, &stream);
    ck_assert(ncp_blocks_find(&blocks, &it.matrix, 0, &it.arena));
    ck_assert_int_eq(blocks.local_rows, it.local_rows);
    const ncp_matrix *members = &blocks.members;
    uint64_t seen = 0;
    for (ncp_index b = 0; b < members->rows; b++) {
        const ncp_index row = blocks.local_row[b];
        const ncp_index width = members->start[b + 1] - members->start[b];
        ck_assert(row < 0 ? width == 1 : it.is_local[row]);
        for (ncp_index k = members->start[b]; k < members->start[b + 1]; k++) {
            ck_assert(row < 0 || ncp_matrix_find(&it.matrix, row, members->column[k]) >= 0);
            seen += UINT64_C(1) << members->column[k];
        }
    }
    ck_assert_uint_eq(seen, (UINT64_C(1) << SIZE) - 1);
    ncp_arena_release(&it.arena);
}
END_TEST

START_TEST(a_pivot_stays_while_it_is_safe_and_a_zero_row_is_singular) {
    random_stream stream = {1};
    cells it;
    make_cells(&it, &stream);
    const ncp_matrix *a = &it.matrix;
    ncp_elimination *elimination = ncp_elimination_create(a, &it.arena);
    fill_values(&it, BOUND_ROWS, &stream);
    ck_assert(ncp_elimination_reduce_matrix(elimination));
    ncp_index order[SIZE];
    memcpy(order, elimination->order, sizeof order);
    for (ncp_index k = 0; k < ncp_matrix_entries(a); k++)
        a->value[k] = random_uniform(&stream, 0.1, 1);
    ck_assert(ncp_elimination_reduce_matrix(elimination));
    ck_assert_mem_eq(order, elimination->order, sizeof order);

    ncp_index row = 0;
    while (!it.is_local[row])
        row++;
    for (ncp_index k = a->start[row]; k < a->start[row + 1]; k++)
        a->value[k] = 0;
    ck_assert(!ncp_elimination_reduce_matrix(elimination));
    ncp_arena_release(&it.arena);
}
END_TEST

enum { CELLS = 15, UNKNOWNS = 3 * CELLS };
static test_problem planted;
static test_problem interleaved;

/* Takes one Newton step from the problem's start, and returns the size of its linear system. */
static ncp_int first_step(test_problem *it, problem_layout layout, int variant, double *x) {
    ncp_solver *solver = problem_solver(it, layout);
    memcpy(x, it->x, UNKNOWNS * sizeof *x);
    SET_OPTION(solver, "method", "newton");
    SET_OPTION(solver, "c_function", variant % 4 < 2 ? "min" : "fischer-burmeister");
    SET_OPTION(solver, "max_iterations", "1");
    EXPECT(solver, ncp_solve(solver, x), NCP_ITERATION_LIMIT, "");
    ck_assert_double_lt(problem_residual(it, x), problem_residual(it, it->x));
    const ncp_int size = ncp_get_stats(solver)->linear_unknowns;
    ncp_destroy(solver);
    return size;
}

/* A dense Jacobian hides the cells, so it gives the full system's step. In the later variants each cell's
 * second equation is local too, and a second stage removes it. */
START_TEST(a_newton_step_is_the_full_systems_in_box_and_general_form) {
    const bool two_stages = _i >= 8;
    double full[UNKNOWNS];
    double x[UNKNOWNS];
    problem_plant(&planted, _i % 2 ? PROBLEM_CELLS : PROBLEM_GENERAL_CELLS, UNKNOWNS, (uint64_t)_i);
    problem_start_near(&planted, 0.5, (uint64_t)_i);
    problem_part *h = &planted.part[NCP_H];
    for (int i = CELLS; two_stages && i < 2 * CELLS; i++)
        for (int j = 0; j < UNKNOWNS; j++) {
            h->pattern[i][j] = j % CELLS == i % CELLS;
            h->matrix[i][j] *= h->pattern[i][j];
        }
    ck_assert_int_eq(first_step(&planted, LAYOUT_DENSE, _i, full), UNKNOWNS);
    ck_assert_int_le(first_step(&planted, LAYOUT_TRIPLETS, _i, x), two_stages ? CELLS : 2 * CELLS);
    ck_assert_double_lt(largest_difference(full, x, UNKNOWNS), 1e-12);
}
END_TEST

/* The planted problem's number for row or unknown k of the interleaved one. */
static ncp_int by_field(ncp_int k) {
    return k % 3 * CELLS + k / 3;
}

static double interleaved_row(const test_problem *self, ncp_part part, ncp_int i, const double *x,
                              double *gradient) {
    (void)self, (void)part;
    double fields[UNKNOWNS];
    double slopes[UNKNOWNS] = {0};
    for (int k = 0; k < UNKNOWNS; k++)
        fields[by_field(k)] = x[k];
    const bool is_pair = i % 3 == 2;
    const double value =
        planted.formula(&planted, is_pair ? NCP_G : NCP_H, is_pair ? i / 3 : by_field(i), fields, slopes);
    for (int k = 0; k < UNKNOWNS; k++)
        gradient[k] = slopes[by_field(k)];
    return value;
}

START_TEST(cells_are_found_in_one_box_problem_with_infinite_bounds) {
    double full[UNKNOWNS];
    double x[UNKNOWNS];
    problem_plant(&planted, PROBLEM_CELLS, UNKNOWNS, (uint64_t)_i);
    problem_start_near(&planted, 0.5, (uint64_t)_i);
    problem_define(&interleaved, UNKNOWNS, UNKNOWNS, false, interleaved_row);
    for (int i = 0; i < UNKNOWNS; i++) {
        const bool is_pair = i % 3 == 2;
        interleaved.x[i] = planted.x[by_field(i)];
        interleaved.lower[i] = is_pair ? planted.lower[i / 3] : -INFINITY;
        interleaved.upper[i] = is_pair ? planted.upper[i / 3] : INFINITY;
        for (int j = 0; j < UNKNOWNS; j++)
            interleaved.part[NCP_G].pattern[i][j] = j / 3 == i / 3 || (!is_pair && j / 3 == i / 3 + 1);
    }
    ck_assert_int_eq(first_step(&planted, LAYOUT_DENSE, _i, full), UNKNOWNS);
    ck_assert_int_le(first_step(&interleaved, LAYOUT_CSR, _i, x), UNKNOWNS - CELLS);
    for (int k = 0; k < UNKNOWNS; k++)
        ck_assert_double_eq_tol(x[k], full[by_field(k)], 1e-12);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("elimination", &tests);
    tcase_add_loop_test(tests, the_reduced_system_gives_the_full_solution, 0, 16);
    tcase_add_loop_test(tests, blocks_are_the_cells_that_have_a_local_row, 0, 8);
    tcase_add_test(tests, a_pivot_stays_while_it_is_safe_and_a_zero_row_is_singular);
    tcase_add_loop_test(tests, a_newton_step_is_the_full_systems_in_box_and_general_form, 0, 12);
    tcase_add_loop_test(tests, cells_are_found_in_one_box_problem_with_infinite_bounds, 0, 4);
    return suite;
}
