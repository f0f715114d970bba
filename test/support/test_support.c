#include "base/memory.h"
#include "support/allocation.h"
#include "support/random.h"
#include "support/suite.h"

#include <SuiteSparse_config.h>

START_TEST(only_the_chosen_allocation_fails) {
    ncp_arena arena = {0};
    const long own = allocation_count_own();
    const long suitesparse = allocation_count_suitesparse();
    allocation_fail_at(2);
    ck_assert_ptr_nonnull(NCP_TAKE(&arena, double, 1));
    ck_assert(!allocation_has_failed());
    ck_assert_ptr_null(SuiteSparse_malloc(1, 1));
    ck_assert(allocation_has_failed());
    ck_assert_ptr_nonnull(NCP_TAKE(&arena, double, 1));
    ck_assert_int_eq(allocation_count_own() - own, 2);
    ck_assert_int_eq(allocation_count_suitesparse() - suitesparse, 1);
    ncp_arena_release(&arena);
}
END_TEST

START_TEST(a_permutation_holds_each_index_once) {
    enum { COUNT = 20 };
    random_stream stream = {1};
    int64_t order[COUNT];
    random_permutation(&stream, COUNT, order);
    unsigned seen = 0;
    for (int i = 0; i < COUNT; i++)
        seen |= 1U << order[i];
    ck_assert_uint_eq(seen, (1U << COUNT) - 1);
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("support");
    TCase *tests = tcase_create("support");
    tcase_add_test(tests, only_the_chosen_allocation_fails);
    tcase_add_test(tests, a_permutation_holds_each_index_once);
    suite_add_tcase(suite, tests);
    return suite;
}
