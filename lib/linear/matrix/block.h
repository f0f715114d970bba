/* Kernels on square blocks of b rows, stored by columns, for b from 1 to NCP_LARGEST_BLOCK. */
#ifndef NCP_LINEAR_BLOCK_H
#define NCP_LINEAR_BLOCK_H

#include "base/numbers.h"
#include "linear/matrix/vector.h"

enum { NCP_LARGEST_BLOCK = 3, NCP_BLOCK_ROOM = NCP_LARGEST_BLOCK * NCP_LARGEST_BLOCK };

/* kernel(b, ...) with b as a constant. */
#define NCP_WITH_BLOCK(b, kernel, ...)                                                                       \
    ((b) == 1 ? kernel(1, __VA_ARGS__) : (b) == 2 ? kernel(2, __VA_ARGS__) : kernel(3, __VA_ARGS__))

/* A column of a block of two, which fills a vector register of every 64-bit processor. */
typedef double ncp_pair __attribute__((vector_size(2 * sizeof(double)), aligned(sizeof(double))));

/* With the x87's excess precision, C does not let a pair be multiplied by a plain double. Nor may a function
 * return a pair there, so these are macros. */
#define NCP_TWICE(value) ((ncp_pair){(value), (value)})
#define NCP_PAIR_AT(values) (*(const ncp_pair *)(values))

NCP_KERNEL void ncp_block_copy(ptrdiff_t count, const double *from, double *to) {
    for (int k = 0; count % 2 == 0 && k < count; k += 2)
        *(ncp_pair *)(to + k) = *(const ncp_pair *)(from + k);
    for (int k = 0; count % 2 == 1 && k < count; k++)
        to[k] = from[k];
}

/* y = A x, where x and y have `width` columns: 1 for vectors, b for blocks. y may be x or A. */
NCP_KERNEL void ncp_block_multiply(ptrdiff_t b, ptrdiff_t width, const double *a, const double *x,
                                   double *y) {
    double sum[NCP_BLOCK_ROOM];
    for (int j = 0; b == 2 && j < width; j++)
        *(ncp_pair *)(sum + b * j) =
            *(const ncp_pair *)a * NCP_TWICE(x[b * j]) + *(const ncp_pair *)(a + b) * NCP_TWICE(x[b * j + 1]);
    for (int j = 0; b != 2 && j < width; j++)
        for (int i = 0; i < b; i++) {
            sum[j * b + i] = a[i] * x[j * b];
            for (int k = 1; k < b; k++)
                sum[j * b + i] += a[k * b + i] * x[j * b + k];
        }
    ncp_block_copy(b * width, sum, y);
}

/* y += sign A x, likewise, for a sign of 1 or -1. */
NCP_KERNEL void ncp_block_accumulate(ptrdiff_t b, ptrdiff_t width, double sign, const double *a,
                                     const double *x, double *y) {
    double product[NCP_BLOCK_ROOM];
    ncp_block_multiply(b, width, a, x, product);
    for (int k = 0; b == 2 && k < b * width; k += 2)
        *(ncp_pair *)(y + k) += NCP_TWICE(sign) * *(const ncp_pair *)(product + k);
    for (int k = 0; b != 2 && k < b * width; k++)
        y[k] += sign * product[k];
}

NCP_KERNEL void ncp_block_add(ptrdiff_t b, ptrdiff_t width, const double *a, const double *x, double *y) {
    ncp_block_accumulate(b, width, 1, a, x, y);
}

NCP_KERNEL void ncp_block_subtract(ptrdiff_t b, ptrdiff_t width, const double *a, const double *x,
                                   double *y) {
    ncp_block_accumulate(b, width, -1, a, x, y);
}

/* The sum of the magnitudes of the determinant's terms: a size that, like the determinant, takes the same
 * factor from a change of units whatever the entries are. */
NCP_KERNEL double ncp_block_size(ptrdiff_t b, const double *a) {
    if (b == 1)
        return fabs(a[0]);
    if (b == 2)
        return fabs(a[0] * a[3]) + fabs(a[1] * a[2]);
    double sum = 0;
    for (int j = 0; j < 3; j++)
        sum += fabs(a[j]) * (fabs(a[3 + (j + 1) % 3] * a[6 + (j + 2) % 3]) +
                             fabs(a[3 + (j + 2) % 3] * a[6 + (j + 1) % 3]));
    return sum;
}

NCP_KERNEL double ncp_block_cofactor(ptrdiff_t b, const double *a, int i, int j) {
    if (b == 1)
        return 1;
    if (b == 2)
        return (i == j ? 1 : -1) * a[3 - 2 * i - j];
    const double *next = a + b * ((i + 1) % 3);
    const double *last = a + b * ((i + 2) % 3);
    return next[(j + 1) % 3] * last[(j + 2) % 3] - next[(j + 2) % 3] * last[(j + 1) % 3];
}

/* Cramer's rule, which needs no pivots and so no units. Returns the determinant. */
NCP_KERNEL double ncp_block_invert(ptrdiff_t b, const double *restrict a, double *restrict inverse) {
    double determinant = a[0] * ncp_block_cofactor(b, a, 0, 0);
    for (int j = 1; j < b; j++)
        determinant += a[j] * ncp_block_cofactor(b, a, 0, j);
    const double reciprocal = 1 / determinant;
    for (int i = 0; i < b; i++)
        for (int j = 0; j < b; j++)
            inverse[j * b + i] = reciprocal * ncp_block_cofactor(b, a, i, j);
    return determinant;
}

#endif
