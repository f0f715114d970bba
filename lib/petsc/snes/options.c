#include "petsc/snes/options.h"

static const ncp_option_info *describe(int index) {
    return index < NCP_SNES_MOST_OPTIONS ? ncp_describe_option(index) : NULL;
}

/* The value of -snes_ncp_NAME, or NULL. */
static const char *value_of(const ncp_snes_options *options, const char *name) {
    for (int k = 0; describe(k); k++)
        if (options->value[k][0] && strcmp(describe(k)->name, name) == 0)
            return options->value[k];
    return NULL;
}

/* A flag without a value means true, as everywhere in PETSc. */
static PetscErrorCode read_option(ncp_option_items PetscOptionsObject, const ncp_option_info *info,
                                  char value[NCP_SNES_VALUE_SIZE]) {
    char flag[NCP_SNES_VALUE_SIZE];
    char given[NCP_SNES_VALUE_SIZE] = "";
    PetscBool set = PETSC_FALSE;
    PetscCall(PetscSNPrintf(flag, sizeof flag, "-snes_ncp_%s", info->name));
    PetscCall(PetscOptionsString(flag, info->help, info->values, value, given, sizeof given, &set));
    return set ? PetscStrncpy(value, given[0] ? given : "true", NCP_SNES_VALUE_SIZE) : 0;
}

PetscErrorCode ncp_snes_read_options(SNES snes, ncp_option_items PetscOptionsObject) {
    ncp_snes_options *options = &ncp_snes_of(snes)->options;
    PetscOptionsHeadBegin(PetscOptionsObject, "SNES libncp options");
    for (int k = 0; describe(k); k++)
        PetscCall(read_option(PetscOptionsObject, describe(k), options->value[k]));
    PetscCall(PetscOptionsBool("-snes_ncp_log", "Print libncp's own log, with the method of each step", NULL,
                               options->log, &options->log, NULL));
    PetscCall(PetscOptionsBool("-snes_vi_monitor", "Print how many unknowns are held at a bound", NULL,
                               options->vi_monitor, &options->vi_monitor, NULL));
    PetscOptionsHeadEnd();
    options->given = false;
    return 0;
}

PetscErrorCode ncp_snes_view_options(SNES snes, PetscViewer viewer) {
    const ncp_snes_options *options = &ncp_snes_of(snes)->options;
    for (int k = 0; describe(k); k++)
        if (options->value[k][0])
            PetscCall(PetscViewerASCIIPrintf(viewer, "  %s=%s\n", describe(k)->name, options->value[k]));
    return 0;
}

static void set_tolerance(ncp_solver *core, const char *name, double value) {
    /* Four whole digits and an exponent need no decimal point, which would be the locale's. */
    char text[32] = "0";
    if (value > 1e-290) {
        const int exponent = (int)floor(log10(value)) - 3;
        (void)snprintf(text, sizeof text, "%de%d", (int)(value / pow(10, exponent)), exponent);
    }
    (void)ncp_set_option(core, name, text);
}

PetscErrorCode ncp_snes_give_options(SNES snes) {
    ncp_snes_options *options = &ncp_snes_of(snes)->options;
    ncp_petsc *solver = ncp_snes_of(snes)->solver;
    if (options->given)
        return 0;
    /* SNESVI's own types never leave the bounds, and programs rely on it. */
    (void)ncp_set_option(solver->core, "keep_bounds", "true");
    set_tolerance(solver->core, "tolerance", 0);
    set_tolerance(solver->core, "relative_tolerance", 0);
    for (int k = 0; describe(k); k++)
        if (options->value[k][0])
            NCP_SNES_CALL(snes, solver, ncp_petsc_set_option(solver, describe(k)->name, options->value[k]));
    /* libncp's own linear algebra is serial. */
    if (value_of(options, "linear_solver") && ncp_petsc_is_serial(solver))
        (void)ncp_set_linear_solver(solver->core, NULL);
    (void)ncp_set_log(solver->core, options->log && solver->layout.rank == 0 ? ncp_log_to_stream : NULL,
                      PETSC_STDOUT);
    const char *limit = value_of(options, "max_iterations");
    options->most_iterations = limit ? strtod(limit, NULL) : INFINITY;
    options->replace_test = value_of(options, "tolerance") || value_of(options, "relative_tolerance");
    options->given = true;
    return 0;
}

void ncp_snes_give_tolerances(SNES snes, double absolute, double relative) {
    const ncp_snes *self = ncp_snes_of(snes);
    if (self->options.replace_test)
        return;
    set_tolerance(self->solver->core, "tolerance", absolute);
    set_tolerance(self->solver->core, "relative_tolerance", relative);
}
