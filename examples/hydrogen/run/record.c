#include "run/record.h"

#include "physics/geometry.h"

#include <math.h>

/* How well a cell suits as the one whose values the history follows. Of equals, the first is taken. */
static double suitability(const hydrogen_case *c, const ncp_int at[AXES]) {
    int first = 0;
    while (first < c->region_count && c->regions[first].kind != REGION_SOURCE) {
        first++;
    }
    if (c->inlet.patch.side != SIDE_NONE || first == c->region_count) {
        return geometry_patch_area(c, at, &c->inlet.patch) > 0;
    }
    const zone *source = &c->regions[first].where;
    double offset = 0; /* from the source's middle to the cell's nearest point */
    for (int axis = 0; axis < AXES; axis++) {
        const double middle = (fmax(source->min[axis], geometry_edge(c, axis, 0)) +
                               fmin(source->max[axis], geometry_edge(c, axis, c->grid.cells[axis]))) /
                              2;
        offset += fmax(0, fmax(geometry_edge(c, axis, at[axis]) - middle,
                               middle - geometry_edge(c, axis, at[axis] + 1)));
    }
    return -offset;
}

static void find_watched_cell(run_record *record, const hydrogen_case *c) {
    const cell_grid *grid = model_grid(record->model);
    ncp_int best_cell = 0;
    double best = -INFINITY;
    for (ncp_int cell = 0; cell < grid->cells; cell++) {
        ncp_int at[AXES];
        grid_indices(grid, cell, at);
        const double score = suitability(c, at);
        best_cell = score > best ? cell : best_cell;
        best = fmax(best, score);
    }
    const ncp_int number = grid_global_number(grid, best_cell);
    record->watched_number = (ncp_int)group_label_of_largest(record->group, best, (double)number);
    record->watched_cell = record->watched_number == number ? best_cell : -1;
}

/* In one reduction: adds the processes' sums, and takes the largest of their peaks. */
static void combine(step_record *row, const process_group *group) {
    double deepest = -row->least_liquid_pressure;
    double *const fields[] = {&row->watched.gas_saturation,
                              &row->watched.liquid_pressure,
                              &row->watched.gas_pressure,
                              &row->gas_cells,
                              &row->gas_volume,
                              &row->totals.mass[WATER],
                              &row->totals.mass[HYDROGEN],
                              &row->totals.outflow[WATER],
                              &row->totals.outflow[HYDROGEN],
                              &row->totals.injected,
                              &row->peak[PEAK_GAS_SATURATION],
                              &row->peak[PEAK_LIQUID_PRESSURE],
                              &row->peak[PEAK_GAS_PRESSURE],
                              &deepest};
    enum { COUNT = sizeof fields / sizeof *fields, MAXIMA = PEAKS + 1 };
    double values[COUNT];
    for (int i = 0; i < COUNT; i++) {
        values[i] = *fields[i];
    }
    group_reduce(group, values, COUNT - MAXIMA, MAXIMA);
    for (int i = 0; i < COUNT; i++) {
        *fields[i] = values[i];
    }
    row->least_liquid_pressure = -deepest;
}

/* A cell has gas where Henry's law holds, G = 0. Before any solve, that is where it was given some. */
static step_record measure(const run_record *record, const double *x, const ncp_side *sides) {
    step_record row = {.totals = model_totals(record->model, x),
                       .peak = {0, -INFINITY, -INFINITY},
                       .least_liquid_pressure = INFINITY};
    for (ncp_int cell = 0; cell < model_grid(record->model)->cells; cell++) {
        cell_values values = model_cell_values(record->model, x, cell);
        row.gas_cells += values.gas_saturation > 0 && (!sides || sides[cell] == NCP_BETWEEN);
        row.gas_volume += values.gas_saturation * model_pore_volume(record->model, cell);
        row.least_liquid_pressure = fmin(row.least_liquid_pressure, values.liquid_pressure);
        row.peak[PEAK_GAS_SATURATION] = fmax(row.peak[PEAK_GAS_SATURATION], values.gas_saturation);
        row.peak[PEAK_LIQUID_PRESSURE] = fmax(row.peak[PEAK_LIQUID_PRESSURE], values.liquid_pressure);
        row.peak[PEAK_GAS_PRESSURE] = fmax(row.peak[PEAK_GAS_PRESSURE], values.gas_pressure);
        if (cell == record->watched_cell) {
            row.watched = values;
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
    find_watched_cell(record, c);
    record->initial = measure(record, x, NULL);
    keep_events(record, &record->initial);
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
        double supplied = record->initial.totals.mass[i] + (i == HYDROGEN ? row.totals.injected : 0);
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
