/* What a state holds: the start of a step, and results in SI units. */
#include "flux.h"
#include "injection.h"

/* The laws are evaluated again only if x has moved since model_h() saw it. */
static cell_state state_at(const hydrogen_model *model, const double *x, ncp_int cell) {
    cell_state state = model->states[cell];
    (void)update_state(&state, model->cells[cell].laws, &x[CELL_UNKNOWNS * cell]);
    return state;
}

static void inject(hydrogen_model *model, double from, double to) {
    double per_size = 0;
    model->step_injection = 0;
    for (ncp_int k = 0; k < model->source_count; k++) {
        const cell_source *source = &model->sources[k];
        if (k == 0 || source->rates != model->sources[k - 1].rates) {
            per_size = injection_between(source->rates, from, to);
        }
        cell_data *cell = &model->cells[source->cell];
        const double mass = per_size * source->size;
        cell->known[HYDROGEN] += mass * cell->inverse_pores / model->hydrogen_unit;
        model->step_injection += mass;
    }
}

void model_begin_step(hydrogen_model *model, const double *x, double from, double to) {
    model->step_was_long = false;
    model->step_seconds = (to - from) * SECONDS_PER_YEAR;
    for (ncp_int i = 0; i < model->grid.cells; i++) {
        const cell_state state = state_at(model, x, i);
        model->cells[i].known[WATER] = state.law.s;
        model->cells[i].known[HYDROGEN] = hydrogen_content(&model->fluid, &state);
    }
    inject(model, from, to);
}

void model_fields(const hydrogen_model *model, const double *x, double *fields) {
    for (ncp_int i = 0; i < model->grid.cells; i++) {
        const cell_state state = state_at(model, x, i);
        fields[CELL_UNKNOWNS * i + SATURATION] = state.law.s;
        fields[CELL_UNKNOWNS * i + PRESSURE] = state.pressure;
        fields[CELL_UNKNOWNS * i + DISSOLVED] = state.dissolved;
    }
}

double model_pore_volume(const hydrogen_model *model, ncp_int cell) {
    return 1 / model->cells[cell].inverse_pores;
}

double model_hydrogen_supply(const hydrogen_model *model) {
    double supply = 0;
    for (ncp_int i = 0; i < model->grid.cells; i++) {
        supply += model->cells[i].known[HYDROGEN] * model_pore_volume(model, i);
    }
    return supply;
}

cell_values model_cell_values(const hydrogen_model *model, const double *x, ncp_int cell) {
    const hydrogen_case *c = model->c;
    cell_state state = state_at(model, x, cell);
    double moles = model->hydrogen_unit / c->fluid.hydrogen_molar_mass;
    return (cell_values){.gas_saturation = 1 - state.law.s,
                         .liquid_pressure = state.pressure * PRESSURE_UNIT,
                         .gas_pressure = state.gas_pressure * PRESSURE_UNIT,
                         .molar_fraction =
                             state.dissolved * moles * c->fluid.water_molar_mass / c->fluid.water_density,
                         .hydrogen_density = hydrogen_content(&model->fluid, &state) * moles};
}

mass_totals model_totals(const hydrogen_model *model, const double *x) {
    const double unit[COMPONENTS] = {
        [WATER] = model->c->fluid.water_density, [HYDROGEN] = model->hydrogen_unit};
    mass_totals totals = {.injected = model->step_injection};
    for (ncp_int i = 0; i < model->grid.cells; i++) {
        const double pores = model_pore_volume(model, i);
        const cell_state state = state_at(model, x, i);
        totals.mass[WATER] += unit[WATER] * state.law.s * pores;
        totals.mass[HYDROGEN] += unit[HYDROGEN] * hydrogen_content(&model->fluid, &state) * pores;
    }
    for (ncp_int f = 0; f < model->outlet_faces; f++) {
        const cell_face *face = &model->faces[model->inner_faces + f];
        cell_state state = state_at(model, x, face->inner);
        double flux[COMPONENTS];
        face_flux(&model->fluid, face, &state, &model->states[face->outer], flux);
        for (int component = 0; component < COMPONENTS; component++) {
            totals.outflow[component] += unit[component] * model->step_seconds * flux[component];
        }
    }
    return totals;
}
