/* H, F, G and their Jacobians. */
#include "flux.h"

int model_h(const double *x, double *h, void *user) {
    hydrogen_model *model = user;
    const fluid_ratios fluid = model->fluid;
    const ncp_int own = model->grid.cells;
    const double seconds = model->step_seconds;
    const cell_data *cells = model->cells;
    cell_state *states = model->states;
    for (ncp_int i = 0; i < own + model->grid.ghosts; i++) {
        if (!update_state(&states[i], cells[i].laws, &x[CELL_UNKNOWNS * i])) {
            return 1;
        }
    }
    for (ncp_int i = 0; i < own; i++) {
        h[COMPONENTS * i + WATER] = states[i].law.s - cells[i].known[WATER];
        h[COMPONENTS * i + HYDROGEN] = hydrogen_content(&fluid, &states[i]) - cells[i].known[HYDROGEN];
    }
    for (ncp_int f = 0; f < model->inner_faces + model->outlet_faces; f++) {
        const cell_face *face = &model->faces[f];
        double flux[COMPONENTS];
        face_flux(&fluid, face, &states[face->inner], &states[face->outer], flux);
        double scale = seconds * cells[face->inner].inverse_pores;
        h[COMPONENTS * face->inner + WATER] += scale * flux[WATER];
        h[COMPONENTS * face->inner + HYDROGEN] += scale * flux[HYDROGEN];
        if (face->outer < own) {
            scale = seconds * cells[face->outer].inverse_pores;
            h[COMPONENTS * face->outer + WATER] -= scale * flux[WATER];
            h[COMPONENTS * face->outer + HYDROGEN] -= scale * flux[HYDROGEN];
        }
    }
    return 0;
}

static inline void set_row(double *row, double scale, const double *slopes) {
    row[SATURATION] = scale * slopes[SATURATION];
    row[PRESSURE] = scale * slopes[PRESSURE];
    row[DISSOLVED] = scale * slopes[DISSOLVED];
}

static inline void add_row(double *row, double scale, const double *slopes) {
    row[SATURATION] += scale * slopes[SATURATION];
    row[PRESSURE] += scale * slopes[PRESSURE];
    row[DISSOLVED] += scale * slopes[DISSOLVED];
}

static inline void set_block(double *block, ncp_int row_length, double scale, const flux_slopes *slopes) {
    set_row(block, scale, slopes->by[WATER]);
    set_row(block + row_length, scale, slopes->by[HYDROGEN]);
}

static inline void add_block(double *block, ncp_int row_length, double scale, const flux_slopes *slopes) {
    add_row(block, scale, slopes->by[WATER]);
    add_row(block + row_length, scale, slopes->by[HYDROGEN]);
}

static void set_storage_slopes(const hydrogen_model *model, double *entries) {
    const double gas_density = model->fluid.gas_density;
    for (ncp_int i = 0; i < model->grid.cells; i++) {
        const cell_state *state = &model->states[i];
        const block_place place = model->cells[i].diagonal;
        double gas_dp = (1 - state->law.s) * gas_density;
        double ds =
            (state->dissolved - gas_density * state->gas_pressure) * state->law.ds + gas_dp * state->law.dpc;
        flux_slopes slopes = {
            {[WATER] = {[SATURATION] = state->law.ds},
             [HYDROGEN] = {[SATURATION] = ds, [PRESSURE] = gas_dp, [DISSOLVED] = state->law.s}}};
        set_block(entries + place.start, place.row_length, 1, &slopes);
    }
}

int model_h_jacobian(const double *x, double *entries, void *user) {
    (void)x;
    hydrogen_model *model = user;
    const fluid_ratios fluid = model->fluid;
    const double seconds = model->step_seconds;
    if (model->step_was_long) {
        limiter_lean_slopes(model);
    }
    set_storage_slopes(model, entries);
    for (ncp_int f = 0; f < model->inner_faces + model->outlet_faces; f++) {
        const cell_face *face = &model->faces[f];
        const cell_state *in = &model->states[face->inner];
        const cell_state *out = &model->states[face->outer];
        const face_drive drive = drive_through(&fluid, face, in, out);
        const flux_slopes by_inner = face_slopes(&fluid, face, in, out, &drive, 1);
        const flux_slopes by_outer = face_slopes(&fluid, face, in, out, &drive, -1);
        block_place place = model->cells[face->inner].diagonal;
        double scale = seconds * model->cells[face->inner].inverse_pores;
        add_block(entries + place.start, place.row_length, scale, &by_inner);
        if (f < model->inner_faces) {
            set_block(entries + face->inner_row_block, place.row_length, scale, &by_outer);
        }
        if (face->outer < model->grid.cells) {
            place = model->cells[face->outer].diagonal;
            scale = -seconds * model->cells[face->outer].inverse_pores;
            add_block(entries + place.start, place.row_length, scale, &by_outer);
            set_block(entries + face->outer_row_block, place.row_length, scale, &by_inner);
        }
    }
    return 0;
}

int model_f(const double *x, double *f, void *user) {
    const hydrogen_model *model = user;
    for (ncp_int i = 0; i < model->grid.cells; i++) {
        f[i] = 1 - x[CELL_UNKNOWNS * i + SATURATION];
    }
    return 0;
}

int model_f_jacobian(const double *x, double *entries, void *user) {
    (void)x;
    const hydrogen_model *model = user;
    for (ncp_int i = 0; i < model->grid.cells; i++) {
        entries[i] = -1;
    }
    return 0;
}

int model_g(const double *x, double *g, void *user) {
    const hydrogen_model *model = user;
    for (ncp_int i = 0; i < model->grid.cells; i++) {
        g[i] = model->states[i].gas_pressure - x[CELL_UNKNOWNS * i + DISSOLVED];
    }
    return 0;
}

int model_g_jacobian(const double *x, double *entries, void *user) {
    (void)x;
    const hydrogen_model *model = user;
    for (ncp_int i = 0; i < model->grid.cells; i++) {
        entries[CELL_UNKNOWNS * i + SATURATION] = model->states[i].law.dpc;
        entries[CELL_UNKNOWNS * i + PRESSURE] = 1;
        entries[CELL_UNKNOWNS * i + DISSOLVED] = -1;
    }
    return 0;
}
