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
    memset(c, 0, sizeof *c);
    c->format = 1;
    c->grid.cells[AXIS_X] = 200;
    c->grid.cells[AXIS_Y] = c->grid.cells[AXIS_Z] = 1;
    c->grid.size[AXIS_X] = 200;
    c->grid.size[AXIS_Y] = c->grid.size[AXIS_Z] = 20;
    c->time.step = 5000;
    c->time.end = 1e6;
    c->time.min_step = 1e-3;
    c->time.max_step = 1e5;
    c->time.target_change = 0.2;
    c->inlet.side = SIDE_LEFT;
    c->inlet.where = c->initial.where = everywhere;
    c->inlet.hydrogen_rate = 5.57e-6;
    c->inlet.until = 5e5;
    c->outlet.side = SIDE_RIGHT;
    c->outlet.liquid_pressure = c->initial.liquid_pressure = 1e6;
    set_paper_fluid(c);
    c->rock = (rock_type){.permeability = 5e-20,
                          .porosity = 0.15,
                          .capillary_pressure = 2e6,
                          .n = 1.49,
                          .residual_liquid = 0.4};
    c->output.figures = c->output.vtk = true;
}

rock_region *case_add_region(hydrogen_case *c, const char *name) {
    if (c->region_count == MAX_REGIONS) {
        return NULL;
    }
    rock_region *region = &c->regions[c->region_count++];
    *region = (rock_region){.where = everywhere, .rock = {NAN, NAN, NAN, NAN, NAN, NAN, NAN}};
    (void)snprintf(region->name, sizeof region->name, "%s", name);
    return region;
}

static double own_or(double own, double inherited) {
    return isnan(own) ? inherited : own;
}

rock_type case_rock(const hydrogen_case *c, int region) {
    const rock_type *base = &c->rock;
    const rock_type *own = region < 0 ? base : &c->regions[region].rock;
    return (rock_type){.permeability = own_or(own->permeability, base->permeability),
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

int case_region_at(const hydrogen_case *c, const double point[AXES]) {
    int region = c->region_count - 1;
    while (region >= 0 && !zone_contains(&c->regions[region].where, point)) {
        region--;
    }
    return region;
}

double case_injection(const hydrogen_case *c, double from, double to) {
    const time_list *schedule = &c->inlet.schedule;
    double mass = 0;
    for (int period = 0; period <= schedule->count; period++) {
        double start = period == 0 ? 0 : schedule->time[period - 1];
        double rate = period == 0 ? c->inlet.hydrogen_rate : schedule->value[period - 1];
        double stop = period < schedule->count ? schedule->time[period] : INFINITY;
        mass += rate * fmax(0, fmin(fmin(stop, c->inlet.until), to) - fmax(start, from));
    }
    return mass;
}
