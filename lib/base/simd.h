/* NCP_SIMD_CLONES, before a static function, compiles it for AVX-512, AVX2 and the baseline, and the loader
 * picks the widest that the machine has. It suits a loop over many numbers. A sum of doubles may round
 * differently in each clone. */
#ifndef NCP_BASE_SIMD_H
#define NCP_BASE_SIMD_H

#include <limits.h> /* defines __GLIBC__, whose loader can choose */

/* The sanitizers are not ready yet when the loader chooses. */
#if defined(__x86_64__) && defined(__GLIBC__) && __GNUC__ >= 12 && !defined(__SANITIZE_ADDRESS__) &&         \
    !defined(__SANITIZE_THREAD__)
#define NCP_SIMD_CLONES __attribute__((target_clones("arch=x86-64-v4", "avx2", "default")))
#else
#define NCP_SIMD_CLONES
#endif

#endif
