/* The derivative checker: it finds what is wrong, and nothing else. */
#include "support/expect.h"
#include "support/units.h"

#include <math.h>
#include <stdio.h>

enum { TRIALS = 12 * PROBLEM_KINDS };
static test_problem it;

/* An error in one derivative. */
static struct {
    problem_formula *right;
    ncp_part part;
    ncp_int row, column;
    double factor;
} mistake;

static double mistaken(const test_problem *self, ncp_part part, ncp_int i, const double *x,
                       double *gradient) {
    const double value = mistake.right(self, part, i, x, gradient);
    if (part == mistake.part && i == mistake.row)
        gradient[mistake.column] *= mistake.factor;
    return value;
}

/* A planted problem whose rows are in any units. In turn its unknowns are of size 1, of any size from 1e-14
 * to 1e23, and of any such size but zero at the point. The solver is told of no scales. */
static problem_units *plant(int trial, random_stream *stream) {
    const int variant = trial / PROBLEM_KINDS % 3;
    problem_plant(&it, trial % PROBLEM_KINDS, 12, stream->state);
    problem_units *units = problem_disguise(&it, 12, variant ? -14 : 0, variant ? 23 : 0, stream);
    if (variant == 2)
        memset(it.x, 0, sizeof it.x);
    mistake.right = it.formula;
    mistake.factor = 1;
    it.formula = mistaken;
    return units;
}

/* Picks an entry that is not tiny, and writes how a message names it. */
static void pick_entry(random_stream *stream, char *words, size_t size) {
    do {
        mistake.part = (ncp_part)random_below(stream, 3);
        mistake.row = random_below(stream, it.unknowns);
        mistake.column = random_below(stream, it.unknowns);
    } while (fabs(it.part[mistake.part].matrix[mistake.row][mistake.column]) < 0.01);
    (void)snprintf(words, size, "of %c, row %d, column %d is", "HFG"[mistake.part], (int)mistake.row,
                   (int)mistake.column);
}

START_TEST(no_false_alarm_on_badly_scaled_rows_and_unknowns) {
    random_stream stream = {(uint64_t)_i};
    for (int trial = 0; trial < TRIALS; trial++) {
        problem_units *units = plant(trial, &stream);
        units->offset = trial % 5 ? 0 : 1e7;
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
    for (int trial = 0; trial < TRIALS; trial++) {
        char words[80];
        (void)plant(trial, &stream);
        pick_entry(&stream, words, sizeof words);
        mistake.factor = FACTORS[trial / PROBLEM_KINDS % COUNT(FACTORS)];
        ncp_solver *solver = problem_solver(&it, _i);
        EXPECT(solver, ncp_check_jacobians(solver, it.x), NCP_BAD_JACOBIAN, words);
        ck_assert_ptr_nonnull(strstr(ncp_message(solver), "Wrong entries: 1."));
        ncp_destroy(solver);
    }
}
END_TEST

START_TEST(an_entry_missing_from_the_pattern_is_named) {
    random_stream stream = {(uint64_t)_i};
    for (int trial = 0; trial < TRIALS; trial++) {
        char words[80];
        (void)plant(trial, &stream);
        pick_entry(&stream, words, sizeof words);
        it.part[mistake.part].pattern[mistake.row][mistake.column] = false;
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
 * cancellation, underflow and a narrow dead band. */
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
                              {exp(t - 740), exp(t - 740)},
                              {t - fmax(fmin(t, 1e-8), -1e-9), fabs(t) > 1e-8}};
    gradient[i] = rows[i][1];
    return rows[i][0];
}

START_TEST(no_false_alarm_at_kinks_and_edges) {
    problem_define(&it, 10, 0, false, awkward);
    for (int k = 0; k < 10 * 10; k++)
        it.part[NCP_H].pattern[k / 10][k % 10] = k / 10 == k % 10;
    ncp_solver *solver = problem_solver(&it, _i);
    EXPECT_OK(solver, ncp_check_jacobians(solver, it.x));
    ncp_destroy(solver);
}
END_TEST

/* Mistakes that only a step of the right length shows. Row 0 is in a box 1e-7 wide, row 1 takes the wrong
 * side of a kink 1e-12 away, and row 3 is a balance with the trace of row 2. */
static double subtle(const test_problem *self, ncp_part part, ncp_int i, const double *x, double *gradient) {
    (void)self, (void)part;
    const double rows[][2] = {
        {1e7 * x[0] - 0.3, 1e7}, {fmax(x[1], 2 * x[1] - 2e-12), 1}, {log(x[2]), 1 / x[2]}, {x[2] + x[3], 1}};
    gradient[2] = i == 3;
    gradient[i] = rows[i][1];
    return rows[i][0];
}

START_TEST(a_mistake_shows_at_any_scale) {
    static const int ENTRIES[][2] = {{0, 0}, {1, 1}, {2, 2}, {3, 2}};
    char words[80];
    problem_define(&it, 4, 4, false, mistaken);
    memcpy(it.x, (double[]){5e-8, 1e-12, 1e-20, 0.1}, 4 * sizeof(double));
    it.upper[0] = 1e-7;
    mistake.right = subtle;
    mistake.part = NCP_G;
    mistake.row = ENTRIES[_i][0];
    mistake.column = ENTRIES[_i][1];
    mistake.factor = 1;
    ncp_solver *solver = problem_solver(&it, LAYOUT_DENSE);
    SET_OPTION(solver, "keep_bounds", "true");
    EXPECT_OK(solver, ncp_check_jacobians(solver, it.x));
    mistake.factor = 2;
    (void)snprintf(words, sizeof words, "row %d, column %d is", ENTRIES[_i][0], ENTRIES[_i][1]);
    EXPECT(solver, ncp_check_jacobians(solver, it.x), NCP_BAD_JACOBIAN, words);
    ck_assert_int_eq(it.outside_bounds, 0);
    ncp_destroy(solver);
}
END_TEST

/* Every step gives another slope, whatever its length. */
static double rough(const test_problem *self, ncp_part part, ncp_int i, const double *x, double *gradient) {
    (void)self, (void)part;
    gradient[i] = 0.1;
    return x[i] == 0 ? 0 : x[i] * sin(log(fabs(x[i])));
}

START_TEST(slopes_that_do_not_settle_check_nothing) {
    problem_define(&it, 1, 0, false, rough);
    ncp_solver *solver = problem_solver(&it, LAYOUT_DENSE);
    EXPECT(solver, ncp_check_jacobians(solver, it.x), NCP_UNCHECKED,
           "Column 0 is not checked: its differences");
    ncp_destroy(solver);
}
END_TEST

enum { MANY = 10000 };
static long calls;

static int shifted(const double *x, double *out, void *user) {
    (void)user;
    for (int i = 0; i < MANY; i++)
        out[i] = x[i] - 1;
    calls++;
    return 0;
}

static int ones(const double *x, double *out, void *user) {
    (void)x, (void)user;
    for (int i = 0; i < MANY; i++)
        out[i] = 1;
    return 0;
}

START_TEST(many_fixed_unknowns_cost_no_evaluations) {
    static double x[MANY];
    static double upper[MANY];
    static ncp_int diagonal[MANY];
    for (int i = 0; i < MANY; i++) {
        diagonal[i] = i;
        upper[i] = i % 10 ? INFINITY : 0;
    }
    ncp_solver *solver = NULL;
    ck_assert_int_eq(ncp_create(&solver, MANY, MANY), NCP_OK);
    EXPECT_OK(solver, ncp_set_function(solver, NCP_G, shifted, ones, NULL));
    EXPECT_OK(solver, ncp_set_pattern_triplets(solver, NCP_G, MANY, diagonal, diagonal));
    EXPECT_OK(solver, ncp_set_bounds(solver, NULL, upper));
    SET_OPTION(solver, "keep_bounds", "true");
    EXPECT(solver, ncp_check_jacobians(solver, x), NCP_UNCHECKED, "Unchecked columns: 1000.");
    ck_assert_int_le(calls, 50);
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
    EXPECT(solver, ncp_check_jacobians(solver, it.x), NCP_UNCHECKED,
           "keep_bounds is set. Unchecked columns: 4.");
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
    tcase_add_loop_test(tests, a_mistake_shows_at_any_scale, 0, 4);
    tcase_add_test(tests, slopes_that_do_not_settle_check_nothing);
    tcase_add_test(tests, many_fixed_unknowns_cost_no_evaluations);
    tcase_add_test(tests, the_check_keeps_the_bounds_and_tells_of_fixed_unknowns);
    tcase_add_test(tests, a_callback_can_stop_the_check_at_any_call);
    return suite;
}
