#include "input/keys.h"

#include <stdio.h>
#include <string.h>

#define AT(field) offsetof(hydrogen_case, field)
#define IN_ROCK(field) offsetof(rock_type, field)
#define IN_INITIAL(field) offsetof(initial_state, field)
#define IN_SOURCE(field) offsetof(injection, field)
#define IN_ZONE(field) offsetof(zone, field)

const char *const region_prefixes[] = {
    [REGION_ROCK] = "rock.", [REGION_INITIAL] = "initial.", [REGION_SOURCE] = "source."};

/* The ranges are wide. They catch a wrong sign or unit, and keep the arithmetic from overflowing. */
// clang-format off
static const case_key format_keys[] = {
    {"format", KEY_WHOLE, AT(format), 1, CASE_FORMAT, "", "Version of the case format"},
    {0}};

static const case_key grid_keys[] = {
    {"nx", KEY_WHOLE, AT(grid.cells[AXIS_X]), 1, 1e9, "", "Cells along x"},
    {"ny", KEY_WHOLE, AT(grid.cells[AXIS_Y]), 1, 1e9, "", "Cells along y"},
    {"nz", KEY_WHOLE, AT(grid.cells[AXIS_Z]), 1, 1e9, "", "Cells along z, which points up"},
    {"length", KEY_REAL, AT(grid.size[AXIS_X]), 1e-6, 1e7, "m", "Size along x"},
    {"width", KEY_REAL, AT(grid.size[AXIS_Y]), 1e-6, 1e7, "m", "Size along y"},
    {"height", KEY_REAL, AT(grid.size[AXIS_Z]), 1e-6, 1e7, "m", "Size along z"},
    {"x_growth", KEY_REAL, AT(grid.growth[AXIS_X]), 0.1, 10, "", "Each cell is this many times as wide in x as the one before"},
    {"y_growth", KEY_REAL, AT(grid.growth[AXIS_Y]), 0.1, 10, "", "The same in y"},
    {"z_growth", KEY_REAL, AT(grid.growth[AXIS_Z]), 0.1, 10, "", "The same in z, from the bottom up"},
    {"inner_radius", KEY_REAL, AT(grid.inner_radius), 0, 1e7, "m",
     "If positive, x is the radius around the z axis, from here to this plus the length"},
    {0}};

static const case_key time_keys[] = {
    {"step", KEY_REAL, AT(time.step), 1e-12, 1e15, "years", "The step; if adaptive, the first one"},
    {"end", KEY_REAL, AT(time.end), 1e-12, 1e15, "years", "End of the run"},
    {"adaptive", KEY_SWITCH, AT(time.adaptive), 0, 0, "", "Grow and cut the step; if false it is never cut"},
    {"min_step", KEY_REAL, AT(time.min_step), 1e-12, 1e15, "years", "Adaptive steps are not cut below this"},
    {"max_step", KEY_REAL, AT(time.max_step), 1e-12, 1e15, "years", "Adaptive steps do not grow beyond this"},
    {"target_change", KEY_REAL, AT(time.target_change), 1e-4, 1, "",
     "Share of its range by which a field should change in an adaptive step"},
    {0}};

static const case_key inlet_keys[] = {
    {"side", KEY_SIDE, AT(inlet.patch.side), 0, 0, "", "Side of the domain through which hydrogen enters"},
    {"hydrogen_rate", KEY_REAL, AT(inlet.rates.hydrogen_rate), 0, 1e6, "kg/m²/year", "Rate from time 0"},
    {"schedule", KEY_SCHEDULE, AT(inlet.rates.schedule), 0, 1e6, SCHEDULE_UNIT "kg/m²/year",
     "Later rates, each from its time on"},
    {"until", KEY_REAL, AT(inlet.rates.until), 0, 1e15, "years", "End of the inlet's injection"},
    {0}};

static const case_key outlet_keys[] = {
    {"side", KEY_SIDE, AT(outlet.patch.side), 0, 0, "", "Side of the domain that is open to pure water"},
    {"liquid_pressure", KEY_REAL, AT(outlet.liquid_pressure), 1e3, 1e9, "Pa",
     "Pressure of that water; with gravity, at the top of the domain"},
    {0}};

static const case_key initial_keys[] = {
    {"liquid_pressure", KEY_REAL, IN_INITIAL(liquid_pressure), 1e3, 1e9, "Pa",
     "Pressure of the water, whatever the bounds below; with gravity, at the top of the domain"},
    {"gas_saturation", KEY_REAL, IN_INITIAL(gas_saturation), 0, 0.999, "",
     "Gas within the bounds below, with the water in equilibrium"},
    {"gas_pressure", KEY_REAL, IN_INITIAL(gas_pressure), 0, 1e10, "Pa",
     "Or the pressure of that gas, from which each rock's saturation follows"},
    {"dissolved_hydrogen", KEY_REAL, IN_INITIAL(dissolved_hydrogen), 0, 100, "kg/m³",
     "Or the hydrogen in the water, with no gas"},
    {0}};

static const case_key source_keys[] = {
    {"hydrogen_rate", KEY_REAL, IN_SOURCE(hydrogen_rate), 0, 1e6, "kg/m³/year", "Rate from time 0, per volume of rock"},
    {"schedule", KEY_SCHEDULE, IN_SOURCE(schedule), 0, 1e6, SCHEDULE_UNIT "kg/m³/year",
     "Later rates, each from its time on"},
    {"until", KEY_REAL, IN_SOURCE(until), 0, 1e15, "years", "End of this source's injection"},
    {0}};

static const case_key fluid_keys[] = {
    {"temperature", KEY_REAL, AT(fluid.temperature), 200, 1000, "K", "Temperature, for the density of the gas"},
    {"liquid_viscosity", KEY_REAL, AT(fluid.liquid_viscosity), 1e-12, 1e3, "Pa s", "Viscosity of the liquid"},
    {"gas_viscosity", KEY_REAL, AT(fluid.gas_viscosity), 1e-12, 1e3, "Pa s", "Viscosity of the gas"},
    {"diffusion", KEY_REAL, AT(fluid.diffusion), 0, 1e-3, "m²/s", "Diffusion coefficient of dissolved hydrogen"},
    {"henry", KEY_REAL, AT(fluid.henry), 1e-12, 1, "mol/Pa/m³", "Henry's constant"},
    {"water_density", KEY_REAL, AT(fluid.water_density), 100, 1e4, "kg/m³", "Density of water"},
    {"water_molar_mass", KEY_REAL, AT(fluid.water_molar_mass), 1e-4, 0.5, "kg/mol",
     "Molar mass of water, which only scales the molar fraction"},
    {"hydrogen_molar_mass", KEY_REAL, AT(fluid.hydrogen_molar_mass), 1e-4, 0.5, "kg/mol",
     "Molar mass of the gas"},
    {"gravity", KEY_REAL, AT(fluid.gravity), 0, 1e4, "m/s²", "Acceleration down the z axis: 9.81, or 0 for none"},
    {0}};

static const case_key rock_keys[] = {
    {"permeability", KEY_REAL, IN_ROCK(permeability), 1e-30, 1e-6, "m²", "Absolute permeability along x and y"},
    {"vertical_ratio", KEY_REAL, IN_ROCK(vertical_ratio), 1e-6, 1e6, "", "Permeability along z over that along x and y"},
    {"permeability_spread", KEY_REAL, IN_ROCK(permeability_spread), 0, 5, "decades",
     "Each cell's permeability is multiplied by 10^u, with u uniform within ± this"},
    {"porosity", KEY_REAL, IN_ROCK(porosity), 1e-6, 1, "", "Porosity"},
    {"capillary_pressure", KEY_REAL, IN_ROCK(capillary_pressure), 0, 1e10, "Pa", "Van Genuchten's P_r"},
    {"n", KEY_REAL, IN_ROCK(n), 1.01, 100, "", "Van Genuchten's n"},
    {"residual_liquid", KEY_REAL, IN_ROCK(residual_liquid), 0, 0.99, "", "Residual liquid saturation"},
    {"residual_gas", KEY_REAL, IN_ROCK(residual_gas), 0, 0.99, "", "Residual gas saturation"},
    {0}};

static const case_key zone_keys[] = {
    {"x_min", KEY_REAL, IN_ZONE(min[AXIS_X]), -1e15, 1e15, "m", "Lower bound in x"},
    {"x_max", KEY_REAL, IN_ZONE(max[AXIS_X]), -1e15, 1e15, "m", "Upper bound in x"},
    {"y_min", KEY_REAL, IN_ZONE(min[AXIS_Y]), -1e15, 1e15, "m", "Lower bound in y"},
    {"y_max", KEY_REAL, IN_ZONE(max[AXIS_Y]), -1e15, 1e15, "m", "Upper bound in y"},
    {"z_min", KEY_REAL, IN_ZONE(min[AXIS_Z]), -1e15, 1e15, "m", "Lower bound in z"},
    {"z_max", KEY_REAL, IN_ZONE(max[AXIS_Z]), -1e15, 1e15, "m", "Upper bound in z"},
    {0}};

static const case_key output_keys[] = {
    {"times", KEY_TIMES, AT(output.times), 0, 0, "years", "Times of the profiles, besides the start and the end"},
    {"vtk", KEY_SWITCH, AT(output.vtk), 0, 0, "", "Write each profile for ParaView too"},
    {"figures", KEY_SWITCH, AT(output.figures), 0, 0, "", "Draw figures with gnuplot"},
    {0}};

static const case_key jacobian_keys[] = {
    {"differences", KEY_SWITCH, AT(solver.differences), 0, 0, "",
     "Let the library take finite differences in place of the exact Jacobians"},
    {0}};

static const struct {
    const char *name;
    const case_key *keys; /* NULL: the library's options */
    size_t base;          /* what the keys' offsets count from */
    size_t zone;          /* the offset of its bounds, if it has any */
} sections[] = {
    {"case", format_keys, 0, 0},
    {"grid", grid_keys, 0, 0},
    {"time", time_keys, 0, 0},
    {"inlet", inlet_keys, 0, AT(inlet.patch.where)},
    {"outlet", outlet_keys, 0, AT(outlet.patch.where)},
    {"initial", initial_keys, AT(initial.state), AT(initial.where)},
    {"fluid", fluid_keys, 0, 0},
    {"output", output_keys, 0, 0},
    {"jacobian", jacobian_keys, 0, 0},
    {"solver", NULL, 0, 0},
    {"rock", rock_keys, AT(rock), 0}};
// clang-format on

enum { FIXED_SECTIONS = sizeof sections / sizeof *sections };

void case_set_defaults(hydrogen_case *c) {
    case_set_paper(c);
    for (int i = 0; i < MAX_SOLVER_OPTIONS && ncp_describe_option(i); i++) {
        const ncp_option_info *info = ncp_describe_option(i);
        const char *value = strcmp(info->name, "linear_solver") == 0 ? "umfpack" : info->default_value;
        solver_option *option = &c->solver.options[c->solver.option_count++];
        (void)snprintf(option->name, sizeof option->name, "%s", info->name);
        (void)snprintf(option->value, sizeof option->value, "%s", value);
    }
}

static void add_keys(case_section *section, const case_key *keys, size_t base) {
    for (; keys->name; keys++) {
        section->keys[section->count] = *keys;
        section->keys[section->count++].offset += base;
    }
}

static void add_solver_keys(case_section *section, const hydrogen_case *c) {
    for (int i = 0; i < c->solver.option_count; i++) {
        size_t offset =
            AT(solver.options) + (size_t)i * sizeof(solver_option) + offsetof(solver_option, value);
        section->keys[section->count++] =
            (case_key){c->solver.options[i].name, KEY_SOLVER, offset, 0, 0, "", ncp_describe_option(i)->help};
    }
}

int case_section_count(const hydrogen_case *c) {
    return FIXED_SECTIONS + c->region_count;
}

case_section case_region_section(const hydrogen_case *c, int region) {
    static const case_key *const keys[] = {
        [REGION_ROCK] = rock_keys, [REGION_INITIAL] = initial_keys, [REGION_SOURCE] = source_keys};
    const region_kind kind = c->regions[region].kind;
    const size_t base = AT(regions) + (size_t)region * sizeof(case_region);
    case_section section = {0};
    (void)snprintf(section.name, sizeof section.name, "%s%s", region_prefixes[kind], c->regions[region].name);
    add_keys(&section, zone_keys, base + offsetof(case_region, where));
    add_keys(&section, keys[kind], base + offsetof(case_region, rock)); /* where the union starts */
    return section;
}

case_section case_section_at(const hydrogen_case *c, int index) {
    if (index >= FIXED_SECTIONS) {
        return case_region_section(c, index - FIXED_SECTIONS);
    }
    case_section section = {0};
    (void)snprintf(section.name, sizeof section.name, "%s", sections[index].name);
    if (sections[index].keys) {
        add_keys(&section, sections[index].keys, sections[index].base);
    } else {
        add_solver_keys(&section, c);
    }
    if (sections[index].zone) {
        add_keys(&section, zone_keys, sections[index].zone);
    }
    return section;
}
