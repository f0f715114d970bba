/* Allocation with one check and one release: an arena owns every array taken from it. */
#ifndef NCP_BASE_MEMORY_H
#define NCP_BASE_MEMORY_H

#include <stdbool.h>
#include <stddef.h>

/* Starts zeroed. Take all the arrays that a job needs, then test `failed` once. */
typedef struct {
    struct ncp_allocation *latest;
    bool failed;
} ncp_arena;

/* A zeroed array, which may be empty; NULL, with `failed` set, on overflow or lack of memory. */
void *ncp_arena_take(ncp_arena *arena, size_t count, size_t size);
#define NCP_TAKE(arena, type, count) ((type *)ncp_arena_take((arena), (size_t)(count), sizeof(type)))

/* The same without the zeros, for an array that may never be used: until it is written it takes no pages. */
void *ncp_arena_reserve(ncp_arena *arena, size_t count, size_t size);
#define NCP_RESERVE(arena, type, count) ((type *)ncp_arena_reserve((arena), (size_t)(count), sizeof(type)))

/* Frees every array and leaves the arena as new. The arena may itself live in one of them. */
void ncp_arena_release(ncp_arena *arena);

#endif
