/* Reaches the solution of a hard time step through those of shorter ones. All start from the same state, and
 * each answer is only the first guess for the next, so the result is that of the whole step. */
#ifndef HYDROGEN_CONTINUATION_H
#define HYDROGEN_CONTINUATION_H

#include <stdbool.h>

/* Lengths are shares of the whole step. */
typedef struct {
    double solved; /* the longest so far, or 0 */
    double length; /* the next to try */
    double growth;
    int attempts;
} continuation;

continuation continuation_start(void);

/* After an attempt at `length`, chooses the next. False if there is no hope. */
bool continuation_update(continuation *path, bool solved);

#endif
