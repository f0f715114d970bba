#include "input/check.h"

#include "physics/geometry.h"
#include "physics/initial.h"
#include "physics/injection.h"

#include <math.h>

/* A cell's width as a share of its distance from the origin. Below this, its edges share too many digits. */
static const double NARROWEST_CELL = 1e-10;
/* The laws need some mobile water: at the residual saturation the capillary pressure is infinite. */
static const double LEAST_MOBILE_WATER = 1e-12;

static bool check_sizes(const case_settings *settings, int processes) {
    const hydrogen_case *c = settings->c;
    double cells = 1;
    int longest = AXIS_X;
    for (int axis = 0; axis < AXES; axis++) {
        cells *= (double)c->grid.cells[axis];
        longest = c->grid.cells[axis] > c->grid.cells[longest] ? axis : longest;
    }
    if (cells > (double)MAX_CELLS_PER_PROCESS * processes) {
        fail(settings->why, "the grid has %.15g cells, and the limit is %d per process", cells,
             MAX_CELLS_PER_PROCESS);
        return settings_blame(settings, &c->grid.cells[longest], &c->grid.cells[longest]);
    }
    const double *step = c->time.adaptive ? &c->time.max_step : &c->time.step;
    if (c->time.end / *step > MAX_STEPS) {
        fail(settings->why, "reaching time.end takes %.3g steps of %g years, and the limit is %d",
             c->time.end / *step, *step, MAX_STEPS);
        return settings_blame(settings, &c->time.end, step);
    }
    if (c->time.min_step > c->time.max_step) {
        fail(settings->why, "time.min_step (%g) exceeds time.max_step (%g)", c->time.min_step,
             c->time.max_step);
        return settings_blame(settings, &c->time.min_step, &c->time.max_step);
    }
    return true;
}

static bool check_widths(const case_settings *settings) {
    const hydrogen_case *c = settings->c;
    for (int axis = 0; axis < AXES; axis++) {
        const ncp_int cells = c->grid.cells[axis];
        const ncp_int narrowest = c->grid.growth[axis] < 1 ? cells - 1 : 0;
        const double width = geometry_edge(c, axis, narrowest + 1) - geometry_edge(c, axis, narrowest);
        if (!(width > NARROWEST_CELL * geometry_edge(c, axis, cells))) {
            fail(settings->why,
                 "the narrowest cell in %c, of %.3g m, is lost in rounding; take fewer cells, or a %c_growth "
                 "nearer to 1",
                 AXIS_LETTERS[axis], width, AXIS_LETTERS[axis]);
            return settings_blame(settings, &c->grid.growth[axis], &c->grid.cells[axis]);
        }
    }
    if (geometry_is_radial(c) && c->grid.cells[AXIS_Y] > 1) {
        fail(settings->why, "with grid.inner_radius each cell is a whole ring, so grid.ny must be 1");
        return settings_blame(settings, &c->grid.inner_radius, &c->grid.cells[AXIS_Y]);
    }
    return true;
}

static bool is_bounded(const zone *where, int axis) {
    return isfinite(where->min[axis]) || isfinite(where->max[axis]);
}

bool zone_has_bounds(const zone *where) {
    return is_bounded(where, AXIS_X) || is_bounded(where, AXIS_Y) || is_bounded(where, AXIS_Z);
}

static bool check_zone(const case_settings *settings, const zone *where, const char *section) {
    const hydrogen_case *c = settings->c;
    for (int axis = 0; axis < AXES; axis++) {
        const double start = geometry_edge(c, axis, 0);
        const double end = start + c->grid.size[axis];
        const char letter = AXIS_LETTERS[axis];
        if (geometry_is_radial(c) && axis == AXIS_Y && is_bounded(where, axis)) {
            fail(settings->why, "%s: with grid.inner_radius each cell is a whole ring, so y takes no bound",
                 section);
        } else if (fmax(where->min[axis], start) >= fmin(where->max[axis], end)) {
            fail(settings->why,
                 "%s: %c_min = %g and %c_max = %g enclose nothing of the domain, which spans %g to %g m",
                 section, letter, where->min[axis], letter, where->max[axis], start, end);
        } else {
            continue;
        }
        return settings_blame(settings, &where->min[axis], &where->max[axis]);
    }
    return true;
}

static bool check_patch(const case_settings *settings, const boundary_patch *patch, const char *section) {
    if (patch->side == SIDE_NONE) {
        return true;
    }
    const int normal = patch->side / 2;
    if (geometry_is_radial(settings->c) && normal == AXIS_Y) {
        fail(settings->why, "%s.side: with grid.inner_radius the domain has no front or back", section);
        return settings_blame(settings, &patch->side, &settings->c->grid.inner_radius);
    }
    if (is_bounded(&patch->where, normal)) {
        fail(settings->why, "the %s's side lies across %c, so it takes no bound in %c", section,
             AXIS_LETTERS[normal], AXIS_LETTERS[normal]);
        return settings_blame(settings, &patch->where.min[normal], &patch->where.max[normal]);
    }
    return check_zone(settings, &patch->where, section);
}

static bool patches_overlap(const boundary_patch *a, const boundary_patch *b) {
    bool overlap = a->side == b->side && a->side != SIDE_NONE;
    for (int axis = 0; axis < AXES; axis++) {
        overlap = overlap &&
                  fmax(a->where.min[axis], b->where.min[axis]) < fmin(a->where.max[axis], b->where.max[axis]);
    }
    return overlap;
}

static bool check_boundaries(const case_settings *settings) {
    const hydrogen_case *c = settings->c;
    if (patches_overlap(&c->inlet.patch, &c->outlet.patch) &&
        injection_between(&c->inlet.rates, 0, c->time.end) > 0) {
        fail(settings->why, "inlet.side and outlet.side are the same; move one, make it none, or give them "
                            "bounds that do not overlap");
        return settings_blame(settings, &c->inlet.patch.side, &c->outlet.patch.side);
    }
    return check_patch(settings, &c->inlet.patch, "inlet") &&
           check_patch(settings, &c->outlet.patch, "outlet");
}

static bool check_rock(const case_settings *settings, int region) {
    const hydrogen_case *c = settings->c;
    const rock_type *own = region < 0 ? &c->rock : &c->regions[region].rock;
    const rock_type rock = case_rock(c, region);
    if (rock.residual_liquid + rock.residual_gas >= 1) {
        fail(settings->why, "residual_liquid (%g) and residual_gas (%g) must add up to less than 1",
             rock.residual_liquid, rock.residual_gas);
        return settings_blame(settings, &own->residual_liquid, &own->residual_gas);
    }
    return true;
}

static bool check_initial_state(const case_settings *settings, const initial_state *state,
                                const char *section) {
    if ((state->gas_saturation > 0) + (state->gas_pressure > 0) + (state->dissolved_hydrogen > 0) < 2) {
        return true;
    }
    fail(settings->why,
         "%s: gas_saturation, gas_pressure and dissolved_hydrogen follow from each other; give only one",
         section);
    return settings_blame(settings, state->gas_saturation > 0 ? &state->gas_saturation : &state->gas_pressure,
                          state->dissolved_hydrogen > 0 ? &state->dissolved_hydrogen : &state->gas_pressure);
}

static bool check_region(const case_settings *settings, int index) {
    const case_region *region = &settings->c->regions[index];
    const case_section section = case_region_section(settings->c, index);
    if (region->kind != REGION_SOURCE && !zone_has_bounds(&region->where)) {
        fail(settings->why, "%s has no bound such as x_max; is its name misspelt?", section.name);
        return settings_blame(settings, region->name, region->name);
    }
    return check_zone(settings, &region->where, section.name) &&
           (region->kind != REGION_ROCK || check_rock(settings, index)) &&
           (region->kind != REGION_INITIAL || check_initial_state(settings, &region->initial, section.name));
}

/* What the cells' centres fall in. */
typedef struct {
    bool in_region[MAX_REGIONS + 1]; /* by region + 1 */
    bool in_initial_bounds, in_gas;
} cell_census;

static bool fail_too_dry(const case_settings *settings, ncp_int cell, const double centre[AXES],
                         double room) {
    const hydrogen_case *c = settings->c;
    const int region = case_region_at(c, REGION_INITIAL, centre);
    const initial_state *own = region < 0 ? NULL : &c->regions[region].initial;
    const initial_state *state =
        own && (own->gas_saturation > 0 || own->gas_pressure > 0) ? own : &c->initial.state;
    if (state->gas_pressure > 0) {
        fail(settings->why,
             "the initial gas_pressure leaves no mobile water in %s; lower it, or raise the rock's "
             "capillary_pressure",
             geometry_place(c, cell).text);
    } else {
        fail(settings->why, "the initial gas_saturation must be below %g, which is 1 - residual_liquid in %s",
             room, geometry_place(c, cell).text);
    }
    return settings_blame(settings, &state->gas_saturation, &state->gas_pressure);
}

static bool count_cells(const case_settings *settings, cell_census *census) {
    const hydrogen_case *c = settings->c;
    const bool all_alike =
        c->region_count == 0 && !zone_has_bounds(&c->initial.where) && c->initial.state.gas_pressure == 0;
    const ncp_int cells =
        all_alike ? 1 : c->grid.cells[AXIS_X] * c->grid.cells[AXIS_Y] * c->grid.cells[AXIS_Z];
    for (ncp_int cell = 0; cell < cells; cell++) {
        double centre[AXES];
        geometry_centre_of_number(c, cell, centre);
        const int rock = case_region_at(c, REGION_ROCK, centre);
        const double room = 1 - case_rock(c, rock).residual_liquid;
        const double gas = initial_at(c, centre).gas_saturation;
        if (gas >= room * (1 - LEAST_MOBILE_WATER)) {
            return fail_too_dry(settings, cell, centre, room);
        }
        census->in_region[rock + 1] = census->in_region[case_region_at(c, REGION_INITIAL, centre) + 1] = true;
        census->in_initial_bounds = census->in_initial_bounds || zone_contains(&c->initial.where, centre);
        census->in_gas = census->in_gas || gas > 0;
    }
    return true;
}

static bool check_cells(const case_settings *settings) {
    const hydrogen_case *c = settings->c;
    cell_census census = {0};
    if (!count_cells(settings, &census)) {
        return false;
    }
    for (int i = 0; i < c->region_count; i++) {
        const case_region *region = &c->regions[i];
        if (region->kind != REGION_SOURCE && !census.in_region[i + 1]) {
            fail(settings->why, "%s%s gets no cell: it holds no cell's centre, or later regions cover it",
                 region_prefixes[region->kind], region->name);
            return settings_blame(settings, region->name, region->name);
        }
    }
    if (!census.in_initial_bounds) {
        fail(settings->why, "the bounds in [initial] hold no cell's centre");
        return settings_blame(settings, &c->initial.state.gas_saturation,
                              &c->initial.state.dissolved_hydrogen);
    }
    /* Where no water can enter or leave, the gas keeps its volume: it can neither appear nor vanish. */
    if (c->outlet.patch.side == SIDE_NONE && !census.in_gas) {
        fail(
            settings->why,
            "nothing fixes the pressure: the domain is closed, and full of incompressible water. Open an "
            "outlet, or start with some gas, by initial.gas_saturation or a gas_pressure above the liquid's");
        return settings_blame(settings, &c->outlet.patch.side, &c->outlet.patch.side);
    }
    return true;
}

bool check_case(const case_settings *settings, int processes) {
    const hydrogen_case *c = settings->c;
    bool ok = check_sizes(settings, processes) && check_widths(settings) && check_boundaries(settings) &&
              check_initial_state(settings, &c->initial.state, "initial") &&
              check_zone(settings, &c->initial.where, "initial") && check_rock(settings, -1);
    for (int region = 0; ok && region < c->region_count; region++) {
        ok = check_region(settings, region);
    }
    return ok && check_cells(settings);
}
