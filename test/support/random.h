/* Seeded random numbers, the same on every machine: `random_stream stream = {seed};`. */
#ifndef TEST_SUPPORT_RANDOM_H
#define TEST_SUPPORT_RANDOM_H

#include <stdint.h>

typedef struct {
    uint64_t state;
} random_stream;

/* In [low, high). */
double random_uniform(random_stream *stream, double low, double high);

/* From 0 to count - 1. */
int64_t random_below(random_stream *stream, int64_t count);

/* Writes 0 to count - 1 in a random order. */
void random_permutation(random_stream *stream, int64_t count, int64_t *order);

#endif
