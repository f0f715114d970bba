/* Small numerical helpers. Unlike fmin and fmax, the first three compile to single instructions. */
#ifndef NCP_BASE_NUMBERS_H
#define NCP_BASE_NUMBERS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

static inline double ncp_min(double a, double b) {
    return a < b ? a : b;
}

static inline double ncp_max(double a, double b) {
    return a > b ? a : b;
}

static inline double ncp_clamp(double value, double low, double high) {
    return ncp_min(ncp_max(value, low), high);
}

/* A number in [0, 1) that looks random and depends on `key` alone (the finaliser of Steele, Lea and Flood's
 * SplitMix64). */
static inline double ncp_scramble(uint64_t key) {
    key = (key + 1) * 0x9e3779b97f4a7c15U;
    key = (key ^ (key >> 30U)) * 0xbf58476d1ce4e5b9U;
    key = (key ^ (key >> 27U)) * 0x94d049bb133111ebU;
    return (double)((key ^ (key >> 31U)) >> 11U) * 0x1p-53;
}

/* The position of the first NaN or infinity, or -1. */
ptrdiff_t ncp_first_not_finite(const double *values, ptrdiff_t count);

/* Folds the values into a 64-bit hash, which tells a changed array without a copy of the old one. False if
 * one of them is NaN or infinite. */
bool ncp_digest_finite(const double *values, ptrdiff_t count, uint64_t *digest);

void ncp_fill(double *values, ptrdiff_t count, double value);
void ncp_copy(double *to, const double *from, ptrdiff_t count);

#endif
