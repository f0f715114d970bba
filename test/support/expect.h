/* Assertions on the library's calls, which show its message when they fail. */
#ifndef TEST_SUPPORT_EXPECT_H
#define TEST_SUPPORT_EXPECT_H

#include "support/suite.h"

#include <ncp/ncp.h>
#include <string.h>

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* The call gives `status`, and leaves a message that contains `words`. */
#define EXPECT(solver, call, status, words)                                                                  \
    do {                                                                                                     \
        const ncp_status got_status = (call);                                                                \
        const char *got_message = ncp_message(solver);                                                       \
        ck_assert_msg(got_status == (status) && strstr(got_message, words) &&                                \
                          (got_status == NCP_OK) == (*got_message == '\0'),                                  \
                      "%s gave \"%s: %s\", not \"%s: ...%s...\"", #call, ncp_status_name(got_status),        \
                      got_message, ncp_status_name(status), words);                                          \
    } while (0)

#define EXPECT_OK(solver, call) EXPECT(solver, call, NCP_OK, "")
#define EXPECT_REFUSAL(solver, call, words) EXPECT(solver, call, NCP_BAD_INPUT, words)
#define SET_OPTION(solver, name, value) EXPECT_OK(solver, ncp_set_option(solver, name, value))

/* A suite with one test case, for test_suite() to fill. */
static inline Suite *suite_with_case(const char *name, TCase **tests) {
    Suite *suite = suite_create(name);
    *tests = tcase_create(name);
    suite_add_tcase(suite, *tests);
    return suite;
}

#endif
