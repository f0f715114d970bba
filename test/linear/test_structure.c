#include "linear/matrix/matching.h"
#include "linear/matrix/structure.h"
#include "support/suite.h"
#include "systems.h"

#include <math.h>

enum { N = 6 };

/* The largest product over the ways of giving the columns from j on the rows that are not yet taken. */
static double best_product(const double *table, int j, unsigned taken) {
    double best = j == N;
    for (unsigned i = 0; j < N && i < N; i++)
        if (!(taken >> i & 1U) && !isnan(table[i * N + j]))
            best = fmax(best, fabs(table[i * N + j]) * best_product(table, j + 1, taken | 1U << i));
    return best;
}

/* The diagonal, which the matching would favour, is empty. */
START_TEST(matching_agrees_with_enumeration) {
    random_stream random = {1};
    int singular = 0;
    for (int trial = 0; trial < 300; trial++) {
        double table[N * N];
        for (int k = 0; k < N * N; k++)
            table[k] = k % (N + 1) == 0 || random_below(&random, 5) < 2
                           ? NAN
                           : -pow(10, random_uniform(&random, -8, 8));
        test_system system = system_from_table(N, table);
        const double best = best_product(table, 0, 0);
        ncp_index row_of[N];
        ck_assert_int_eq(ncp_match(&system.matrix, row_of), best > 0 ? NCP_OK : NCP_SINGULAR);
        double product = 1;
        for (int j = 0; best > 0 && j < N; j++)
            product *= fabs(table[row_of[j] * N + j]);
        ck_assert(best == 0 || fabs(product / best - 1) < 1e-10);
        singular += best == 0;
        system_destroy(&system);
    }
    ck_assert(singular > 0 && singular < 150);
}
END_TEST

START_TEST(finds_blocks_and_band_behind_a_shuffle) {
    const int b = 1 + _i % 3;
    const int across = _i < 3 ? 1 : 5;
    test_system system = system_on_grid((grid_shape){40, across, 1, b, .drift = 1});
    system_shuffle(&system);
    ncp_arena arena = {0};
    ncp_structure structure;
    ck_assert_int_eq(ncp_structure_find(&structure, &system.matrix, &arena), NCP_OK);
    ck_assert_int_eq(structure.block, b);
    const int widest = across == 1 ? 1 : across + 1;
    const int in_rows = b * widest + b - 1;
    ck_assert_int_le(structure.width, widest);
    ck_assert_int_le(structure.lower, in_rows);
    ck_assert_int_le(structure.upper, in_rows);
    ncp_arena_release(&arena);
    system_destroy(&system);
}
END_TEST

Suite *test_suite(void) {
    TCase *cases = tcase_create("structure");
    tcase_add_test(cases, matching_agrees_with_enumeration);
    tcase_add_loop_test(cases, finds_blocks_and_band_behind_a_shuffle, 0, 6);
    Suite *suite = suite_create("structure");
    suite_add_tcase(suite, cases);
    return suite;
}
