/* SIGINT, SIGTERM and SIGHUP. The first asks the run to stop at its next iteration and write its last
 * profile. A second SIGINT or SIGTERM ends the program at once, wherever it is. Neither leaves half a file.
 */
#ifndef HYDROGEN_SIGNALS_H
#define HYDROGEN_SIGNALS_H

#include <stdbool.h>

void signals_catch(void);

bool signals_ask_to_stop(void);

/* Removes what is half written if the program ends at once. `undo` runs inside a signal handler, so it may
 * call only async-signal-safe functions. */
typedef struct {
    void (*undo)(const void *data);
    const void *data;
} unfinished_work;

/* The work must stay valid until the next call. NULL: there is none. */
void signals_set_unfinished(const unfinished_work *work);

#endif
