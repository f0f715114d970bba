#include "base/fp_guard.h"

enum { FLAGS = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW };

/* Standard C cannot ask whether traps are on, and on x86 saving the whole environment takes as long as a tiny
 * problem's callback. Its SSE control register tells at once. */
#if defined(__SSE2_MATH__)
#include <xmmintrin.h>

static bool host_may_trap(void) {
    return _MM_GET_EXCEPTION_MASK() != _MM_MASK_MASK;
}
#else
static bool host_may_trap(void) {
    return true;
}
#endif

void ncp_fp_enter(ncp_fp_guard *guard) {
    guard->holds_environment = host_may_trap();
    if (guard->holds_environment)
        (void)feholdexcept(&guard->environment);
    else
        guard->flags = fetestexcept(FLAGS);
}

void ncp_fp_leave(const ncp_fp_guard *guard) {
    if (guard->holds_environment) {
        (void)fesetenv(&guard->environment);
        return;
    }
    const int raised = fetestexcept(FLAGS) & ~guard->flags;
    if (raised)
        (void)feclearexcept(raised);
}
