/* What every file of ncp-ampl needs: its exit statuses, and two ways to end the program. */
#ifndef AMPL_COMMON_H
#define AMPL_COMMON_H

#include <stddef.h>

enum { EXIT_DONE = 0, EXIT_BAD_INPUT = 1, EXIT_UNSOLVED = 2 };

/* Room for a sentence that holds a few names from the model. */
enum { SENTENCE_SIZE = 1024 };

/* Prints a line on stderr and exits with EXIT_BAD_INPUT. */
_Noreturn void fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* A zeroed array for free(); fails when memory runs out. */
void *allocate(size_t count, size_t size);
#define ALLOCATE(type, count) ((type *)allocate((size_t)(count), sizeof(type)))

#endif
