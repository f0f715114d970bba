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

/* On x86 saving the whole environment takes longer than a tiny problem's callback. There the SSE control
 * register tells at once that the host traps nothing, and which flags are set. */
#if defined(__SSE2_MATH__)
#include <xmmintrin.h>

enum {
    NCP_FP_QUIET = _MM_MASK_MASK,
    NCP_FP_FLAGS = _MM_EXCEPT_INVALID | _MM_EXCEPT_DIV_ZERO | _MM_EXCEPT_OVERFLOW
};

static inline unsigned ncp_fp_register(void) {
    return _mm_getcsr();
}

static inline void ncp_fp_set_register(unsigned bits) {
    _mm_setcsr(bits);
}
#else
enum { NCP_FP_QUIET = 1, NCP_FP_FLAGS = 0 };

static inline unsigned ncp_fp_register(void) {
    return 0;
}

static inline void ncp_fp_set_register(unsigned bits) {
    (void)bits;
}
#endif

typedef struct {
    unsigned host_register;
    bool host_may_trap;
    fenv_t host_environment; /* only then */
} ncp_fp_guard;

static inline void ncp_fp_enter(ncp_fp_guard *guard) {
    guard->host_register = ncp_fp_register();
    guard->host_may_trap = (guard->host_register & NCP_FP_QUIET) != NCP_FP_QUIET;
    if (guard->host_may_trap)
        (void)feholdexcept(&guard->host_environment);
}

static inline void ncp_fp_leave(const ncp_fp_guard *guard) {
    if (guard->host_may_trap) {
        (void)fesetenv(&guard->host_environment);
        return;
    }
    const unsigned bits = ncp_fp_register();
    const unsigned changed = (bits ^ guard->host_register) & NCP_FP_FLAGS;
    if (changed)
        ncp_fp_set_register(bits ^ changed);
}

#endif
