/* libncp: semi-smooth Newton methods for complementarity systems.
 *
 * Find x with `unknowns` entries such that
 *
 *     H(x) = 0                                        unknowns - pairs equations
 *     lower <= F(x) <= upper  complementary to  G(x)  `pairs` conditions
 *
 * Pair i holds when F = lower and G >= 0, or F = upper and G <= 0, or F is between its bounds and G = 0.
 * The residual is the largest of |H_i| and |median(F_i - lower_i, F_i - upper_i, G_i)|.
 *
 * Rules for the whole interface:
 *  - Indices start at 0. "Rows" are the equations of H followed by the pairs.
 *  - Setters copy the arrays, strings and structs that they get. `user` pointers stay the caller's.
 *  - A refused call changes nothing, and ncp_message() says why.
 *  - Pointers that the library returns are its own: read them, never free them.
 *  - Structs grow at their end only. In one that you fill, set `size` to its sizeof and zero the rest first.
 *  - The library's own arithmetic neither traps nor leaves the invalid, divide-by-zero or overflow flag set.
 *    The callbacks of H, F and G run with the host's traps and flags, and all others with traps off.
 *  - Solvers share nothing. Use each from one thread at a time. */
#ifndef NCP_NCP_H
#define NCP_NCP_H

#include <stddef.h>
#include <stdint.h>

#define NCP_VERSION "0.2.0"

#if defined(__GNUC__)
#define NCP_API __attribute__((visibility("default")))
#else
#define NCP_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

typedef int64_t ncp_int;
typedef struct ncp_solver ncp_solver;
typedef enum { NCP_H, NCP_F, NCP_G } ncp_part;

typedef enum {
    NCP_OK = 0,              /* the only success */
    NCP_BAD_INPUT = 1,       /* a size, index, bound, scale, option or start that cannot be used */
    NCP_NO_MEMORY = 2,       /* an allocation failed, or cannot succeed */
    NCP_STOPPED = 3,         /* a callback or the monitor asked to stop */
    NCP_DOMAIN = 4,          /* the callbacks are undefined at the start, or wherever the steps lead */
    NCP_ITERATION_LIMIT = 5, /* `max_iterations` was reached */
    NCP_TIME_LIMIT = 6,      /* `time_limit` was reached */
    NCP_SINGULAR = 7,        /* a linear solve failed; the message says whether the matrix is singular */
    NCP_CYCLE = 8,           /* the iterates repeat */
    NCP_STALLED = 9,         /* no step improves on a point that is not a solution */
    NCP_ROUNDOFF = 10,     /* x is as accurate as round-off allows, yet the residual exceeds the tolerance */
    NCP_BAD_JACOBIAN = 11, /* ncp_check_jacobians() found a wrong or missing entry */
    NCP_DEGENERATE = 12,   /* a sensitivity was computed, but it is one-sided */
    NCP_UNCHECKED = 13     /* ncp_check_jacobians() found no wrong entry, but could not check them all */
} ncp_status;

/* ---- 1. Describe the problem ---- */

/* Makes a solver, which the caller frees with ncp_destroy(). On failure *solver is NULL and
 * ncp_message(NULL) gives the rule for the sizes. */
NCP_API ncp_status ncp_create(ncp_solver **solver, ncp_int unknowns, ncp_int pairs);

/* Accepts NULL. */
NCP_API void ncp_destroy(ncp_solver *solver);

/* Writes the values of a part, or its Jacobian entries in the order of the pattern that the caller gave.
 * Returns 0; positive: x is outside the domain, try a shorter step (NaN or Inf in `out` means the same);
 * negative: stop. At each point the library calls H, then F, then G, and it asks for Jacobians only at the
 * point of the latest values, so callbacks can share work. Both arrays are lent for the call, and every
 * entry of `out` must be written. */
typedef int (*ncp_callback)(const double *x, double *out, void *user);

/* A NULL `jacobian` means finite differences. Without callbacks for F, F is the last `pairs` unknowns. A NULL
 * `value` removes the part's callbacks and its pattern. */
NCP_API ncp_status ncp_set_function(ncp_solver *solver, ncp_part part, ncp_callback value,
                                    ncp_callback jacobian, void *user);

/* The sparsity of a part's Jacobian. It may be unsorted, and hold duplicates (summed) and empty rows.
 * Without a pattern the Jacobian is dense and row-major. */
NCP_API ncp_status ncp_set_pattern_csr(ncp_solver *solver, ncp_part part, const ncp_int *row_start,
                                       const ncp_int *column);
NCP_API ncp_status ncp_set_pattern_triplets(ncp_solver *solver, ncp_part part, ncp_int count,
                                            const ncp_int *row, const ncp_int *column);

/* The part is A x + b, and needs no callbacks. `entries` is A in the order of the pattern, which must be set
 * first; without one it is dense and row-major. `constant` is b. NULL keeps the earlier array, and b is zero
 * at first. A new pattern needs new entries, and ncp_set_function() goes back to callbacks. */
NCP_API ncp_status ncp_set_affine(ncp_solver *solver, ncp_part part, const double *entries,
                                  const double *constant);

/* Bounds on F, one per pair, which may be equal or infinite; beyond 1e150 they count as infinite. NULL: 0 for
 * `lower`, INFINITY for `upper`. */
NCP_API ncp_status ncp_set_bounds(ncp_solver *solver, const double *lower, const double *upper);

/* Typical sizes, positive and finite, of the unknowns and of each row of H, F and G. The residual divides
 * each row by its scale; difference steps and step limits follow the unknowns'. NULL means ones, except
 * that where F is the default its scales default to those of its unknowns. */
NCP_API ncp_status ncp_set_scales(ncp_solver *solver, const double *unknowns, const double *h,
                                  const double *f, const double *g);

/* Writes the name of an unknown or a row, as snprintf() would, or nothing if it has none. `index` counts from
 * 0, whatever the option `index_base`. It must not call the solver. */
typedef void (*ncp_namer)(ncp_int index, char *name, size_t size, void *user);

/* Messages, the log and the checker then give names beside the numbers. Either namer may be NULL. */
NCP_API ncp_status ncp_set_names(ncp_solver *solver, ncp_namer unknown, ncp_namer row, void *user);

/* For example ("tolerance", "1e-10"). Numbers read alike in every locale. */
NCP_API ncp_status ncp_set_option(ncp_solver *solver, const char *name, const char *value);

typedef struct {
    const char *name;
    const char *default_value;
    const char *values; /* what it accepts, in words */
    const char *help;
} ncp_option_info;

/* Option number `index`, from 0; NULL past the last. */
NCP_API const ncp_option_info *ncp_describe_option(int index);

/* ---- 2. Solve ---- */

/* x holds the start, and gets the solution or else the best point seen. Call it again at each time step:
 * analysis, workspace and factors carry over, and anything may be set anew in between. After NCP_OK or
 * NCP_ROUNDOFF the latest values that the callbacks computed are those at x. */
NCP_API ncp_status ncp_solve(ncp_solver *solver, double *x);

/* What went wrong in the latest call that returned a status, in a sentence that names the row or option;
 * empty after NCP_OK, except that the ncp_get_ functions leave it alone. Valid until the next such call. */
NCP_API const char *ncp_message(const ncp_solver *solver);

/* A few constant words, such as "iteration limit". */
NCP_API const char *ncp_status_name(ncp_status status);

/* Of the latest solve. Times under a microsecond are sampled, and may be those of an earlier solve. */
typedef struct {
    ncp_int iterations;
    ncp_int factorizations;         /* complete or incomplete, and multigrid set-ups */
    double residual;                /* at the returned x; INFINITY if no point could be evaluated */
    ncp_int worst_row;              /* the row that has this residual, or -1 */
    ncp_int evaluations;            /* points at which H, F and G were evaluated */
    ncp_int difference_evaluations; /* those of them that served finite differences */
    ncp_int jacobians;              /* points at which the Jacobians were evaluated */
    ncp_int linear_iterations;      /* Krylov steps */
    ncp_int linear_unknowns;        /* size of the linear systems, once pairs are eliminated */
    ncp_int reductions;             /* calls of ncp_distribution.reduce */
    double seconds;                 /* wall time of the whole solve */
    double callback_seconds;        /* of which in the callbacks for H, F, G and their Jacobians */
    double linear_seconds;          /* and in the linear solver */
    const char *method;             /* the method that took the last step */
    const char *linear_solver;      /* the back end that solved the last linear system */
    double error_estimate;          /* of x, relative to its size; INFINITY unless NCP_OK or NCP_ROUNDOFF */
    int cause_is_local;             /* after any call that failed: this process's message names the cause */
} ncp_stats;

/* Valid as long as the solver. */
NCP_API const ncp_stats *ncp_get_stats(const ncp_solver *solver);

/* Copies the values of a part at the returned x or, inside the monitor, at the iterate. */
NCP_API ncp_status ncp_get_values(ncp_solver *solver, ncp_part part, double *values);

/* Writes for each pair at that same point which condition holds: F = lower (also on a tie), G = 0, or
 * F = upper. At a solution the choice does not depend on the units. */
typedef enum { NCP_AT_LOWER = -1, NCP_BETWEEN = 0, NCP_AT_UPPER = 1 } ncp_side;
NCP_API ncp_status ncp_get_active_set(ncp_solver *solver, ncp_side *sides);

/* ---- 3. Watch and check ---- */

typedef struct {
    ncp_int iteration;      /* 0 at the start */
    const double *x;        /* the iterate, lent for the call */
    double residual;        /* at x */
    double step;            /* the share of the method's full step that led here */
    ncp_int active_changes; /* pairs that changed sides in that step */
    const char *method;
} ncp_progress;

/* Called at the start and after each iteration. A nonzero return stops a solve that has not converged.
 * It may call the ncp_get_ functions. NULL removes it. */
typedef int (*ncp_monitor)(const ncp_progress *progress, void *user);
NCP_API ncp_status ncp_set_monitor(ncp_solver *solver, ncp_monitor monitor, void *user);

/* Gets a readable log, one line a call, without the newline. NULL removes it. For a stream:
 * ncp_set_log(solver, ncp_log_to_stream, stderr). */
typedef void (*ncp_log)(const char *line, void *user);
NCP_API ncp_status ncp_set_log(ncp_solver *solver, ncp_log log, void *user);
NCP_API void ncp_log_to_stream(const char *line, void *stream);

/* Compares the Jacobians and patterns at x with differences. On NCP_BAD_JACOBIAN the message names the
 * part, row and column of the worst entry, and the log lists the others, up to 20. On NCP_UNCHECKED they name
 * columns that could not be checked, such as those of fixed unknowns under keep_bounds. */
NCP_API ncp_status ncp_check_jacobians(ncp_solver *solver, const double *x);

/* ---- 4. Differentiate the solution ---- */

/* After NCP_OK or NCP_ROUNDOFF from ncp_solve(), until the problem is changed: dx/dp from the partial
 * derivatives of H, F and G with respect to a parameter p (NULL: zero). For a bound that depends on p,
 * subtract its derivative from `df`. On NCP_DEGENERATE a pair has F at a bound and G = 0, and the result is
 * that for the sides of ncp_get_active_set(). On NCP_SINGULAR nothing is written. */
NCP_API ncp_status ncp_sensitivity(ncp_solver *solver, const double *dh, const double *df, const double *dg,
                                   double *dx);

/* The transpose: from the gradient of a cost J(x), weights such that for every parameter
 * dJ/dp = wh . dh + wf . df + wg . dg. An output may be NULL. */
NCP_API ncp_status ncp_adjoint(ncp_solver *solver, const double *gradient, double *wh, double *wf,
                               double *wg);

/* ---- 5. Bring your own parts (NULL restores the built-in one) ---- */

/* A C-function: zero exactly where a >= 0, b >= 0 and a b = 0, of one sign where a and b are both positive
 * and of the other elsewhere. It takes the place of the option `c_function`. */
typedef struct {
    size_t size;
    /* Returns the value and writes the partial derivatives; at a kink, their limits from one direction. */
    double (*evaluate)(double a, double b, double *da, double *db, void *user);
    void *user;
} ncp_c_function;
NCP_API ncp_status ncp_set_c_function(ncp_solver *solver, const ncp_c_function *function);

/* Knows what a sensible change is in your model, such as 0.1 for a saturation. `next` is where a Newton step
 * from x would end, and it may move any entry, though less and less as the steps shrink. `step` counts from 0
 * in each run of the method limited-newton, whose own limits it replaces. A nonzero return stops the solve.
 */
typedef int (*ncp_step_limiter)(const double *x, double *next, ncp_int step, void *user);
NCP_API ncp_status ncp_set_step_limiter(ncp_solver *solver, ncp_step_limiter limiter, void *user);

/* A solver for the Newton systems, which takes the place of the option `linear_solver`. The matrix has the
 * problem's rows and unknowns in the caller's order, sorted columns and a stored, perhaps zero, diagonal.
 * Each callback returns 0; positive: it failed on this matrix, try another step; negative: stop. */
typedef struct {
    size_t size;
    /* Once per pattern; may be NULL. The arrays stay valid until the next analyze or ncp_destroy(). */
    int (*analyze)(ncp_int rows, const ncp_int *row_start, const ncp_int *column, void *user);
    /* Once per matrix. `values` stays valid and unchanged through the solves that follow. */
    int (*factor)(const double *values, void *user);
    /* Solves A x = b, or the transposed system, to a relative residual of `tolerance`; 0 asks for full
     * accuracy. Only ncp_adjoint() asks for the transpose. */
    int (*solve)(const double *b, double *x, double tolerance, int transposed, void *user);
    void *user;
} ncp_linear_solver;
NCP_API ncp_status ncp_set_linear_solver(ncp_solver *solver, const ncp_linear_solver *linear_solver);

/* Makes the solver one process's share of a larger problem; <ncp/petsc.h> does this for PETSc and MPI.
 * The solver then holds this process's unknowns and rows, perhaps none, and columns from `unknowns` on are
 * ghosts: unknowns of other processes. Set it before the patterns. It needs an ncp_linear_solver, and
 * each part needs a pattern and either a Jacobian callback or, on all processes, ncp_set_affine(). Every
 * process calls ncp_solve(), and all get the same status. Give a step limiter to all or to none. */
typedef struct {
    size_t size;
    ncp_int ghosts;
    int rank; /* this process's number, from 0 */
    /* Over all processes and in place: adds the first `sums` values, takes the largest of the next
     * `maxima`. */
    void (*reduce)(double *values, int sums, int maxima, void *user);
    /* On a vector of unknowns + ghosts entries: copies the owners' entries to the ghosts. */
    void (*fill_ghosts)(double *vector, void *user);
    /* The transpose: adds the ghosts' entries to the owners'. */
    void (*add_ghosts)(double *vector, void *user);
    void *user;
} ncp_distribution;
NCP_API ncp_status ncp_set_distribution(ncp_solver *solver, const ncp_distribution *distribution);

/* The NCP_VERSION of the library that is running. */
NCP_API const char *ncp_version(void);

#ifdef __cplusplus
}
#endif

#endif
