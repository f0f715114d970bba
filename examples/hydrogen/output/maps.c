#include "output/maps.h"

#include "physics/geometry.h"

#include <inttypes.h>
#include <math.h>

enum { MAX_PANELS = 8 }; /* two columns of them fit a screen */
/* In pixels. A row holds a panel, and the gap for its axis and the next one's title. */
enum { MAP_WIDTH = 1100, ROW_HEIGHT = 260, GAP = 75 };

/* The layer of cells that a map shows. */
typedef struct {
    int across, up, normal;
    ncp_int index; /* along the normal */
} map_plane;

static bool find_plane(const figure_data *data, map_plane *plane) {
    const ncp_int *cells = data->c->grid.cells;
    int normal = data->c->inlet.patch.side / 2 == AXIS_Y ? AXIS_X : AXIS_Y;
    for (int axis = 0; axis < AXES; axis++) {
        normal = cells[axis] == 1 ? axis : normal;
    }
    *plane =
        (map_plane){.across = normal == AXIS_X ? AXIS_Y : AXIS_X,
                    .up = normal == AXIS_Z ? AXIS_Y : AXIS_Z,
                    .normal = normal,
                    .index = data->record->watched_number / plot_stride(data->c, normal) % cells[normal]};
    return cells[plane->across] > 1 && cells[plane->up] > 1;
}

static int count_panels(const figure_data *data) {
    return data->series->count < MAX_PANELS ? data->series->count : MAX_PANELS;
}

static int profile_of_panel(const figure_data *data, int panel) {
    return plot_pick(0, data->series->count - 1, panel, count_panels(data));
}

/* Defines a gnuplot function from a cell's centre to half its width, which in a geometric series is linear.
 */
static void define_half_width(FILE *file, const hydrogen_case *c, int axis, const char *name) {
    const double growth = c->grid.growth[axis];
    const double start = geometry_edge(c, axis, 0);
    const double half = (geometry_edge(c, axis, 1) - start) / 2;
    (void)fprintf(file, "%s(centre) = %.15g + %.15g * (centre - %.15g)\n", name, half,
                  (growth - 1) / (growth + 1), start + half);
}

/* The faces between rocks, as x, y, dx, dy. An empty face comes first, since gnuplot warns of a plot without
 * data. */
static void list_rock_boundaries(FILE *file, const hydrogen_case *c, const map_plane *plane) {
    const ncp_int across = plot_stride(c, plane->across);
    const ncp_int up = plot_stride(c, plane->up);
    (void)fprintf(file, "$rocks << END\n%.10g,0,0,0\n", geometry_edge(c, plane->across, 0));
    for (ncp_int j = 0; j < c->grid.cells[plane->up]; j++) {
        const double y = geometry_edge(c, plane->up, j);
        for (ncp_int i = 0; i < c->grid.cells[plane->across]; i++) {
            const ncp_int cell = i * across + j * up + plane->index * plot_stride(c, plane->normal);
            const double x = geometry_edge(c, plane->across, i);
            if (i > 0 && plot_rock_changes(c, cell, across)) {
                (void)fprintf(file, "%.10g,%.10g,0,%.10g\n", x, y, geometry_edge(c, plane->up, j + 1) - y);
            }
            if (j > 0 && plot_rock_changes(c, cell, up)) {
                (void)fprintf(file, "%.10g,%.10g,%.10g,0\n", x, y,
                              geometry_edge(c, plane->across, i + 1) - x);
            }
        }
    }
    (void)fputs("END\n", file);
}

/* Reads each panel's layer into a data block, and finds the range of colours that they share. */
static void load_layers(FILE *file, const figure_data *data, const plot_quantity *q, const map_plane *plane) {
    const char normal = AXIS_LETTERS[plane->normal];
    (void)fputs(
        "low = 1e300; high = -1e300\nseen(v) = (low = v < low ? v : low, high = v > high ? v : high, v)\n",
        file);
    for (int i = 0; i < count_panels(data); i++) {
        char name[FILE_NAME_SIZE];
        profile_name(name, data->series, profile_of_panel(data, i), 0, "csv");
        (void)fprintf(file,
                      "set table $layer%d separator comma\nplot '%s' using "
                      "(sprintf('%%.10g,%%.10g,%%.10g', column('%c'), column('%c'), seen(%s))) \\\n"
                      "  with table if (column('%c') >= %.15g && column('%c') < %.15g)\nunset table\n",
                      i, name, AXIS_LETTERS[plane->across], AXIS_LETTERS[plane->up], q->value, normal,
                      geometry_edge(data->c, plane->normal, plane->index), normal,
                      geometry_edge(data->c, plane->normal, plane->index + 1));
    }
    (void)fputs("if (low > high) { low = 0; high = 1 }\n", file);
}

static void draw_map(FILE *file, const figure_data *data, const plot_quantity *q, const map_plane *plane) {
    const hydrogen_case *c = data->c;
    const int rows = (count_panels(data) + 1) / 2;
    const int height = GAP + ROW_HEIGHT * rows;
    const double gap = (double)GAP / height;
    plot_start(file, q->file, "-map", MAP_WIDTH, height);
    load_layers(file, data, q, plane);
    plot_set_axis(file, c, plane->across, 'x');
    plot_set_axis(file, c, plane->up, 'y');
    (void)fprintf(
        file,
        "set cbrange [low:high + 1e-4]\nset palette defined (%s)\nunset grid\nset tics out nomirror\n"
        "set style fill solid border\nunset key\nset colorbox user origin 0.91, %.3f size 0.02, %.3f\n"
        "set multiplot layout %d,2 margins 0.07, 0.88, %.3f, %.3f spacing 0.07, %.3f title '%s",
        q->palette, gap, 1 - 2 * gap, rows, gap, 1 - gap, gap, q->label);
    if (c->grid.cells[plane->normal] > 1) {
        double centre[AXES];
        geometry_centre_of_number(c, data->record->watched_number, centre);
        (void)fprintf(file, " at %c = %.6g m", AXIS_LETTERS[plane->normal], centre[plane->normal]);
    }
    (void)fputs("'\n", file);
    for (int i = 0; i < count_panels(data); i++) {
        /* Only the lowest panel of each column has room for the axis's label. */
        (void)fprintf(file, "set xlabel %s\n", i + 2 < count_panels(data) ? "''" : "x_label");
        (void)fprintf(
            file,
            "set title '%.7g years' offset 0,-0.9\n"
            "plot $layer%d using 1:2:(half_across($1)):(half_up($2)):3 with boxxyerror lc palette, \\\n"
            "  $rocks with vectors nohead lw 1.5 lc '#606060'\nunset colorbox\n",
            data->series->at[profile_of_panel(data, i)].time, i);
    }
    (void)fputs("unset multiplot\n", file);
}

void draw_maps(FILE *file, const figure_data *data) {
    map_plane plane;
    if (!find_plane(data, &plane)) {
        return;
    }
    (void)fputc('\n', file);
    define_half_width(file, data->c, plane.across, "half_across");
    define_half_width(file, data->c, plane.up, "half_up");
    list_rock_boundaries(file, data->c, &plane);
    draw_map(file, data, &plot_saturation, &plane);
    draw_map(file, data, &plot_liquid_pressure, &plane);
    draw_map(file, data, &plot_gas_pressure, &plane);
}
