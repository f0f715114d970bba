/* Each test program includes this header and defines test_suite(); main.c runs it. */
#ifndef TEST_SUPPORT_SUITE_H
#define TEST_SUPPORT_SUITE_H

#include <check.h>

Suite *test_suite(void);

#endif
