/* The lengths that a continuation tries, on a solver with a known reach. */
#include "run/continuation.h"
#include "support/expect.h"

/* It solves any length up to `first` from the start, and up to `reach` times that of its guess. */
static bool arrives(double first, double reach) {
    continuation path = continuation_start();
    for (bool hope = true; hope;) {
        ck_assert(path.solved < path.length && path.length <= 1);
        const bool solved = path.length <= (path.solved > 0 ? reach * path.solved : first);
        if (solved && path.length == 1)
            return true;
        hope = continuation_update(&path, solved);
    }
    return false;
}

START_TEST(it_finds_the_solvers_reach_and_arrives) {
    ck_assert(arrives(0.5, 100));
    ck_assert(arrives(1e-7, 5));
    ck_assert(arrives(0.02, 1.5));
}
END_TEST

START_TEST(it_ends_if_nothing_is_solved_or_there_is_no_way_on) {
    ck_assert(!arrives(0, 10));
    ck_assert(!arrives(0.5, 1));
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("continuation", &tests);
    tcase_add_test(tests, it_finds_the_solvers_reach_and_arrives);
    tcase_add_test(tests, it_ends_if_nothing_is_solved_or_there_is_no_way_on);
    return suite;
}
