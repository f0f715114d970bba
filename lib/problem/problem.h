/* The caller's problem in the one form that the layers above see: for each of `size` rows,
 *
 *     lower <= f(x) <= upper  complementary to  g(x),        g = (H, G).
 *
 * An equation of H is a row with infinite bounds. There, and wherever F is the default, f_i = x_i. */
#ifndef NCP_PROBLEM_PROBLEM_H
#define NCP_PROBLEM_PROBLEM_H

#include "base/numbers.h"
#include "base/reduce.h"
#include "problem/pattern.h"

/* A part that is A x + b; all zero if it has callbacks. */
typedef struct {
    ncp_arena arena;
    const struct ncp_problem *problem;
    ncp_part part;
    ncp_index count;
    double *entries; /* `count` of them, in the caller's order; NULL once the pattern has changed */
    double *constant;
} ncp_affine;

typedef struct {
    ncp_callback value, jacobian;
    void *user;
    ncp_pattern pattern;
    ncp_affine affine;
} ncp_function;

typedef struct {
    ncp_namer unknown, row;
    void *user;
} ncp_names;

/* Units in which the rows and unknowns are comparable. */
typedef struct {
    double *typical;             /* size of each unknown */
    double *f_weight, *g_weight; /* factor on each row */
} ncp_scaling;

typedef struct {
    double *x, *f, *g;    /* f is x itself where F is the default */
    double residual;      /* of the test for "solved" */
    ncp_index worst_from; /* no earlier row has that residual, and one soon after does */
    uint64_t stamp;       /* numbers the evaluation that filled it */
} ncp_point;

/* What linearity.h remembers. */
typedef struct {
    ncp_int evidence;       /* repeats of the Jacobians within solves, less a penalty for the latest change */
    int first_sampled;      /* row of the latest test */
    uint64_t carried_stamp; /* of the latest point that they were carried to */
} ncp_linearity;

typedef struct ncp_problem {
    ncp_context *context;
    ncp_index size, equations;
    ncp_function function[3]; /* by ncp_part */
    double *lower, *upper;
    ncp_scaling scaling; /* the caller's; until it gives some, one array of ones three times */
    ncp_scaling room_for_scales;
    bool unknown_scales_given, f_scales_given;
    ncp_names names;
    ncp_arena arena;

    /* What ncp_problem_prepare() derives from the above. */
    ncp_arena workspace;
    ncp_matrix f_jacobian, g_jacobian;
    /* A change in the entries that come from callbacks or differences shows against a copy of them, part
     * after part, or against their digest if they are too many to copy. */
    double *earlier_entries; /* or NULL */
    uint64_t digest;         /* 0 after a failed evaluation */
    ncp_int repeats;         /* evaluations in a row that changed no entry */
    ncp_linearity linearity;
    double *unsorted;                    /* a callback's entries, in the caller's order */
    double *with_ghosts;                 /* a vector with an entry for each column */
    ncp_point revisited;                 /* takes the values of a point that is evaluated again */
    struct ncp_differences *differences; /* NULL if every part has a Jacobian callback */

    uint64_t latest_stamp;     /* of the point that the value callbacks saw last */
    uint64_t jacobian_stamp;   /* of the point where the Jacobians hold; 0 if nowhere */
    uint64_t jacobian_version; /* changes when their entries do */
} ncp_problem;

/* With the default bounds and scales; false if there is no memory. */
bool ncp_problem_create(ncp_problem *problem, ncp_context *context, ncp_index size, ncp_index equations);
void ncp_problem_destroy(ncp_problem *problem);

/* Unless the caller gave them, the default F has the scales of its unknowns, and any other F has ones. */
void ncp_problem_default_f_scales(ncp_problem *problem);

/* Moves x inside the bounds of a box problem. */
void ncp_project(const ncp_problem *problem, double *x);

bool ncp_point_allocate(ncp_point *point, const ncp_problem *problem, ncp_arena *arena);
/* Its arrays are only reserved. */
bool ncp_scaling_allocate(ncp_scaling *scaling, const ncp_problem *problem, ncp_arena *arena);

/* Whether the bounds are on the unknowns themselves. */
static inline bool ncp_is_box(const ncp_problem *problem) {
    return problem->function[NCP_F].value == NULL;
}

static inline bool ncp_keeps_bounds(const ncp_problem *problem) {
    return problem->context->settings.keep_bounds && ncp_is_box(problem);
}

static inline ncp_index ncp_first_row(const ncp_problem *problem, ncp_part part) {
    return part == NCP_H ? 0 : problem->equations;
}

static inline ncp_index ncp_row_count(const ncp_problem *problem, ncp_part part) {
    return part == NCP_H ? problem->equations : problem->size - problem->equations;
}

static inline bool ncp_is_prepared(const ncp_problem *problem) {
    return problem->g_jacobian.start != NULL;
}

static inline bool ncp_part_is_affine(const ncp_problem *problem, ncp_part part) {
    return problem->function[part].affine.constant != NULL;
}

/* Whether the caller's code computes a part. A process without rows may still have to make collective calls.
 */
static inline bool ncp_has_callbacks(const ncp_problem *problem, ncp_part part) {
    return problem->function[part].value && !ncp_part_is_affine(problem, part) &&
           (ncp_row_count(problem, part) > 0 || ncp_distributed(problem->context));
}

static inline bool ncp_needs_differences(const ncp_problem *problem, ncp_part part) {
    return ncp_has_callbacks(problem, part) && !problem->function[part].jacobian &&
           ncp_row_count(problem, part) > 0;
}

static inline bool ncp_all_parts_are_affine(const ncp_problem *problem) {
    return !ncp_has_callbacks(problem, NCP_H) && !ncp_has_callbacks(problem, NCP_F) &&
           !ncp_has_callbacks(problem, NCP_G);
}

/* Whether the caller has declared that the Jacobians do not depend on x. */
static inline bool ncp_is_affine(const ncp_problem *problem) {
    return problem->context->settings.constant_jacobian || ncp_all_parts_are_affine(problem);
}

static inline ncp_index ncp_column_count(const ncp_problem *problem) {
    return problem->size + (ncp_index)problem->context->distribution.ghosts;
}

static inline double *ncp_part_values(const ncp_problem *problem, const ncp_point *point, ncp_part part) {
    return (part == NCP_F ? point->f : point->g) + ncp_first_row(problem, part);
}

/* The matrix that holds the part's rows, from ncp_first_row() on. */
static inline const ncp_matrix *ncp_part_jacobian(const ncp_problem *problem, ncp_part part) {
    return part == NCP_F ? &problem->f_jacobian : &problem->g_jacobian;
}

/* The part's own entries in that matrix. */
static inline double *ncp_part_entries(const ncp_problem *problem, ncp_part part) {
    const ncp_matrix *matrix = ncp_part_jacobian(problem, part);
    return matrix->value + matrix->start[ncp_first_row(problem, part)];
}

static inline ncp_index ncp_part_entry_count(const ncp_problem *problem, ncp_part part) {
    const ncp_index *start = ncp_part_jacobian(problem, part)->start + ncp_first_row(problem, part);
    return start[ncp_row_count(problem, part)] - start[0];
}

/* median(f - lower, f - upper, g) for row i, in the given units. */
static inline double ncp_row_residual(const ncp_problem *problem, const ncp_scaling *scaling,
                                      const ncp_point *point, ncp_index i) {
    const double above_lower = scaling->f_weight[i] * (point->f[i] - problem->lower[i]);
    const double above_upper = scaling->f_weight[i] * (point->f[i] - problem->upper[i]);
    return ncp_clamp(scaling->g_weight[i] * point->g[i], above_upper, above_lower);
}

/* Which of those three is the median; a tie goes to the bound. */
static inline ncp_side ncp_row_side(const ncp_problem *problem, const ncp_scaling *scaling,
                                    const ncp_point *point, ncp_index i) {
    const double g = scaling->g_weight[i] * point->g[i];
    if (scaling->f_weight[i] * (point->f[i] - problem->lower[i]) <= g)
        return NCP_AT_LOWER;
    return scaling->f_weight[i] * (point->f[i] - problem->upper[i]) >= g ? NCP_AT_UPPER : NCP_BETWEEN;
}

/* |y| + sum of |J_ij x_j|, for the value y of row i and its Jacobian: the size of the terms that were added
 * to give y. Its round-off is about DBL_EPSILON times this. */
double ncp_term_size(const ncp_matrix *jacobian, ncp_index i, const double *x, double y);

/* `vector` with the ghosts' entries behind it, to multiply a Jacobian by. Valid until the next call. */
const double *ncp_with_ghosts(const ncp_problem *problem, const double *vector);

#endif
