#include "workload.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* libncp's default. */
static const double usual_tolerance = 1e-8;

workload workload_create(workload_size size, ncp_int unknowns, ncp_int nonzeros) {
    workload work = {
        .size = size,
        .unknowns = unknowns,
        .block_size = 1,
        .tolerance = usual_tolerance,
        .box.row_start = allocate(unknowns + 1, sizeof(ncp_int)),
        .box.column = allocate(nonzeros, sizeof(ncp_int)),
        .lower = allocate(unknowns, sizeof(double)),
        .upper = allocate(unknowns, sizeof(double)),
        .free_data = free,
    };
    for (ncp_int i = 0; i < unknowns; i++)
        work.upper[i] = INFINITY;
    return work;
}

void workload_destroy(workload *work) {
    free(work->box.row_start);
    free(work->box.column);
    free(work->lower);
    free(work->upper);
    work->free_data(work->data);
}

double box_residual(ncp_int n, const double *x, const double *f, const double *lower, const double *upper) {
    double largest = 0;
    for (ncp_int i = 0; i < n; i++) {
        if (isnan(x[i] + f[i]))
            return INFINITY;
        const double above = x[i] - lower[i];
        const double below = x[i] - upper[i];
        const double smaller = f[i] < above ? f[i] : above;
        const double size = fabs(smaller > below ? smaller : below);
        largest = size > largest ? size : largest;
    }
    return largest;
}

void *allocate(ncp_int count, size_t size) {
    return or_exit(calloc(count > 0 ? (size_t)count : 1, size));
}

void *or_exit(void *memory) {
    if (!memory) {
        (void)fputs("ncp-bench: out of memory\n", stderr);
        exit(EXIT_FAILURE);
    }
    return memory;
}

/* The SplitMix64 hash of Steele, Lea and Flood. */
double uniform(uint64_t index) {
    uint64_t bits = (index + 1) * 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
    return (double)((bits ^ (bits >> 31U)) >> 11U) * 0x1p-53;
}
