#include "petsc/linear/smoother.h"

enum { MOST = NCP_SMOOTHER_LARGEST_BLOCK };

PetscErrorCode ncp_petsc_smoother_create(ncp_smoother *smoother, const ncp_block_matrix *matrix) {
    const ncp_block_rows *own = &matrix->own;
    const size_t area = (size_t)matrix->size * (size_t)matrix->size;
    smoother->matrix = matrix;
    PetscCall(PetscMalloc3(matrix->rows, &smoother->diagonal, own->start[matrix->rows], &smoother->mirror,
                           area * (size_t)matrix->rows, &smoother->inverse));
    for (PetscInt i = 0; i < matrix->rows; i++) {
        PetscInt k = own->start[i];
        for (; own->column[k] < i; k++) {
            const PetscInt j = own->column[k];
            PetscInt found = 0;
            PetscCall(
                PetscFindInt(i, own->start[j + 1] - own->start[j], own->column + own->start[j], &found));
            smoother->mirror[k] = found < 0 ? NCP_NO_SLOT : own->start[j] + found;
        }
        smoother->diagonal[i] = k;
    }
    return 0;
}

PetscErrorCode ncp_petsc_smoother_destroy(ncp_smoother *smoother) {
    return PetscFree3(smoother->diagonal, smoother->mirror, smoother->inverse);
}

/* y += sign B x, for an m by m block B. */
NCP_BLOCK_KERNEL void add_product(ptrdiff_t m, double sign, const double *block, const double *x,
                                  double *restrict y) {
    for (ptrdiff_t c = 0; c < m; c++)
        for (ptrdiff_t r = 0; r < m; r++)
            y[r] += sign * block[m * c + r] * x[c];
}

/* Gauss-Jordan elimination by columns, which turns [B; I] into [I; B^-1]. */
NCP_BLOCK_KERNEL void invert(ptrdiff_t m, const double *block, double *inverse) {
    double column[MOST][2 * MOST];
    for (ptrdiff_t c = 0; c < m; c++)
        for (ptrdiff_t r = 0; r < m; r++) {
            column[c][r] = block[m * c + r];
            column[c][m + r] = r == c;
        }
    for (ptrdiff_t p = 0; p < m; p++) {
        for (ptrdiff_t c = p + 1; c < m; c++) {
            const bool is_better = fabs(column[c][p]) > fabs(column[p][p]);
            for (ptrdiff_t r = 0; is_better && r < 2 * m; r++) {
                const double entry = column[c][r];
                column[c][r] = column[p][r];
                column[p][r] = entry;
            }
        }
        const double reciprocal = 1 / column[p][p];
        for (ptrdiff_t r = 0; r < 2 * m; r++)
            column[p][r] *= reciprocal;
        for (ptrdiff_t c = 0; c < m; c++) {
            const double multiple = column[c][p];
            for (ptrdiff_t r = 0; c != p && r < 2 * m; r++)
                column[c][r] -= multiple * column[p][r];
        }
    }
    for (ptrdiff_t c = 0; c < m; c++)
        for (ptrdiff_t r = 0; r < m; r++)
            inverse[m * c + r] = column[c][m + r];
}

NCP_BLOCK_KERNEL void find_pivots(ptrdiff_t m, const ncp_smoother *smoother) {
    const ncp_block_rows own = smoother->matrix->own;
    for (ptrdiff_t i = 0; i < smoother->matrix->rows; i++) {
        double pivot[MOST * MOST];
        memcpy(pivot, own.value + m * m * smoother->diagonal[i], (size_t)(m * m) * sizeof *pivot);
        for (ptrdiff_t k = own.start[i]; k < smoother->diagonal[i]; k++)
            for (ptrdiff_t c = 0; c < m && smoother->mirror[k] != NCP_NO_SLOT; c++) {
                double solved[MOST] = {0}; /* column c of D_j^-1 A_ji */
                add_product(m, 1, smoother->inverse + m * m * own.column[k],
                            own.value + m * (m * smoother->mirror[k] + c), solved);
                add_product(m, -1, own.value + m * m * k, solved, pivot + m * c);
            }
        invert(m, pivot, smoother->inverse + m * m * i);
    }
}

void ncp_petsc_smoother_factor(const ncp_smoother *smoother) {
    NCP_WITH_BLOCK_SIZE(smoother->matrix->size, find_pivots, smoother);
}

/* (D + L) y = r - y, in place. */
NCP_BLOCK_KERNEL void sweep_forward(ptrdiff_t m, const ncp_smoother *smoother, const double *r, double *y) {
    const ncp_block_rows own = smoother->matrix->own;
    for (ptrdiff_t i = 0; i < smoother->matrix->rows; i++) {
        double rest[MOST];
        double solved[MOST] = {0};
        for (ptrdiff_t c = 0; c < m; c++)
            rest[c] = r[m * i + c] - y[m * i + c];
        for (ptrdiff_t k = own.start[i]; k < smoother->diagonal[i]; k++)
            add_product(m, -1, own.value + m * m * k, y + m * own.column[k], rest);
        add_product(m, 1, smoother->inverse + m * m * i, rest, solved);
        for (ptrdiff_t c = 0; c < m; c++)
            y[m * i + c] = solved[c];
    }
}

/* (D + U) y = D y, in place, and z += y. */
NCP_BLOCK_KERNEL void sweep_backward(ptrdiff_t m, const ncp_smoother *smoother, double *y, double *z) {
    const ncp_block_rows own = smoother->matrix->own;
    for (ptrdiff_t i = smoother->matrix->rows - 1; i >= 0; i--) {
        double sum[MOST] = {0};
        double solved[MOST];
        for (ptrdiff_t c = 0; c < m; c++)
            solved[c] = y[m * i + c];
        for (ptrdiff_t k = own.start[i + 1] - 1; k > smoother->diagonal[i]; k--)
            add_product(m, 1, own.value + m * m * k, y + m * own.column[k], sum);
        add_product(m, -1, smoother->inverse + m * m * i, sum, solved);
        for (ptrdiff_t c = 0; c < m; c++) {
            y[m * i + c] = solved[c];
            z[m * i + c] += solved[c];
        }
    }
}

void ncp_petsc_smoother_apply(const ncp_smoother *smoother, const double *r, double *product, double *z) {
    NCP_WITH_BLOCK_SIZE(smoother->matrix->size, sweep_forward, smoother, r, product);
    NCP_WITH_BLOCK_SIZE(smoother->matrix->size, sweep_backward, smoother, product, z);
}
