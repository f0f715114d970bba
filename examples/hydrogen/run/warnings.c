#include "run/warnings.h"

#include "physics/geometry.h"

#include <math.h>

/* A share of the mass. Converged steps lose a thousand times less, and this much shows in the summary's
 * digits. */
static const double TOLERATED_IMBALANCE = 1e-4;

/* The latest step's time, and the cell of any process for which `size` is largest. */
static run_event locate(const run_record *record, double (*size)(const run_record *, const double *, ncp_int),
                        const double *values) {
    const cell_grid *grid = model_grid(record->model);
    ncp_int worst = 0;
    for (ncp_int cell = 1; cell < grid->cells; cell++) {
        worst = size(record, values, cell) > size(record, values, worst) ? cell : worst;
    }
    const double number = (double)grid_global_number(grid, worst);
    return (run_event){record->latest.time,
                       (ncp_int)group_label_of_largest(record->group, size(record, values, worst), number)};
}

static double tension(const run_record *record, const double *x, ncp_int cell) {
    (void)record;
    return -x[CELL_UNKNOWNS * cell + PRESSURE];
}

/* `balances` starts at one component's row of the first cell. */
static double lost_mass(const run_record *record, const double *balances, ncp_int cell) {
    return fabs(balances[COMPONENTS * cell]) * model_pore_volume(record->model, cell);
}

void warnings_update(run_warnings *warnings, const run_record *record, const double *x, const double *h) {
    const step_record *row = &record->latest;
    if (row->least_liquid_pressure < warnings->least_pressure) {
        warnings->least_pressure = row->least_liquid_pressure;
        warnings->worst_tension = locate(record, tension, x);
        if (warnings->first_tension.time == 0) {
            warnings->first_tension = warnings->worst_tension;
        }
    }
    for (int i = 0; i < COMPONENTS; i++) {
        if (row->balance_error[i] > TOLERATED_IMBALANCE && warnings->imbalance[i].time == 0) {
            warnings->imbalance[i] = locate(record, lost_mass, h + i);
        }
    }
}

void warnings_print(FILE *file, const char *prefix, const run_warnings *warnings, const hydrogen_case *c,
                    const run_record *record) {
    static const char *const components[] = {[WATER] = "water", [HYDROGEN] = "hydrogen"};
    const run_event *first = &warnings->first_tension;
    const run_event *worst = &warnings->worst_tension;
    if (first->time > 0) {
        (void)fprintf(file,
                      "%sthe liquid pressure is negative at %.7g years in %s, and falls to %.4g MPa at %.7g "
                      "years in %s. "
                      "The model lets water bear any tension, and has no vapour\n",
                      prefix, first->time, geometry_place(c, first->cell).text,
                      warnings->least_pressure / 1e6, worst->time, geometry_place(c, worst->cell).text);
    }
    for (int i = 0; i < COMPONENTS; i++) {
        const run_event *event = &warnings->imbalance[i];
        if (event->time > 0) {
            (void)fprintf(
                file,
                "%sthe mass balance of %s is off by more than %g at %.7g years, most of all in %s, and up to "
                "%.2g of the mass is unaccounted for. %s\n",
                prefix, components[i], TOLERATED_IMBALANCE, event->time, geometry_place(c, event->cell).text,
                record->worst_balance[i],
                record->roundoff_steps > 0 ? "Shorten the steps, which lowers their round-off"
                                           : "Lower solver.tolerance, and any solver.relative_tolerance");
        }
    }
}
