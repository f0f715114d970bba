#include "base/numbers.h"

#include <math.h>
#include <string.h>

ptrdiff_t ncp_first_not_finite(const double *values, ptrdiff_t count) {
    /* Adding one to an exponent of all ones carries into the sign bit. In this form the loop vectorises. */
    const uint64_t exponent = 0x7ff0000000000000U;
    const uint64_t one = 0x0010000000000000U;
    uint64_t carries = 0;
    for (ptrdiff_t i = 0; i < count; i++) {
        uint64_t bits = 0;
        memcpy(&bits, &values[i], sizeof bits);
        carries |= (bits & exponent) + one;
    }
    if (carries >> 63U == 0)
        return -1;
    ptrdiff_t first = 0;
    while (isfinite(values[first]))
        first++;
    return first;
}

void ncp_fill(double *values, ptrdiff_t count, double value) {
    for (ptrdiff_t i = 0; i < count; i++)
        values[i] = value;
}

void ncp_copy(double *to, const double *from, ptrdiff_t count) {
    if (count > 0)
        memcpy(to, from, (size_t)count * sizeof *to);
}
