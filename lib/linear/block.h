/* Kernels on square blocks of b rows, stored by rows, for b from 1 to NCP_LARGEST_BLOCK. */
#ifndef NCP_LINEAR_BLOCK_H
#define NCP_LINEAR_BLOCK_H

#include "linear/vector.h"

enum { NCP_LARGEST_BLOCK = 3, NCP_BLOCK_ROOM = NCP_LARGEST_BLOCK * NCP_LARGEST_BLOCK };

/* kernel(b, ...) with b as a constant. */
#define NCP_WITH_BLOCK(b, kernel, ...)                                                                       \
    ((b) == 1 ? kernel(1, __VA_ARGS__) : (b) == 2 ? kernel(2, __VA_ARGS__) : kernel(3, __VA_ARGS__))

/* y = A x, where x and y have `width` columns: 1 for vectors, b for blocks. y may be x or A. */
NCP_KERNEL void ncp_block_multiply(ptrdiff_t b, ptrdiff_t width, const double *a, const double *x,
                                   double *y) {
    double sum[NCP_BLOCK_ROOM];
    for (int i = 0; i < b; i++)
        for (int j = 0; j < width; j++) {
            sum[i * width + j] = a[i * b] * x[j];
            for (int k = 1; k < b; k++)
                sum[i * width + j] += a[i * b + k] * x[k * width + j];
        }
    for (int k = 0; k < b * width; k++)
        y[k] = sum[k];
}

/* y -= A x, likewise. */
NCP_KERNEL void ncp_block_subtract(ptrdiff_t b, ptrdiff_t width, const double *a, const double *x,
                                   double *y) {
    double product[NCP_BLOCK_ROOM];
    ncp_block_multiply(b, width, a, x, product);
    for (int k = 0; k < b * width; k++)
        y[k] -= product[k];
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
