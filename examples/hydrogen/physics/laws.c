#include "laws.h"

#include <math.h>

/* p_c and k_rl have infinite slope at full saturation, just where gas appears. Over this last share of the
 * effective saturation the laws are replaced by their chords, which moves pressures by about 1 Pa. */
static const double CHORD_WIDTH = 1e-5;

/* Below this n, k_rl loses over a tenth of its value along the chords. */
static const double SMALL_N = 1.4;

/* A number between 0 and 1 with its complement, each to full relative precision. Forming 1 - x by subtraction
 * would leave noise of 1e-11 in p_c near either end, which a permeable rock magnifies above any tolerance. */
typedef struct {
    double value, rest;
} fraction;

static fraction fraction_power(fraction base, double exponent) {
    const double logarithm = exponent * (base.rest < 0.5 ? log1p(-base.rest) : log(base.value));
    if (logarithm > -1) {
        const double rest = -expm1(logarithm);
        return (fraction){1 - rest, rest};
    }
    const double value = exp(logarithm);
    return (fraction){value, 1 - value};
}

/* With S = 1 - drained, w = S^(1/m) and u = 1 - w, all three laws follow from two powers:
 * p_c = P_r (u/w)^(1-m) = P_r u S / (w u^m),  k_rl = √S (1 - u^m)²,  k_rg = √(1 - S) u^2m. */
static law_values van_genuchten(const rock_laws *laws, double drained) {
    const double s = 1 - drained;
    const fraction w = fraction_power((fraction){s, drained}, laws->inverse_m);
    const double u = w.rest;
    const fraction um = fraction_power((fraction){u, w.value}, laws->m);
    const double root_liquid = sqrt(s);
    const double root_gas = sqrt(drained);
    const double rate = laws->inverse_range / (s * u);
    const double dum = -um.value * w.value * rate; /* d(u^m) / ds_l */
    law_values v = {.pc = laws->pressure * u * s / (w.value * um.value),
                    .krl = root_liquid * um.rest * um.rest,
                    .krg = root_gas * um.value * um.value};
    v.dpc = (1 - laws->inverse_m) * v.pc * rate;
    v.dkrl = 0.5 * v.krl * u * rate - 2 * root_liquid * um.rest * dum;
    v.dkrg = -0.5 * v.krg * laws->inverse_range / drained + 2 * root_gas * um.value * dum;
    return v;
}

rock_laws laws_of_rock(const rock_type *rock, double pressure_unit) {
    rock_laws laws = {.pressure = rock->capillary_pressure / pressure_unit,
                      .n = rock->n,
                      .follows_root = rock->residual_gas > 0 || rock->n < SMALL_N,
                      .chord_root = pow(CHORD_WIDTH, 1 / rock->n),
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

/* With derivatives by the saturation. */
static law_values at_mobile_gas(const rock_laws *laws, double mobile_gas) {
    const double drained = mobile_gas * laws->inverse_range;
    if (drained > CHORD_WIDTH) {
        return van_genuchten(laws, drained);
    }
    law_values v = laws->chord;
    if (drained >= 0) {
        v.pc = -v.dpc * mobile_gas;
        v.krl = 1 - v.dkrl * mobile_gas;
        v.krg = -v.dkrg * mobile_gas;
        return v;
    }
    /* Only iterates come here. Newton's method diverges if p_c stays at zero, so it goes on linearly. */
    return (law_values){.pc = -v.dpc * mobile_gas, .dpc = v.dpc, .krl = 1};
}

/* Beyond the residual gas, where 1 - S = root^n, or on the chords a multiple of the root. */
static law_values at_root(const rock_laws *laws, double root) {
    const double ratio = pow(fmax(root, laws->chord_root), laws->n - 1);
    const double mobile_gas = ratio * root / laws->inverse_range;
    law_values v = at_mobile_gas(laws, mobile_gas);
    v.s = 1 - laws->residual_gas - mobile_gas;
    v.ds = root > laws->chord_root ? laws->n * ratio : ratio;
    v.dpc *= v.ds;
    v.dkrl *= v.ds;
    v.dkrg *= v.ds;
    return v;
}

bool laws_evaluate(const rock_laws *laws, double wetness, law_values *values) {
    const double beyond_residual = 1 - wetness - laws->residual_gas;
    const double share = beyond_residual * laws->inverse_range;
    if (!(share < 1)) {
        return false;
    }
    if (!laws->follows_root) {
        *values = at_mobile_gas(laws, beyond_residual);
        values->s = wetness;
        values->ds = 1;
    } else if (share > 0 || laws->residual_gas == 0) {
        *values = at_root(laws, share);
    } else {
        *values = (law_values){.s = wetness, .ds = 1, .krl = 1}; /* any gas is trapped */
    }
    return true;
}

double laws_wetness(const rock_laws *laws, double saturation) {
    const double drained = (1 - saturation - laws->residual_gas) * laws->inverse_range;
    if (!laws->follows_root || (drained <= 0 && laws->residual_gas > 0)) {
        return saturation;
    }
    const double root = drained * pow(fmax(drained, CHORD_WIDTH), -laws->m);
    return 1 - laws->residual_gas - root / laws->inverse_range;
}

double laws_gas_saturation(const rock_type *rock, double capillary_pressure) {
    if (capillary_pressure <= 0) {
        return 0;
    }
    /* 1 - S = 1 - (1 + (p_c / P_r)^n)^-m, which tends to 1 as P_r vanishes. */
    double drained = 1;
    if (rock->capillary_pressure > 0) {
        const double power = pow(capillary_pressure / rock->capillary_pressure, rock->n);
        drained = -expm1((1 / rock->n - 1) * log1p(power));
    }
    if (drained < CHORD_WIDTH) {
        drained = CHORD_WIDTH * capillary_pressure / laws_of_rock(rock, 1).chord.pc;
    }
    return rock->residual_gas + drained * (1 - rock->residual_liquid - rock->residual_gas);
}
