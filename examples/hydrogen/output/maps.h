/* The part of the gnuplot script that draws maps: of a 2-D grid, or of the vertical layer through the watched
 * cell in 3-D. */
#ifndef HYDROGEN_MAPS_H
#define HYDROGEN_MAPS_H

#include "output/plot.h"

/* Writes nothing for a 1-D grid. */
void draw_maps(FILE *file, const figure_data *data);

#endif
