/* Stands between the ladder and its rungs, and skips those that the variable NCP_RUNGS does not name. A rung
 * that calls another still does so. */
#include "method/methods.h"

#include <stdlib.h>
#include <string.h>

#define SWITCHED(name)                                                                                       \
    ncp_status switched_##name(ncp_run *run);                                                                \
    ncp_status switched_##name(ncp_run *run) {                                                               \
        return is_named(#name) ? ncp_##name(run) : NCP_STALLED;                                              \
    }

static bool is_named(const char *name) {
    const char *names = getenv("NCP_RUNGS");
    return !names || strstr(names, name);
}

SWITCHED(watchdog)
SWITCHED(line_search)
SWITCHED(interior)
SWITCHED(capped_newton)
SWITCHED(proximal)
SWITCHED(restarts)
SWITCHED(polish)
