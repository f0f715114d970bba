/* Van Genuchten and Mualem's laws, for the effective saturation S = (s_l - S_lr) / (1 - S_lr - S_gr):
 *
 *     p_c = P_r (S^(-1/m) - 1)^(1/n),                    m = 1 - 1/n,
 *     k_rl = √S (1 - (1 - S^(1/m))^m)²,                  k_rg = √(1 - S) (1 - S^(1/m))^(2m).
 *
 * Their argument is the "wetness", the model's unknown. In most rocks that is s_l itself. In two kinds the
 * laws turn so sharply where gas starts to move that Newton's method cycles there: with residual gas, where
 * p_c is flat and then infinitely steep, and with a small n, where k_rl collapses at once. In those the
 * wetness follows (1 - S)^(1/n) in place of 1 - S, so that p_c starts linearly. This changes the unknown, not
 * the laws. */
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
    double n, m, inverse_m;
    double residual_gas;
    double inverse_range; /* 1 / (1 - S_lr - S_gr) */
    bool follows_root;    /* the wetness is not s_l */
    double chord_root;    /* (1 - S)^(1/n) where the chords end */
    law_values chord;     /* the laws where the chords end, with the chords' slopes */
} rock_laws;

rock_laws laws_of_rock(const rock_type *rock, double pressure_unit);

/* False, with `values` untouched, at or below the residual liquid saturation. */
bool laws_evaluate(const rock_laws *laws, double wetness, law_values *values);

double laws_wetness(const rock_laws *laws, double saturation);

/* The gas saturation at a capillary pressure in Pa: 0 unless that is positive. */
double laws_gas_saturation(const rock_type *rock, double capillary_pressure);

#endif
