/* Arithmetic on the blocks of a matrix of cells. A cell's own block is b by b, stored by columns. So is the
 * coupling between two cells if the shape is full; otherwise only its diagonal is stored. */
#ifndef NCP_LINEAR_SHAPE_H
#define NCP_LINEAR_SHAPE_H

#include "linear/matrix/block.h"
#include "linear/matrix/partition.h"

typedef struct {
    int b;
    bool full;
} ncp_shape;

enum { NCP_CELL_ROOM = NCP_LARGEST_CELL * NCP_LARGEST_CELL };

/* kernel(shape, ...), with the shape as a constant if it is a common one. Blocks of 1 or 2 are always full.
 */
#define NCP_WITH_SHAPE(s, kernel, ...)                                                                       \
    ((s).b == 1   ? kernel((ncp_shape){1, true}, __VA_ARGS__)                                                \
     : (s).b == 2 ? kernel((ncp_shape){2, true}, __VA_ARGS__)                                                \
     : (s).full   ? ((s).b == 3   ? kernel((ncp_shape){3, true}, __VA_ARGS__)                                \
                     : (s).b == 4 ? kernel((ncp_shape){4, true}, __VA_ARGS__)                                \
                                  : kernel((ncp_shape){(s).b, true}, __VA_ARGS__))                           \
     : (s).b == 3 ? kernel((ncp_shape){3, false}, __VA_ARGS__)                                               \
     : (s).b == 4 ? kernel((ncp_shape){4, false}, __VA_ARGS__)                                               \
     : (s).b == 5 ? kernel((ncp_shape){5, false}, __VA_ARGS__)                                               \
     : (s).b == 6 ? kernel((ncp_shape){6, false}, __VA_ARGS__)                                               \
     : (s).b == 7 ? kernel((ncp_shape){7, false}, __VA_ARGS__)                                               \
     : (s).b == 8 ? kernel((ncp_shape){8, false}, __VA_ARGS__)                                               \
                  : kernel((ncp_shape){(s).b, false}, __VA_ARGS__))

/* The numbers stored for a cell's own block, and for a coupling. */
NCP_KERNEL ptrdiff_t ncp_own_size(ncp_shape s) {
    return (ptrdiff_t)s.b * s.b;
}

NCP_KERNEL ptrdiff_t ncp_coupling_size(ncp_shape s) {
    return s.full ? ncp_own_size(s) : s.b;
}

/* The analyser does not see that the pairs and the odd entry make up all b.
 * NOLINTBEGIN(clang-analyzer-core.UndefinedBinaryOperatorResult) */

/* y = x, for b entries. */
NCP_KERNEL void ncp_cell_copy(ptrdiff_t b, const double *x, double *y) {
    for (ptrdiff_t i = 0; i + 1 < b; i += 2)
        *(ncp_pair *)(y + i) = NCP_PAIR_AT(x + i);
    if (b % 2)
        y[b - 1] = x[b - 1];
}

NCP_KERNEL void ncp_cell_clear(ptrdiff_t b, double *y) {
    for (ptrdiff_t i = 0; i + 1 < b; i += 2)
        *(ncp_pair *)(y + i) = NCP_TWICE(0);
    if (b % 2)
        y[b - 1] = 0;
}

/* y += factor x */
NCP_KERNEL void ncp_cell_add(ptrdiff_t b, double factor, const double *x, double *y) {
    for (ptrdiff_t i = 0; i + 1 < b; i += 2)
        *(ncp_pair *)(y + i) += NCP_TWICE(factor) * NCP_PAIR_AT(x + i);
    if (b % 2)
        y[b - 1] += factor * x[b - 1];
}

/* y = A x if `sign` is 0, and y += sign A x if it is 1 or -1, for a full block. */
NCP_KERNEL void ncp_own_times(ptrdiff_t b, double sign, const double *restrict a, const double *restrict x,
                              double *restrict y) {
    for (ptrdiff_t i = 0; i + 1 < b; i += 2) {
        ncp_pair sum = NCP_PAIR_AT(a + i) * NCP_TWICE(x[0]);
        for (ptrdiff_t j = 1; j < b; j++)
            sum += NCP_PAIR_AT(a + j * b + i) * NCP_TWICE(x[j]);
        *(ncp_pair *)(y + i) = sign == 0 ? sum : NCP_PAIR_AT(y + i) + NCP_TWICE(sign) * sum;
    }
    if (b % 2) {
        double sum = a[b - 1] * x[0];
        for (ptrdiff_t j = 1; j < b; j++)
            sum += a[j * b + b - 1] * x[j];
        y[b - 1] = sign == 0 ? sum : y[b - 1] + sign * sum;
    }
}

/* y += sign A' x */
NCP_KERNEL void ncp_transposed_times(ptrdiff_t b, double sign, const double *restrict a,
                                     const double *restrict x, double *restrict y) {
    for (ptrdiff_t i = 0; i + 1 < b; i += 2) {
        ncp_pair sum = (ncp_pair){a[i * b], a[i * b + b]} * NCP_TWICE(x[0]);
        for (ptrdiff_t j = 1; j < b; j++)
            sum += (ncp_pair){a[i * b + j], a[i * b + b + j]} * NCP_TWICE(x[j]);
        *(ncp_pair *)(y + i) += NCP_TWICE(sign) * sum;
    }
    if (b % 2) {
        double sum = a[(b - 1) * b] * x[0];
        for (ptrdiff_t j = 1; j < b; j++)
            sum += a[(b - 1) * b + j] * x[j];
        y[b - 1] += sign * sum;
    }
}

/* As ncp_own_times(), for a diagonal block. */
NCP_KERNEL void ncp_diagonal_times(ptrdiff_t b, double sign, const double *restrict a,
                                   const double *restrict x, double *restrict y) {
    for (ptrdiff_t i = 0; i + 1 < b; i += 2) {
        const ncp_pair product = NCP_PAIR_AT(a + i) * NCP_PAIR_AT(x + i);
        *(ncp_pair *)(y + i) = sign == 0 ? product : NCP_PAIR_AT(y + i) + NCP_TWICE(sign) * product;
    }
    if (b % 2)
        y[b - 1] = sign == 0 ? a[b - 1] * x[b - 1] : y[b - 1] + sign * (a[b - 1] * x[b - 1]);
}

/* Likewise for a coupling. */
NCP_KERNEL void ncp_coupling_times(ncp_shape s, double sign, const double *restrict a,
                                   const double *restrict x, double *restrict y) {
    if (s.full)
        ncp_own_times(s.b, sign, a, x, y);
    else
        ncp_diagonal_times(s.b, sign, a, x, y);
}

/* NOLINTEND(clang-analyzer-core.UndefinedBinaryOperatorResult) */

#endif
