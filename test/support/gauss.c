#include "support/gauss.h"

#include <math.h>

static bool eliminate(long double **row, ncp_int n) {
    for (ncp_int k = 0; k < n; k++) {
        for (ncp_int i = k + 1; i < n; i++) {
            long double *other = row[i];
            if (fabsl(other[k]) > fabsl(row[k][k])) {
                row[i] = row[k];
                row[k] = other;
            }
        }
        if (row[k][k] == 0)
            return false;
        for (ncp_int i = 0; i < n; i++) {
            const long double multiple = i == k ? 0 : row[i][k] / row[k][k];
            for (ncp_int j = k; multiple != 0 && j <= n; j++)
                row[i][j] -= multiple * row[k][j];
        }
    }
    return true;
}

bool gauss_solve(const gauss_matrix *matrix, bool transposed, const double *b, double *x) {
    const ncp_int n = matrix->size;
    long double a[MOST_UNKNOWNS][MOST_UNKNOWNS + 1];
    long double *row[MOST_UNKNOWNS];
    for (ncp_int i = 0; i < n; i++) {
        /* Partial pivoting depends on the scales of rows, but not on those of columns. */
        const double size =
            transposed ? 1 : largest_difference(matrix->entry[i], (double[MOST_UNKNOWNS]){0}, n);
        if (size == 0)
            return false;
        for (ncp_int j = 0; j < n; j++)
            a[i][j] = (long double)(transposed ? matrix->entry[j][i] : matrix->entry[i][j]) / size;
        a[i][n] = (long double)b[i] / size;
        row[i] = a[i];
    }
    if (!eliminate(row, n))
        return false;
    for (ncp_int i = 0; i < n; i++)
        x[i] = (double)(row[i][n] / row[i][i]);
    return true;
}
