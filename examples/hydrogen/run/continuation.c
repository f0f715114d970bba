#include "run/continuation.h"

#include <math.h>

/* The first length, and the factor on it for as long as nothing has been solved. */
static const double FIRST_LENGTH = 0.01;
/* A diffusing front then goes three times as far. */
static const double LARGEST_GROWTH = 10;
enum { MOST_ATTEMPTS = 60 };

continuation continuation_start(void) {
    return (continuation){.length = FIRST_LENGTH, .growth = LARGEST_GROWTH};
}

bool continuation_update(continuation *path, bool solved) {
    if (solved) {
        path->solved = path->length;
        path->growth = fmin(pow(path->growth, 1.5), LARGEST_GROWTH);
    } else if (path->solved > 0) {
        path->growth = sqrt(path->length / path->solved);
    }
    path->length = path->solved > 0 ? fmin(path->solved * path->growth, 1) : FIRST_LENGTH * path->length;
    return ++path->attempts < MOST_ATTEMPTS && path->growth > 1.01 && path->length > 1e-12;
}
