/* The command line. */
#ifndef HYDROGEN_COMMAND_H
#define HYDROGEN_COMMAND_H

#include "failure.h"
#include "physics/case.h"

typedef struct {
    hydrogen_case c;
    const char *output;
    bool quiet, log;
    message warning; /* about the case, for the summary; empty if there is none */
} hydrogen_command;

enum { COMMAND_RUN = -1 };

/* Returns COMMAND_RUN, or the exit status once it has printed help or why the input is bad. It writes no
 * file. Every process calls it, and all get the same result. */
int command_read(hydrogen_command *command, int argc, char *const *argv, const process_group *group);

/* The status, or EXIT_CANNOT_WRITE with a message if standard output lost anything. */
int command_flush(int status);

#endif
