#include "output/profile.h"

#include "physics/geometry.h"

const char *const profile_fields[] = {"gas_saturation", "liquid_pressure",  "gas_pressure",
                                      "molar_fraction", "hydrogen_density", "region"};

/* Regions of rock are numbered from 1 in the order of the saved case, so that no name enters these files. */
static int rock_number(const hydrogen_case *c, const double point[AXES]) {
    int number = 0;
    for (int region = case_region_at(c, REGION_ROCK, point); region >= 0; region--) {
        number += c->regions[region].kind == REGION_ROCK;
    }
    return number;
}

profile_cell profile_cell_at(const profile *p, ncp_int cell) {
    const cell_values values = model_cell_values(p->model, p->x, cell);
    double centre[AXES];
    geometry_centre_of_number(p->c, grid_global_number(model_grid(p->model), cell), centre);
    return (profile_cell){{centre[AXIS_X], centre[AXIS_Y], centre[AXIS_Z]},
                          {values.gas_saturation, values.liquid_pressure, values.gas_pressure,
                           values.molar_fraction, values.hydrogen_density, rock_number(p->c, centre)}};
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
    for (int i = 0; i < PROFILE_FIELDS; i++) {
        (void)fprintf(file, ",%s", profile_fields[i]);
    }
    for (ncp_int cell = 0; cell < model_grid(p->model)->cells; cell++) {
        const profile_cell row = profile_cell_at(p, cell);
        (void)fprintf(file, "\n%.15g,%.10g,%.10g,%.10g", p->time, row.centre[AXIS_X], row.centre[AXIS_Y],
                      row.centre[AXIS_Z]);
        for (int i = 0; i < PROFILE_FIELDS; i++) {
            (void)fprintf(file, ",%.10g", row.field[i]);
        }
    }
    (void)fputc('\n', file);
}
