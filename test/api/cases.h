/* The problems on which a promise of the interface is checked: one of each planted kind, which Newton's
 * method solves, and then the hard ones, which need the other methods. */
#ifndef TEST_API_CASES_H
#define TEST_API_CASES_H

#include "support/problems.h"

enum { CASES = PROBLEM_KINDS + HARD_PROBLEMS, UNSOLVABLE_CASE = CASES - 1 };

static inline void make_case(test_problem *it, int number) {
    if (number >= PROBLEM_KINDS) {
        problem_hard(it, number - PROBLEM_KINDS);
        return;
    }
    problem_plant(it, (problem_kind)number, number >= PROBLEM_CELLS ? 30 : 12, (uint64_t)number);
    problem_start_near(it, 0.4, (uint64_t)number);
}

#endif
