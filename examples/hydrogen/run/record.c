#include "run/record.h"

#include <math.h>

static void find_inlet_cell(run_record *record, const hydrogen_case *c) {
    const cell_grid *grid = model_grid(record->model);
    ncp_int cell = 0;
    while (cell < grid->cells && grid_boundary_area(grid, cell, c->inlet.side, &c->inlet.where) == 0) {
        cell++;
    }
    const double own_claim = cell < grid->cells ? -(double)grid_global_number(grid, cell) : -INFINITY;
    double best_claim = own_claim;
    group_reduce(record->group, &best_claim, 0, 1);
    record->inlet_number = (ncp_int)-best_claim;
    record->inlet_cell = best_claim == own_claim ? cell : -1;
}

/* In one reduction: adds the processes' sums, and takes the largest of their peaks. */
static void combine(step_record *row, const process_group *group) {
    double *const fields[] = {&row->inlet.gas_saturation,
                              &row->inlet.liquid_pressure,
                              &row->inlet.gas_pressure,
                              &row->gas_cells,
                              &row->totals.mass[WATER],
                              &row->totals.mass[HYDROGEN],
                              &row->totals.outflow[WATER],
                              &row->totals.outflow[HYDROGEN],
                              &row->totals.injected,
                              &row->peak[PEAK_GAS_SATURATION],
                              &row->peak[PEAK_LIQUID_PRESSURE],
                              &row->peak[PEAK_GAS_PRESSURE]};
    enum { COUNT = sizeof fields / sizeof *fields };
    double values[COUNT];
    for (int i = 0; i < COUNT; i++) {
        values[i] = *fields[i];
    }
    group_reduce(group, values, COUNT - PEAKS, PEAKS);
    for (int i = 0; i < COUNT; i++) {
        *fields[i] = values[i];
    }
}

/* A cell has gas where Henry's law holds, G = 0. Before any solve, that is where it was given some. */
static step_record measure(const run_record *record, const double *x, const ncp_side *sides) {
    step_record row = {.totals = model_totals(record->model, x), .peak = {0, -INFINITY, -INFINITY}};
    for (ncp_int cell = 0; cell < model_grid(record->model)->cells; cell++) {
        cell_values values = model_cell_values(record->model, x, cell);
        row.gas_cells += values.gas_saturation > 0 && (!sides || sides[cell] == NCP_BETWEEN);
        row.peak[PEAK_GAS_SATURATION] = fmax(row.peak[PEAK_GAS_SATURATION], values.gas_saturation);
        row.peak[PEAK_LIQUID_PRESSURE] = fmax(row.peak[PEAK_LIQUID_PRESSURE], values.liquid_pressure);
        row.peak[PEAK_GAS_PRESSURE] = fmax(row.peak[PEAK_GAS_PRESSURE], values.gas_pressure);
        if (cell == record->inlet_cell) {
            row.inlet = values;
        }
    }
    combine(&row, record->group);
    return row;
}

static void keep_events(run_record *record, const step_record *row) {
    for (int i = 0; i < PEAKS; i++) {
        if (row->peak[i] > record->peak[i]) {
            record->peak[i] = row->peak[i];
            record->peak_time[i] = row->time;
        }
    }
    if (row->gas_cells > 0) {
        record->gas_appears = fmin(record->gas_appears, row->time);
        record->gas_vanishes = NAN;
    } else if (record->latest.gas_cells > 0) {
        record->gas_vanishes = row->time;
    }
    record->latest = *row;
}

void record_start(run_record *record, const hydrogen_case *c, const hydrogen_model *model, const double *x,
                  const process_group *group) {
    *record = (run_record){.model = model, .group = group, .gas_appears = NAN, .gas_vanishes = NAN};
    find_inlet_cell(record, c);
    step_record row = measure(record, x, NULL);
    record->initial_mass[WATER] = row.totals.mass[WATER];
    record->initial_mass[HYDROGEN] = row.totals.mass[HYDROGEN];
    keep_events(record, &row);
}

void work_add(step_work *sum, const step_work *more) {
    sum->iterations += more->iterations;
    sum->factorizations += more->factorizations;
    sum->jacobians += more->jacobians;
    sum->difference_evaluations += more->difference_evaluations;
    sum->rejected += more->rejected;
    sum->seconds += more->seconds;
}

void record_step(run_record *record, const double *x, const ncp_side *sides, double time,
                 const step_work *work) {
    step_record row = measure(record, x, sides);
    row.time = time;
    row.step = time - record->latest.time;
    row.work = *work;
    row.totals.injected += record->latest.totals.injected;
    for (int i = 0; i < COMPONENTS; i++) {
        row.totals.outflow[i] += record->latest.totals.outflow[i];
        double supplied = record->initial_mass[i] + (i == HYDROGEN ? row.totals.injected : 0);
        double missing = supplied - row.totals.mass[i] - row.totals.outflow[i];
        row.balance_error[i] = supplied > 0 ? fabs(missing) / supplied : 0;
        record->worst_balance[i] = fmax(record->worst_balance[i], row.balance_error[i]);
    }
    record->steps++;
    record->roundoff_steps += work->at_roundoff;
    work_add(&record->work, work);
    record->work.residual = fmax(record->work.residual, work->residual);
    keep_events(record, &row);
}
