#include "output/figures.h"

#include <inttypes.h>
#include <math.h>

#define RED "#b2182b"
#define BLUE "#2166ac"

enum { MAX_CURVES = 12, MAP_PANELS = 6 }; /* more cannot be told apart */

const char *const figure_files[] = {"history.png",
                                    "iterations.png",
                                    "density-during.png",
                                    "density-after.png",
                                    "saturation-during.png",
                                    "saturation-after.png",
                                    "pressure-during.png",
                                    "pressure-after.png",
                                    "saturation-map.png",
                                    "pressure-map.png",
                                    NULL};

typedef struct {
    const char *file, *label, *value;
    const char *floor; /* where its axis starts, in gnuplot's words */
    const char *palette;
} quantity;

static const quantity density = {"density", "Total hydrogen density (mol/m³ of pores)",
                                 "column('hydrogen_density')", "0", NULL};
static const quantity saturation = {"saturation", "Gas saturation (%)", "100 * column('gas_saturation')", "0",
                                    "0 '#f7f7f7', 1 '#fed976', 2 '#fd8d3c', 3 '#e31a1c', 4 '#67001f'"};
static const quantity pressure = {"pressure", "Liquid pressure (MPa)", "column('liquid_pressure') / 1e6", "*",
                                  "0 '#ffffd9', 1 '#c7e9b4', 2 '#41b6c4', 3 '#225ea8', 4 '#081d58'"};

static const char axis_names[] = "xyz";

/* ---- Against time ---- */

static void start_figure(FILE *file, const char *name, const char *kind, int width, int height) {
    (void)fprintf(
        file,
        "\nreset\nset terminal pngcairo size %d,%d noenhanced font 'sans,11'\nset output '%s%s.png'\n"
        "set datafile separator comma\nset grid\n",
        width, height, name, kind);
}

/* Ends a plot with an invisible dot just above one row's value, since gnuplot warns when all values are
 * equal. */
static void end_plot(FILE *file, ncp_int row, const char *value) {
    (void)fprintf(file,
                  ", \\\n  '' every ::%" PRId64 "::%" PRId64
                  " using (0):(%s + 1e-3) with dots lc '#ff000000' notitle\n",
                  row, row, value);
}

static void write_history_curve(FILE *file, const figure_data *data, const char *value, const char *colour,
                                const char *title) {
    (void)fprintf(file, " 'history.csv' using 'time_years':(%s) with %s lw 2 lc '%s' title '%s'", value,
                  data->record->steps > 1 ? "lines" : "points", colour, title);
}

static void start_time_figure(FILE *file, const figure_data *data, const char *name, int height) {
    start_figure(file, name, "", 900, height);
    (void)fprintf(file,
                  "set xrange [0:%.15g]\nset format x '%%.8g'\nset lmargin 11\nset rmargin 6\n"
                  "set key above right\n",
                  data->record->latest.time);
}

static void draw_history(FILE *file, const figure_data *data) {
    const char *const gas_saturation = "100 * column('inlet_gas_saturation')";
    const char *const gas_pressure = "column('inlet_gas_pressure') / 1e6";
    start_time_figure(file, data, "history", 620);
    (void)fprintf(file,
                  "set multiplot layout 2,1 title 'In the first cell of the inlet'\n"
                  "set yrange [0:*]\nset ylabel '%s'\nplot",
                  saturation.label);
    write_history_curve(file, data, gas_saturation, RED, "gas saturation");
    end_plot(file, 0, gas_saturation);
    (void)fputs("set xlabel 'Time (years)'\nset ylabel 'Pressure (MPa)'\nset yrange [*:*]\n"
                "set offsets 0, 0, 1e-3, 1e-3\nplot",
                file);
    write_history_curve(file, data, gas_pressure, RED, "gas");
    (void)fputs(", \\\n ", file);
    write_history_curve(file, data, "column('inlet_liquid_pressure') / 1e6", BLUE, "liquid");
    end_plot(file, 0, gas_pressure);
    (void)fputs("unset multiplot\n", file);
}

static void draw_iterations(FILE *file, const figure_data *data) {
    start_time_figure(file, data, "iterations", 450);
    (void)fputs("set yrange [0:5<*]\nset offsets 0, 0, 1, 0\n"
                "set xlabel 'Time (years)'\nset ylabel 'Iterations per step'\n"
                "plot 'history.csv' using 'time_years':'iterations' "
                "with linespoints pt 7 ps 0.5 lc '" BLUE "' title 'Newton iterations'",
                file);
    end_plot(file, 0, "column('iterations')");
}

/* ---- Profiles ---- */

/* The paper's periods. Each has a colour, which darkens with time. */
typedef enum { DISSOLVING, PRESSURE_RISING, PRESSURE_FALLING, AFTER_INJECTION } period;

static period period_of(const figure_data *data, int index) {
    double time = data->series->at[index].time;
    if (time > data->c->inlet.until) {
        return AFTER_INJECTION;
    }
    if (!data->series->at[index].has_gas) {
        return DISSOLVING;
    }
    return time <= data->record->peak_time[PEAK_LIQUID_PRESSURE] ? PRESSURE_RISING : PRESSURE_FALLING;
}

static void write_colour(FILE *file, const figure_data *data, int index) {
    static const struct {
        double light[3], dark[3];
    } shades[] = {[DISSOLVING] = {{140, 210, 120}, {0, 100, 40}},
                  [PRESSURE_RISING] = {{140, 200, 240}, {10, 50, 150}},
                  [PRESSURE_FALLING] = {{255, 170, 130}, {130, 0, 15}},
                  [AFTER_INJECTION] = {{255, 180, 30}, {50, 0, 140}}};
    const period own = period_of(data, index);
    int earlier = 0;
    int others = 0;
    for (int i = 1; i < data->series->count; i++) {
        earlier += i < index && period_of(data, i) == own;
        others += i != index && period_of(data, i) == own;
    }
    double age = others > 0 ? (double)earlier / others : 1;
    (void)fputs(" lc '#", file);
    for (int i = 0; i < 3; i++) {
        (void)fprintf(file, "%02x", (unsigned)(shades[own].light[i] * (1 - age) + shades[own].dark[i] * age));
    }
    (void)fputc('\'', file);
}

/* Number `i` of `picks` indices spread evenly from first to last. */
static int spread(int first, int last, int i, int picks) {
    return picks > 1 ? first + (last - first) * i / (picks - 1) : last;
}

/* Profiles run away from the inlet, or else along the axis with most cells. */
static int profile_axis(const hydrogen_case *c) {
    int best = c->inlet.side / 2;
    for (int axis = 0; c->grid.cells[c->inlet.side / 2] == 1 && axis < AXES; axis++) {
        best = c->grid.cells[axis] > c->grid.cells[best] ? axis : best;
    }
    return best;
}

/* In 2-D and 3-D it says where the row of cells lies. */
static void write_profile_title(FILE *file, const figure_data *data, int along, bool after) {
    const cell_grid grid = grid_of_case(data->c, NULL);
    double centre[AXES];
    grid_centre(&grid, data->record->inlet_number, centre);
    (void)fprintf(file, "set title '%s injection", after ? "After" : "During");
    for (int axis = 0; axis < AXES; axis++) {
        if (axis != along && grid.total[axis] > 1) {
            (void)fprintf(file, ", %c = %.6g m", axis_names[axis], centre[axis]);
        }
    }
    (void)fputs("'\n", file);
}

/* Profiles `first` to `last`, along the row of cells through the inlet's first. */
static void draw_profiles(FILE *file, const figure_data *data, const quantity *q, int first, int last) {
    const ncp_int *cells = data->c->grid.cells;
    const int axis = profile_axis(data->c);
    const ncp_int stride = (axis > AXIS_X ? cells[AXIS_X] : 1) * (axis > AXIS_Y ? cells[AXIS_Y] : 1);
    const ncp_int inlet = data->record->inlet_number;
    const ncp_int start = inlet - inlet / stride % cells[axis] * stride;
    const int curves = last - first < MAX_CURVES ? last - first + 1 : MAX_CURVES;
    const bool after = period_of(data, first) == AFTER_INJECTION;
    start_figure(file, q->file, after ? "-after" : "-during", 900, 520);
    write_profile_title(file, data, axis, after);
    (void)fprintf(
        file,
        "set key outside right top title 'Time (years)'\nset xlabel '%c (m)'\n"
        "set ylabel '%s'\nset xrange [0:%.15g]\nset yrange [%s:*]\nset offsets 0, 0, 1e-3, 1e-3\nplot",
        axis_names[axis], q->label, data->c->grid.size[axis], q->floor);
    for (int i = 0; i < curves; i++) {
        int index = spread(first, last, i, curves);
        char name[FILE_NAME_SIZE];
        profile_name(name, data->series, index, 0, "csv");
        (void)fprintf(
            file, "%s \\\n  '%s' every %" PRId64 "::%" PRId64 "::%" PRId64 " using '%c':(%s) with %s lw 2",
            i > 0 ? "," : "", name, stride, start, start + (cells[axis] - 1) * stride, axis_names[axis],
            q->value, cells[axis] > 1 ? "lines" : "points");
        write_colour(file, data, index);
        (void)fprintf(file, " title '%.7g'", data->series->at[index].time);
    }
    end_plot(file, start, q->value);
}

static void draw_all_profiles(FILE *file, const figure_data *data) {
    const quantity *const quantities[] = {&density, &saturation, &pressure, NULL};
    const int count = data->series->count;
    int after = 1;
    while (after < count && period_of(data, after) != AFTER_INJECTION) {
        after++;
    }
    for (size_t i = 0; quantities[i]; i++) {
        if (after > 1) {
            draw_profiles(file, data, quantities[i], 1, after - 1);
        }
        if (after < count) {
            draw_profiles(file, data, quantities[i], after, count - 1);
        }
    }
}

/* ---- Maps ---- */

/* The layer of cells that a map shows: the whole of a 2-D grid, or in 3-D the vertical one through the
 * inlet's first cell. */
typedef struct {
    int across, up, normal;
    double position; /* along the normal */
} map_plane;

static bool find_plane(const figure_data *data, map_plane *plane) {
    const cell_grid grid = grid_of_case(data->c, NULL);
    const ncp_int *cells = grid.total;
    int normal = data->c->inlet.side / 2 == AXIS_Y ? AXIS_X : AXIS_Y;
    for (int axis = 0; axis < AXES; axis++) {
        normal = cells[axis] == 1 ? axis : normal;
    }
    double centre[AXES];
    grid_centre(&grid, data->record->inlet_number, centre);
    *plane = (map_plane){.across = normal == AXIS_X ? AXIS_Y : AXIS_X,
                         .up = normal == AXIS_Z ? AXIS_Y : AXIS_Z,
                         .normal = normal,
                         .position = centre[normal]};
    return cells[plane->across] > 1 && cells[plane->up] > 1;
}

/* Reads each panel's layer into a data block, and finds the range of colours that they share. */
static void load_layers(FILE *file, const figure_data *data, const quantity *q, const map_plane *plane,
                        int panels) {
    const double thickness = data->c->grid.size[plane->normal] / (double)data->c->grid.cells[plane->normal];
    (void)fputs("low = 1e300; high = -1e300\n", file);
    for (int i = 0; i < panels; i++) {
        char name[FILE_NAME_SIZE];
        profile_name(name, data->series, spread(1, data->series->count - 1, i, panels), 0, "csv");
        (void)fprintf(
            file,
            "set table $layer%d separator comma\n"
            "plot '%s' using '%c':'%c':(%s) with table if (abs(column('%c') - %.15g) < %.15g)\nunset table\n"
            "stats $layer%d using 3 nooutput\n"
            "low = STATS_min < low ? STATS_min : low; high = STATS_max > high ? STATS_max : high\n",
            i, name, axis_names[plane->across], axis_names[plane->up], q->value, axis_names[plane->normal],
            plane->position, thickness / 2, i);
    }
}

static void draw_map(FILE *file, const figure_data *data, const quantity *q, const map_plane *plane) {
    const int last = data->series->count - 1;
    const int panels = last < MAP_PANELS ? last : MAP_PANELS;
    const int columns = panels > 1 ? 2 : 1;
    const int rows = (panels + columns - 1) / columns;
    start_figure(file, q->file, "-map", 1100, 60 + 270 * rows);
    load_layers(file, data, q, plane, panels);
    (void)fprintf(
        file,
        "set cbrange [low:high + 1e-4]\nset palette defined (%s)\nunset grid\nset tics out nomirror\n"
        "set xrange [0:%.15g]\nset yrange [0:%.15g]\nset xlabel '%c (m)'\nset ylabel '%c (m)'\n"
        "set multiplot layout %d,%d title '%s at %c = %.6g m'\n",
        q->palette, data->c->grid.size[plane->across], data->c->grid.size[plane->up],
        axis_names[plane->across], axis_names[plane->up], rows, columns, q->label, axis_names[plane->normal],
        plane->position);
    for (int i = 0; i < panels; i++) {
        (void)fprintf(file,
                      "set title '%.7g years' offset 0,-0.7\nplot $layer%d using 1:2:3 with image notitle\n",
                      data->series->at[spread(1, last, i, panels)].time, i);
    }
    (void)fputs("unset multiplot\n", file);
}

void write_figure_script(FILE *file, const void *some_figure_data) {
    const figure_data *data = some_figure_data;
    (void)fputs(
        "# Draws this folder's run. Run gnuplot on this file from inside the folder.\nset encoding utf8\n",
        file);
    draw_history(file, data);
    draw_iterations(file, data);
    if (data->series->parts > 1) {
        return; /* each part holds only a piece of a profile; ParaView joins them */
    }
    draw_all_profiles(file, data);
    map_plane plane;
    if (find_plane(data, &plane)) {
        draw_map(file, data, &saturation, &plane);
        draw_map(file, data, &pressure, &plane);
    }
}
