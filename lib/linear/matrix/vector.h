/* Kernels on dense vectors. They handle several entries a turn, which compilers vectorise even at -O2, and
 * they fix the order of each sum, so results do not depend on alignment or threads. */
#ifndef NCP_LINEAR_VECTOR_H
#define NCP_LINEAR_VECTOR_H

#include "linear/matrix/matrix.h"

#include <math.h>
#include <ncp/ncp.h>

/* For a kernel whose callers pass constant sizes: each gets a copy of its own, with the loops unrolled. */
#define NCP_KERNEL static inline __attribute__((always_inline))
#define NCP_UNROLL _Pragma("GCC unroll 8")
/* For a loop with so few turns that vectorising it would only add tests. */
#define NCP_SHORT_LOOP _Pragma("omp simd safelen(1)")

static inline ncp_index ncp_index_min(ncp_index a, ncp_index b) {
    return a < b ? a : b;
}

static inline ncp_index ncp_index_max(ncp_index a, ncp_index b) {
    return a > b ? a : b;
}

/* Runs `statement` for each i < n, with a `lane` < NCP_LANES. A sum that is kept in one part for each lane
 * can be vectorised. */
enum { NCP_LANES = 4 };
#define NCP_IN_LANES(n, statement)                                                                           \
    do {                                                                                                     \
        ptrdiff_t first = 0;                                                                                 \
        for (; first + NCP_LANES <= (n); first += NCP_LANES) {                                               \
            _Pragma("omp simd") for (ptrdiff_t lane = 0; lane < NCP_LANES; lane++) {                         \
                const ptrdiff_t i = first + lane;                                                            \
                statement;                                                                                   \
            }                                                                                                \
        }                                                                                                    \
        for (ptrdiff_t i = first, lane = 0; i < (n); i++) {                                                  \
            statement;                                                                                       \
        }                                                                                                    \
    } while (0)

static inline double ncp_sum_of_lanes(const double sum[NCP_LANES]) {
    return (sum[0] + sum[2]) + (sum[1] + sum[3]);
}

/* y += a x */
static inline void ncp_add_multiple(ncp_index n, double a, const double *restrict x, double *restrict y) {
    const double *const paired_end = x + (n & ~1);
    for (; x < paired_end; x += 2, y += 2) {
        y[0] += a * x[0];
        y[1] += a * x[1];
    }
    if (n & 1)
        y[0] += a * x[0];
}

static inline double ncp_dot(ncp_index n, const double *x, const double *y) {
    double sum[4] = {0};
    const double *const grouped_end = x + (n & ~3);
    for (; x < grouped_end; x += 4, y += 4) {
        NCP_UNROLL
        for (int k = 0; k < 4; k++)
            sum[k] += x[k] * y[k];
    }
    for (int k = 0; k < (n & 3); k++)
        sum[0] += x[k] * y[k];
    return (sum[0] + sum[2]) + (sum[1] + sum[3]);
}

/* y += a x, and then the dot product of y and z, which may be y. */
static inline double ncp_add_multiple_and_dot(ncp_index n, double a, const double *x, double *y,
                                              const double *z) {
    enum { CACHED = 512 };
    double sum = 0;
    for (ptrdiff_t first = 0; first < n; first += CACHED) {
        const ncp_index count = ncp_index_min(CACHED, n - (ncp_index)first);
        ncp_add_multiple(count, a, x + first, y + first);
        sum += ncp_dot(count, y + first, z + first);
    }
    return sum;
}

/* The status of a solve that gave x. */
static inline ncp_status ncp_singular_unless_finite(ncp_index n, const double *x) {
    bool finite = true;
    for (ncp_index i = 0; i < n; i++)
        finite &= isfinite(x[i]) != 0;
    return finite ? NCP_OK : NCP_SINGULAR;
}

static inline double ncp_weight_of(const double *weight, ncp_index row) {
    return weight ? weight[row] : 1;
}

static inline void ncp_swap(double *a, double *b) {
    const double held = *a;
    *a = *b;
    *b = held;
}

#endif
