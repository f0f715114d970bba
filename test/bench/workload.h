/* A workload is a sequence of solves of one complementarity problem whose data changes between them. It knows
 * nothing of the solver that runs it. */
#ifndef BENCH_WORKLOAD_H
#define BENCH_WORKLOAD_H

#include <ncp/ncp.h>

/* A function with its Jacobian in CSR form. */
typedef struct {
    ncp_callback value;
    ncp_callback jacobian;
    ncp_int *row_start;
    ncp_int *column;
} sparse_function;

typedef struct {
    int nx, ny, nz;
    int steps;
} workload_size;

/* Sets the data of a step, and turns x, the answer of the step before, into its start. */
typedef void (*step_setter)(void *data, int step, double *x);

/* A problem as H, F and G with the default bounds, and with its unknowns in an order of their own. */
typedef struct {
    ncp_int pairs;
    sparse_function parts[3];
    void *user; /* what the parts get; it owns their patterns */
    step_setter begin_step;
    void (*to_box)(const void *data, const double *x, double *box_x);
} general_form;

typedef struct {
    workload_size size;
    ncp_int unknowns;
    int block_size; /* unknowns per cell */
    double tolerance;

    /* lower <= x <= upper, complementary to box(x). Columns are sorted and the diagonal is stored. */
    sparse_function box;
    double *lower;
    double *upper;
    step_setter begin_step;

    general_form general; /* unless it has no pairs: the same problem as libncp gets it */

    void (*free_data)(void *data);
    void *data; /* what the callbacks get */
} workload;

workload put_workload(workload_size size);
workload flash_workload(workload_size size);
workload obstacle_workload(workload_size size);
workload chain_workload(workload_size size);
workload bordered_workload(workload_size size);
workload hydrogen_general_workload(workload_size size);
workload hydrogen_box_workload(workload_size size);

/* A box problem with bounds 0 and infinity and room for a pattern, for the functions above to complete. */
workload workload_create(workload_size size, ncp_int unknowns, ncp_int nonzeros);
void workload_destroy(workload *work);

/* The largest |median(x - lower, x - upper, f)|, or infinity if one is not a number. */
double box_residual(ncp_int n, const double *x, const double *f, const double *lower, const double *upper);

/* Zeroed memory. Ends the program if there is none. */
void *allocate(ncp_int count, size_t size);

/* Ends the program if an allocation gave NULL. */
void *or_exit(void *memory);

/* A number in [0, 1) that depends on `index` alone. */
double uniform(uint64_t index);

#endif
