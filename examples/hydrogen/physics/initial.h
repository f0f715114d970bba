/* The state at time 0, from whichever quantities the case gives. */
#ifndef HYDROGEN_INITIAL_H
#define HYDROGEN_INITIAL_H

#include "case.h"

typedef struct {
    double gas_saturation;
    double liquid_pressure; /* Pa, at the point's own height */
    double dissolved;       /* kg/m³, where there is no gas; with gas, Henry's law sets it */
} initial_point;

initial_point initial_at(const hydrogen_case *c, const double point[AXES]);

#endif
