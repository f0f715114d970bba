/* The faces between cells and those of the outlet. The two half cells at a face conduct in series, so its
 * conductance is area / (d_1 / k_1 + d_2 / k_2), for a conductivity k and the flow length d of geometry.h. */
#include "geometry.h"
#include "internal.h"

#include <math.h>
#include <stdlib.h>

/* A number in [-1, 1) that depends on the cell alone, so that any split of the grid has the same rock. The
 * mixing function is that of the SplitMix64 generator. Saved cases rely on it: it must never change. */
static double cell_noise(ncp_int global_number) {
    uint64_t z = ((uint64_t)global_number + 1) * 0x9E3779B97F4A7C15U;
    z = (z ^ (z >> 30U)) * 0xBF58476D1CE4E5B9U;
    z = (z ^ (z >> 27U)) * 0x94D049BB133111EBU;
    return ldexp((double)((z ^ (z >> 31U)) >> 11U), -52) - 1;
}

/* The way from a cell's centre to one of its faces. */
typedef struct {
    double per_permeability, per_porosity; /* d / K and d / φ */
    double rise;                           /* m */
} half_cell;

static half_cell half_towards(const hydrogen_model *model, ncp_int cell, int side) {
    const hydrogen_case *c = model->c;
    ncp_int at[AXES];
    double centre[AXES];
    grid_indices(&model->grid, cell, at);
    geometry_centre(c, at, centre);
    const rock_type rock = case_rock(c, case_region_at(c, REGION_ROCK, centre));
    const double decades = rock.permeability_spread * cell_noise(grid_global_number(&model->grid, cell));
    const double permeability =
        rock.permeability * pow(10, decades) * (side / 2 == AXIS_Z ? rock.vertical_ratio : 1);
    const double length = geometry_flow_length(c, at, side);
    return (half_cell){length / permeability, length / rock.porosity,
                       length * ((side == SIDE_TOP) - (side == SIDE_BOTTOM))};
}

static cell_face join(const hydrogen_case *c, double area, half_cell inner, half_cell outer) {
    return (cell_face){
        .darcy = area * PRESSURE_UNIT /
                 (c->fluid.liquid_viscosity * (inner.per_permeability + outer.per_permeability)),
        .diffusion = area * c->fluid.diffusion / (inner.per_porosity + outer.per_porosity),
        .head = c->fluid.water_density * c->fluid.gravity * (inner.rise - outer.rise) / PRESSURE_UNIT};
}

static void add_inner_faces(hydrogen_model *model, ncp_int cell) {
    ncp_int at[AXES];
    grid_indices(&model->grid, cell, at);
    for (int side = 0; side < SIDES; side++) {
        const ncp_int neighbour = grid_neighbour(&model->grid, cell, side);
        if (neighbour > cell) {
            const int opposite = side % 2 ? side - 1 : side + 1;
            cell_face face = join(model->c, geometry_face_area(model->c, at, side),
                                  half_towards(model, cell, side), half_towards(model, neighbour, opposite));
            face.inner = cell;
            face.outer = neighbour;
            model->faces[model->inner_faces++] = face;
        }
    }
}

/* On each face of the outlet stands a fixed state: pure water at the outlet's pressure. */
static void add_outlet_face(hydrogen_model *model, ncp_int cell) {
    const hydrogen_case *c = model->c;
    ncp_int at[AXES];
    grid_indices(&model->grid, cell, at);
    const double area = geometry_patch_area(c, at, &c->outlet.patch);
    if (area == 0) {
        return;
    }
    double centre[AXES];
    geometry_centre(c, at, centre);
    const half_cell half = half_towards(model, cell, c->outlet.patch.side);
    const double pressure =
        case_hydrostatic_pressure(c, c->outlet.liquid_pressure, centre[AXIS_Z] + half.rise) / PRESSURE_UNIT;
    cell_face face = join(c, area, half, (half_cell){0});
    face.inner = cell;
    face.outer = model->grid.cells + model->grid.ghosts + model->outlet_faces;
    model->states[face.outer] =
        (cell_state){.pressure = pressure, .gas_pressure = pressure, .law = {.s = 1, .krl = 1}};
    model->faces[model->inner_faces + model->outlet_faces++] = face;
}

bool model_build_faces(hydrogen_model *model) {
    const cell_grid *grid = &model->grid;
    const int outlet_side = model->c->outlet.patch.side;
    size_t most_outlet = outlet_side != SIDE_NONE;
    size_t most_inner = (size_t)grid->ghosts;
    for (int axis = 0; axis < AXES; axis++) {
        most_outlet *= axis == outlet_side / 2 ? 1 : (size_t)grid->own.count[axis];
        most_inner += grid->own.count[axis] > 1 ? (size_t)grid->cells : 0;
    }
    model->states = calloc((size_t)(grid->cells + grid->ghosts) + most_outlet + 1, sizeof(cell_state));
    model->faces = calloc(most_inner + most_outlet + 1, sizeof(cell_face));
    if (!model->states || !model->faces) {
        return false;
    }
    for (ncp_int i = 0; i < grid->cells + grid->ghosts; i++) {
        model->states[i].wetness = NAN; /* the laws have not been evaluated yet */
    }
    for (ncp_int i = 0; i < grid->cells; i++) {
        add_inner_faces(model, i);
    }
    for (ncp_int i = 0; i < grid->cells; i++) {
        add_outlet_face(model, i);
    }
    return true;
}
