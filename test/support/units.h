/* A test problem in other units: unknown j is `unit[j]` times the plain one, and each row is `row_scale`
 * times the plain one plus `offset`. There is one such disguise at a time. */
#ifndef TEST_SUPPORT_UNITS_H
#define TEST_SUPPORT_UNITS_H

#include "support/problems.h"
#include "support/random.h"

typedef struct {
    problem_formula *plain;
    double unit[MOST_UNKNOWNS], row_scale[3][MOST_UNKNOWNS], offset;
} problem_units;

/* Converts the formula, start and bounds; `solution` stays in the plain units. The scales of the rows are
 * between 10^-row_decades and 10^row_decades, and the units between 10^least_decade and 10^most_decade. */
problem_units *problem_disguise(test_problem *it, double row_decades, double least_decade, double most_decade,
                                random_stream *stream);

#endif
