/* What the model's own files share. */
#ifndef HYDROGEN_INTERNAL_H
#define HYDROGEN_INTERNAL_H

#include "laws.h"
#include "model.h"

/* A cell, a ghost or a point of the outlet, at the latest x. */
typedef struct {
    double wetness, pressure, dissolved, gas_pressure;
    law_values law;
} cell_state;

/* Where a cell's 2 x 3 block stands among the entries of H's Jacobian. */
typedef struct {
    ncp_int start;      /* of the water row's three entries */
    ncp_int row_length; /* the hydrogen row's are this much further */
} block_place;

typedef struct {
    const rock_laws *laws;
    double inverse_pores;     /* 1 / the volume of its pores, in 1/m³ */
    double known[COMPONENTS]; /* the content before the step, plus what the step injects */
    block_place diagonal;
    double last_move; /* of 1 - S, in the previous limited step */
} cell_data;

/* Fluxes count from `inner`, an own cell, to `outer`, a later cell, a ghost or a point of the outlet. */
typedef struct {
    ncp_int inner, outer;
    double darcy;                             /* K · area · 1 MPa / (μ_l · distance), in m³/s */
    double diffusion;                         /* φ D · area / distance, in m³/s */
    double head;                              /* the weight of the water between the two heights, in MPa */
    ncp_int inner_row_block, outer_row_block; /* where the other side's block starts in each side's rows */
} cell_face;

/* An own cell's share of the inlet or of a source. */
typedef struct {
    const injection *rates;
    ncp_int cell;
    double size; /* m² of the inlet, or m³ of the source */
} cell_source;

/* Ratios that are left of the fluid's constants once the equations are dimensionless. */
typedef struct {
    double gas_density;     /* C_g / H */
    double gas_mobility;    /* μ_l / μ_g */
    double hydrogen_weight; /* H · 1 MPa / ρ_w */
} fluid_ratios;

struct hydrogen_model {
    const hydrogen_case *c;
    cell_grid grid;
    fluid_ratios fluid;
    double hydrogen_unit; /* H · 1 MPa, in kg/m³ */
    rock_laws laws[MAX_REGIONS + 1];
    cell_data *cells;   /* own cells and ghosts */
    cell_state *states; /* own cells, ghosts and outlet points */
    cell_face *faces;   /* between cells, then those of the outlet */
    ncp_int inner_faces, outlet_faces;
    cell_source *sources; /* those with the same rates stand together */
    ncp_int source_count;
    csr_pattern patterns[NCP_G + 1];
    double step_seconds;
    double step_injection; /* kg, into the own cells */
    bool step_was_long;    /* the limiter has seen a long Newton step since the last Jacobian */
};

/* Makes the faces, and the outlet's states. False when memory runs out. */
bool model_build_faces(hydrogen_model *model);

/* Fills in the patterns, and each cell's and face's places in them. False when memory runs out. */
bool model_build_patterns(hydrogen_model *model);

/* After such a step the Jacobian departs from p_c's exact slope in two places where that misleads. Where gas
 * is trapped the slope is zero, which hides the steep rise ahead. Where gas is about to appear, the chord's
 * is too flat: most of those cells end without gas, yet would displace water. */
void limiter_lean_slopes(hydrogen_model *model);

/* Brings a state to a cell's unknowns. False outside the domain of the laws. */
static inline bool update_state(cell_state *state, const rock_laws *laws, const double *unknowns) {
    if (unknowns[SATURATION] != state->wetness) {
        if (!laws_evaluate(laws, unknowns[SATURATION], &state->law)) {
            return false;
        }
        state->wetness = unknowns[SATURATION];
    }
    state->pressure = unknowns[PRESSURE];
    state->dissolved = unknowns[DISSOLVED];
    state->gas_pressure = state->pressure + state->law.pc;
    return true;
}

/* s_l ρ_h^l + s_g ρ_g, in units of H · 1 MPa. */
static inline double hydrogen_content(const fluid_ratios *fluid, const cell_state *state) {
    return state->law.s * state->dissolved + (1 - state->law.s) * fluid->gas_density * state->gas_pressure;
}

#endif
