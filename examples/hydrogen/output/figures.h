/* The gnuplot script that draws a run from its CSV files. It holds numbers and fixed words only. */
#ifndef HYDROGEN_FIGURES_H
#define HYDROGEN_FIGURES_H

#include "output/profile.h"
#include "run/record.h"

typedef struct {
    const hydrogen_case *c;
    const run_record *record;
    const profile_series *series;
} figure_data;

/* Every file that the script may draw, then NULL. */
extern const char *const figure_files[];

/* Suits folder_write(). */
void write_figure_script(FILE *file, const void *some_figure_data);

#endif
