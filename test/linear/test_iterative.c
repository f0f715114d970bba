/* The iterative solver on a shifted matrix that it never sees assembled, against that matrix written out. */
#include "support/allocation.h"
#include "support/suite.h"
#include "systems.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    test_system plain; /* holds the matrix written out */
    ncp_matrix base;
    double *shift;
    uint64_t version;
    int assemblies;
} shifted_system;

static shifted_system shifted(test_system plain) {
    shifted_system it = {.plain = plain, .base = plain.matrix, .version = 1};
    const size_t entries = (size_t)ncp_matrix_entries(&plain.matrix);
    it.base.value = calloc(entries, sizeof(double));
    it.shift = calloc((size_t)plain.matrix.rows, sizeof(double));
    ck_assert(it.base.value && it.shift);
    memcpy(it.base.value, plain.matrix.value, entries * sizeof(double));
    return it;
}

static void destroy(shifted_system *it) {
    system_destroy(&it->plain);
    free(it->base.value);
    free(it->shift);
}

static void assemble(void *user) {
    shifted_system *it = user;
    it->assemblies++;
    system_report(&it->plain, 0, it->base.rows);
}

static ncp_status solve(shifted_system *it, ncp_linear_request request) {
    const ncp_matrix *a = &it->plain.matrix;
    for (int i = 0; i < a->rows; i++) {
        it->plain.x[i] = NAN;
        for (int k = a->start[i]; k < a->start[i + 1]; k++) {
            const bool diagonal = a->column[k] == i;
            a->value[k] = isinf(it->shift[i]) ? diagonal : it->base.value[k] + (diagonal ? it->shift[i] : 0);
        }
    }
    const ncp_shifted_matrix form = {&it->base, it->shift, it->version, assemble, it};
    return ncp_linear_solve_shifted(it->plain.linear, &form, &request, it->plain.b, it->plain.x);
}

static void assert_solves_unassembled(shifted_system *it, double tolerance) {
    ck_assert_int_eq(solve(it, (ncp_linear_request){.tolerance = tolerance}), NCP_OK);
    ck_assert_int_eq(it->assemblies, 0);
    ck_assert_double_le(system_residual(&it->plain, NULL), tolerance);
    int inexact = 0;
    for (int i = 0; i < it->base.rows; i++)
        inexact += isinf(it->shift[i]) && it->plain.x[i] != it->plain.b[i];
    ck_assert_int_eq(inexact, 0);
}

/* Frees the cells of a disc on a square grid, but for a random few of their unknowns, and fixes all others.
 */
static void free_disc(shifted_system *it, int side, double centre, double radius) {
    const int b = it->base.rows / (side * side);
    for (int i = 0; i < it->base.rows; i++) {
        const div_t at = div(i / b, side);
        const bool inside = hypot(at.rem - centre, at.quot - side / 2.0) < radius;
        it->shift[i] = inside && random_below(&it->plain.random, 200) > 0 ? 0 : INFINITY;
    }
}

static const char *const CHOICES[] = {"auto", "multigrid"};

/* The disc creeps, jumps, fills the grid, and vanishes. Some turns also bring new values. */
START_TEST(follows_a_moving_free_set) {
    enum { SIDE = 72 };
    static const double DISCS[][2] = {{20, 9},  {20, 9},  {21, 9},  {22, 10}, {26, 10},
                                      {55, 12}, {36, 99}, {36, 40}, {36, 6},  {36, 6},
                                      {36, 6},  {36, 6},  {37, 6},  {36, 0},  {10, 5}};
    const int kind = _i / 2;
    shifted_system it = shifted(
        kind == 3 ? system_of_species(SIDE, 3, 0)
                  : system_on_grid((grid_shape){SIDE, SIDE, 1, kind + 1, .spread = 1, .drift = kind == 1}));
    system_choose(&it.plain, CHOICES[_i % 2]);
    for (int turn = 0; turn < COUNT(DISCS); turn++) {
        free_disc(&it, SIDE, DISCS[turn][0], DISCS[turn][1]);
        for (int k = 0; turn % 4 == 3 && k < ncp_matrix_entries(&it.base); k++)
            it.base.value[k] *= 1.5;
        it.version += turn % 4 == 3;
        assert_solves_unassembled(&it, 1e-4);
    }
    destroy(&it);
}
END_TEST

START_TEST(takes_shifts_of_any_size_in_a_few_rows) {
    shifted_system it = shifted(system_on_grid((grid_shape){30, 30, 1, 1 + _i, .spread = 1}));
    system_choose(&it.plain, "multigrid");
    for (int decade = -10; decade <= 10; decade += 2) {
        for (int k = 0; k < 20; k++)
            it.shift[random_below(&it.plain.random, it.base.rows)] = pow(10, decade);
        assert_solves_unassembled(&it, 1e-7);
    }
    const ncp_int factorizations = it.plain.stats.factorizations;
    assert_solves_unassembled(&it, 1e-9);
    ck_assert_int_eq(it.plain.stats.factorizations, factorizations);
    destroy(&it);
}
END_TEST

/* Beside a barrier's diagonal the drift is below round-off, but not once the barrier is gone. */
START_TEST(a_large_shift_hides_no_asymmetry) {
    shifted_system it = shifted(system_on_grid((grid_shape){30, 30, 1, 1, .drift = 1}));
    system_choose(&it.plain, "multigrid");
    for (int turn = 0; turn < 3; turn++) {
        for (int i = 0; i < it.base.rows; i++)
            it.shift[i] = turn == 0 || (turn == 1 && i % 2) ? 1e14 : 0;
        assert_solves_unassembled(&it, 1e-3);
    }
    destroy(&it);
}
END_TEST

/* Every size of block has kernels of its own, with and without coarse levels. */
START_TEST(solves_species_without_a_direct_solver) {
    const int solutes = 2 + _i / 2;
    shifted_system it = shifted(system_of_species(40, solutes, _i % 2 * (solutes - 1)));
    for (int k = 0; k < 2; k++) {
        system_choose(&it.plain, CHOICES[k]);
        assert_solves_unassembled(&it, 1e-6);
    }
    destroy(&it);
}
END_TEST

/* The Laplacian's least eigenvalue on m by m nodes is 8 sin^2(pi / (2 m + 2)), and its diagonal is 4. */
START_TEST(refuses_an_indefinite_matrix_only_if_asked_to) {
    enum { SIDE = 80 };
    const double least = 8 * pow(sin(acos(-1) / (2 * SIDE + 2)), 2);
    const ncp_linear_request definite = {.tolerance = 1e-6, .definite = true};
    shifted_system it = shifted(system_on_grid((grid_shape){SIDE, SIDE, 1, 1, .spread = 0}));
    system_choose(&it.plain, CHOICES[_i]);
    const double shifts[] = {-1.5 * least, -1, -5, -0.5 * least};
    for (int k = 0; k < COUNT(shifts); k++) {
        for (int i = 0; i < it.base.rows; i++)
            it.shift[i] = shifts[k];
        ck_assert_int_eq(solve(&it, definite), shifts[k] > -least ? NCP_OK : NCP_SINGULAR);
    }
    ck_assert_double_le(system_residual(&it.plain, NULL), definite.tolerance);
    /* A free unknown whose neighbours in its row are all zero. */
    it.base.value[1] = it.base.value[2] = 0;
    it.shift[0] = -5;
    it.version++;
    ck_assert_int_eq(solve(&it, definite), NCP_SINGULAR);
    ck_assert_int_eq(it.assemblies, 0);
    for (int i = 0; i < it.base.rows; i++)
        it.shift[i] = -1.5 * least;
    ck_assert_int_eq(solve(&it, (ncp_linear_request){.tolerance = 1e-6}), NCP_OK);
    ck_assert_double_le(system_residual(&it.plain, NULL), 1e-6);
    destroy(&it);
}
END_TEST

/* One cell's own block is zero, and with it the first pivot. */
START_TEST(passes_a_singular_pivot_on_to_a_direct_solver) {
    const int b = 1 + 2 * _i;
    shifted_system it = shifted(system_on_grid((grid_shape){12, 12, 1, b, .drift = 1}));
    for (int k = 0; k < it.base.start[b]; k++)
        it.base.value[k] *= it.base.column[k] >= b;
    system_choose(&it.plain, "multigrid");
    ck_assert_int_eq(solve(&it, (ncp_linear_request){.tolerance = 1e-6}), NCP_OK);
    ck_assert_int_eq(it.assemblies, 1);
    ck_assert_double_le(system_residual(&it.plain, NULL), 1e-6);
    destroy(&it);
}
END_TEST

/* A reaction of this rate beside diffusion of 1 confines errors to about 1 / sqrt(rate) cells. */
START_TEST(builds_coarse_levels_only_where_they_pay) {
    shifted_system it = shifted(system_on_grid((grid_shape){200, 200, 1, 1, .spread = 0}));
    for (int i = 0; i < it.base.rows; i++)
        it.shift[i] = _i == 0 ? 0.1 : 0;
    system_choose(&it.plain, "auto");
    for (int turn = 0; turn < 3; turn++)
        assert_solves_unassembled(&it, 1e-3);
    ck_assert_str_eq(it.plain.stats.linear_solver, _i == 0 ? "ilu" : "multigrid");
    destroy(&it);
}
END_TEST

START_TEST(each_allocation_may_fail) {
    enum { SIDE = 48 };
    shifted_system it = shifted(system_on_grid((grid_shape){SIDE, SIDE, 1, 1 + 2 * _i, .spread = 1}));
    free_disc(&it, SIDE, 20, 5);
    ncp_status status = NCP_NO_MEMORY;
    for (long k = 1; status != NCP_OK; k++) {
        system_choose(&it.plain, "multigrid");
        allocation_fail_at(k);
        status = solve(&it, (ncp_linear_request){.tolerance = 1e-3});
        ck_assert_int_eq(status, allocation_has_failed() ? NCP_NO_MEMORY : NCP_OK);
        allocation_fail_at(0);
        assert_solves_unassembled(&it, 1e-3);
    }
    destroy(&it);
}
END_TEST

Suite *test_suite(void) {
    TCase *cases = tcase_create("iterative");
    tcase_add_loop_test(cases, follows_a_moving_free_set, 0, 8);
    tcase_add_loop_test(cases, takes_shifts_of_any_size_in_a_few_rows, 0, 5);
    tcase_add_test(cases, a_large_shift_hides_no_asymmetry);
    tcase_add_loop_test(cases, solves_species_without_a_direct_solver, 0, 16);
    tcase_add_loop_test(cases, refuses_an_indefinite_matrix_only_if_asked_to, 0, 2);
    tcase_add_loop_test(cases, passes_a_singular_pivot_on_to_a_direct_solver, 0, 3);
    tcase_add_loop_test(cases, builds_coarse_levels_only_where_they_pay, 0, 2);
    tcase_add_loop_test(cases, each_allocation_may_fail, 0, 2);
    Suite *suite = suite_create("iterative");
    suite_add_tcase(suite, cases);
    return suite;
}
