/* The two-point flux through a face, and its derivatives. Inline, since these are the innermost loops. */
#ifndef HYDROGEN_FLUX_H
#define HYDROGEN_FLUX_H

#include "internal.h"

/* What drives each phase from the inner to the outer side, and the side that it comes from. */
typedef struct {
    double liquid_drop, gas_drop;
    const cell_state *liquid_from, *gas_from;
} face_drive;

/* drop = p_inner - p_outer - ρ g (z_outer - z_inner), with the mean of the two densities. */
static inline face_drive drive_through(const fluid_ratios *fluid, const cell_face *face, const cell_state *in,
                                       const cell_state *out) {
    face_drive drive = {.liquid_drop = in->pressure - out->pressure,
                        .gas_drop = in->gas_pressure - out->gas_pressure};
    if (face->head != 0) {
        double weight = 0.5 * face->head * fluid->hydrogen_weight;
        drive.liquid_drop -= face->head + weight * (in->dissolved + out->dissolved);
        drive.gas_drop -= weight * fluid->gas_density * (in->gas_pressure + out->gas_pressure);
    }
    drive.liquid_from = drive.liquid_drop >= 0 ? in : out;
    drive.gas_from = drive.gas_drop >= 0 ? in : out;
    return drive;
}

/* Water: ρ_w q_l - j.  Hydrogen: ρ_h^l q_l + ρ_g q_g + j.  Through the whole face, in m³/s times
 * the unit of each density. */
static inline void face_flux(const fluid_ratios *fluid, const cell_face *face, const cell_state *in,
                             const cell_state *out, double flux[COMPONENTS]) {
    face_drive drive = drive_through(fluid, face, in, out);
    double liquid = face->darcy * drive.liquid_from->law.krl * drive.liquid_drop;
    double gas = face->darcy * fluid->gas_mobility * drive.gas_from->law.krg * drive.gas_drop;
    double j = face->diffusion * 0.5 * (in->law.s + out->law.s) * (in->dissolved - out->dissolved);
    flux[WATER] = liquid - fluid->hydrogen_weight * j;
    flux[HYDROGEN] =
        drive.liquid_from->dissolved * liquid + fluid->gas_density * drive.gas_from->gas_pressure * gas + j;
}

typedef struct {
    double by[COMPONENTS][CELL_UNKNOWNS];
} flux_slopes;

/* The derivatives of face_flux() by the unknowns of the inner side (sign 1) or of the outer side (-1). */
static inline flux_slopes face_slopes(const fluid_ratios *fluid, const cell_face *face, const cell_state *in,
                                      const cell_state *out, const face_drive *drive, double sign) {
    const cell_state *side = sign > 0 ? in : out;
    const cell_state *liquid_from = drive->liquid_from;
    const cell_state *gas_from = drive->gas_from;
    double weight = 0.5 * face->head * fluid->hydrogen_weight;

    double conductance = face->darcy * liquid_from->law.krl;
    double liquid_upwind = liquid_from == side ? face->darcy * drive->liquid_drop : 0;
    double liquid_ds = liquid_upwind * side->law.dkrl;
    double liquid_dp = sign * conductance;
    double liquid_dc = -weight * conductance;

    /* The gas's mass flux depends on p_l and on p_c through p_g alone. */
    double gas_factor = face->darcy * fluid->gas_mobility * fluid->gas_density;
    double gas_upwind = gas_from == side ? gas_factor * drive->gas_drop : 0;
    double gas_dp =
        gas_factor * gas_from->law.krg * gas_from->gas_pressure * (sign - weight * fluid->gas_density) +
        gas_upwind * side->law.krg;
    double gas_ds = gas_dp * side->law.dpc + gas_upwind * side->gas_pressure * side->law.dkrg;

    double j_ds = 0.5 * face->diffusion * (in->dissolved - out->dissolved) * side->law.ds;
    double j_dc = 0.5 * face->diffusion * (in->law.s + out->law.s) * sign;

    double carried = liquid_from->dissolved;
    return (flux_slopes){
        {[WATER] = {[SATURATION] = liquid_ds - fluid->hydrogen_weight * j_ds,
                    [PRESSURE] = liquid_dp,
                    [DISSOLVED] = liquid_dc - fluid->hydrogen_weight * j_dc},
         [HYDROGEN] = {[SATURATION] = carried * liquid_ds + gas_ds + j_ds,
                       [PRESSURE] = carried * liquid_dp + gas_dp,
                       [DISSOLVED] = carried * liquid_dc + liquid_upwind * side->law.krl + j_dc}}};
}

#endif
