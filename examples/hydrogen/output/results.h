/* The files of a run. Every process calls each function; the first writes what there is only one of. */
#ifndef HYDROGEN_RESULTS_H
#define HYDROGEN_RESULTS_H

#include "output/profile.h"
#include "run/record.h"

typedef struct {
    const hydrogen_case *c;
    const process_group *group;
    output_folder folder;
    int history;
    profile_series series;
} result_files;

result_files results_closed(void);

/* Saves the case, removes an earlier run's files and starts the history. */
bool results_open(result_files *files, const char *path, const hydrogen_case *c, const process_group *group,
                  failure *why);

bool results_add_row(result_files *files, const step_record *row, failure *why);
bool results_add_profile(result_files *files, const run_record *record, const double *x, failure *why);

/* Lists the profiles for ParaView, once every process has written its part. */
bool results_update_series(result_files *files, failure *why);

bool results_draw(result_files *files, const run_record *record, failure *why);
void results_close(result_files *files);

#endif
