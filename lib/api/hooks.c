/* The calls that plug in the caller's own parts. */
#include "api/solver.h"

#include <stdio.h>
#include <string.h>

ncp_status ncp_set_monitor(ncp_solver *solver, ncp_monitor monitor, void *user) {
    NCP_TRY(ncp_enter(solver));
    solver->run.hooks.monitor = monitor;
    solver->run.hooks.monitor_user = user;
    return NCP_OK;
}

ncp_status ncp_set_step_limiter(ncp_solver *solver, ncp_step_limiter limiter, void *user) {
    NCP_TRY(ncp_enter(solver));
    solver->run.hooks.step_limiter = limiter;
    solver->run.hooks.step_limiter_user = user;
    return NCP_OK;
}

ncp_status ncp_set_log(ncp_solver *solver, ncp_log log, void *user) {
    NCP_TRY(ncp_enter(solver));
    solver->context.log = log;
    solver->context.log_user = user;
    return NCP_OK;
}

void ncp_log_to_stream(const char *line, void *stream) {
    if (line && stream)
        (void)fprintf(stream, "%s\n", line);
}

/* Copies a struct that begins with its size, and that a program built against another release may have
 * filled: fields that it lacks stay zero, and those that this release lacks must be zero. `least` is its size
 * in 0.1. */
static ncp_status read_struct(ncp_context *context, const char *name, const void *given, size_t least,
                              void *copy, size_t known) {
    enum { IMPLAUSIBLE = 1024 };
    size_t size = 0;
    memcpy(&size, given, sizeof size);
    if (size < least || size > IMPLAUSIBLE)
        return ncp_fail(context, NCP_BAD_INPUT, "The field `size` is %zu: set it to sizeof(%s).", size, name);
    for (size_t k = known; k < size; k++)
        if (((const unsigned char *)given)[k] != 0)
            return ncp_fail(context, NCP_BAD_INPUT, "The %s uses fields that libncp %s lacks.", name,
                            NCP_VERSION);
    memcpy(copy, given, size < known ? size : known);
    return NCP_OK;
}

#define READ_STRUCT(context, type, given, copy)                                                              \
    read_struct(context, #type, given, offsetof(type, user) + sizeof(void *), copy, sizeof(type))

static double negated(double a, double b, double *da, double *db, void *user) {
    const ncp_c_function *phi = user;
    const double value = phi->evaluate(a, b, da, db, phi->user);
    *da = -*da;
    *db = -*db;
    return -value;
}

ncp_status ncp_set_c_function(ncp_solver *solver, const ncp_c_function *function) {
    NCP_TRY(ncp_enter(solver));
    ncp_c_function phi = {0};
    double inside = 1;
    if (function) {
        NCP_TRY(READ_STRUCT(&solver->context, ncp_c_function, function, &phi));
        if (!phi.evaluate)
            return ncp_fail(&solver->context, NCP_BAD_INPUT, "The C-function's `evaluate` is NULL.");
        double da = 0;
        double db = 0;
        inside = phi.evaluate(1, 1, &da, &db, phi.user);
        if (!(inside * phi.evaluate(-1, 1, &da, &db, phi.user) < 0))
            return ncp_fail(&solver->context, NCP_BAD_INPUT,
                            "The C-function must have opposite signs at (1, 1) and (-1, 1).");
    }
    solver->given_c_function = phi;
    solver->run.hooks.c_function =
        inside > 0 ? phi : (ncp_c_function){.evaluate = negated, .user = &solver->given_c_function};
    return NCP_OK;
}

ncp_status ncp_set_linear_solver(ncp_solver *solver, const ncp_linear_solver *linear_solver) {
    NCP_TRY(ncp_enter(solver));
    ncp_linear_solver own = {0};
    if (linear_solver) {
        NCP_TRY(READ_STRUCT(&solver->context, ncp_linear_solver, linear_solver, &own));
        if (!own.factor || !own.solve)
            return ncp_fail(&solver->context, NCP_BAD_INPUT, "The linear solver's `%s` is NULL.",
                            own.factor ? "solve" : "factor");
    }
    ncp_run_release_systems(&solver->run);
    solver->run.hooks.linear_solver = own;
    return NCP_OK;
}

ncp_status ncp_set_distribution(ncp_solver *solver, const ncp_distribution *distribution) {
    NCP_TRY(ncp_enter(solver));
    ncp_context *context = &solver->context;
    ncp_distribution own = {0};
    if (distribution) {
        NCP_TRY(READ_STRUCT(context, ncp_distribution, distribution, &own));
        if (!own.reduce || !own.fill_ghosts || !own.add_ghosts)
            return ncp_fail(context, NCP_BAD_INPUT,
                            "The distribution needs `reduce`, `fill_ghosts` and `add_ghosts`.");
        if (own.rank < 0 || own.ghosts < 0 || own.ghosts > NCP_INDEX_MAX - solver->problem.size)
            return ncp_fail(context, NCP_BAD_INPUT, "A distribution cannot have rank %d and %lld ghosts.",
                            own.rank, (long long)own.ghosts);
    }
    ncp_forget_structure(solver);
    context->distribution = own;
    return NCP_OK;
}
