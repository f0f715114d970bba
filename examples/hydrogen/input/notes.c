#include "input/notes.h"

#include "input/check.h"
#include "physics/geometry.h"
#include "physics/grid.h"
#include "physics/injection.h"

#include <math.h>

static double last_time(const time_list *list) {
    return list->count > 0 ? list->time[list->count - 1] : -INFINITY;
}

static bool has_time_inside_a_step(const time_list *list, double step, double end) {
    for (int i = 0; i < list->count && list->time[i] < end; i++) {
        if (fabs(remainder(list->time[i], step)) > SAME_TIME * list->time[i]) {
            return true;
        }
    }
    return false;
}

static void note_times(const hydrogen_case *c, const process_group *group) {
    if (!c->time.adaptive && has_time_inside_a_step(&c->output.times, c->time.step, c->time.end)) {
        group_note(group,
                   "fixed steps are never cut, so output.times inside a step get the profile at its end");
    }
    if (last_time(&c->output.times) > c->time.end) {
        group_note(group, "output.times after time.end (%g years) are not reached", c->time.end);
    }
    if (c->time.adaptive && (c->time.step < c->time.min_step || c->time.step > c->time.max_step)) {
        group_note(group,
                   "time.step is not between time.min_step and time.max_step, so the nearer one holds");
    }
}

static void note_injection(const case_settings *settings, const process_group *group) {
    const hydrogen_case *c = settings->c;
    const injection *inlet = case_injection(c, -1);
    bool has_source = false;
    if (inlet && last_time(&inlet->schedule) > inlet->until) {
        group_note(group, "inlet.schedule has no effect after inlet.until (%g years)", inlet->until);
    }
    for (int region = 0; region < c->region_count; region++) {
        const injection *rates = case_injection(c, region);
        const char *name = c->regions[region].name;
        has_source = has_source || rates;
        if (rates && injection_between(rates, 0, c->time.end) == 0) {
            group_note(group, "source.%s injects nothing before time.end", name);
        } else if (rates && last_time(&rates->schedule) > rates->until) {
            group_note(group, "source.%s.schedule has no effect after its until (%g years)", name,
                       rates->until);
        }
    }
    const bool rate_given = settings_given(settings, &c->inlet.rates.hydrogen_rate);
    if (inlet && !rate_given && inlet->until > 0 && (has_source || c->outlet.patch.side == SIDE_NONE)) {
        group_note(group, "the inlet injects its default of %g kg/m²/year; inlet.side = none removes it",
                   inlet->hydrogen_rate);
    }
    if (!inlet && c->inlet.rates.hydrogen_rate > 0 && rate_given) {
        group_note(group, "inlet.hydrogen_rate has no effect with inlet.side = none");
    }
}

void note_idle_settings(const case_settings *settings, const process_group *group) {
    const hydrogen_case *c = settings->c;
    const initial_state *initial = &c->initial.state;
    note_times(c, group);
    note_injection(settings, group);
    if (c->fluid.gravity > 0 && c->grid.cells[AXIS_Z] == 1) {
        group_note(group,
                   "gravity acts along z, where the grid has one cell; a vertical section uses grid.nz");
    }
    if (zone_has_bounds(&c->initial.where) &&
        initial->gas_saturation + initial->gas_pressure + initial->dissolved_hydrogen == 0) {
        group_note(group, "the bounds in [initial] have no effect without gas_saturation, gas_pressure or "
                          "dissolved_hydrogen");
    }
}

void warn_of_one_pressure(const case_settings *settings, message *warning) {
    const hydrogen_case *c = settings->c;
    const bool outlet_given = settings_given(settings, &c->outlet.liquid_pressure);
    const bool initial_given = settings_given(settings, &c->initial.state.liquid_pressure);
    const cell_grid grid = grid_of_case(c, NULL);
    warning->text[0] = '\0';
    for (ncp_int cell = 0; cell < grid.cells && !warning->text[0]; cell++) {
        ncp_int at[AXES];
        double centre[AXES];
        grid_indices(&grid, cell, at);
        if (geometry_patch_area(c, at, &c->outlet.patch) == 0) {
            continue;
        }
        geometry_centre(c, at, centre);
        const int region = case_region_at(c, REGION_INITIAL, centre);
        const bool given =
            initial_given || (region >= 0 && !isnan(c->regions[region].initial.liquid_pressure));
        const double pressure = case_initial_at(c, centre).liquid_pressure;
        if (given != outlet_given && pressure != c->outlet.liquid_pressure) {
            message_set(
                warning,
                "at 0 years the liquid pressure is %.6g MPa in %s, but %.6g MPa at the outlet beside it. "
                "%s.liquid_pressure has kept its default: set it too",
                pressure / 1e6, geometry_place(c, cell).text, c->outlet.liquid_pressure / 1e6,
                outlet_given ? "initial" : "outlet");
        }
    }
}
