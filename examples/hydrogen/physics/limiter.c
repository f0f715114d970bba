/* Limits a Newton step cell by cell, as reservoir simulators do, for time steps on which full steps fail.
 *
 * It works on d = 1 - S, the share of mobile gas, which is negative while gas is trapped. Each cell ends in a
 * state that the physics allows: with gas and saturated water, or with neither. */
#include "internal.h"

#include <math.h>

/* The laws are far from linear over a longer move of d. */
static const double LARGEST_MOVE = 0.1;
/* They are powers of a small d, so above a trace it also changes by a limited factor. */
static const double LARGEST_FACTOR = 3;
static const double TRACE = 1e-4;
/* Where trapped gas starts to move the slopes jump, so a move ends this far past that corner. */
static const double PAST_CORNER = 1e-6;
/* A move may undo this share of the one before. So a cell that swings to and fro comes to rest. */
static const double LARGEST_REVERSAL = 0.8;
/* The liquid pressure moves by this share of 1 MPa plus itself. */
static const double LARGEST_PRESSURE_MOVE = 0.5;
/* The gas keeps this share of its pressure, since with a negative density it would flow uphill. */
static const double LEAST_GAS_PRESSURE = 0.3;
/* Water without gas stays this far from saturation, to one side or the other, so that its pair has no tie. */
static const double TIE_BREAK = 1e-12;

/* For limiter_lean_slopes(): a factor on the slope of p_c's chord. */
static const double SLOPE_AT_ONSET = 10;
/* If so many steps have not sufficed, the changed slopes may be the reason. */
enum { MOST_LEANING_STEPS = 30 };
/* A step is long if it changes d by this share of |d| + 0.001, or a pressure by this share of 1 MPa + |p|. */
static const double LONG_STEP = 0.1;
/* One that changes d by this share of itself needs no limit. */
static const double SHORT_STEP = 1e-3;

static double clamp(double value, double least, double most) {
    return fmin(fmax(value, least), most);
}

static double limit_mobile_gas(const cell_data *cell, double from, double to) {
    if (from < 0) {
        to = fmin(to, PAST_CORNER);
    } else {
        to = clamp(to, from > TRACE ? from / LARGEST_FACTOR : -INFINITY, LARGEST_FACTOR * (from + TRACE));
        to = clamp(to, from - LARGEST_MOVE, fmin(from + LARGEST_MOVE, (from + 1) / 2));
    }
    const double back = -LARGEST_REVERSAL * cell->last_move;
    return back != 0 && (to - from) / back > 1 ? from + back : to;
}

/* The wetness at the end of the step, for a cell with gas. */
static double limit_wetness(hydrogen_model *model, cell_data *cell, const law_values *law, double wetness,
                            double proposed) {
    const rock_laws *laws = cell->laws;
    const double from = (1 - law->s - laws->residual_gas) * laws->inverse_range;
    const double wanted = from - law->ds * (proposed - wetness) * laws->inverse_range;
    /* The last digits of a short step would not survive the way through the saturation. */
    if (fabs(wanted - from) <= SHORT_STEP * fabs(from)) {
        cell->last_move = 0;
        return fmin(proposed, 1);
    }
    const double to = limit_mobile_gas(cell, from, wanted);
    cell->last_move = to - from;
    model->step_was_long = model->step_was_long || fabs(wanted - from) > LONG_STEP * (fabs(from) + 1e-3);
    return laws_wetness(laws, fmin(1 - laws->residual_gas - to / laws->inverse_range, 1));
}

static void limit_cell(hydrogen_model *model, cell_data *cell, const double *x, double *next) {
    const double size = 1 + fabs(x[PRESSURE]);
    const double move = fmax(fabs(next[PRESSURE] - x[PRESSURE]), fabs(next[DISSOLVED] - x[DISSOLVED]));
    model->step_was_long = model->step_was_long || move > LONG_STEP * size;
    next[PRESSURE] = clamp(next[PRESSURE], x[PRESSURE] - LARGEST_PRESSURE_MOVE * size,
                           x[PRESSURE] + LARGEST_PRESSURE_MOVE * size);
    law_values before;
    law_values after;
    const bool has_gas = x[SATURATION] < 1 || x[DISSOLVED] > x[PRESSURE];
    if (!has_gas || !laws_evaluate(cell->laws, x[SATURATION], &before)) {
        cell->last_move = 0;
        next[SATURATION] = 1;
        next[DISSOLVED] = fmin(next[DISSOLVED], next[PRESSURE] + TIE_BREAK * size);
        return;
    }
    next[SATURATION] = limit_wetness(model, cell, &before, x[SATURATION], next[SATURATION]);
    if (!laws_evaluate(cell->laws, next[SATURATION], &after)) {
        return;
    }
    if (x[PRESSURE] + before.pc > 0) {
        next[PRESSURE] = fmax(next[PRESSURE], LEAST_GAS_PRESSURE * (x[PRESSURE] + before.pc) - after.pc);
    }
    /* Henry's law */
    next[DISSOLVED] = next[PRESSURE] + (next[SATURATION] < 1 ? after.pc : -TIE_BREAK * size);
}

int model_limit_step(const double *x, double *next, ncp_int step, void *user) {
    hydrogen_model *model = user;
    model->step_was_long = false;
    for (ncp_int i = 0; i < model->grid.cells; i++) {
        if (step == 0) {
            model->cells[i].last_move = 0;
        }
        limit_cell(model, &model->cells[i], &x[CELL_UNKNOWNS * i], &next[CELL_UNKNOWNS * i]);
    }
    model->step_was_long = model->step_was_long && step < MOST_LEANING_STEPS;
    return 0;
}

void limiter_lean_slopes(hydrogen_model *model) {
    const ncp_int cells = model->grid.cells + model->grid.ghosts;
    double largest_pc = 0;
    for (ncp_int i = 0; i < cells; i++) {
        largest_pc = fmax(largest_pc, model->states[i].law.pc);
    }
    for (ncp_int i = 0; i < cells; i++) {
        const rock_laws *laws = model->cells[i].laws;
        cell_state *state = &model->states[i];
        if (laws->residual_gas > 0 && state->law.dpc == 0) {
            state->law.dpc = -largest_pc / laws->residual_gas; /* a secant across the trapped range */
        } else if (state->wetness == 1) {
            state->law.dpc *= SLOPE_AT_ONSET;
            state->law.dkrl = 0;
        }
        state->wetness = NAN; /* so that the next evaluation renews the laws */
    }
    model->step_was_long = false;
}
