#include "base/memory.h"

#include "base/machine.h"

#include <stdint.h>
#include <stdlib.h>

struct ncp_allocation {
    struct ncp_allocation *previous;
    _Alignas(max_align_t) unsigned char bytes[];
};

/* Arrays begin on a cache line, so that no vector load from them straddles two. The padding would hide a
 * small overflow from the address sanitizer. */
#ifdef __SANITIZE_ADDRESS__
enum { ALIGNMENT = _Alignof(max_align_t) };
#else
enum { ALIGNMENT = 64 };
#endif
enum { OVERHEAD = sizeof(struct ncp_allocation) + ALIGNMENT - _Alignof(max_align_t) };

static void *allocate(ncp_arena *arena, size_t count, size_t size, bool zeroed) {
    const bool fits = count <= (PTRDIFF_MAX - OVERHEAD) / size;
    const size_t bytes = OVERHEAD + count * size;
    struct ncp_allocation *allocation = NULL;
    if (fits)
        allocation = zeroed ? calloc(1, bytes) : malloc(bytes);
    if (!allocation) {
        arena->failed = true;
        return NULL;
    }
    ncp_prefer_huge_pages(allocation, bytes);
    allocation->previous = arena->latest;
    arena->latest = allocation;
    return allocation->bytes + -(uintptr_t)allocation->bytes % ALIGNMENT;
}

void *ncp_arena_take(ncp_arena *arena, size_t count, size_t size) {
    return allocate(arena, count, size, true);
}

void *ncp_arena_reserve(ncp_arena *arena, size_t count, size_t size) {
    return allocate(arena, count, size, false);
}

void ncp_arena_release(ncp_arena *arena) {
    struct ncp_allocation *allocation = arena->latest;
    *arena = (ncp_arena){0};
    while (allocation) {
        struct ncp_allocation *previous = allocation->previous;
        free(allocation);
        allocation = previous;
    }
}
