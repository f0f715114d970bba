/* Where each time step ends. Times are in years. */
#ifndef HYDROGEN_STEPPING_H
#define HYDROGEN_STEPPING_H

#include "physics/case.h"

typedef struct {
    const hydrogen_case *c;
    time_list outputs;
    double now;
    ncp_int steps; /* accepted so far */
    double step;   /* the length that the next adaptive step aims at */
    int rejected;  /* attempts at the current step that were thrown away */
} time_stepper;

void stepper_start(time_stepper *stepper, const hydrogen_case *c);

/* The end of the next attempt. */
double stepper_target(const time_stepper *stepper);

/* Whether a shorter step may take the place of the next attempt. */
bool stepper_can_cut(const time_stepper *stepper);

/* After a failed solve. False if the step cannot be cut. */
bool stepper_cut(time_stepper *stepper);

/* After a solve that moved some field by `change`, a share of its range. Moves on to the target and returns
 * true, or cuts the step. */
bool stepper_accept(time_stepper *stepper, double change, ncp_int iterations);

/* Whether the step from `before` to now reached an output time. */
bool stepper_passed_output(const time_stepper *stepper, double before);

#endif
