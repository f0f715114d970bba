/* H, F, G and their Jacobians on a small graded 3-D grid with gravity, two rocks and a partial inlet. */
#include "physics/model.h"
#include "support/random.h"
#include "support/suite.h"

#include <math.h>
#include <string.h>

enum { NX = 4, NY = 3, NZ = 3, CELLS = NX * NY * NZ, UNKNOWNS = CELL_UNKNOWNS * CELLS };

static const cell_box boxes[] = {
    {{0, 0, 0}, {NX, NY, NZ}}, {{1, 1, 1}, {2, 1, 1}}, {{0, 0, 0}, {2, 2, NZ}}, {{2, 0, 1}, {2, NY, 2}}};
enum { BOXES = sizeof boxes / sizeof *boxes };

static const struct {
    ncp_callback value, jacobian;
    ncp_int rows_per_cell;
} parts[] = {[NCP_H] = {model_h, model_h_jacobian, COMPONENTS},
             [NCP_F] = {model_f, model_f_jacobian, 1},
             [NCP_G] = {model_g, model_g_jacobian, 1}};

static hydrogen_case c;

static void set_case(void) {
    case_set_paper(&c);
    memcpy(c.grid.cells, boxes[0].count, sizeof c.grid.cells);
    c.grid.growth[AXIS_X] = 1.3;
    c.grid.growth[AXIS_Z] = 0.8;
    c.fluid.gravity = 9.81;
    c.rock.vertical_ratio = 0.1;
    c.rock.permeability_spread = 1;
    c.inlet.patch.where.max[AXIS_Z] = 9;
    case_region *region = case_add_region(&c, REGION_ROCK, "upper");
    region->where.min[AXIS_Z] = 12;
    region->rock.porosity = 0.3;
    region->rock.n = 2;
    region->rock.residual_gas = 0.05;
}

/* Poses a step, and fills x by each cell's place in the whole grid. A quarter of the cells are past s_l =
 * 1. */
static hydrogen_model *model_at_random_state(const cell_box *box, double x[UNKNOWNS]) {
    hydrogen_model *model = model_create(&c, box);
    ck_assert_ptr_nonnull(model);
    const cell_grid *grid = model_grid(model);
    model_initial_state(model, x);
    model_begin_step(model, x, 0, 5000);
    for (ncp_int i = 0; i < grid->cells + grid->ghosts; i++) {
        random_stream stream = {1 + (uint64_t)grid_global_number(grid, i)};
        x[CELL_UNKNOWNS * i + SATURATION] = random_uniform(&stream, 0.85, 1.05);
        x[CELL_UNKNOWNS * i + PRESSURE] = random_uniform(&stream, 0.5, 2);
        x[CELL_UNKNOWNS * i + DISSOLVED] = random_uniform(&stream, 0, 2);
    }
    return model;
}

static void evaluate(hydrogen_model *model, ncp_part part, const double *x, double values[UNKNOWNS]) {
    ck_assert_int_eq(model_h(x, values, model), 0);
    ck_assert_int_eq(parts[part].value(x, values, model), 0);
}

static void compare_with_differences(hydrogen_model *model, ncp_part part, double *x) {
    static double entries[UNKNOWNS * UNKNOWNS];
    const double step = 1e-6;
    const cell_grid *grid = model_grid(model);
    const csr_pattern *pattern = model_pattern(model, part);
    double above[UNKNOWNS];
    double below[UNKNOWNS];
    evaluate(model, part, x, above);
    ck_assert_int_eq(parts[part].jacobian(x, entries, model), 0);
    for (ncp_int column = 0; column < CELL_UNKNOWNS * (grid->cells + grid->ghosts); column++) {
        const double centre = x[column];
        x[column] = centre + step;
        evaluate(model, part, x, above);
        x[column] = centre - step;
        evaluate(model, part, x, below);
        x[column] = centre;
        for (ncp_int row = 0; row < parts[part].rows_per_cell * grid->cells; row++) {
            double entry = 0;
            for (ncp_int k = pattern->row_start[row]; k < pattern->row_start[row + 1]; k++) {
                entry += pattern->column[k] == column ? entries[k] : 0;
            }
            const double roundoff = 1e-14 * (1 + fabs(above[row])) / step;
            ck_assert_double_eq_tol(entry, (above[row] - below[row]) / (2 * step),
                                    1e-6 * fabs(entry) + roundoff);
        }
    }
}

START_TEST(jacobians_match_central_differences) {
    double x[UNKNOWNS];
    hydrogen_model *model = model_at_random_state(&boxes[_i], x);
    for (ncp_part part = NCP_H; part <= NCP_G; part++) {
        compare_with_differences(model, part, x);
    }
    model_destroy(model);
}

START_TEST(a_box_with_ghosts_gives_its_rows_of_the_whole) {
    double x[UNKNOWNS];
    double whole_h[UNKNOWNS];
    double box_h[UNKNOWNS];
    hydrogen_model *whole = model_at_random_state(NULL, x);
    evaluate(whole, NCP_H, x, whole_h);
    hydrogen_model *box = model_at_random_state(&boxes[_i], x);
    evaluate(box, NCP_H, x, box_h);
    const cell_grid *grid = model_grid(box);
    for (ncp_int row = 0; row < COMPONENTS * grid->cells; row++) {
        const double expected =
            whole_h[COMPONENTS * grid_global_number(grid, row / COMPONENTS) + row % COMPONENTS];
        ck_assert_double_eq_tol(box_h[row], expected, 1e-12 * (1 + fabs(expected)));
    }
    model_destroy(box);
    model_destroy(whole);
}

START_TEST(a_dry_cell_is_outside_the_domain) {
    double x[UNKNOWNS];
    double h[UNKNOWNS];
    hydrogen_model *model = model_at_random_state(NULL, x);
    x[SATURATION] = c.rock.residual_liquid / 2;
    ck_assert_int_gt(model_h(x, h, model), 0);
    model_destroy(model);
}

Suite *test_suite(void) {
    Suite *suite = suite_create("hydrogen assembly");
    TCase *tests = tcase_create("assembly");
    tcase_add_checked_fixture(tests, set_case, NULL);
    tcase_add_loop_test(tests, jacobians_match_central_differences, 0, BOXES);
    tcase_add_loop_test(tests, a_box_with_ghosts_gives_its_rows_of_the_whole, 1, BOXES);
    tcase_add_test(tests, a_dry_cell_is_outside_the_domain);
    suite_add_tcase(suite, tests);
    return suite;
}
