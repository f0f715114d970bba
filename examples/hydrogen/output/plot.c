#include "output/plot.h"

#include "physics/geometry.h"

/* A radius gets a logarithmic axis if it spans this factor, which gives the axis a labelled tick or two. */
static const double LOGARITHMIC_SPAN = 20;

const plot_quantity plot_density = {"density", "Total hydrogen density (mol/m³ of pores)",
                                    "column('hydrogen_density')", "0", NULL};
const plot_quantity plot_saturation = {"saturation", "Gas saturation (%)", "100 * column('gas_saturation')",
                                       "0",
                                       "0 '#f7f7f7', 1 '#fed976', 2 '#fd8d3c', 3 '#e31a1c', 4 '#67001f'"};
const plot_quantity plot_liquid_pressure = {
    "pressure", "Liquid pressure (MPa)", "column('liquid_pressure') / 1e6", "*",
    "0 '#ffffd9', 1 '#c7e9b4', 2 '#41b6c4', 3 '#225ea8', 4 '#081d58'"};
const plot_quantity plot_gas_pressure = {
    "gas-pressure", "Gas pressure (MPa; blank without gas)",
    "column('gas_saturation') > 1e-9 ? column('gas_pressure') / 1e6 : NaN", "*",
    "0 '#fcd5c0', 1 '#fa9fb5', 2 '#dd3497', 3 '#7a0177', 4 '#2d004b'"};

void plot_start(FILE *file, const char *name, const char *kind, int width, int height) {
    (void)fprintf(
        file,
        "\nreset\nset terminal pngcairo size %d,%d noenhanced font 'sans,11'\nset output '%s%s.png'\n"
        "set datafile separator comma\nset grid\n",
        width, height, name, kind);
}

void plot_set_axis(FILE *file, const hydrogen_case *c, int axis, char plot_axis) {
    const double start = geometry_edge(c, axis, 0);
    const double end = start + c->grid.size[axis];
    const bool is_radius = geometry_is_radial(c) && axis == AXIS_X;
    (void)fprintf(file, "set %crange [%.15g:%.15g]\n%c_label = '%s%c (m)'\nset %clabel %c_label\n", plot_axis,
                  start, end, plot_axis, is_radius ? "Radius " : "", AXIS_LETTERS[axis], plot_axis,
                  plot_axis);
    if (is_radius && end >= LOGARITHMIC_SPAN * start) {
        (void)fprintf(file, "set logscale %c\n", plot_axis);
    }
}

int plot_pick(int first, int last, int i, int picks) {
    return picks > 1 ? first + ((last - first) * i + (picks - 1) / 2) / (picks - 1) : last;
}

bool plot_rock_changes(const hydrogen_case *c, ncp_int number, ncp_int stride) {
    double here[AXES];
    double before[AXES];
    geometry_centre_of_number(c, number, here);
    geometry_centre_of_number(c, number - stride, before);
    return case_region_at(c, REGION_ROCK, here) != case_region_at(c, REGION_ROCK, before);
}

ncp_int plot_stride(const hydrogen_case *c, int axis) {
    return (axis > AXIS_X ? c->grid.cells[AXIS_X] : 1) * (axis > AXIS_Y ? c->grid.cells[AXIS_Y] : 1);
}
