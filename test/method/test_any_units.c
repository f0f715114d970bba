/* Planted problems whose unknowns and rows are multiplied by powers of ten from 1e-12 to 1e12, with no scales
 * given. */
#include "support/expect.h"
#include "support/units.h"

#include <math.h>

enum { SIZE = 12, SEEDS = 25, DECADES = 12 };
static const double ACCURACY = 1e-4;

static test_problem it;

typedef enum { EACH_ITS_OWN, ALL_ALIKE, MIXES } mix;

static const problem_units *disguise(mix kind, random_stream *stream) {
    if (kind == EACH_ITS_OWN)
        return problem_disguise(&it, DECADES, -DECADES, DECADES, stream);
    const double decade = random_uniform(stream, -DECADES, DECADES);
    problem_units *units = problem_disguise(&it, 0, decade, decade, stream);
    const double scale = pow(10, random_uniform(stream, -DECADES, DECADES));
    for (int i = 0; i < SIZE; i++)
        units->row_scale[NCP_H][i] = units->row_scale[NCP_G][i] = scale;
    return units;
}

/* Whether the solve gave the planted solution. A wrong answer must show its doubt. */
static bool is_solved_rightly(problem_kind kind, uint64_t seed, mix units_mix, problem_layout layout) {
    problem_plant(&it, kind, SIZE, seed);
    const problem_units *units = disguise(units_mix, &(random_stream){seed});
    ncp_solver *solver = problem_solver(&it, layout);
    const ncp_status status = ncp_solve(solver, it.x);
    const double estimate = ncp_get_stats(solver)->error_estimate;
    ncp_destroy(solver);
    if (status != NCP_OK && status != NCP_ROUNDOFF) {
        ck_assert_double_infinite(estimate);
        return false;
    }
    for (int j = 0; j < SIZE; j++)
        it.x[j] /= units->unit[j];
    const double error = problem_error(&it);
    ck_assert_msg(error < ACCURACY || estimate > ACCURACY / 10, "kind %d, seed %d: the error is %g, not %g",
                  kind, (int)seed, error, estimate);
    return error < ACCURACY;
}

START_TEST(nearly_all_are_solved_and_none_is_wrong_without_a_warning) {
    int right = 0;
    for (problem_kind kind = 0; kind < PROBLEM_KINDS; kind++)
        for (uint64_t seed = 1; seed <= SEEDS; seed++)
            right += is_solved_rightly(kind, seed, (mix)(_i / 2), _i % 2 ? LAYOUT_DIFFERENCES : LAYOUT_CSR);
    ck_assert_int_ge(right, PROBLEM_KINDS * SEEDS * 98 / 100);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("any units", &tests);
    tcase_set_timeout(tests, 60);
    tcase_add_loop_test(tests, nearly_all_are_solved_and_none_is_wrong_without_a_warning, 0, 2 * MIXES);
    return suite;
}
