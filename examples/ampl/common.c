#include "common.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void fail(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("ncp-ampl: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    exit(EXIT_BAD_INPUT);
}

void *allocate(size_t count, size_t size) {
    void *array = calloc(count ? count : 1, size);
    if (!array)
        fail("out of memory");
    return array;
}
