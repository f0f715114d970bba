#include "base/memory.h"

#include <stdint.h>
#include <stdlib.h>

struct ncp_allocation {
    struct ncp_allocation *previous;
    _Alignas(max_align_t) unsigned char bytes[];
};

void *ncp_arena_take(ncp_arena *arena, size_t count, size_t size) {
    const bool fits = count <= (PTRDIFF_MAX - sizeof(struct ncp_allocation)) / size;
    struct ncp_allocation *allocation = fits ? calloc(1, sizeof *allocation + count * size) : NULL;
    if (!allocation) {
        arena->failed = true;
        return NULL;
    }
    allocation->previous = arena->latest;
    arena->latest = allocation;
    return allocation->bytes;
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
