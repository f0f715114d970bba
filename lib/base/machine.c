#include "base/machine.h"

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
