/* ncp-bench: runs one workload through libncp and PETSc in turns, and prints the fastest run of each. */
#include "catalog.h"
#include "snesvi.h"

#include <limits.h>
#include <stdlib.h>

static const char usage[] =
    "usage: ncp-bench WORKLOAD [ARGUMENT...]\n"
    "  --only libncp|petsc  run one side alone\n"
    "  --size NX[xNY[xNZ]]  nodes or cells; for the obstacle, per side\n"
    "  --steps N            solves in a run\n"
    "  --rounds N           runs of each side, of which the fastest counts (default 1)\n"
    "  --options 'TEXT'     libncp's options as name=value; the word log prints its iterations\n"
    "  --flags 'TEXT'       PETSc's flags, in place of the tuned ones\n"
    "workloads:";

enum { ours, peer, sides };

typedef struct {
    const benchmark *entry;
    workload_size size;
    int rounds;
    bool runs[sides];
    const char *settings[sides];
} request;

/* Reads up to `most` positive numbers with an x between them. */
static bool read_counts(const char *text, int *const counts[], int most) {
    for (int k = 0; k < most; k++) {
        char *end = NULL;
        const long count = strtol(text, &end, 10);
        if (count < 1 || count > INT_MAX)
            return false;
        *counts[k] = (int)count;
        if (*end != 'x')
            return *end == '\0';
        text = end + 1;
    }
    return false;
}

static bool read_argument(request *asked, const char *name, const char *value) {
    if (strcmp(name, "--size") == 0)
        return read_counts(value, (int *[]){&asked->size.nx, &asked->size.ny, &asked->size.nz}, 3) &&
               asked->size.nx > 1;
    if (strcmp(name, "--steps") == 0)
        return read_counts(value, (int *[]){&asked->size.steps}, 1);
    if (strcmp(name, "--rounds") == 0)
        return read_counts(value, (int *[]){&asked->rounds}, 1);
    if (strcmp(name, "--only") == 0) {
        asked->runs[ours] = strcmp(value, "libncp") == 0;
        asked->runs[peer] = strcmp(value, "petsc") == 0;
        return asked->runs[ours] || asked->runs[peer];
    }
    if (strcmp(name, "--options") == 0)
        asked->settings[ours] = value;
    else if (strcmp(name, "--flags") == 0)
        asked->settings[peer] = value;
    else
        return false;
    return true;
}

static bool read_request(request *asked, int argc, char **argv) {
    if (argc < 2 || argc % 2 != 0)
        return false;
    const benchmark *entry = catalog;
    while (entry->name && strcmp(entry->name, argv[1]) != 0)
        entry++;
    *asked = (request){entry, entry->size, 1, {true, true}, {"", entry->flags}};
    for (int k = 2; k < argc; k += 2)
        if (!read_argument(asked, argv[k], argv[k + 1]))
            return false;
    return entry->name != NULL;
}

static void print_measurement(const char *name, const measurement *m) {
    printf("%-6s seconds=%.5g iterations=%lld factorizations=%lld krylov=%lld back_end=%s callbacks=%.1f%% "
           "linear=%.1f%% megabytes=%.1f residual=%.1e\n",
           name, m->seconds, (long long)m->iterations, (long long)m->factorizations,
           (long long)m->linear_iterations, m->back_end ? m->back_end : "none",
           100 * m->callback_seconds / m->seconds, 100 * m->linear_seconds / m->seconds, m->megabytes,
           m->residual);
}

static bool compare(const request *asked, const workload *work) {
    const contender *const contenders[sides] = {&libncp_contender, asked->entry->peer};
    measurement best[sides] = {{.seconds = INFINITY}, {.seconds = INFINITY}};
    for (int turn = 0; turn / sides < asked->rounds; turn++) {
        const int side = turn % sides;
        measurement run;
        if (!asked->runs[side])
            continue;
        if (!measure(contenders[side], work, asked->settings[side], &run))
            return false;
        if (run.seconds < best[side].seconds)
            best[side] = run;
    }
    printf("size   unknowns=%lld nonzeros=%lld steps=%d\n", (long long)work->unknowns,
           (long long)work->box.row_start[work->unknowns], work->size.steps);
    if (asked->runs[peer])
        printf("flags  %s\n", asked->settings[peer]);
    for (int side = ours; side < sides; side++)
        if (asked->runs[side])
            print_measurement(contenders[side]->name, &best[side]);
    if (asked->runs[ours] && asked->runs[peer])
        printf("ratio  %.2f\n", best[peer].seconds / best[ours].seconds);
    return true;
}

int main(int argc, char **argv) {
    request asked;
    if (!read_request(&asked, argc, argv)) {
        (void)fputs(usage, stderr);
        for (const benchmark *entry = catalog; entry->name; entry++)
            (void)fprintf(stderr, " %s", entry->name);
        (void)fputs("\n", stderr);
        return 2;
    }
    if (asked.runs[peer]) {
        /* One process needs neither Open MPI's daemon nor a network. */
        setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
        setenv("OMPI_MCA_pml", "ob1", 0);
        setenv("OMPI_MCA_btl", "self", 0);
        must(PetscInitializeNoArguments());
        must(PetscPopSignalHandler());
    }
    workload work = asked.entry->create(asked.size);
    const bool solved = compare(&asked, &work);
    workload_destroy(&work);
    if (asked.runs[peer])
        must(PetscFinalize());
    return solved ? EXIT_SUCCESS : EXIT_FAILURE;
}
