/* Seeded problems with a planted solution, which must be found again in any units and any order. */
#include "lcp.h"
#include "support/expect.h"
#include "support/random.h"

#include <math.h>

enum { SIZE = 24, SEEDS = 10 };

static test_problem original, disguised;

/* Unknown j of the original is unit[j] times unknown place[j] of the disguise. Row i of a part of the
 * disguise is factor[part][i] times the original's row source[part][i]. */
static struct {
    int64_t place[SIZE], source[3][SIZE];
    double unit[SIZE], factor[3][SIZE];
} disguise;

static void reveal(const double *y, double *x) {
    for (int j = 0; j < SIZE; j++)
        x[j] = disguise.unit[j] * y[disguise.place[j]];
}

static double disguised_row(const test_problem *it, ncp_part part, ncp_int i, const double *y,
                            double *gradient) {
    (void)it;
    double x[SIZE];
    double inner[MOST_UNKNOWNS] = {0};
    reveal(y, x);
    const double factor = disguise.factor[part][i];
    const double value = original.formula(&original, part, disguise.source[part][i], x, inner);
    for (int j = 0; j < SIZE; j++)
        gradient[disguise.place[j]] = factor * inner[j] * disguise.unit[j];
    return factor * value;
}

/* In the box form a pair's unknown must move with it, and its unit is that of F. */
static void draw_disguise(random_stream *stream, bool has_f) {
    const ncp_int equations = SIZE - original.pairs;
    random_permutation(stream, equations, disguise.source[NCP_H]);
    random_permutation(stream, original.pairs, disguise.source[NCP_G]);
    memcpy(disguise.source[NCP_F], disguise.source[NCP_G], sizeof disguise.source[NCP_F]);
    random_permutation(stream, has_f ? SIZE : equations, disguise.place);
    for (int j = 0; j < SIZE; j++) {
        disguise.unit[j] = pow(10, random_uniform(stream, -3, 3));
        for (ncp_part part = NCP_H; part <= NCP_G; part++)
            disguise.factor[part][j] = pow(10, random_uniform(stream, -3, 3));
    }
    for (ncp_int i = 0; !has_f && i < original.pairs; i++) {
        const int64_t j = equations + disguise.source[NCP_F][i];
        disguise.place[j] = equations + i;
        disguise.factor[NCP_F][i] = 1 / disguise.unit[j];
    }
}

static void define_disguised(uint64_t seed) {
    const bool has_f = original.part[NCP_F].rows > 0;
    draw_disguise(&(random_stream){seed}, has_f);
    problem_define(&disguised, SIZE, original.pairs, has_f, disguised_row);
    for (ncp_int i = 0; i < original.pairs; i++) {
        disguised.lower[i] = disguise.factor[NCP_F][i] * original.lower[disguise.source[NCP_F][i]];
        disguised.upper[i] = disguise.factor[NCP_F][i] * original.upper[disguise.source[NCP_F][i]];
    }
    for (int j = 0; j < SIZE; j++)
        disguised.x[disguise.place[j]] = original.x[j] / disguise.unit[j];
}

/* A residual of 1e-8 in the disguise is at most 1e-5 in the original. */
START_TEST(the_only_solution_is_found_in_any_units_and_order) {
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        problem_plant(&original, (problem_kind)(_i / 2), SIZE, seed);
        if (_i % 2)
            problem_start_near(&original, 1e3, seed);
        define_disguised(seed);
        expect_solved(&disguised, LAYOUT_DENSE);
        reveal(disguised.x, original.x);
        ck_assert_double_le(problem_error(&original), 1e-4);
    }
}
END_TEST

typedef enum { LOW_RANK, SKEW, INDEFINITE, MATRIX_KINDS } matrix_kind;

static void draw_matrix(random_stream *stream, matrix_kind kind) {
    enum { RANK = SIZE / 4 };
    double b[SIZE][SIZE];
    for (int k = 0; k < SIZE * SIZE; k++)
        b[k / SIZE][k % SIZE] = random_uniform(stream, -1, 1);
    for (int i = 0; i < SIZE; i++)
        for (int j = 0; j < SIZE; j++) {
            double product = 0;
            for (int k = 0; k < RANK; k++)
                product += b[i][k] * b[j][k];
            const double entry[MATRIX_KINDS] = {product, b[i][j] - b[j][i], b[i][j] + 1.5 * (i == j)};
            lcp_row(&original, i)[j] = entry[kind];
        }
}

/* A third of the pairs are free, a third at the bound, and a third degenerate. The solution need not be
 * isolated, so any one will do. */
START_TEST(degenerate_singular_and_indefinite_problems_are_solved) {
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        random_stream stream = {seed};
        lcp_define(&original, SIZE);
        draw_matrix(&stream, (matrix_kind)_i);
        for (int j = 0; j < SIZE; j++) {
            const double x = j % 3 == 0 ? random_uniform(&stream, 0.1, 2) : 0;
            lcp_constants(&original)[j] += j % 3 == 1 ? random_uniform(&stream, 0.1, 2) : 0;
            for (int i = 0; i < SIZE; i++)
                lcp_constants(&original)[i] -= lcp_row(&original, i)[j] * x;
        }
        define_disguised(seed);
        expect_solved(&disguised, LAYOUT_DENSE);
        expect_solved(&original, LAYOUT_DENSE);
    }
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("planted solutions", &tests);
    tcase_add_loop_test(tests, the_only_solution_is_found_in_any_units_and_order, 0, 2 * PROBLEM_KINDS);
    tcase_add_loop_test(tests, degenerate_singular_and_indefinite_problems_are_solved, 0, MATRIX_KINDS);
    return suite;
}
