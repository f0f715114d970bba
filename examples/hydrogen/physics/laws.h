/* Van Genuchten and Mualem's laws, for the effective saturation S = (s_l - S_lr) / (1 - S_lr - S_gr):
 *
 *     p_c = P_r (S^(-1/m) - 1)^(1/n),                    m = 1 - 1/n,
 *     k_rl = √S (1 - (1 - S^(1/m))^m)²,                  k_rg = √(1 - S) (1 - S^(1/m))^(2m).
 *
 * Their argument is the "wetness", the model's unknown. In the paper's setting that is s_l itself. In three
 * others the solution sits so near the corner where gas starts to move that Newton's method cycles round it:
 *
 *  - with residual gas, where p_c is flat and then infinitely steep;
 *  - with a small n, where k_rl collapses at once;
 *  - with gravity, where the least mobility lets gas rise through a permeable cell.
 *
 * There the wetness follows the root (1 - S)^(1/q), q = max(n, 3), which spreads the corner over a long range
 * and gives p_c a finite slope. This changes the unknown, not the laws. */
#ifndef HYDROGEN_LAWS_H
#define HYDROGEN_LAWS_H

#include "case.h"

/* The laws at one wetness, each with its derivative by that wetness. */
typedef struct {
    double s, ds; /* the liquid saturation */
    double pc, dpc;
    double krl, dkrl;
    double krg, dkrg;
} law_values;

/* One rock's constants. */
typedef struct {
    double pressure; /* P_r, in the unit that the caller chose */
    double m, inverse_m;
    double residual_gas;
    double inverse_range; /* 1 / (1 - S_lr - S_gr) */
    bool follows_root;    /* the wetness is not s_l */
    double root_order;    /* q */
    double chord_root;    /* (1 - S)^(1/q) where the chords end */
    law_values chord;     /* the laws where the chords end, with the chords' slopes */
} rock_laws;

rock_laws laws_of_rock(const rock_type *rock, double pressure_unit, bool with_gravity);

/* False, with `values` untouched, at or below the residual liquid saturation. */
bool laws_evaluate(const rock_laws *laws, double wetness, law_values *values);

double laws_wetness(const rock_laws *laws, double saturation);

/* The gas saturation at a capillary pressure in Pa: 0 unless that is positive. */
double laws_gas_saturation(const rock_type *rock, double capillary_pressure);

#endif
