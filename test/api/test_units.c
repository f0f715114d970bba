/* keep_bounds, the caller's scales and the relative tolerance. */
#include "api/cases.h"
#include "support/expect.h"
#include "support/random.h"
#include "system/c_function.h"

#include <math.h>

static test_problem it;

static void solve_within_bounds(int number, problem_layout layout, const char *c_function, bool keep) {
    make_case(&it, number);
    for (ncp_int i = 0; i < it.pairs; i++)
        it.x[it.unknowns - it.pairs + i] -= 0.01;
    ncp_solver *solver = problem_solver(&it, layout);
    SET_OPTION(solver, "c_function", c_function);
    SET_OPTION(solver, "keep_bounds", keep ? "true" : "false");
    const ncp_status status = ncp_solve(solver, it.x);
    ck_assert_msg((status == NCP_OK) == (problem_residual(&it, it.x) <= 1e-8) &&
                      (status == NCP_OK || number >= PROBLEM_KINDS),
                  "%s: %s", c_function, ncp_message(solver));
    ck_assert_int_eq(it.out_of_order, 0);
    ncp_destroy(solver);
}

/* Where F is a function the bounds are not on the unknowns, and the option must leave those alone. */
START_TEST(callbacks_never_see_a_point_outside_the_bounds) {
    for (const char *const *phi = ncp_c_function_choices; *phi; phi++) {
        solve_within_bounds(_i / 2, _i % 2 ? LAYOUT_DIFFERENCES : LAYOUT_CSR, *phi, true);
        ck_assert(it.outside_bounds == 0 || it.part[NCP_F].rows > 0);
    }
    solve_within_bounds(_i / 2, LAYOUT_CSR, "auto", false);
    ck_assert_int_gt(it.outside_bounds, 0);
}
END_TEST

static int note_method(const ncp_progress *progress, void *user) {
    *(int *)user +=
        strcmp(progress->method, "line-search") == 0 || strcmp(progress->method, "interior-point") == 0;
    return 0;
}

/* With random signs the problems are not monotone, so the later methods meet each kind of bound. */
START_TEST(nor_do_they_when_newtons_method_fails) {
    int later_steps = 0;
    random_stream stream = {(uint64_t)_i};
    for (int trial = 0; trial < 12; trial++) {
        problem_plant(&it, trial % 2 ? PROBLEM_BOX : PROBLEM_MIXED, 10, stream.state);
        it.curvature = 2;
        for (ncp_int i = 0; i < it.pairs; i++)
            it.part[NCP_G].matrix[i][it.unknowns - it.pairs + i] *= random_uniform(&stream, -1, 1);
        ncp_solver *solver = problem_solver(&it, _i);
        SET_OPTION(solver, "keep_bounds", "true");
        SET_OPTION(solver, "max_iterations", "300");
        EXPECT_OK(solver, ncp_set_monitor(solver, note_method, &later_steps));
        const ncp_status status = ncp_solve(solver, it.x);
        ck_assert_int_eq(status == NCP_OK, problem_residual(&it, it.x) <= 1e-8);
        ck_assert_int_eq(it.outside_bounds, 0);
        ck_assert_int_eq(it.out_of_order, 0);
        ck_assert(status != NCP_OK || largest_difference(it.latest, it.x, it.unknowns) == 0);
        ncp_destroy(solver);
    }
    ck_assert_int_gt(later_steps, 0);
}
END_TEST

static struct {
    test_problem plain;
    double unknown[MOST_UNKNOWNS], row[3][MOST_UNKNOWNS];
} units;

static double in_units(const test_problem *self, ncp_part part, ncp_int i, const double *x,
                       double *gradient) {
    double plain[MOST_UNKNOWNS];
    for (ncp_int j = 0; j < self->unknowns; j++)
        plain[j] = x[j] / units.unknown[j];
    const double value = units.plain.formula(&units.plain, part, i, plain, gradient);
    for (ncp_int j = 0; j < self->unknowns; j++)
        gradient[j] *= units.row[part][i] / units.unknown[j];
    return units.row[part][i] * value;
}

/* Powers of two, so that the change of units is exact. */
static void change_units(random_stream *stream) {
    units.plain = it;
    it.formula = in_units;
    for (ncp_int j = 0; j < it.unknowns; j++) {
        units.unknown[j] = ldexp(1, (int)random_below(stream, 61) - 30);
        it.x[j] *= units.unknown[j];
        for (ncp_part part = NCP_H; part <= NCP_G; part++)
            units.row[part][j] = ldexp(1, (int)random_below(stream, 61) - 30);
    }
    const double *f_unit = it.part[NCP_F].rows ? units.row[NCP_F] : units.unknown + it.unknowns - it.pairs;
    for (ncp_int i = 0; i < it.pairs; i++) {
        it.lower[i] *= f_unit[i];
        it.upper[i] *= f_unit[i];
    }
}

START_TEST(with_scales_the_units_do_not_matter) {
    random_stream stream = {(uint64_t)_i};
    for (const char *const *back_end = (const char *const[]){"auto", "dense", "band", "umfpack", NULL};
         *back_end; back_end++) {
        problem_plant(&it, _i / 2, 30, stream.state);
        problem_start_near(&it, 0.3, stream.state);
        change_units(&stream);
        ncp_solver *solver = problem_solver(&it, _i % 2 ? LAYOUT_DIFFERENCES : LAYOUT_CSR);
        SET_OPTION(solver, "linear_solver", *back_end);
        EXPECT_OK(solver, ncp_set_scales(solver, units.unknown, units.row[NCP_H],
                                         it.part[NCP_F].rows ? units.row[NCP_F] : NULL, units.row[NCP_G]));
        EXPECT_OK(solver, ncp_solve(solver, it.x));
        for (ncp_int j = 0; j < it.unknowns; j++)
            it.x[j] /= units.unknown[j];
        ck_assert_double_eq(ncp_get_stats(solver)->residual, problem_residual(&units.plain, it.x));
        ck_assert_double_lt(problem_error(&it), 1e-7);
        ck_assert_int_le(ncp_get_stats(solver)->iterations, 6);
        ncp_destroy(solver);
    }
}
END_TEST

/* H = 2, F = 3 and G = 8 at x = (0, 3), whether or not F is the default. */
static double constants(const test_problem *self, ncp_part part, ncp_int i, const double *x,
                        double *gradient) {
    (void)self, (void)i;
    gradient[1] = part == NCP_F;
    return part == NCP_H ? 2 : part == NCP_F ? x[1] : 8;
}

START_TEST(the_residual_divides_each_row_by_its_scale) {
    const double unknowns[] = {1e3, 4};
    const double sixteen[] = {16};
    const bool has_f = _i;
    const struct {
        const double *unknowns, *h, *f, *g;
        double residual;
    } cases[] = {{NULL, NULL, NULL, NULL, 3},
                 {unknowns, sixteen, NULL, NULL, has_f ? 3 : 0.75},
                 {unknowns, sixteen, sixteen, NULL, 3.0 / 16},
                 {NULL, sixteen, NULL, sixteen, 0.5},
                 {NULL, NULL, sixteen, NULL, 2},
                 {NULL, NULL, NULL, NULL, 3}};
    ncp_solver *solver = NULL;
    ck_assert_int_eq(ncp_create(&solver, 2, 1), NCP_OK);
    SET_OPTION(solver, "max_iterations", "0");
    problem_define(&it, 2, 1, has_f, constants);
    for (int k = 0; k < COUNT(cases); k++) {
        /* The scales come first, when the solver cannot know yet what F will be. */
        EXPECT_OK(solver, ncp_set_function(solver, NCP_F, NULL, NULL, NULL));
        EXPECT_OK(solver, ncp_set_scales(solver, cases[k].unknowns, cases[k].h, cases[k].f, cases[k].g));
        EXPECT_OK(solver, problem_describe(&it, LAYOUT_DENSE, solver));
        EXPECT(solver, ncp_solve(solver, (double[]){0, 3}), NCP_ITERATION_LIMIT, "");
        ck_assert_double_eq(ncp_get_stats(solver)->residual, cases[k].residual);
    }
    ncp_destroy(solver);
}
END_TEST

static double square(const test_problem *self, ncp_part part, ncp_int i, const double *x, double *gradient) {
    (void)self, (void)part;
    gradient[i] = 2 * x[i];
    return x[i] * x[i];
}

/* Newton's method halves x, so from 1024 the residual after k steps is 4^(10 - k). */
START_TEST(the_looser_of_the_two_tolerances_ends_the_solve) {
    static const struct {
        const char *absolute, *relative;
        int iterations;
    } ENDINGS[] = {{"1", "0", 10}, {"0.99", "0", 11}, {"0", "1e-3", 5}, {"1", "1e-3", 5}, {"1", "1e-12", 10}};
    problem_define(&it, 1, 0, false, square);
    ncp_solver *solver = problem_solver(&it, LAYOUT_DENSE);
    for (int k = 0; k < COUNT(ENDINGS); k++) {
        SET_OPTION(solver, "tolerance", ENDINGS[k].absolute);
        SET_OPTION(solver, "relative_tolerance", ENDINGS[k].relative);
        EXPECT_OK(solver, ncp_solve(solver, (double[]){1024}));
        ck_assert_int_eq(ncp_get_stats(solver)->iterations, ENDINGS[k].iterations);
    }
    ncp_destroy(solver);
}
END_TEST

static double pole(const test_problem *self, ncp_part part, ncp_int i, const double *x, double *gradient) {
    (void)self, (void)part;
    gradient[i] = 1 / (x[i] * x[i]);
    return 1 - 1 / x[i];
}

/* The start is moved off the pole, to where the residual is as large as the library cares to make it. */
START_TEST(a_start_without_a_residual_gives_no_relative_tolerance) {
    problem_define(&it, 1, 1, false, pole);
    ncp_solver *solver = problem_solver(&it, LAYOUT_DENSE);
    SET_OPTION(solver, "relative_tolerance", "1e-6");
    EXPECT_OK(solver, ncp_solve(solver, it.x));
    ck_assert_double_eq_tol(it.x[0], 1, 2e-8);
    ncp_destroy(solver);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("units and bounds", &tests);
    tcase_add_loop_test(tests, callbacks_never_see_a_point_outside_the_bounds, 2 * PROBLEM_LCP, 2 * CASES);
    tcase_add_loop_test(tests, nor_do_they_when_newtons_method_fails, 0, LAYOUTS);
    tcase_add_loop_test(tests, with_scales_the_units_do_not_matter, 0, 2 * PROBLEM_KINDS);
    tcase_add_loop_test(tests, the_residual_divides_each_row_by_its_scale, 0, 2);
    tcase_add_test(tests, the_looser_of_the_two_tolerances_ends_the_solve);
    tcase_add_test(tests, a_start_without_a_residual_gives_no_relative_tolerance);
    return suite;
}
