/* Counts the allocations of libncp and of SuiteSparse in the calling thread, and makes one of them fail.
 * Those of the test itself, of Check and of the BLAS are neither counted nor failed.
 *
 *     for (long n = 1;; n++) {
 *         allocation_fail_at(n);
 *         ... create, solve, destroy ...
 *         if (!allocation_has_failed())
 *             break;
 *     }
 *
 * Leaks are AddressSanitizer's to find. */
#ifndef TEST_SUPPORT_ALLOCATION_H
#define TEST_SUPPORT_ALLOCATION_H

#include <stdbool.h>
#include <stddef.h>

/* Running totals: subtract two readings. */
long allocation_count_own(void);
long allocation_count_suitesparse(void);

/* The n-th allocation from now fails, counting both kinds from 1, and no other; 0 lets all succeed. */
void allocation_fail_at(long n);

/* Whether the allocation that allocation_fail_at() chose last has been reached. */
bool allocation_has_failed(void);

/* main() calls this once. */
void allocation_watch_suitesparse(void);

/* The tests' copy of the library calls these in place of the C library's. */
void *watched_malloc(size_t size);
void *watched_calloc(size_t count, size_t size);
void *watched_realloc(void *block, size_t size);

#endif
