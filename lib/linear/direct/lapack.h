/* The routines of the BLAS and LAPACK that we call. Fortran passes the lengths of strings last. */
#ifndef NCP_LINEAR_LAPACK_H
#define NCP_LINEAR_LAPACK_H

#include <stddef.h>

void dgemm_(const char *a_transposed, const char *b_transposed, const int *rows, const int *columns,
            const int *terms, const double *alpha, const double *a, const int *a_stride, const double *b,
            const int *b_stride, const double *beta, double *c, const int *c_stride, size_t a_length,
            size_t b_length);
void dgetrf_(const int *rows, const int *columns, double *a, const int *stride, int *pivot, int *info);
void dgetrs_(const char *transposed, const int *n, const int *sides, const double *a, const int *stride,
             const int *pivot, double *b, const int *b_stride, int *info, size_t transposed_length);

#endif
