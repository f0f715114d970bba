/* Van Genuchten and Mualem's capillary pressure and relative permeabilities.
 *
 * Their argument is the wetness, which in a rock without residual gas is the liquid saturation. With residual
 * gas p_c is flat while the gas is trapped and infinitely steep once it moves, and Newton's method cycles
 * round that corner. Beyond it the wetness therefore follows (1 - S)^(1/n) in place of 1 - S, in which p_c
 * starts linearly. This changes the unknown, and not the laws. */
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
