#define _DEFAULT_SOURCE /* NOLINT: for madvise() */
#include "base/machine.h"

#include <stdint.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

double ncp_now(void) {
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

bool ncp_machine_holds(double bytes) {
    const double not_worth_a_system_call = 1e7;
    if (bytes < not_worth_a_system_call)
        return true;
    const long pages = sysconf(_SC_PHYS_PAGES);
    return pages <= 0 || bytes <= (double)pages * (double)sysconf(_SC_PAGESIZE);
}

void ncp_prefer_huge_pages(void *block, size_t bytes) {
#ifdef MADV_HUGEPAGE
    const size_t huge_page = (size_t)2 << 20U;
    const size_t skipped = -(uintptr_t)block % huge_page;
    if (bytes >= skipped + huge_page)
        (void)madvise((char *)block + skipped, (bytes - skipped) / huge_page * huge_page, MADV_HUGEPAGE);
#else
    (void)block, (void)bytes;
#endif
}
