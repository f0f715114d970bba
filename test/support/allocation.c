#include "support/allocation.h"

#include <SuiteSparse_config.h>
#include <stdlib.h>

static _Thread_local struct {
    long own;
    long suitesparse;
    long countdown;
    bool failed;
} watch;

long allocation_count_own(void) {
    return watch.own;
}

long allocation_count_suitesparse(void) {
    return watch.suitesparse;
}

void allocation_fail_at(long n) {
    watch.countdown = n;
    watch.failed = false;
}

bool allocation_has_failed(void) {
    return watch.failed;
}

static bool granted(long *count) {
    ++*count;
    if (watch.countdown == 0 || --watch.countdown > 0)
        return true;
    watch.failed = true;
    return false;
}

void *watched_malloc(size_t size) {
    return granted(&watch.own) ? malloc(size) : NULL;
}

void *watched_calloc(size_t count, size_t size) {
    return granted(&watch.own) ? calloc(count, size) : NULL;
}

void *watched_realloc(void *block, size_t size) {
    return granted(&watch.own) ? realloc(block, size) : NULL;
}

static void *suitesparse_malloc(size_t size) {
    return granted(&watch.suitesparse) ? malloc(size) : NULL;
}

static void *suitesparse_calloc(size_t count, size_t size) {
    return granted(&watch.suitesparse) ? calloc(count, size) : NULL;
}

static void *suitesparse_realloc(void *block, size_t size) {
    return granted(&watch.suitesparse) ? realloc(block, size) : NULL;
}

void allocation_watch_suitesparse(void) {
#if SUITESPARSE_MAIN_VERSION >= 7
    SuiteSparse_config_malloc_func_set(suitesparse_malloc);
    SuiteSparse_config_calloc_func_set(suitesparse_calloc);
    SuiteSparse_config_realloc_func_set(suitesparse_realloc);
#else
    SuiteSparse_config.malloc_func = suitesparse_malloc;
    SuiteSparse_config.calloc_func = suitesparse_calloc;
    SuiteSparse_config.realloc_func = suitesparse_realloc;
#endif
}
