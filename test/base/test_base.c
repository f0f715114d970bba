/* The arena, the numerical helpers, messages and reductions. */
#include "base/machine.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/reduce.h"
#include "support/allocation.h"
#include "support/expect.h"

#include <float.h>
#include <math.h>

START_TEST(arrays_are_zeroed_aligned_and_apart) {
    ncp_arena arena = {0};
    for (size_t count = 0; count < 20; count++) {
        unsigned char *bytes = NCP_TAKE(&arena, unsigned char, count);
        ck_assert_ptr_nonnull(bytes);
        ck_assert_uint_eq((uintptr_t)bytes % _Alignof(max_align_t), 0);
        for (size_t k = 0; k < count; k++)
            ck_assert_int_eq(bytes[k], 0);
        memset(bytes, 0xff, count);
    }
    ck_assert(!arena.failed);
    ncp_arena_release(&arena);
    ck_assert_ptr_null(arena.latest);
}
END_TEST

START_TEST(a_size_that_overflows_is_never_requested) {
    const size_t counts[] = {SIZE_MAX, SIZE_MAX / 8 + 2, PTRDIFF_MAX / 8};
    ncp_arena arena = {0};
    const long before = allocation_count_own();
    ck_assert_ptr_null(NCP_TAKE(&arena, double, counts[_i]));
    ck_assert(arena.failed);
    ck_assert_int_eq(allocation_count_own(), before);
}
END_TEST

START_TEST(a_failure_is_remembered_until_the_release) {
    ncp_arena arena = {0};
    allocation_fail_at(1);
    ck_assert_ptr_null(NCP_TAKE(&arena, double, 1));
    ck_assert_ptr_nonnull(NCP_TAKE(&arena, double, 1));
    ck_assert(arena.failed);
    ncp_arena_release(&arena);
    ck_assert(!arena.failed);
}
END_TEST

START_TEST(the_first_number_that_is_not_finite_is_found) {
    enum { LENGTH = 19 };
    const double finite[] = {0, -0.0, DBL_MAX, -DBL_MAX, DBL_TRUE_MIN, -1};
    const double others[] = {NAN, -NAN, INFINITY, -INFINITY};
    double values[LENGTH];
    for (int i = 0; i < LENGTH; i++)
        values[i] = finite[i % COUNT(finite)];
    ck_assert_int_eq(ncp_first_not_finite(values, LENGTH), -1);
    for (int i = LENGTH - 1; i >= 0; i--) {
        values[i] = others[_i];
        ck_assert_int_eq(ncp_first_not_finite(values, LENGTH), i);
        ck_assert_int_eq(ncp_first_not_finite(values, i), -1);
    }
}
END_TEST

/* Each tenth of the interval gets 1000 of them, with a standard deviation of 30. */
START_TEST(scrambled_numbers_fill_the_unit_interval) {
    int tenths[11] = {0};
    for (uint64_t key = 0; key < 10000; key++)
        tenths[(int)(10 * ncp_scramble(key))]++;
    for (int k = 0; k < 10; k++)
        ck_assert_double_eq_tol(tenths[k], 1000, 120);
    ck_assert_int_eq(tenths[10], 0);
}
END_TEST

START_TEST(the_machine_holds_megabytes_but_not_exabytes) {
    ck_assert(ncp_machine_holds(0));
    ck_assert(ncp_machine_holds(5e7));
    ck_assert(!ncp_machine_holds(1e18));
}
END_TEST

START_TEST(a_message_may_quote_itself_and_is_cut_to_fit) {
    ncp_context context = {0};
    ck_assert_int_eq(ncp_fail(&context, NCP_DOMAIN, "Row %d.", 3), NCP_DOMAIN);
    (void)ncp_fail(&context, NCP_DOMAIN, "Look: %s", context.message);
    ck_assert_str_eq(context.message, "Look: Row 3.");
    (void)ncp_fail(&context, NCP_DOMAIN, "%2000d", 1);
    ck_assert_uint_eq(strlen(context.message), NCP_MESSAGE_SIZE - 1);
}
END_TEST

/* Each of two processes in turn: the first leaves its values in `other`, and the second meets them. */
static void meet_other(double *values, int sums, int maxima, void *user) {
    double *other = user;
    for (int k = 0; k < sums + maxima; k++)
        other[k] = values[k] = k < sums ? values[k] + other[k] : fmax(values[k], other[k]);
}

START_TEST(processes_agree_on_the_gravest_status) {
    static const ncp_status CASES[][3] = {{NCP_OK, NCP_OK, NCP_OK},
                                          {NCP_OK, NCP_DOMAIN, NCP_DOMAIN},
                                          {NCP_DOMAIN, NCP_OK, NCP_DOMAIN},
                                          {NCP_STOPPED, NCP_DOMAIN, NCP_STOPPED},
                                          {NCP_SINGULAR, NCP_NO_MEMORY, NCP_NO_MEMORY}};
    for (int k = 0; k < COUNT(CASES); k++) {
        double other[2] = {0};
        ncp_context first = {.distribution = {.reduce = meet_other, .user = other}};
        ncp_context second = first;
        double maximum = 3;
        (void)ncp_agree(&first, CASES[k][0], &(double){7});
        ck_assert_int_eq(ncp_agree(&second, CASES[k][1], &maximum), CASES[k][2]);
        ck_assert_double_eq(maximum, 7);
        ck_assert_int_eq(strstr(second.message, "another process") != NULL, CASES[k][1] != CASES[k][2]);
        ck_assert_int_eq(second.stats.reductions, 1);
    }
}
END_TEST

START_TEST(sums_and_maxima_cover_all_processes) {
    double other = 5;
    ncp_context context = {0};
    ck_assert_double_eq(ncp_global_sum(&context, 2), 2);
    ck_assert(!ncp_global_any(&context, false));
    context.distribution = (ncp_distribution){.reduce = meet_other, .user = &other};
    ck_assert_double_eq(ncp_global_max(&context, 2), 5);
    ck_assert_double_eq(ncp_global_sum(&context, 2), 7);
    ck_assert(ncp_global_any(&context, false));
}
END_TEST

static uint64_t digest_of(const double *values, int count) {
    uint64_t digest = 0;
    ck_assert(ncp_digest_finite(values, count, &digest));
    return digest;
}

/* A spring that comes into contact adds +k, -k, -k, +k, which plain sums of the entries would miss. */
START_TEST(the_digest_sees_small_and_symmetric_changes) {
    enum { ENTRIES = 70 };
    double values[ENTRIES];
    for (int k = 0; k < ENTRIES; k++)
        values[k] = k % 3 - 1;
    const uint64_t plain = digest_of(values, ENTRIES);
    for (int a = 0; a < ENTRIES; a++)
        for (int b = 0; b < a; b++) {
            const double first = values[a];
            const double second = values[b];
            const double changes[][2] = {{-first, -second},
                                         {first + 1, second - 1},
                                         {nextafter(first, 2), nextafter(second, -2)},
                                         {second, first}};
            for (int c = 0; c < (first == second ? 3 : 4); c++) {
                values[a] = changes[c][0];
                values[b] = changes[c][1];
                if (digest_of(values, ENTRIES) == plain)
                    ck_abort_msg("change %d of entries %d and %d", c, a, b);
            }
            values[a] = first;
            values[b] = second;
        }
    ck_assert(digest_of(values, ENTRIES) == plain);
    values[ENTRIES - 1] = INFINITY;
    ck_assert(!ncp_digest_finite(values, ENTRIES, &(uint64_t){0}));
}
END_TEST

START_TEST(a_wrapped_message_keeps_the_place_of_its_cause) {
    ncp_context context = {0};
    (void)ncp_fail(&context, NCP_DOMAIN, "Elsewhere.");
    context.stats.cause_is_local = false;
    (void)ncp_fail(&context, NCP_DOMAIN, "Undefined. %s", context.message);
    ck_assert(!context.stats.cause_is_local);
    (void)ncp_fail(&context, NCP_DOMAIN, "Here.");
    ck_assert(context.stats.cause_is_local);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("base", &tests);
    tcase_add_test(tests, arrays_are_zeroed_aligned_and_apart);
    tcase_add_loop_test(tests, a_size_that_overflows_is_never_requested, 0, 3);
    tcase_add_test(tests, a_failure_is_remembered_until_the_release);
    tcase_add_loop_test(tests, the_first_number_that_is_not_finite_is_found, 0, 4);
    tcase_add_test(tests, scrambled_numbers_fill_the_unit_interval);
    tcase_add_test(tests, the_machine_holds_megabytes_but_not_exabytes);
    tcase_add_test(tests, a_message_may_quote_itself_and_is_cut_to_fit);
    tcase_add_test(tests, processes_agree_on_the_gravest_status);
    tcase_add_test(tests, sums_and_maxima_cover_all_processes);
    tcase_add_test(tests, the_digest_sees_small_and_symmetric_changes);
    tcase_add_test(tests, a_wrapped_message_keeps_the_place_of_its_cause);
    return suite;
}
