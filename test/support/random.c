#include "support/random.h"

/* Steele, Lea and Flood's SplitMix64: neighbouring seeds give unrelated streams. */
static uint64_t next_bits(random_stream *stream) {
    stream->state += 0x9e3779b97f4a7c15U;
    uint64_t bits = stream->state;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31);
}

double random_uniform(random_stream *stream, double low, double high) {
    return low + (high - low) * 0x1p-53 * (double)(next_bits(stream) >> 11);
}

int64_t random_below(random_stream *stream, int64_t count) {
    return (int64_t)(next_bits(stream) % (uint64_t)count);
}

void random_permutation(random_stream *stream, int64_t count, int64_t *order) {
    for (int64_t i = 0; i < count; i++) {
        const int64_t j = random_below(stream, i + 1);
        order[i] = i;
        order[i] = order[j];
        order[j] = i;
    }
}
