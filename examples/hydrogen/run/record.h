/* What is measured after each step, over all processes, and what the summary keeps of it. */
#ifndef HYDROGEN_RECORD_H
#define HYDROGEN_RECORD_H

#include "failure.h"
#include "physics/model.h"

/* The solver's work on one step, rejected attempts included. */
typedef struct {
    ncp_int iterations, factorizations, jacobians, difference_evaluations, rejected;
    double seconds;
    double residual;
    bool at_roundoff;
} step_work;

enum { PEAK_GAS_SATURATION, PEAK_LIQUID_PRESSURE, PEAK_GAS_PRESSURE, PEAKS };

typedef struct {
    double time, step;
    step_work work;
    cell_values watched;
    double gas_cells, gas_volume; /* the volume in m³ */
    double peak[PEAKS];
    double least_liquid_pressure;
    mass_totals totals; /* with the flows since time 0 */
    double balance_error[COMPONENTS];
} step_record;

typedef struct {
    const hydrogen_model *model;
    const process_group *group;
    ncp_int
        watched_number; /* in the whole grid: the inlet's first cell, or else the first source's middle one */
    ncp_int watched_cell; /* the same among the own cells, or -1 */
    step_record initial, latest;

    ncp_int steps, roundoff_steps;
    step_work work; /* summed, with the largest residual */
    double peak[PEAKS], peak_time[PEAKS];
    double gas_appears, gas_vanishes; /* NaN: it has not */
    double worst_balance[COMPONENTS];
} run_record;

/* Every process calls both. `sides` is the active set at x. */
void record_start(run_record *record, const hydrogen_case *c, const hydrogen_model *model, const double *x,
                  const process_group *group);
void record_step(run_record *record, const double *x, const ncp_side *sides, double time,
                 const step_work *work);

void work_add(step_work *sum, const step_work *more);

#endif
