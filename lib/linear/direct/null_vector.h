/* Tells a singular matrix from the solution that its factors gave.
 *
 * A pivot that should be zero, but is round-off, makes that solution a huge null vector. Let v be its large
 * entries. If |A v| <= e |A| |v| in every row, then relative changes of e in the entries of A give A v = 0
 * (Oettli and Prager, 1964). With e a few units of round-off, no regular matrix is refused, whatever the
 * units of its rows. */
#ifndef NCP_LINEAR_NULL_VECTOR_H
#define NCP_LINEAR_NULL_VECTOR_H

#include "base/numbers.h"
#include "linear/matrix/vector.h"

#include <float.h>

/* Entries below this share of the whole may be the solution of a regular part of the system. */
#define NCP_LARGE_ENTRY 1e-10
/* That e: what a stable factorisation may change an entry by. */
#define NCP_LAST_DIGITS (32 * DBL_EPSILON)

static inline bool ncp_is_null_vector(const ncp_matrix *a, const double *x) {
    double least = 0;
#pragma omp simd reduction(max : least)
    for (ncp_index j = 0; j < a->rows; j++)
        least = ncp_max(least, NCP_LARGE_ENTRY * fabs(x[j]));
    bool proved = false;
    for (ncp_index i = 0; i < a->rows; i++) {
        double sum = 0;
        double magnitude = 0;
        for (ncp_index k = a->start[i]; k < a->start[i + 1]; k++) {
            const double term = fabs(x[a->column[k]]) > least ? a->value[k] * x[a->column[k]] : 0;
            sum += term;
            magnitude += fabs(term);
        }
        if (fabs(sum) > NCP_LAST_DIGITS * magnitude)
            return false;
        proved |= magnitude > 0;
    }
    return proved;
}

#endif
