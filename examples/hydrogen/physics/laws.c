#include "laws.h"

#include <math.h>

/* p_c and k_rl have infinite slope at full saturation, just where gas appears. Over this last share of the
 * effective saturation the laws are replaced by their chords, which moves pressures by about 1 Pa. */
static const double CHORD_WIDTH = 1e-5;

/* With S = 1 - drained, w = S^(1/m) and u = 1 - w, all three laws follow from two powers:
 * p_c = P_r (u/w)^(1-m) = P_r u S / (w u^m),  k_rl = sqrt(S) (1 - u^m)^2,  k_rg = sqrt(1 - S) u^2m. */
static law_values van_genuchten(const rock_laws *laws, double drained) {
    double s = 1 - drained;
    double w = exp(log(s) * laws->inverse_m);
    double u = 1 - w;
    double um = exp(log(u) * laws->m);
    double root_liquid = sqrt(s);
    double root_gas = sqrt(drained);
    double rate = laws->inverse_range / (s * u);
    double dum = -um * w * rate;
    law_values v = {.pc = laws->pressure * u * s / (w * um),
                    .krl = root_liquid * (1 - um) * (1 - um),
                    .krg = root_gas * um * um};
    v.dpc = (1 - laws->inverse_m) * v.pc * rate;
    v.dkrl = 0.5 * v.krl * u * rate - 2 * root_liquid * (1 - um) * dum;
    v.dkrg = -0.5 * v.krg * laws->inverse_range / drained + 2 * root_gas * um * dum;
    return v;
}

rock_laws laws_of_rock(const rock_type *rock, double pressure_unit) {
    rock_laws laws = {.pressure = rock->capillary_pressure / pressure_unit,
                      .m = 1 - 1 / rock->n,
                      .inverse_m = rock->n / (rock->n - 1),
                      .residual_gas = rock->residual_gas,
                      .inverse_range = 1 / (1 - rock->residual_liquid - rock->residual_gas)};
    double per_saturation = laws.inverse_range / CHORD_WIDTH;
    laws.chord = van_genuchten(&laws, CHORD_WIDTH);
    laws.chord.dpc = -laws.chord.pc * per_saturation;
    laws.chord.dkrl = (1 - laws.chord.krl) * per_saturation;
    laws.chord.dkrg = -laws.chord.krg * per_saturation;
    return laws;
}

bool laws_evaluate(const rock_laws *laws, double saturation, law_values *values) {
    const law_values *chord = &laws->chord;
    double mobile_gas = 1 - saturation - laws->residual_gas;
    double drained = mobile_gas * laws->inverse_range;
    if (!(drained < 1)) {
        return false;
    }
    if (drained > CHORD_WIDTH) {
        *values = van_genuchten(laws, drained);
    } else if (drained >= 0) {
        *values = *chord;
        values->pc = -chord->dpc * mobile_gas;
        values->krl = 1 - chord->dkrl * mobile_gas;
        values->krg = -chord->dkrg * mobile_gas;
    } else if (saturation > 1) {
        /* Only iterates come here. Newton's method diverges if p_c stays at zero, so it goes on linearly. */
        *values = (law_values){.pc = chord->dpc * (saturation - 1), .dpc = chord->dpc, .krl = 1};
    } else {
        *values = (law_values){.krl = 1}; /* trapped gas */
    }
    return true;
}
