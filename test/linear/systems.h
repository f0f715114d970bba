/* Linear systems for the tests, and checks of their solutions that use nothing of the library. */
#ifndef TEST_LINEAR_SYSTEMS_H
#define TEST_LINEAR_SYSTEMS_H

#include "linear/linear.h"
#include "support/random.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* What a stable direct solve leaves of the residual, as a share of |A| |x| + |b|. */
#define DIRECT_ERROR 1e-12

typedef struct {
    ncp_matrix matrix;
    double *b, *x; /* b starts random */
    random_stream random;
    ncp_linear *linear;
    ncp_stats stats;
} test_system;

/* Cells of `block` unknowns, each joined to its neighbours along the axes. */
typedef struct {
    int nx, ny, nz, block;
    double spread; /* the conductances range over this many decades */
    double drift;  /* along x; 0 gives a symmetric positive definite matrix */
    bool bordered; /* one more unknown, with a dense row and column */
} grid_shape;

/* Diffusion with zero boundary values. With block 1 and spread 0 it is the Laplacian's usual stencil. */
test_system system_on_grid(grid_shape shape);

/* Solutes that diffuse and drift separately on a plane grid, and minerals that stay in their cell. Mineral m
 * takes up solutes m and m + 1, and its equation has a zero on the diagonal. Without minerals, the solutes of
 * a cell turn into each other in a way that diffusion could not. A cell lists its solutes, then its minerals.
 */
test_system system_of_species(int side, int solutes, int minerals);

/* About `per_row` random entries in each row, and a hidden permutation that makes the matrix regular. */
test_system system_at_random(int n, int per_row, uint64_t seed);

/* From n by n values by rows, of which the NaNs are not stored. */
test_system system_from_table(int n, const double *values);

void system_destroy(test_system *system);

/* Permutes rows and columns, each in their own way. Call it before system_choose(). */
void system_shuffle(test_system *system);
/* Likewise, but moves unknown i and its equation to place[i]. */
void system_renumber(test_system *system, const int64_t *place);
/* Likewise, but moves the last row and column to this place. */
void system_move_last(test_system *system, int place);

/* Makes the solver afresh, with a value of the option `linear_solver`. */
void system_choose(test_system *system, const char *choice);
int choice_number(const char *choice);

double *system_entry(const test_system *system, int row, int column);

/* Each of these changes rows first <= i < end and tells the solver. */
void system_fix_rows(test_system *system, int first, int end); /* to rows of the identity */
void system_scale_diagonal(test_system *system, int first, int end, double most); /* by 1 to `most` */
void system_report(test_system *system, int first, int end);

ncp_status system_solve(test_system *system, ncp_linear_request request);
bool system_was_solved_iteratively(const test_system *system);

/* |W (b - A x)| / |W b| in the 2-norm. */
double system_residual(const test_system *system, const double *weight);

/* The largest entry of |b - A x| beside the largest of |A| |x| + |b|. */
double system_backward_error(const test_system *system, bool transposed);

/* Asserts that a solve at tolerance 0 succeeds, by that back end unless it is NULL. */
void assert_solves(test_system *system, const char *backend);
void assert_solves_transposed(test_system *system);

/* Asserts that x is UMFPACK's solution, to this share of its largest entry. */
void assert_agrees_with_umfpack(const test_system *system, double tolerance);

#endif
