/* The progress line and the summary. */
#ifndef HYDROGEN_CONSOLE_H
#define HYDROGEN_CONSOLE_H

#include "run/record.h"

typedef struct {
    bool enabled, visible;
    double started, shown; /* on the clock, in seconds */
} progress_line;

/* The line appears only if it is wanted and standard error is a terminal. */
progress_line progress_start(bool wanted);
void progress_show(progress_line *line, const step_record *row, double end);
void progress_clear(progress_line *line);

void print_summary(const hydrogen_case *c, const run_record *record, const progress_line *line,
                   const char *folder);

#endif
