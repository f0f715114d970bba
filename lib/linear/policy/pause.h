/* A solver that fails sits out 0, 1, 3, 7, ... turns after failures in a row. */
#ifndef NCP_LINEAR_PAUSE_H
#define NCP_LINEAR_PAUSE_H

#include "linear/matrix/vector.h"

/* Matrices change their nature, so what has failed is tried again at least this often. */
enum { NCP_LONGEST_PAUSE = 63 };

/* Starts zeroed. */
typedef struct {
    int remaining, next;
} ncp_pause;

/* Whether this turn is to be sat out. */
static inline bool ncp_pause_skips(ncp_pause *pause) {
    const bool skips = pause->remaining > 0;
    pause->remaining -= skips;
    return skips;
}

static inline void ncp_pause_record(ncp_pause *pause, bool success) {
    pause->remaining = success ? 0 : pause->next;
    pause->next = success ? 0 : ncp_index_min(2 * pause->next + 1, NCP_LONGEST_PAUSE);
}

#endif
