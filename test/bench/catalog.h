/* The workloads by name, each with its usual size and the best flags found for PETSc. */
#ifndef BENCH_CATALOG_H
#define BENCH_CATALOG_H

#include "contender.h"

typedef struct {
    const char *name;
    workload (*create)(workload_size size);
    workload_size size;
    const contender *peer;
    const char *flags;
} benchmark;

/* Ends in an entry without a name. */
extern const benchmark catalog[];

#endif
