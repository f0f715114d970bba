#include "method/run.h"

#include "base/reduce.h"
#include "system/c_function.h"

ncp_status ncp_run_prepare(ncp_run *run) {
    if (run->step)
        return NCP_OK;
    const ncp_problem *problem = run->problem;
    for (int k = 0; k < 3; k++)
        ncp_point_allocate(&run->points[k], problem, &run->arena);
    ncp_point_allocate(&run->spare, problem, &run->arena);
    run->active = (ncp_active_set){.side = NCP_TAKE(&run->arena, signed char, problem->size)};
    ncp_scaling_allocate(&run->automatic, problem, &run->arena);
    ncp_error_gauge_allocate(&run->gauge, problem, &run->arena);
    run->saved = NCP_RESERVE(&run->arena, double, problem->size);
    run->start = NCP_RESERVE(&run->arena, double, problem->size);
    run->step = NCP_TAKE(&run->arena, double, problem->size);
    if (ncp_rows_allocate(&run->rows, problem, &run->arena))
        return NCP_OK;
    ncp_run_release(run);
    return ncp_fail(run->context, NCP_NO_MEMORY, "There is no memory for the iterates.");
}

ncp_status ncp_run_need_system(ncp_run *run, bool shifted) {
    if (run->system[shifted])
        return NCP_OK;
    const ncp_linear_solver *own = run->hooks.linear_solver.solve ? &run->hooks.linear_solver : NULL;
    ncp_system *system = ncp_system_create(run->problem, own, shifted);
    if (ncp_global_any(run->context, !system)) {
        ncp_system_destroy(system);
        return ncp_fail(run->context, NCP_NO_MEMORY, "There is no memory for the Newton system.");
    }
    run->system[shifted] = system;
    return NCP_OK;
}

void ncp_run_release_systems(ncp_run *run) {
    ncp_system_destroy(run->system[0]);
    ncp_system_destroy(run->system[1]);
    run->system[0] = run->system[1] = NULL;
}

void ncp_run_release(ncp_run *run) {
    ncp_run_release_systems(run);
    ncp_damped_destroy(run->damped);
    ncp_arena_release(&run->arena);
    *run = (ncp_run){.problem = run->problem, .context = run->context, .hooks = run->hooks};
}

const ncp_c_function *ncp_run_c_function(const ncp_run *run, int usual) {
    const int chosen = run->context->settings.c_function;
    if (run->hooks.c_function.evaluate)
        return &run->hooks.c_function;
    return &ncp_c_functions[chosen == NCP_C_AUTO ? usual : chosen];
}
