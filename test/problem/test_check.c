/* The derivative checker: it finds what is wrong, and nothing else. */
#include "support/expect.h"
#include "support/problems.h"
#include "support/random.h"

#include <math.h>
#include <stdio.h>

static test_problem it;

/* A planted problem in other units, with an error in one derivative. */
static struct {
    problem_formula *formula;
    double row_scale[3][MOST_UNKNOWNS], unit[MOST_UNKNOWNS], offset;
    ncp_part part;
    ncp_int row, column;
    double factor;
} disguise;

static double disguised(const test_problem *self, ncp_part part, ncp_int i, const double *x,
                        double *gradient) {
    double plain[MOST_UNKNOWNS];
    for (ncp_int j = 0; j < self->unknowns; j++)
        plain[j] = x[j] / disguise.unit[j];
    const double value = disguise.formula(self, part, i, plain, gradient);
    for (ncp_int j = 0; j < self->unknowns; j++)
        gradient[j] *= disguise.row_scale[part][i] / disguise.unit[j];
    if (part == disguise.part && i == disguise.row)
        gradient[disguise.column] *= disguise.factor;
    return disguise.row_scale[part][i] * (value + disguise.offset);
}

static void plant(problem_kind kind, double row_decades, double unit_decades, random_stream *stream) {
    problem_plant(&it, kind, 18, stream->state);
    disguise.formula = it.formula;
    disguise.factor = 1;
    disguise.offset = 0;
    it.formula = disguised;
    for (ncp_int j = 0; j < it.unknowns; j++) {
        for (ncp_part part = NCP_H; part <= NCP_G; part++)
            disguise.row_scale[part][j] = pow(10, random_uniform(stream, -row_decades, row_decades));
        disguise.unit[j] = pow(10, random_uniform(stream, -unit_decades, unit_decades));
        it.x[j] *= disguise.unit[j];
    }
}

/* Picks an entry that is not tiny, and writes how a message names it. */
static void pick_entry(random_stream *stream, char *words, size_t size) {
    do {
        disguise.part = (ncp_part)random_below(stream, 3);
        disguise.row = random_below(stream, it.unknowns);
        disguise.column = random_below(stream, it.unknowns);
    } while (fabs(it.part[disguise.part].matrix[disguise.row][disguise.column]) < 0.01);
    (void)snprintf(words, size, "of %c, row %d, column %d is", "HFG"[disguise.part], (int)disguise.row,
                   (int)disguise.column);
}

/* The solver is told of neither the rows' scales nor the unknowns'. */
START_TEST(no_false_alarm_on_badly_scaled_rows_and_unknowns) {
    random_stream stream = {(uint64_t)_i};
    for (int trial = 0; trial < 32; trial++) {
        plant(trial % PROBLEM_KINDS, 12, trial < 16 ? 0 : 6, &stream);
        disguise.offset = trial % 3 ? 0 : 1e7;
        ncp_solver *solver = problem_solver(&it, _i);
        EXPECT_OK(solver, ncp_check_jacobians(solver, it.x));
        ck_assert_int_eq(it.out_of_order, 0);
        ncp_destroy(solver);
    }
}
END_TEST

START_TEST(a_wrong_entry_is_named) {
    static const double FACTORS[] = {-1, 0, 2, 1.01};
    random_stream stream = {(uint64_t)_i};
    for (int trial = 0; trial < 32; trial++) {
        char words[80];
        plant(trial % PROBLEM_KINDS, 12, 0, &stream);
        pick_entry(&stream, words, sizeof words);
        disguise.factor = FACTORS[trial / PROBLEM_KINDS];
        ncp_solver *solver = problem_solver(&it, _i);
        EXPECT(solver, ncp_check_jacobians(solver, it.x), NCP_BAD_JACOBIAN, words);
        ck_assert_ptr_nonnull(strstr(ncp_message(solver), "Wrong entries: 1."));
        ncp_destroy(solver);
    }
}
END_TEST

START_TEST(an_entry_missing_from_the_pattern_is_named) {
    random_stream stream = {(uint64_t)_i};
    for (int trial = 0; trial < 32; trial++) {
        char words[80];
        plant(trial % PROBLEM_KINDS, 12, 0, &stream);
        pick_entry(&stream, words, sizeof words);
        it.part[disguise.part].pattern[disguise.row][disguise.column] = false;
        ncp_solver *solver = problem_solver(&it, _i);
        EXPECT(solver, ncp_check_jacobians(solver, it.x), NCP_BAD_JACOBIAN, words);
        ck_assert_ptr_nonnull(strstr(ncp_message(solver), "missing from the pattern"));
        ncp_destroy(solver);
    }
}
END_TEST

/* H_i = 2 x_i, whose derivative is given as 3, and in row 1 as -2. */
static double all_wrong(const test_problem *self, ncp_part part, ncp_int i, const double *x,
                        double *gradient) {
    (void)self, (void)part;
    gradient[i] = i == 1 ? -2 : 3;
    return 2 * x[i];
}

static void count_line(const char *line, void *user) {
    *(int *)user += strstr(line, "but differences give 2.") != NULL;
}

START_TEST(the_message_has_the_worst_entry_and_the_log_the_others) {
    int lines = 0;
    problem_define(&it, _i ? 50 : 3, 0, false, all_wrong);
    ncp_solver *solver = problem_solver(&it, LAYOUT_DENSE);
    SET_OPTION(solver, "index_base", "1");
    EXPECT_OK(solver, ncp_set_log(solver, count_line, &lines));
    EXPECT(solver, ncp_check_jacobians(solver, it.x), NCP_BAD_JACOBIAN,
           "H, row 2, column 2 is -2, but differences give 2.");
    ck_assert_ptr_nonnull(strstr(ncp_message(solver), _i ? "20 or more." : "entries: 3."));
    ck_assert_int_eq(lines, _i ? 20 : 3);
    ncp_destroy(solver);
}
END_TEST

/* At x = 0: kinks with a one-sided derivative, a flat point, steep curvature, the edge of a domain,
 * cancellation and underflow. */
static double awkward(const test_problem *self, ncp_part part, ncp_int i, const double *x, double *gradient) {
    (void)self, (void)part;
    const double t = x[i];
    const double rows[][2] = {{fabs(t), t < 0 ? -1 : 1},
                              {fmax(t, 0), t > 0},
                              {t * t * t, 3 * t * t},
                              {exp(1e6 * t), 1e6 * exp(1e6 * t)},
                              {sin(1e8 * t), 1e8 * cos(1e8 * t)},
                              {t * sqrt(t), 1.5 * sqrt(t)},
                              {log(t + 1e-9), 1 / (t + 1e-9)},
                              {(1e8 + t) - 1e8, 1},
                              {exp(t - 740), exp(t - 740)}};
    gradient[i] = rows[i][1];
    return rows[i][0];
}

START_TEST(no_false_alarm_at_kinks_and_edges) {
    problem_define(&it, 9, 0, false, awkward);
    for (int k = 0; k < 9 * 9; k++)
        it.part[NCP_H].pattern[k / 9][k % 9] = k / 9 == k % 9;
    ncp_solver *solver = problem_solver(&it, _i);
    EXPECT_OK(solver, ncp_check_jacobians(solver, it.x));
    ncp_destroy(solver);
}
END_TEST

static void count_unchecked(const char *line, void *user) {
    *(int *)user += strstr(line, "is not checked") != NULL;
}

START_TEST(the_check_keeps_the_bounds_and_tells_of_fixed_unknowns) {
    int unchecked = 0;
    problem_plant(&it, PROBLEM_BOX, 20, 1);
    ncp_solver *solver = problem_solver(&it, LAYOUT_CSR);
    SET_OPTION(solver, "keep_bounds", "true");
    EXPECT_OK(solver, ncp_set_log(solver, count_unchecked, &unchecked));
    EXPECT_OK(solver, ncp_check_jacobians(solver, it.x));
    ck_assert_int_eq(it.outside_bounds, 0);
    ck_assert_int_eq(unchecked, 4);
    ncp_destroy(solver);
}
END_TEST

START_TEST(a_callback_can_stop_the_check_at_any_call) {
    problem_define(&it, 2, 0, false, all_wrong);
    ncp_solver *solver = problem_solver(&it, LAYOUT_DENSE);
    EXPECT(solver, ncp_check_jacobians(solver, it.x), NCP_BAD_JACOBIAN, "row 1");
    it.refusal.code = -1;
    for (long call = it.calls; call > 0; call--) {
        it.calls = 0;
        it.refusal.first = it.refusal.last = call;
        EXPECT(solver, ncp_check_jacobians(solver, it.x), NCP_STOPPED, "of H");
        ck_assert_int_eq(it.calls, call);
    }
    ncp_destroy(solver);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("checker", &tests);
    tcase_add_loop_test(tests, no_false_alarm_on_badly_scaled_rows_and_unknowns, 0, LAYOUTS);
    tcase_add_loop_test(tests, a_wrong_entry_is_named, 0, LAYOUT_DIFFERENCES);
    tcase_add_loop_test(tests, an_entry_missing_from_the_pattern_is_named, LAYOUT_CSR, LAYOUTS);
    tcase_add_loop_test(tests, the_message_has_the_worst_entry_and_the_log_the_others, 0, 2);
    tcase_add_loop_test(tests, no_false_alarm_at_kinks_and_edges, LAYOUT_DENSE, LAYOUT_CSR + 1);
    tcase_add_test(tests, the_check_keeps_the_bounds_and_tells_of_fixed_unknowns);
    tcase_add_test(tests, a_callback_can_stop_the_check_at_any_call);
    return suite;
}
