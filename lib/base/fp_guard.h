/* Keeps the library's floating-point exceptions from its host.
 *
 * A well-posed problem still meets singular matrices and wild trial points on the way, and LAPACK and UMFPACK
 * then divide by zero. So a call runs with traps off, and on leaving clears the invalid, divide-by-zero and
 * overflow flags that it raised. It leaves in the same way around the callbacks of H, F and G, whose own
 * exceptions belong to the host. */
#ifndef NCP_BASE_FP_GUARD_H
#define NCP_BASE_FP_GUARD_H

#include <fenv.h>
#include <stdbool.h>

typedef struct {
    bool holds_environment; /* else the host traps nothing, and its flags are all that needs keeping */
    int flags;
    fenv_t environment;
} ncp_fp_guard;

void ncp_fp_enter(ncp_fp_guard *guard);
void ncp_fp_leave(const ncp_fp_guard *guard);

#endif
