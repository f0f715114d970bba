/* ncp-hydrogen: hydrogen that dissolves, appears as gas and vanishes again in water-saturated rock.
 * physics/attach.c hands the model to libncp, and run/simulation.c calls ncp_solve() at each time step. */
#include "run/simulation.h"

#include <stdio.h>

int main(int argc, char **argv) {
    const process_group alone = {.size = 1};
    static hydrogen_command command;
    int status = command_read(&command, argc, argv, &alone);
    if (status != COMMAND_RUN) {
        return status;
    }
    ncp_solver *solver = NULL;
    hydrogen_model *model = model_create(&command.c, NULL);
    const ncp_int cells = model ? model_grid(model)->cells : 0;
    if (model && ncp_create(&solver, CELL_UNKNOWNS * cells, cells) == NCP_OK &&
        model_attach(model, solver, command.c.solver.differences) == NCP_OK) {
        status = simulation_run(&command, model, solver, &alone);
    } else {
        (void)fprintf(stderr, PROGRAM_NAME ": %s\n", solver ? ncp_message(solver) : "out of memory");
        status = EXIT_STEP_FAILED;
    }
    ncp_destroy(solver);
    model_destroy(model);
    return status;
}
