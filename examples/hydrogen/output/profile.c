#include "output/profile.h"

#include <inttypes.h>

enum { FIELDS = 6, CORNERS = 8, VTK_HEXAHEDRON = 12 };

static const char *const field_names[FIELDS] = {"gas_saturation", "liquid_pressure",  "gas_pressure",
                                                "molar_fraction", "hydrogen_density", "region"};

/* Regions are numbered from 1 in the order of the saved case, so that no name enters these files. */
static void get_fields(const profile *p, ncp_int cell, double centre[AXES], double fields[FIELDS]) {
    const cell_values values = model_cell_values(p->model, p->x, cell);
    grid_centre(model_grid(p->model), cell, centre);
    const double ordered[FIELDS] = {values.gas_saturation,   values.liquid_pressure,
                                    values.gas_pressure,     values.molar_fraction,
                                    values.hydrogen_density, case_region_at(p->c, centre) + 1};
    for (int i = 0; i < FIELDS; i++) {
        fields[i] = ordered[i];
    }
}

void profile_name(char name[FILE_NAME_SIZE], const profile_series *series, int index, int part,
                  const char *extension) {
    if (series->parts > 1) {
        (void)snprintf(name, FILE_NAME_SIZE, "profile-%04d-part%d.%s", index, part, extension);
    } else {
        (void)snprintf(name, FILE_NAME_SIZE, "profile-%04d.%s", index, extension);
    }
}

void write_profile_csv(FILE *file, const void *a_profile) {
    const profile *p = a_profile;
    (void)fputs("time_years,x,y,z", file);
    for (int i = 0; i < FIELDS; i++) {
        (void)fprintf(file, ",%s", field_names[i]);
    }
    for (ncp_int cell = 0; cell < model_grid(p->model)->cells; cell++) {
        double centre[AXES];
        double fields[FIELDS];
        get_fields(p, cell, centre, fields);
        (void)fprintf(file, "\n%.15g,%.10g,%.10g,%.10g", p->time, centre[AXIS_X], centre[AXIS_Y],
                      centre[AXIS_Z]);
        for (int i = 0; i < FIELDS; i++) {
            (void)fprintf(file, ",%.10g", fields[i]);
        }
    }
    (void)fputc('\n', file);
}

static void write_points(FILE *file, const cell_grid *grid) {
    const ncp_int *first = grid->own.first;
    const ncp_int *count = grid->own.count;
    (void)fputs("<Points><DataArray type=\"Float64\" NumberOfComponents=\"3\" format=\"ascii\">\n", file);
    for (ncp_int k = first[AXIS_Z]; k <= first[AXIS_Z] + count[AXIS_Z]; k++) {
        for (ncp_int j = first[AXIS_Y]; j <= first[AXIS_Y] + count[AXIS_Y]; j++) {
            for (ncp_int i = first[AXIS_X]; i <= first[AXIS_X] + count[AXIS_X]; i++) {
                (void)fprintf(file, "%.10g %.10g %.10g\n", (double)i * grid->spacing[AXIS_X],
                              (double)j * grid->spacing[AXIS_Y], (double)k * grid->spacing[AXIS_Z]);
            }
        }
    }
    (void)fputs("</DataArray></Points>\n", file);
}

static void write_cells(FILE *file, const cell_grid *grid) {
    const ncp_int row = grid->own.count[AXIS_X] + 1;
    const ncp_int layer = row * (grid->own.count[AXIS_Y] + 1);
    /* VTK goes round the bottom face, then round the top. */
    const ncp_int corners[CORNERS] = {0, 1, row + 1, row, layer, layer + 1, layer + row + 1, layer + row};
    (void)fputs("<Cells>\n<DataArray type=\"Int64\" Name=\"connectivity\" format=\"ascii\">\n", file);
    for (ncp_int cell = 0; cell < grid->cells; cell++) {
        const ncp_int *first = grid->own.first;
        ncp_int at[AXES];
        grid_indices(grid, cell, at);
        ncp_int point = at[AXIS_X] - first[AXIS_X] + row * (at[AXIS_Y] - first[AXIS_Y]) +
                        layer * (at[AXIS_Z] - first[AXIS_Z]);
        for (int i = 0; i < CORNERS; i++) {
            (void)fprintf(file, "%" PRId64 "%c", point + corners[i], i + 1 < CORNERS ? ' ' : '\n');
        }
    }
    (void)fputs("</DataArray>\n<DataArray type=\"Int64\" Name=\"offsets\" format=\"ascii\">\n", file);
    for (ncp_int cell = 1; cell <= grid->cells; cell++) {
        (void)fprintf(file, "%" PRId64 "\n", CORNERS * cell);
    }
    (void)fputs("</DataArray>\n<DataArray type=\"UInt8\" Name=\"types\" format=\"ascii\">\n", file);
    for (ncp_int cell = 0; cell < grid->cells; cell++) {
        (void)fprintf(file, "%d\n", VTK_HEXAHEDRON);
    }
    (void)fputs("</DataArray>\n</Cells>\n", file);
}

static void write_cell_data(FILE *file, const profile *p) {
    (void)fprintf(file, "<CellData Scalars=\"%s\">\n", field_names[0]);
    for (int i = 0; i < FIELDS; i++) {
        (void)fprintf(file, "<DataArray type=\"Float64\" Name=\"%s\" format=\"ascii\">\n", field_names[i]);
        for (ncp_int cell = 0; cell < model_grid(p->model)->cells; cell++) {
            double centre[AXES];
            double fields[FIELDS];
            get_fields(p, cell, centre, fields);
            (void)fprintf(file, "%.10g\n", fields[i]);
        }
        (void)fputs("</DataArray>\n", file);
    }
    (void)fputs("</CellData>\n", file);
}

void write_profile_vtk(FILE *file, const void *a_profile) {
    const profile *p = a_profile;
    const cell_grid *grid = model_grid(p->model);
    const ncp_int *count = grid->own.count;
    (void)fprintf(
        file,
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"0.1\">\n<UnstructuredGrid>\n"
        "<Piece NumberOfPoints=\"%" PRId64 "\" NumberOfCells=\"%" PRId64 "\">\n",
        (count[AXIS_X] + 1) * (count[AXIS_Y] + 1) * (count[AXIS_Z] + 1), grid->cells);
    write_points(file, grid);
    write_cells(file, grid);
    write_cell_data(file, p);
    (void)fputs("</Piece>\n</UnstructuredGrid>\n</VTKFile>\n", file);
}

void write_series_pvd(FILE *file, const void *a_series) {
    const profile_series *series = a_series;
    (void)fputs("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n",
                file);
    for (int i = 0; i < series->count; i++) {
        for (int part = 0; part < series->parts; part++) {
            char name[FILE_NAME_SIZE];
            profile_name(name, series, i, part, "vtu");
            (void)fprintf(file, "<DataSet timestep=\"%.15g\" part=\"%d\" file=\"%s\"/>\n", series->at[i].time,
                          part, name);
        }
    }
    (void)fputs("</Collection>\n</VTKFile>\n", file);
}
