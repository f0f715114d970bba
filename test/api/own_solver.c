#include "api/own_solver.h"

#include <math.h>

static int result(own_solver *self) {
    return ++self->calls == self->fails_at ? self->code : 0;
}

static int analyze(ncp_int rows, const ncp_int *row_start, const ncp_int *column, void *user) {
    own_solver *self = user;
    self->analyses++;
    self->row_start = row_start;
    self->column = column;
    self->matrix = (gauss_matrix){.size = rows};
    for (ncp_int i = 0; i < rows; i++) {
        int diagonals = 0;
        for (ncp_int k = row_start[i]; k < row_start[i + 1]; k++) {
            diagonals += column[k] == i;
            self->broken_promises += k > row_start[i] && column[k] <= column[k - 1];
        }
        self->broken_promises += diagonals != 1;
    }
    return result(self);
}

static int factor(const double *values, void *user) {
    own_solver *self = user;
    self->factorizations++;
    for (ncp_int i = 0; i < self->matrix.size; i++)
        for (ncp_int k = self->row_start[i]; k < self->row_start[i + 1]; k++) {
            self->matrix.entry[i][self->column[k]] = values[k];
            self->broken_promises += !isfinite(values[k]);
        }
    const int code = result(self);
    self->values = code == 0 ? values : NULL;
    return code;
}

static int solve(const double *b, double *x, double tolerance, int transposed, void *user) {
    own_solver *self = user;
    const ncp_int n = self->matrix.size;
    self->solves++;
    self->transposed_solves += transposed != 0;
    self->loosest_tolerance = fmax(self->loosest_tolerance, tolerance);
    for (ncp_int i = 0; i < n; i++)
        for (ncp_int k = self->row_start[i]; k < self->row_start[i + 1]; k++)
            self->broken_promises +=
                !self->values || self->matrix.entry[i][self->column[k]] != self->values[k];
    double near_b[MOST_UNKNOWNS];
    for (ncp_int i = 0; i < n; i++)
        near_b[i] = b[i] * (1 + (self->sloppy ? tolerance * sin((double)(i + self->solves)) : 0));
    const int code = result(self);
    return code != 0 ? code : !gauss_solve(&self->matrix, transposed, near_b, x);
}

ncp_status own_solver_install(own_solver *self, ncp_solver *solver) {
    const ncp_linear_solver callbacks = {sizeof callbacks, analyze, factor, solve, self};
    return ncp_set_linear_solver(solver, &callbacks);
}
