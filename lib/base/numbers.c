#include "base/numbers.h"

#include "base/simd.h"

#include <string.h>

static uint64_t bits_of(const double *value) {
    uint64_t bits = 0;
    memcpy(&bits, value, sizeof bits);
    return bits;
}

/* The top bit says that a value is NaN or infinite: adding one to an exponent of all ones carries into it.
 * In this form a loop vectorises, and raises no floating-point exception. */
static uint64_t exponent_carry(uint64_t bits) {
    return (bits & 0x7ff0000000000000U) + 0x0010000000000000U;
}

NCP_SIMD_CLONES static bool all_finite(const double *values, ptrdiff_t count) {
    uint64_t carries = 0;
    for (ptrdiff_t i = 0; i < count; i++)
        carries |= exponent_carry(bits_of(&values[i]));
    return carries >> 63U == 0;
}

ptrdiff_t ncp_first_not_finite(const double *values, ptrdiff_t count) {
    if (all_finite(values, count))
        return -1;
    ptrdiff_t first = 0;
    while (exponent_carry(bits_of(&values[first])) >> 63U == 0)
        first++;
    return first;
}

/* Each value is masked with a key for its position, and the product of its two halves is summed. The plain
 * sum of the masked values catches a change in one half where the other is zero. */
NCP_SIMD_CLONES static bool digest_finite(const double *values, ptrdiff_t count, uint64_t *digest) {
    const uint64_t odd = 0x9e3779b97f4a7c15U; /* 2^64 over the golden ratio, whose multiples spread evenly */
    uint64_t key = 0;
    uint64_t products = 0;
    uint64_t sum = 0;
    uint64_t carries = 0;
    for (ptrdiff_t i = 0; i < count; i++) {
        const uint64_t bits = bits_of(&values[i]);
        key += odd;
        const uint64_t masked = bits ^ key;
        products += (uint64_t)(uint32_t)masked * (uint32_t)(masked >> 32U);
        sum += masked;
        carries |= exponent_carry(bits);
    }
    *digest = (*digest * odd + sum) * odd + products;
    return carries >> 63U == 0;
}

bool ncp_digest_finite(const double *values, ptrdiff_t count, uint64_t *digest) {
    return digest_finite(values, count, digest);
}

void ncp_fill(double *values, ptrdiff_t count, double value) {
    for (ptrdiff_t i = 0; i < count; i++)
        values[i] = value;
}

void ncp_copy(double *to, const double *from, ptrdiff_t count) {
    if (count > 0)
        memcpy(to, from, (size_t)count * sizeof *to);
}
