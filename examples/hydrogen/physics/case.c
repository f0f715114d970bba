#include "case.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const zone everywhere = {{-INFINITY, -INFINITY, -INFINITY}, {INFINITY, INFINITY, INFINITY}};

static void set_paper_fluid(hydrogen_case *c) {
    c->fluid.temperature = 303;
    /* The MoMaS benchmark's viscosities. With the paper's printed ones the liquid pressure never rises. */
    c->fluid.liquid_viscosity = 1e-3;
    c->fluid.gas_viscosity = 9e-6;
    c->fluid.diffusion = 3e-9;
    c->fluid.henry = 7.65e-6;
    c->fluid.water_density = 1e3;
    c->fluid.water_molar_mass = 1e-2;
    c->fluid.hydrogen_molar_mass = 2e-3;
}

void case_set_paper(hydrogen_case *c) {
    memset(c, 0, offsetof(hydrogen_case, regions));
    c->format = 1;
    c->grid.cells[AXIS_X] = 200;
    c->grid.cells[AXIS_Y] = c->grid.cells[AXIS_Z] = 1;
    c->grid.size[AXIS_X] = 200;
    c->grid.size[AXIS_Y] = c->grid.size[AXIS_Z] = 20;
    c->grid.growth[AXIS_X] = c->grid.growth[AXIS_Y] = c->grid.growth[AXIS_Z] = 1;
    c->time.step = 5000;
    c->time.end = 1e6;
    c->time.min_step = 1e-3;
    c->time.max_step = 1e5;
    c->time.target_change = 0.2;
    c->inlet.patch = (boundary_patch){SIDE_LEFT, everywhere};
    c->inlet.rates.hydrogen_rate = 5.57e-6;
    c->inlet.rates.until = 5e5;
    c->outlet.patch = (boundary_patch){SIDE_RIGHT, everywhere};
    c->initial.where = everywhere;
    c->outlet.liquid_pressure = c->initial.state.liquid_pressure = 1e6;
    set_paper_fluid(c);
    c->rock = (rock_type){.permeability = 5e-20,
                          .vertical_ratio = 1,
                          .porosity = 0.15,
                          .capillary_pressure = 2e6,
                          .n = 1.49,
                          .residual_liquid = 0.4};
    c->output.figures = c->output.vtk = true;
}

case_region *case_add_region(hydrogen_case *c, region_kind kind, const char *name) {
    if (c->region_count == MAX_REGIONS) {
        return NULL;
    }
    case_region *region = &c->regions[c->region_count++];
    region->kind = kind;
    region->where = everywhere;
    (void)snprintf(region->name, sizeof region->name, "%s", name);
    if (kind == REGION_ROCK) {
        region->rock = (rock_type){NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN};
    } else if (kind == REGION_INITIAL) {
        region->initial = (initial_state){NAN, NAN, NAN, NAN};
    } else {
        region->source = (injection){.until = INFINITY};
    }
    return region;
}

static double own_or(double own, double inherited) {
    return isnan(own) ? inherited : own;
}

rock_type case_rock(const hydrogen_case *c, int region) {
    const rock_type *base = &c->rock;
    const rock_type *own = region < 0 ? base : &c->regions[region].rock;
    return (rock_type){.permeability = own_or(own->permeability, base->permeability),
                       .vertical_ratio = own_or(own->vertical_ratio, base->vertical_ratio),
                       .permeability_spread = own_or(own->permeability_spread, base->permeability_spread),
                       .porosity = own_or(own->porosity, base->porosity),
                       .capillary_pressure = own_or(own->capillary_pressure, base->capillary_pressure),
                       .n = own_or(own->n, base->n),
                       .residual_liquid = own_or(own->residual_liquid, base->residual_liquid),
                       .residual_gas = own_or(own->residual_gas, base->residual_gas)};
}

bool zone_contains(const zone *z, const double point[AXES]) {
    for (int axis = 0; axis < AXES; axis++) {
        if (point[axis] < z->min[axis] || point[axis] >= z->max[axis]) {
            return false;
        }
    }
    return true;
}

int case_region_at(const hydrogen_case *c, region_kind kind, const double point[AXES]) {
    int region = c->region_count - 1;
    while (region >= 0 &&
           (c->regions[region].kind != kind || !zone_contains(&c->regions[region].where, point))) {
        region--;
    }
    return region;
}

initial_state case_initial_at(const hydrogen_case *c, const double point[AXES]) {
    initial_state state = {.liquid_pressure = c->initial.state.liquid_pressure};
    if (zone_contains(&c->initial.where, point)) {
        state = c->initial.state;
    }
    const int region = case_region_at(c, REGION_INITIAL, point);
    if (region < 0) {
        return state;
    }
    /* A region that gives the hydrogen in one way does not inherit it in another. */
    const initial_state *own = &c->regions[region].initial;
    if (!isnan(own->gas_saturation) || !isnan(own->gas_pressure) || !isnan(own->dissolved_hydrogen)) {
        state.gas_saturation = own_or(own->gas_saturation, 0);
        state.gas_pressure = own_or(own->gas_pressure, 0);
        state.dissolved_hydrogen = own_or(own->dissolved_hydrogen, 0);
    }
    state.liquid_pressure = own_or(own->liquid_pressure, state.liquid_pressure);
    return state;
}

double case_hydrostatic_pressure(const hydrogen_case *c, double pressure_at_top, double z) {
    return pressure_at_top + c->fluid.water_density * c->fluid.gravity * (c->grid.size[AXIS_Z] - z);
}
