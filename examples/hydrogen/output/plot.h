/* What the writers of the gnuplot script share. */
#ifndef HYDROGEN_PLOT_H
#define HYDROGEN_PLOT_H

#include "output/profile.h"
#include "run/record.h"

typedef struct {
    const hydrogen_case *c;
    const run_record *record;
    const profile_series *series;
} figure_data;

typedef struct {
    const char *file, *label;
    const char *value; /* a gnuplot expression of a profile's columns */
    const char *floor; /* where its axis starts, in gnuplot's words */
    const char *palette;
} plot_quantity;

extern const plot_quantity plot_density, plot_saturation, plot_liquid_pressure, plot_gas_pressure;

/* Starts the figure NAMEKIND.png, whose size is in pixels. */
void plot_start(FILE *file, const char *name, const char *kind, int width, int height);

/* Lays an axis of the grid along gnuplot's axis 'x' or 'y', and keeps its label in x_label or y_label. */
void plot_set_axis(FILE *file, const hydrogen_case *c, int axis, char plot_axis);

/* Number `i` of `picks` indices spread evenly from first to last. */
int plot_pick(int first, int last, int i, int picks);

/* Whether a cell, by its number in the whole grid, is of another rock than the one `stride` before it. */
bool plot_rock_changes(const hydrogen_case *c, ncp_int number, ncp_int stride);

/* The step in a cell's number from one cell to the next along an axis. */
ncp_int plot_stride(const hydrogen_case *c, int axis);

#endif
