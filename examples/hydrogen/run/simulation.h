/* The time loop. */
#ifndef HYDROGEN_SIMULATION_H
#define HYDROGEN_SIMULATION_H

#include "input/command.h"
#include "physics/model.h"

/* Runs a case on a solver that has the model's callbacks and patterns: sets the options and the monitor,
 * takes the steps, writes the files and prints the summary. Every process calls it. Returns the exit
 * status. */
int simulation_run(const hydrogen_command *command, hydrogen_model *model, ncp_solver *solver,
                   const process_group *group);

#endif
