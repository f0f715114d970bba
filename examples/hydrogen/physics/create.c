/* Builds the model of a case: its constants, cells and sources, and the initial state. */
#include "geometry.h"
#include "initial.h"
#include "injection.h"
#include "internal.h"

#include <math.h>
#include <stdlib.h>

static const double GAS_CONSTANT = 8.314462618; /* J/mol/K */

static void set_constants(hydrogen_model *model) {
    const hydrogen_case *c = model->c;
    model->hydrogen_unit = c->fluid.henry * c->fluid.hydrogen_molar_mass * PRESSURE_UNIT;
    model->fluid = (fluid_ratios){.gas_density = 1 / (GAS_CONSTANT * c->fluid.temperature * c->fluid.henry),
                                  .gas_mobility = c->fluid.liquid_viscosity / c->fluid.gas_viscosity,
                                  .hydrogen_weight = model->hydrogen_unit / c->fluid.water_density};
    for (int region = -1; region < c->region_count; region++) {
        if (region < 0 || c->regions[region].kind == REGION_ROCK) {
            const rock_type rock = case_rock(c, region);
            model->laws[region + 1] = laws_of_rock(&rock, PRESSURE_UNIT);
        }
    }
}

static bool build_cells(hydrogen_model *model) {
    const hydrogen_case *c = model->c;
    const ncp_int count = model->grid.cells + model->grid.ghosts;
    model->cells = calloc((size_t)count + 1, sizeof(cell_data));
    for (ncp_int i = 0; model->cells && i < count; i++) {
        ncp_int at[AXES];
        double centre[AXES];
        grid_indices(&model->grid, i, at);
        geometry_centre(c, at, centre);
        const int region = case_region_at(c, REGION_ROCK, centre);
        model->cells[i].laws = &model->laws[region + 1];
        model->cells[i].inverse_pores = 1 / (case_rock(c, region).porosity * geometry_volume(c, at, NULL));
    }
    return model->cells != NULL;
}

/* Counts the cells' shares of the inlet and the sources, and writes them unless `list` is NULL. */
static ncp_int list_sources(const hydrogen_model *model, cell_source *list) {
    const hydrogen_case *c = model->c;
    ncp_int count = 0;
    for (int region = -1; region < c->region_count; region++) {
        const injection *rates = case_injection(c, region);
        for (ncp_int i = 0; rates && i < model->grid.cells; i++) {
            ncp_int at[AXES];
            grid_indices(&model->grid, i, at);
            const double size = region < 0 ? geometry_patch_area(c, at, &c->inlet.patch)
                                           : geometry_volume(c, at, &c->regions[region].where);
            if (size > 0 && list) {
                list[count] = (cell_source){rates, i, size};
            }
            count += size > 0;
        }
    }
    return count;
}

static bool build_sources(hydrogen_model *model) {
    model->sources = calloc((size_t)list_sources(model, NULL) + 1, sizeof(cell_source));
    model->source_count = list_sources(model, model->sources);
    return model->sources != NULL;
}

hydrogen_model *model_create(const hydrogen_case *c, const cell_box *own) {
    hydrogen_model *model = calloc(1, sizeof *model);
    if (!model) {
        return NULL;
    }
    model->c = c;
    model->grid = grid_of_case(c, own);
    set_constants(model);
    if (build_cells(model) && build_sources(model) && model_build_faces(model) &&
        model_build_patterns(model)) {
        return model;
    }
    model_destroy(model);
    return NULL;
}

void model_destroy(hydrogen_model *model) {
    if (model) {
        for (int part = NCP_H; part <= NCP_G; part++) {
            free(model->patterns[part].row_start);
            free(model->patterns[part].column);
        }
        free(model->cells);
        free(model->states);
        free(model->faces);
        free(model->sources);
        free(model);
    }
}

const cell_grid *model_grid(const hydrogen_model *model) {
    return &model->grid;
}

const csr_pattern *model_pattern(const hydrogen_model *model, ncp_part part) {
    return &model->patterns[part];
}

void model_initial_state(const hydrogen_model *model, double *x) {
    const hydrogen_case *c = model->c;
    for (ncp_int i = 0; i < model->grid.cells; i++) {
        double *unknowns = &x[CELL_UNKNOWNS * i];
        ncp_int at[AXES];
        double centre[AXES];
        grid_indices(&model->grid, i, at);
        geometry_centre(c, at, centre);
        const initial_point start = initial_at(c, centre);
        unknowns[SATURATION] = laws_wetness(model->cells[i].laws, 1 - start.gas_saturation);
        unknowns[PRESSURE] = start.liquid_pressure / PRESSURE_UNIT;
        unknowns[DISSOLVED] = start.dissolved / model->hydrogen_unit;
        law_values law;
        if (unknowns[SATURATION] < 1 && laws_evaluate(model->cells[i].laws, unknowns[SATURATION], &law)) {
            unknowns[DISSOLVED] = unknowns[PRESSURE] + law.pc; /* Henry's law */
        }
    }
}
