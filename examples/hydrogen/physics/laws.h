/* Van Genuchten and Mualem's capillary pressure and relative permeabilities. */
#ifndef HYDROGEN_LAWS_H
#define HYDROGEN_LAWS_H

#include "case.h"

/* The laws at one liquid saturation, each with its derivative by that saturation. */
typedef struct {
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
    law_values chord;     /* the laws where the chords end, with the chords' slopes */
} rock_laws;

rock_laws laws_of_rock(const rock_type *rock, double pressure_unit);

/* False, with `values` untouched, at or below the residual liquid saturation. */
bool laws_evaluate(const rock_laws *laws, double saturation, law_values *values);

#endif
