#include "input/check.h"

#include "physics/grid.h"

#include <math.h>

static const char axis_names[] = "xyz";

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

static bool is_bounded(const zone *where, int axis) {
    return isfinite(where->min[axis]) || isfinite(where->max[axis]);
}

static bool has_bounds(const zone *where) {
    return is_bounded(where, AXIS_X) || is_bounded(where, AXIS_Y) || is_bounded(where, AXIS_Z);
}

static bool check_zone(const case_settings *settings, const zone *where, const char *prefix,
                       const char *name) {
    for (int axis = 0; axis < AXES; axis++) {
        double size = settings->c->grid.size[axis];
        char letter = axis_names[axis];
        if (fmax(where->min[axis], 0) >= fmin(where->max[axis], size)) {
            fail(settings->why,
                 "%s%s: %c_min = %g and %c_max = %g enclose nothing of the domain, which spans 0 to %g m",
                 prefix, name, letter, where->min[axis], letter, where->max[axis], size);
            return settings_blame(settings, &where->min[axis], &where->max[axis]);
        }
    }
    return true;
}

static bool check_boundaries(const case_settings *settings) {
    const hydrogen_case *c = settings->c;
    int normal = c->inlet.side / 2;
    if (c->inlet.side == c->outlet.side) {
        fail(settings->why, "inlet.side and outlet.side are the same");
        return settings_blame(settings, &c->inlet.side, &c->outlet.side);
    }
    if (is_bounded(&c->inlet.where, normal)) {
        fail(settings->why, "the inlet's side lies across %c, so it takes no bound in %c", axis_names[normal],
             axis_names[normal]);
        return settings_blame(settings, &c->inlet.where.min[normal], &c->inlet.where.max[normal]);
    }
    return check_zone(settings, &c->inlet.where, "", "inlet");
}

static bool check_rock(const case_settings *settings, int region) {
    const hydrogen_case *c = settings->c;
    const rock_type *own = region < 0 ? &c->rock : &c->regions[region].rock;
    rock_type rock = case_rock(c, region);
    if (rock.residual_liquid + rock.residual_gas >= 1) {
        fail(settings->why, "residual_liquid (%g) and residual_gas (%g) must add up to less than 1",
             rock.residual_liquid, rock.residual_gas);
        return settings_blame(settings, &own->residual_liquid, &own->residual_gas);
    }
    if (region < 0) {
        return true;
    }
    const rock_region *part = &c->regions[region];
    if (!has_bounds(&part->where)) {
        fail(settings->why, REGION_PREFIX "%s has no bound such as x_max; is its name misspelt?", part->name);
        return settings_blame(settings, part->name, part->name);
    }
    return check_zone(settings, &part->where, REGION_PREFIX, part->name);
}

/* Which rocks the cells have, by region + 1, and which of them lie within the initial state's bounds. */
typedef struct {
    bool used[MAX_REGIONS + 1], charged[MAX_REGIONS + 1];
    bool any_charged;
} cell_census;

static cell_census count_cells(const hydrogen_case *c) {
    cell_census census = {0};
    const cell_grid grid = grid_of_case(c, NULL);
    bool all_alike = c->region_count == 0 && !has_bounds(&c->initial.where);
    for (ncp_int cell = 0; cell < (all_alike ? 1 : grid.cells); cell++) {
        double centre[AXES];
        grid_centre(&grid, cell, centre);
        int rock = case_region_at(c, centre) + 1;
        census.used[rock] = true;
        if (zone_contains(&c->initial.where, centre)) {
            census.charged[rock] = census.any_charged = true;
        }
    }
    return census;
}

static bool check_cells(const case_settings *settings) {
    const hydrogen_case *c = settings->c;
    const cell_census census = count_cells(c);
    for (int region = -1; region < c->region_count; region++) {
        double room = 1 - case_rock(c, region).residual_liquid;
        if (region >= 0 && !census.used[region + 1]) {
            const char *name = c->regions[region].name;
            fail(settings->why,
                 REGION_PREFIX "%s gets no cell: it holds no cell's centre, or later regions cover it", name);
            return settings_blame(settings, name, name);
        }
        if (census.charged[region + 1] && c->initial.gas_saturation >= room * (1 - 1e-12)) {
            fail(settings->why, "initial.gas_saturation must be below %g, which is 1 - residual_liquid",
                 room);
            return settings_blame(settings, &c->initial.gas_saturation, &c->initial.gas_saturation);
        }
    }
    if (!census.any_charged) {
        fail(settings->why, "the bounds in [initial] hold no cell's centre");
        return settings_blame(settings, &c->initial.gas_saturation, &c->initial.dissolved_hydrogen);
    }
    return true;
}

static bool check_initial_state(const case_settings *settings) {
    const hydrogen_case *c = settings->c;
    if (c->initial.gas_saturation > 0 && c->initial.dissolved_hydrogen > 0) {
        fail(settings->why,
             "with initial.gas_saturation, Henry's law sets initial.dissolved_hydrogen; give only one");
        return settings_blame(settings, &c->initial.gas_saturation, &c->initial.dissolved_hydrogen);
    }
    return check_zone(settings, &c->initial.where, "", "initial");
}

bool check_case(const case_settings *settings, int processes) {
    bool ok = check_sizes(settings, processes) && check_boundaries(settings) && check_initial_state(settings);
    for (int region = -1; ok && region < settings->c->region_count; region++) {
        ok = check_rock(settings, region);
    }
    return ok && check_cells(settings);
}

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

void note_idle_settings(const hydrogen_case *c, const process_group *group) {
    if (!c->time.adaptive && has_time_inside_a_step(&c->output.times, c->time.step, c->time.end)) {
        group_note(group,
                   "fixed steps are never cut, so output.times inside a step get the profile at its end");
    }
    if (last_time(&c->output.times) > c->time.end) {
        group_note(group, "output.times after time.end (%g years) are not reached", c->time.end);
    }
    if (last_time(&c->inlet.schedule) > c->inlet.until) {
        group_note(group, "inlet.schedule has no effect after inlet.until (%g years)", c->inlet.until);
    }
    if (c->fluid.gravity > 0 && c->grid.cells[AXIS_Z] == 1) {
        group_note(group,
                   "gravity acts along z, where the grid has one cell; a vertical section uses grid.nz");
    }
    if (has_bounds(&c->initial.where) && c->initial.gas_saturation == 0 &&
        c->initial.dissolved_hydrogen == 0) {
        group_note(group,
                   "the bounds in [initial] have no effect without gas_saturation or dissolved_hydrogen");
    }
    if (c->time.adaptive && (c->time.step < c->time.min_step || c->time.step > c->time.max_step)) {
        group_note(group,
                   "time.step is not between time.min_step and time.max_step, so the nearer one holds");
    }
}
