/* What the user is told when a step fails for good. */
#ifndef HYDROGEN_ADVICE_H
#define HYDROGEN_ADVICE_H

#include "failure.h"
#include "run/stepping.h"

/* Prints the step, the cause with its cell and quantity, and the keys to try. Every process calls it. */
void explain_failed_step(const time_stepper *stepper, const ncp_solver *solver, ncp_status status,
                         const process_group *group);

#endif
