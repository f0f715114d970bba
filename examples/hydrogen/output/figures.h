/* The gnuplot script that draws a run from its CSV files. It holds numbers and fixed words only. */
#ifndef HYDROGEN_FIGURES_H
#define HYDROGEN_FIGURES_H

#include "output/plot.h"

/* Every file that the script may draw, then NULL. */
extern const char *const figure_files[];

/* Suits folder_write(). */
void write_figure_script(FILE *file, const void *some_figure_data);

#endif
