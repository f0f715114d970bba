/* Cells are found where a model has them, in any numbering, and nowhere else. */
#include "linear/matrix/cells.h"
#include "support/allocation.h"
#include "support/suite.h"
#include "systems.h"

#include <stdlib.h>

enum { SIDE = 16, MOST_UNKNOWNS = 32 * SIDE * SIDE };

typedef enum { BY_CELL, BY_FIELD, CELLS_AT_RANDOM, PAIRS_LAST, AT_RANDOM, NUMBERINGS } numbering;

static int64_t place[MOST_UNKNOWNS];

/* Fills `place` for a system that is numbered cell by cell, and applies it. */
static void renumber(test_system *system, int b, int minerals, numbering kind) {
    static int64_t random_place[MOST_UNKNOWNS];
    const int n = system->matrix.rows;
    const int64_t cells = n / b;
    const int64_t solutes = b - minerals;
    random_permutation(&system->random, kind == AT_RANDOM ? n : cells, random_place);
    for (int i = 0; i < n; i++) {
        const int64_t cell = i / b;
        const int64_t k = i % b;
        const int64_t places[] = {
            [BY_CELL] = i,
            [BY_FIELD] = k * cells + cell,
            [CELLS_AT_RANDOM] = b * random_place[cell] + k,
            [PAIRS_LAST] = k < solutes ? solutes * cell + k : solutes * cells + minerals * cell + k - solutes,
            [AT_RANDOM] = random_place[i]};
        place[i] = places[kind];
    }
    system_renumber(system, place);
}

/* The first `aligned` unknowns of every cell must be the same components in all. */
static void assert_finds_cells(const test_system *system, int b, int aligned, bool cross_coupled) {
    ncp_arena arena = {0};
    ncp_cells cells;
    ck_assert(ncp_cells_find(&cells, &system->matrix, NULL, &arena));
    ck_assert_int_eq(cells.of.block, b);
    ck_assert_int_eq(cells.of.cells, system->matrix.rows / b);
    int wrong = 0;
    for (int i = 0; i < system->matrix.rows; i++) {
        const int64_t j = place[i];
        wrong += cells.of.cell[j] != cells.of.cell[place[i - i % b]];
        wrong += i % b < aligned && cells.of.component[j] != cells.of.component[place[i % b]];
        wrong += cells.column[b * cells.of.cell[j] + cells.of.component[j]] != j;
    }
    ck_assert_int_eq(wrong, 0);
    ck_assert(cells.full == (cross_coupled || b <= 2));
    ncp_arena_release(&arena);
}

static const struct { int solutes, minerals; } SPECIES[] = {{2, 0}, {4, 0}, {2, 1}, {4, 3}, {7, 6}, {9, 8}};

START_TEST(species_share_a_cell_in_any_numbering) {
    const int solutes = SPECIES[_i / NUMBERINGS].solutes;
    const int minerals = SPECIES[_i / NUMBERINGS].minerals;
    test_system system = system_of_species(SIDE, solutes, minerals);
    renumber(&system, solutes + minerals, minerals, _i % NUMBERINGS);
    assert_finds_cells(&system, solutes + minerals, solutes, false);
    system_choose(&system, "multigrid");
    assert_solves(&system, "multigrid");
    assert_agrees_with_umfpack(&system, 1e-9);
    system_destroy(&system);
}
END_TEST

/* The last of four solutes takes part in no mineral. */
START_TEST(an_inert_tracer_joins_the_cells) {
    test_system system = system_of_species(SIDE, 4, 2);
    renumber(&system, 6, 2, _i);
    assert_finds_cells(&system, 6, 4, false);
    system_destroy(&system);
}
END_TEST

START_TEST(full_blocks_are_cells_in_any_numbering) {
    const int b = 2 + _i / NUMBERINGS;
    const numbering kind = _i % NUMBERINGS;
    test_system system = system_on_grid((grid_shape){7, 6, 5, b, .spread = 1});
    renumber(&system, b, 1, kind);
    assert_finds_cells(&system, b, kind == AT_RANDOM ? 0 : b, true);
    system_choose(&system, "multigrid");
    assert_solves(&system, "multigrid");
    assert_agrees_with_umfpack(&system, 1e-9);
    system_destroy(&system);
}
END_TEST

START_TEST(lines_and_layers_of_a_mesh_are_no_cells) {
    static const grid_shape SHAPES[] = {{8, 64, 1, 1, .drift = 0},
                                        {64, 8, 1, 1, .drift = 1},
                                        {12, 12, 12, 1, .drift = 0},
                                        {32, 32, 1, 1, .drift = 0}};
    test_system system = system_on_grid(SHAPES[_i]);
    renumber(&system, 1, 0, BY_CELL);
    assert_finds_cells(&system, 1, 1, false);
    system_destroy(&system);
}
END_TEST

/* The narrowest order of a square grid has the width of its diagonal. */
START_TEST(a_random_order_is_replaced_by_a_narrow_one) {
    enum { LONG_SIDE = 60 };
    test_system system = system_on_grid((grid_shape){LONG_SIDE, LONG_SIDE, 1, 1, .drift = 1});
    renumber(&system, 1, 0, _i == 0 ? BY_CELL : AT_RANDOM);
    ncp_arena arena = {0};
    ncp_cells cells;
    ck_assert(ncp_cells_find(&cells, &system.matrix, NULL, &arena));
    ck_assert_int_ge(cells.width, LONG_SIDE - 1);
    ck_assert_int_le(cells.width, LONG_SIDE + 1);
    int far = 0;
    for (int i = 0; i + LONG_SIDE < system.matrix.rows; i++)
        far += abs(cells.of.cell[place[i]] - cells.of.cell[place[i + LONG_SIDE]]) > LONG_SIDE + 1;
    ck_assert_int_eq(far, 0);
    ncp_arena_release(&arena);
    system_destroy(&system);
}
END_TEST

START_TEST(a_global_unknown_gets_a_cell_of_its_own) {
    test_system system = system_on_grid((grid_shape){30, 20, 1, 3, .bordered = true});
    system_move_last(&system, 600 * _i);
    ncp_arena arena = {0};
    ncp_cells cells;
    ck_assert(ncp_cells_find(&cells, &system.matrix, NULL, &arena));
    ck_assert_int_eq(cells.of.block, 3);
    ck_assert_int_eq(cells.of.cell[(ptrdiff_t)600 * _i], 600);
    system_choose(&system, "multigrid");
    assert_solves(&system, "multigrid");
    assert_agrees_with_umfpack(&system, 1e-9);
    ncp_arena_release(&arena);
    system_destroy(&system);
}
END_TEST

START_TEST(each_allocation_may_fail) {
    test_system system =
        _i == 0 ? system_on_grid((grid_shape){9, 9, 1, 2, .drift = 1}) : system_of_species(SIDE, 2, 1);
    const int b = _i == 0 ? 2 : 3;
    renumber(&system, b, 1, _i == 1 ? BY_FIELD : AT_RANDOM);
    bool found = false;
    for (long k = 1; !found; k++) {
        ncp_arena arena = {0};
        ncp_cells cells;
        allocation_fail_at(k);
        found = ncp_cells_find(&cells, &system.matrix, NULL, &arena);
        ck_assert(found != allocation_has_failed());
        allocation_fail_at(0);
        ck_assert(!found || cells.of.block == b);
        ncp_arena_release(&arena);
    }
    system_destroy(&system);
}
END_TEST

Suite *test_suite(void) {
    TCase *cases = tcase_create("cells");
    tcase_add_loop_test(cases, species_share_a_cell_in_any_numbering, 0, NUMBERINGS * COUNT(SPECIES));
    tcase_add_loop_test(cases, an_inert_tracer_joins_the_cells, 0, AT_RANDOM);
    tcase_add_loop_test(cases, full_blocks_are_cells_in_any_numbering, 0, NUMBERINGS * 4);
    tcase_add_loop_test(cases, lines_and_layers_of_a_mesh_are_no_cells, 0, 4);
    tcase_add_loop_test(cases, a_random_order_is_replaced_by_a_narrow_one, 0, 2);
    tcase_add_loop_test(cases, a_global_unknown_gets_a_cell_of_its_own, 0, 4);
    tcase_add_loop_test(cases, each_allocation_may_fail, 0, 3);
    Suite *suite = suite_create("cells");
    suite_add_tcase(suite, cases);
    return suite;
}
