/* ncp-hydrogen: hydrogen that dissolves, appears as gas and vanishes again in water-saturated rock.
 * This file hands the model to libncp; run/simulation.c calls ncp_solve() at each time step. */
#include "run/simulation.h"

#include <stdio.h>

static ncp_status create_solver(ncp_solver **solver, hydrogen_model *model, bool differences) {
    static const struct {
        ncp_part part;
        ncp_callback value, jacobian;
    } parts[] = {{NCP_H, model_h, model_h_jacobian},
                 {NCP_F, model_f, model_f_jacobian},
                 {NCP_G, model_g, model_g_jacobian}};
    const ncp_int cells = model_grid(model)->cells;
    ncp_status status = ncp_create(solver, CELL_UNKNOWNS * cells, cells);
    for (size_t i = 0; status == NCP_OK && i < sizeof parts / sizeof *parts; i++) {
        const csr_pattern *pattern = model_pattern(model, parts[i].part);
        status = ncp_set_function(*solver, parts[i].part, parts[i].value,
                                  differences ? NULL : parts[i].jacobian, model);
        if (status == NCP_OK) {
            status = ncp_set_pattern_csr(*solver, parts[i].part, pattern->row_start, pattern->column);
        }
    }
    return status;
}

int main(int argc, char **argv) {
    const process_group alone = {.size = 1};
    hydrogen_command command;
    int status = command_read(&command, argc, argv, &alone);
    if (status != COMMAND_RUN) {
        return status;
    }
    ncp_solver *solver = NULL;
    hydrogen_model *model = model_create(&command.c, NULL);
    if (model && create_solver(&solver, model, command.c.solver.differences) == NCP_OK) {
        status = simulation_run(&command, model, solver, &alone);
    } else {
        (void)fprintf(stderr, PROGRAM_NAME ": %s\n", solver ? ncp_message(solver) : "out of memory");
        status = EXIT_STEP_FAILED;
    }
    ncp_destroy(solver);
    model_destroy(model);
    return status;
}
