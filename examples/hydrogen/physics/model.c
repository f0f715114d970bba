/* Builds the cells and faces of a case. */
#include "internal.h"

#include <math.h>
#include <stdlib.h>

static const double GAS_CONSTANT = 8.314462618; /* J/mol/K */

/* A number in [-1, 1) that depends on the cell alone, so that any split of the grid has the same rock. The
 * mixing function is that of the SplitMix64 generator. Saved cases rely on it: it must never change. */
static double cell_noise(ncp_int global_number) {
    uint64_t z = ((uint64_t)global_number + 1) * 0x9E3779B97F4A7C15U;
    z = (z ^ (z >> 30U)) * 0xBF58476D1CE4E5B9U;
    z = (z ^ (z >> 27U)) * 0x94D049BB133111EBU;
    return ldexp((double)((z ^ (z >> 31U)) >> 11U), -52) - 1;
}

static void set_constants(hydrogen_model *model) {
    const hydrogen_case *c = model->c;
    const double *spacing = model->grid.spacing;
    model->cell_volume = spacing[AXIS_X] * spacing[AXIS_Y] * spacing[AXIS_Z];
    model->hydrogen_unit = c->fluid.henry * c->fluid.hydrogen_molar_mass * PRESSURE_UNIT;
    model->fluid = (fluid_ratios){.gas_density = 1 / (GAS_CONSTANT * c->fluid.temperature * c->fluid.henry),
                                  .gas_mobility = c->fluid.liquid_viscosity / c->fluid.gas_viscosity,
                                  .hydrogen_weight = model->hydrogen_unit / c->fluid.water_density};
    for (int region = -1; region < c->region_count; region++) {
        rock_type rock = case_rock(c, region);
        model->laws[region + 1] = laws_of_rock(&rock, PRESSURE_UNIT);
    }
}

static void set_cells(hydrogen_model *model) {
    const hydrogen_case *c = model->c;
    const cell_grid *grid = &model->grid;
    for (ncp_int i = 0; i < grid->cells + grid->ghosts; i++) {
        double centre[AXES];
        grid_centre(grid, i, centre);
        int region = case_region_at(c, centre);
        rock_type rock = case_rock(c, region);
        double unevenness = pow(10, rock.permeability_spread * cell_noise(grid_global_number(grid, i)));
        model->cells[i] = (cell_data){
            .laws = &model->laws[region + 1],
            .inverse_porosity = 1 / rock.porosity,
            .permeability = rock.permeability * unevenness,
            .inlet_area = i < grid->cells ? grid_boundary_area(grid, i, c->inlet.side, &c->inlet.where) : 0};
        model->states[i].wetness = NAN;
    }
}

/* The weight of a column of water, in units of pressure. */
static double water_head(const hydrogen_case *c, double height) {
    return c->fluid.water_density * c->fluid.gravity * height / PRESSURE_UNIT;
}

static double hydrostatic_pressure(const hydrogen_case *c, double pressure_at_top, double z) {
    return pressure_at_top / PRESSURE_UNIT + water_head(c, c->grid.size[AXIS_Z] - z);
}

/* How far up one goes by `distance` towards a side. */
static double rise_towards(int side, double distance) {
    return distance * ((side == SIDE_TOP) - (side == SIDE_BOTTOM));
}

/* The face between two cells' centres, or with `other` = `cell` between a centre and the outlet. */
static cell_face make_face(const hydrogen_model *model, ncp_int cell, ncp_int other, int side) {
    const hydrogen_case *c = model->c;
    const cell_data *a = &model->cells[cell];
    const cell_data *b = &model->cells[other];
    double length = model->grid.spacing[side / 2];
    double distance = other == cell ? length / 2 : length;
    double permeability = 2 / (1 / a->permeability + 1 / b->permeability);
    double porosity = 2 / (a->inverse_porosity + b->inverse_porosity);
    return (cell_face){.inner = cell,
                       .outer = other,
                       .darcy =
                           permeability * PRESSURE_UNIT / (c->fluid.liquid_viscosity * distance * length),
                       .diffusion = porosity * c->fluid.diffusion / (distance * length),
                       .head = water_head(c, rise_towards(side, distance))};
}

static void set_inner_faces(hydrogen_model *model) {
    for (ncp_int i = 0; i < model->grid.cells; i++) {
        for (int side = 0; side < SIDES; side++) {
            ncp_int neighbour = grid_neighbour(&model->grid, i, side);
            if (neighbour > i) {
                model->faces[model->inner_faces++] = make_face(model, i, neighbour, side);
            }
        }
    }
}

/* Beyond each face of the outlet stands a fixed state: pure water at the outlet's pressure. */
static void set_outlet_faces(hydrogen_model *model) {
    const hydrogen_case *c = model->c;
    const cell_grid *grid = &model->grid;
    for (ncp_int i = 0; i < grid->cells; i++) {
        if (grid_neighbour(grid, i, c->outlet.side) < 0) {
            double centre[AXES];
            grid_centre(grid, i, centre);
            double z = centre[AXIS_Z] + rise_towards(c->outlet.side, grid->spacing[AXIS_Z] / 2);
            double pressure = hydrostatic_pressure(c, c->outlet.liquid_pressure, z);
            cell_face face = make_face(model, i, i, c->outlet.side);
            face.outer = grid->cells + grid->ghosts + model->outlet_faces;
            model->states[face.outer] =
                (cell_state){.pressure = pressure, .gas_pressure = pressure, .law = {.s = 1, .krl = 1}};
            model->faces[model->inner_faces + model->outlet_faces++] = face;
        }
    }
}

static bool allocate_arrays(hydrogen_model *model) {
    const cell_grid *grid = &model->grid;
    size_t known = (size_t)(grid->cells + grid->ghosts) + 1;
    size_t outlet = 1;
    size_t faces = (size_t)grid->ghosts;
    for (int axis = 0; axis < AXES; axis++) {
        outlet *= axis == model->c->outlet.side / 2 ? 1 : (size_t)grid->own.count[axis];
        faces += grid->own.count[axis] > 1 ? (size_t)grid->cells : 0;
    }
    model->cells = calloc(known, sizeof(cell_data));
    model->states = calloc(known + outlet, sizeof(cell_state));
    model->faces = calloc(faces + outlet + 1, sizeof(cell_face));
    return model->cells && model->states && model->faces;
}

hydrogen_model *model_create(const hydrogen_case *c, const cell_box *own) {
    hydrogen_model *model = calloc(1, sizeof *model);
    if (!model) {
        return NULL;
    }
    model->c = c;
    model->grid = grid_of_case(c, own);
    if (allocate_arrays(model)) {
        set_constants(model);
        set_cells(model);
        set_inner_faces(model);
        set_outlet_faces(model);
        if (model_build_patterns(model)) {
            return model;
        }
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
        double centre[AXES];
        grid_centre(&model->grid, i, centre);
        bool charged = zone_contains(&c->initial.where, centre);
        unknowns[SATURATION] =
            charged ? laws_wetness(model->cells[i].laws, 1 - c->initial.gas_saturation) : 1;
        unknowns[PRESSURE] = hydrostatic_pressure(c, c->initial.liquid_pressure, centre[AXIS_Z]);
        unknowns[DISSOLVED] = charged ? c->initial.dissolved_hydrogen / model->hydrogen_unit : 0;
        law_values law;
        if (unknowns[SATURATION] < 1 && laws_evaluate(model->cells[i].laws, unknowns[SATURATION], &law)) {
            unknowns[DISSOLVED] = unknowns[PRESSURE] + law.pc; /* Henry's law */
        }
    }
}
