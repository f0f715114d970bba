#include "output/vtk.h"

#include "output/profile.h"
#include "physics/geometry.h"

#include <inttypes.h>
#include <math.h>

enum { CORNERS = 8, VTK_HEXAHEDRON = 12 };
enum { SECTORS = 24 }; /* hexahedra to a ring of a radial grid, which then lacks 1% of its volume */

/* The hexahedra that show a process's cells. In a radial grid the y axis counts the sectors. */
static cell_box drawn_box(const profile *p) {
    cell_box box = model_grid(p->model)->own;
    box.count[AXIS_Y] = geometry_is_radial(p->c) ? SECTORS : box.count[AXIS_Y];
    return box;
}

static ncp_int hexahedra_in(const cell_box *box) {
    return box->count[AXIS_X] * box->count[AXIS_Y] * box->count[AXIS_Z];
}

static void write_point(FILE *file, const hydrogen_case *c, ncp_int i, ncp_int j, ncp_int k) {
    const double x = geometry_edge(c, AXIS_X, i);
    const double z = geometry_edge(c, AXIS_Z, k);
    if (geometry_is_radial(c)) {
        const double angle = FULL_TURN * (double)(j % SECTORS) / SECTORS;
        (void)fprintf(file, "%.10g %.10g %.10g\n", x * cos(angle), x * sin(angle), z);
    } else {
        (void)fprintf(file, "%.10g %.10g %.10g\n", x, geometry_edge(c, AXIS_Y, j), z);
    }
}

static void write_points(FILE *file, const hydrogen_case *c, const cell_box *box) {
    const ncp_int *first = box->first;
    const ncp_int *count = box->count;
    (void)fputs("<Points><DataArray type=\"Float64\" NumberOfComponents=\"3\" format=\"ascii\">\n", file);
    for (ncp_int k = first[AXIS_Z]; k <= first[AXIS_Z] + count[AXIS_Z]; k++) {
        for (ncp_int j = first[AXIS_Y]; j <= first[AXIS_Y] + count[AXIS_Y]; j++) {
            for (ncp_int i = first[AXIS_X]; i <= first[AXIS_X] + count[AXIS_X]; i++) {
                write_point(file, c, i, j, k);
            }
        }
    }
    (void)fputs("</DataArray></Points>\n", file);
}

static void write_cells(FILE *file, const cell_box *box) {
    const ncp_int *count = box->count;
    const ncp_int hexahedra = hexahedra_in(box);
    const ncp_int row = count[AXIS_X] + 1;
    const ncp_int layer = row * (count[AXIS_Y] + 1);
    /* VTK goes round the bottom face, then round the top. */
    const ncp_int corners[CORNERS] = {0, 1, row + 1, row, layer, layer + 1, layer + row + 1, layer + row};
    (void)fputs("<Cells>\n<DataArray type=\"Int64\" Name=\"connectivity\" format=\"ascii\">\n", file);
    for (ncp_int cell = 0; cell < hexahedra; cell++) {
        const ncp_int line = cell / count[AXIS_X];
        const ncp_int point =
            cell % count[AXIS_X] + row * (line % count[AXIS_Y]) + layer * (line / count[AXIS_Y]);
        for (int i = 0; i < CORNERS; i++) {
            (void)fprintf(file, "%" PRId64 "%c", point + corners[i], i + 1 < CORNERS ? ' ' : '\n');
        }
    }
    (void)fputs("</DataArray>\n<DataArray type=\"Int64\" Name=\"offsets\" format=\"ascii\">\n", file);
    for (ncp_int cell = 1; cell <= hexahedra; cell++) {
        (void)fprintf(file, "%" PRId64 "\n", CORNERS * cell);
    }
    (void)fputs("</DataArray>\n<DataArray type=\"UInt8\" Name=\"types\" format=\"ascii\">\n", file);
    for (ncp_int cell = 0; cell < hexahedra; cell++) {
        (void)fprintf(file, "%d\n", VTK_HEXAHEDRON);
    }
    (void)fputs("</DataArray>\n</Cells>\n", file);
}

static void write_cell_data(FILE *file, const profile *p, const cell_box *box) {
    const ncp_int row = box->count[AXIS_X];
    const ncp_int copies = geometry_is_radial(p->c) ? SECTORS : 1; /* of each row of cells */
    (void)fprintf(file, "<CellData Scalars=\"%s\">\n", profile_fields[0]);
    for (int i = 0; i < PROFILE_FIELDS; i++) {
        (void)fprintf(file, "<DataArray type=\"Float64\" Name=\"%s\" format=\"ascii\">\n", profile_fields[i]);
        for (ncp_int drawn = 0; drawn < hexahedra_in(box); drawn++) {
            const ncp_int cell = drawn % row + drawn / (row * copies) * row;
            (void)fprintf(file, "%.10g\n", profile_cell_at(p, cell).field[i]);
        }
        (void)fputs("</DataArray>\n", file);
    }
    (void)fputs("</CellData>\n", file);
}

void write_profile_vtk(FILE *file, const void *a_profile) {
    const profile *p = a_profile;
    const cell_box box = drawn_box(p);
    const ncp_int *count = box.count;
    (void)fprintf(
        file,
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"0.1\">\n<UnstructuredGrid>\n"
        "<Piece NumberOfPoints=\"%" PRId64 "\" NumberOfCells=\"%" PRId64 "\">\n",
        (count[AXIS_X] + 1) * (count[AXIS_Y] + 1) * (count[AXIS_Z] + 1), hexahedra_in(&box));
    write_points(file, p->c, &box);
    write_cells(file, &box);
    write_cell_data(file, p, &box);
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
