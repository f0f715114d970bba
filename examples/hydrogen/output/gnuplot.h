/* Runs gnuplot, without a shell. */
#ifndef HYDROGEN_GNUPLOT_H
#define HYDROGEN_GNUPLOT_H

#include "output/folder.h"

#define SCRIPT_FILE "figures.gp"

/* Runs SCRIPT_FILE inside the folder, and removes those of the PNG files in a list, ended by NULL, that it
 * left unfinished. A missing gnuplot draws a note and is no failure. */
bool gnuplot_run(const output_folder *folder, const char *const *figures, const process_group *group,
                 failure *why);

#endif
