#include "output/figures.h"

#include "output/maps.h"
#include "physics/geometry.h"
#include "physics/injection.h"

#include <inttypes.h>
#include <math.h>

#define RED "#b2182b"
#define BLUE "#2166ac"

enum { MAX_CURVES = 12 }; /* more cannot be told apart */

const char *const figure_files[] = {"history.png",         "iterations.png",        "density-during.png",
                                    "density-after.png",   "saturation-during.png", "saturation-after.png",
                                    "pressure-during.png", "pressure-after.png",    "saturation-map.png",
                                    "pressure-map.png",    "gas-pressure-map.png",  NULL};

/* ---- Against time ---- */

/* Ends a plot with an invisible dot just above one row's value, since gnuplot warns when all values are
 * equal. */
static void end_plot(FILE *file, ncp_int row, double x, const char *value) {
    (void)fprintf(file,
                  ", \\\n  '' every ::%" PRId64 "::%" PRId64
                  " using (%.15g):(%s + 1e-3) with dots lc '#ff000000' notitle\n",
                  row, row, x, value);
}

static void start_time_figure(FILE *file, const figure_data *data, const char *name, int height) {
    plot_start(file, name, "", 900, height);
    (void)fprintf(file,
                  "set xrange [0:%.15g]\nset format x '%%.8g'\nset lmargin 11\nset rmargin 6\n"
                  "set key above right\n",
                  data->record->latest.time);
}

/* The history starts with the first step, so the state at time 0 is put before it. */
static void load_history(FILE *file, const cell_values *initial) {
    (void)fprintf(
        file,
        "set print $history\nprint '0,%.10g,%.10g,%.10g'\nunset print\nset table $history append\n"
        "plot 'history.csv' using (sprintf('%%.15g,%%.10g,%%.10g,%%.10g', column('time_years'), \\\n"
        "  column('inlet_gas_saturation'), column('inlet_liquid_pressure'), column('inlet_gas_pressure'))) "
        "with table\nunset table\n",
        initial->gas_saturation, initial->liquid_pressure, initial->gas_pressure);
}

static void draw_history(FILE *file, const figure_data *data) {
    start_time_figure(file, data, "history", 620);
    load_history(file, &data->record->initial.watched);
    (void)fprintf(file,
                  "set multiplot layout 2,1 title '%s %s'\nset yrange [0:*]\nset ylabel '%s'\n"
                  "plot $history using 1:(100 * $2) with lines lw 2 lc '" RED "' title 'gas saturation'",
                  data->c->inlet.patch.side == SIDE_NONE ? "In" : "At the inlet, in",
                  geometry_place(data->c, data->record->watched_number).text, plot_saturation.label);
    end_plot(file, 0, 0, "100 * $2");
    (void)fputs("set xlabel 'Time (years)'\nset ylabel 'Pressure (MPa)'\nset yrange [*:*]\n"
                "set offsets 0, 0, 1e-3, 1e-3\n"
                "plot $history using 1:($4 / 1e6) with lines lw 2 lc '" RED "' title 'gas', \\\n"
                "  $history using 1:($3 / 1e6) with lines lw 2 lc '" BLUE "' title 'liquid'",
                file);
    end_plot(file, 0, 0, "$4 / 1e6");
    (void)fputs("unset multiplot\n", file);
}

static void draw_iterations(FILE *file, const figure_data *data) {
    start_time_figure(file, data, "iterations", 450);
    (void)fputs("set yrange [0:5<*]\nset offsets 0, 0, 1, 0\n"
                "set xlabel 'Time (years)'\nset ylabel 'Iterations per step'\n"
                "plot 'history.csv' using 'time_years':'iterations' "
                "with linespoints pt 7 ps 0.5 lc '" BLUE "' title 'Newton iterations'",
                file);
    end_plot(file, 0, 0, "column('iterations')");
}

/* ---- Profiles ---- */

/* The paper's periods. Each has a colour, which darkens with time. */
typedef enum { DISSOLVING, PRESSURE_RISING, PRESSURE_FALLING, AFTER_INJECTION } period;

static period period_of(const figure_data *data, int index) {
    double time = data->series->at[index].time;
    if (time > case_injection_end(data->c) * (1 + SAME_TIME)) {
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

/* Profiles run away from the inlet, or else along the axis with most cells. */
static int profile_axis(const hydrogen_case *c) {
    const int side = c->inlet.patch.side;
    if (side != SIDE_NONE && c->grid.cells[side / 2] > 1) {
        return side / 2;
    }
    int best = AXIS_X;
    for (int axis = 0; axis < AXES; axis++) {
        best = c->grid.cells[axis] > c->grid.cells[best] ? axis : best;
    }
    return best;
}

/* In 2-D and 3-D it says where the row of cells lies. */
static void write_profile_title(FILE *file, const figure_data *data, int along, bool after) {
    double centre[AXES];
    geometry_centre_of_number(data->c, data->record->watched_number, centre);
    const char *when = case_injection_end(data->c) > 0 ? "After" : "Without";
    (void)fprintf(file, "set title '%s injection", after ? when : "During");
    for (int axis = 0; axis < AXES; axis++) {
        if (axis != along && data->c->grid.cells[axis] > 1) {
            (void)fprintf(file, ", %c = %.6g m", AXIS_LETTERS[axis], centre[axis]);
        }
    }
    (void)fputs("'\n", file);
}

/* A dashed line wherever the row of cells from `start` passes into another rock. */
static void mark_rock_boundaries(FILE *file, const hydrogen_case *c, int axis, ncp_int start) {
    const ncp_int stride = plot_stride(c, axis);
    for (ncp_int i = 1; i < c->grid.cells[axis]; i++) {
        if (plot_rock_changes(c, start + i * stride, stride)) {
            const double edge = geometry_edge(c, axis, i);
            (void)fprintf(file,
                          "set arrow from %.10g, graph 0 to %.10g, graph 1 nohead dt 2 lw 1.5 lc '#606060'\n",
                          edge, edge);
        }
    }
}

/* Profiles `first` to `last`, along the row through the watched cell. The first, in black, is the state that
 * the others start from. */
static void draw_profiles(FILE *file, const figure_data *data, const plot_quantity *q, int first, int last) {
    const hydrogen_case *c = data->c;
    const int axis = profile_axis(c);
    const ncp_int cells = c->grid.cells[axis];
    const ncp_int stride = plot_stride(c, axis);
    const ncp_int watched = data->record->watched_number;
    const ncp_int start = watched - watched / stride % cells * stride;
    const int curves = last - first < MAX_CURVES ? last - first + 1 : MAX_CURVES;
    const bool after = period_of(data, last) == AFTER_INJECTION;
    plot_start(file, q->file, after ? "-after" : "-during", 900, 520);
    write_profile_title(file, data, axis, after);
    plot_set_axis(file, c, axis, 'x');
    mark_rock_boundaries(file, c, axis, start);
    (void)fprintf(file,
                  "set key outside right top title 'Time (years)'\nset ylabel '%s'\nset yrange [%s:*]\n"
                  "set offsets 0, 0, 1e-3, 1e-3\nplot",
                  q->label, q->floor);
    for (int i = 0; i < curves; i++) {
        const int index = plot_pick(first, last, i, curves);
        char name[FILE_NAME_SIZE];
        profile_name(name, data->series, index, 0, "csv");
        (void)fprintf(
            file, "%s \\\n  '%s' every %" PRId64 "::%" PRId64 "::%" PRId64 " using '%c':(%s) with %s lw 2",
            i > 0 ? "," : "", name, stride, start, start + (cells - 1) * stride, AXIS_LETTERS[axis], q->value,
            cells > 1 ? "lines" : "points");
        if (i == 0) {
            (void)fputs(" lc 'black'", file);
        } else {
            write_colour(file, data, index);
        }
        (void)fprintf(file, " title '%.7g'", data->series->at[index].time);
    }
    end_plot(file, start, geometry_edge(c, axis, 0), q->value);
}

static void draw_all_profiles(FILE *file, const figure_data *data) {
    const plot_quantity *const quantities[] = {&plot_density, &plot_saturation, &plot_liquid_pressure, NULL};
    const int last = data->series->count - 1;
    int last_during = 0;
    while (last_during < last && period_of(data, last_during + 1) != AFTER_INJECTION) {
        last_during++;
    }
    for (size_t i = 0; quantities[i]; i++) {
        if (last_during > 0) {
            draw_profiles(file, data, quantities[i], 0, last_during);
        }
        if (last_during < last) {
            draw_profiles(file, data, quantities[i], last_during, last);
        }
    }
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
    draw_maps(file, data);
}
