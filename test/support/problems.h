/* Small test problems. One formula for a row serves every layout of the Jacobians, and the callbacks note
 * how the library calls them.
 *
 *     test_problem it;
 *     problem_plant(&it, PROBLEM_BOX, 30, seed);
 *     ncp_solver *solver = problem_solver(&it, LAYOUT_CSR);
 *     ncp_solve(solver, it.x);
 *     ... problem_error(&it), problem_residual(&it, it.x), it.out_of_order ... */
#ifndef TEST_SUPPORT_PROBLEMS_H
#define TEST_SUPPORT_PROBLEMS_H

#include <ncp/ncp.h>
#include <stdbool.h>

enum { MOST_UNKNOWNS = 60 };

typedef enum {
    PROBLEM_EQUATIONS,     /* no pairs */
    PROBLEM_LCP,           /* linear, symmetric and positive definite, with the default bounds */
    PROBLEM_NCP,           /* nonlinear, with the default bounds */
    PROBLEM_BOX,           /* lower, upper, two-sided, fixed and free pairs */
    PROBLEM_MIXED,         /* equations and such pairs */
    PROBLEM_GENERAL,       /* likewise, and F is a function */
    PROBLEM_CELLS,         /* cells of three unknowns, each with two equations and a local pair */
    PROBLEM_GENERAL_CELLS, /* likewise, and F is a function */
    PROBLEM_KINDS
} problem_kind;

typedef enum {
    LAYOUT_DENSE,
    LAYOUT_CSR,
    LAYOUT_SHUFFLED_CSR, /* unsorted, with duplicates */
    LAYOUT_TRIPLETS,     /* likewise */
    LAYOUT_DIFFERENCES,  /* a pattern, and no Jacobian callbacks */
    LAYOUTS
} problem_layout;

typedef struct test_problem test_problem;

/* The value of row i of a part. It writes the nonzero entries of the zeroed `gradient`. */
typedef double problem_formula(const test_problem *it, ncp_part part, ncp_int i, const double *x,
                               double *gradient);

typedef struct {
    test_problem *owner;
    ncp_part name;
    ncp_int rows; /* 0 for the default F */
    bool pattern[MOST_UNKNOWNS][MOST_UNKNOWNS];
    /* A planted row is constant + parameter * drift + sum of matrix * bend(x - solution). */
    double matrix[MOST_UNKNOWNS][MOST_UNKNOWNS], constant[MOST_UNKNOWNS], drift[MOST_UNKNOWNS];
    /* The Jacobian callback's entries. Duplicates have a share of the derivative each. */
    ncp_int entries, row[MOST_UNKNOWNS * MOST_UNKNOWNS], column[MOST_UNKNOWNS * MOST_UNKNOWNS];
    double share[MOST_UNKNOWNS * MOST_UNKNOWNS];
} problem_part;

struct test_problem {
    ncp_int unknowns, pairs;
    problem_formula *formula;
    problem_part part[3];
    double lower[MOST_UNKNOWNS], upper[MOST_UNKNOWNS];
    double x[MOST_UNKNOWNS];        /* the start, for ncp_solve() to overwrite */
    double solution[MOST_UNKNOWNS]; /* of a planted problem, at parameter 0 */
    ncp_side side[MOST_UNKNOWNS];   /* and its active set */
    double curvature;               /* bend(t) = t + curvature (1 - cos t) */
    double parameter;

    /* What the callbacks saw. */
    long calls, value_calls[3], jacobian_calls[3];
    long out_of_order;   /* calls that broke the order that ncp_callback promises */
    long outside_bounds; /* calls with a pair's unknown outside its bounds */
    double latest[MOST_UNKNOWNS];
    int latest_part; /* whose values were computed last; -1 before any, or after a refusal */

    /* Calls number `first` to `last`, counted from 1 over all callbacks, return `code`. */
    struct {
        long first, last;
        int code;
    } refusal;
};

/* Default bounds, full patterns and a start of zero. With `has_f`, the formula gives F too. */
void problem_define(test_problem *it, ncp_int unknowns, ncp_int pairs, bool has_f, problem_formula *formula);

/* A sparse problem around a random, strictly complementary solution, with a start that is up to 2 away in
 * each unknown. Every choice of rows is diagonally dominant, so there is no other solution. The cell
 * problems need a multiple of 3 unknowns. */
void problem_plant(test_problem *it, problem_kind kind, ncp_int unknowns, uint64_t seed);

/* Moves the start to within `distance` of the planted solution. */
void problem_start_near(test_problem *it, double distance, uint64_t seed);

/* Problems on which full Newton steps fail from the start that they come with. The last has no solution. */
enum { HARD_PROBLEMS = 5 };
void problem_hard(test_problem *it, int number);

/* Gives the solver the callbacks, patterns and bounds. */
ncp_status problem_describe(test_problem *it, problem_layout layout, ncp_solver *solver);

/* A new solver with that description; NULL if a call fails. */
ncp_solver *problem_solver(test_problem *it, problem_layout layout);

/* These compute without the library, and unseen by the counts. The default F is a part too. */
double problem_value(const test_problem *it, ncp_part part, ncp_int i, const double *x);
double problem_residual(const test_problem *it, const double *x);

/* The largest difference between two vectors; NaN if either has one. */
double largest_difference(const double *a, const double *b, ncp_int count);

/* How far x is from the planted solution. */
double problem_error(const test_problem *it);

#endif
