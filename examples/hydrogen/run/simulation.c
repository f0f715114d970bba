#include "run/simulation.h"

#include "output/console.h"
#include "output/results.h"
#include "output/signals.h"
#include "run/advice.h"
#include "run/continuation.h"
#include "run/sampling.h"
#include "run/stepping.h"
#include "run/warnings.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* A field's change counts against the range that it has covered so far, but at least against these: one
 * percent of gas, 0.1 MPa, and water saturated at 1 MPa. Smaller movements are not worth a shorter step. */
static const double LEAST_RANGE[CELL_UNKNOWNS] = {[SATURATION] = 0.01, [PRESSURE] = 0.1, [DISSOLVED] = 1};

/* Times the default tolerance, this is near the rounding error of unknowns of size 1. */
static const double LEAST_HYDROGEN_SCALE = 1e-6;

/* The iterations after which an attempt makes way for a shorter one. If the step itself may be cut, that is
 * what four usual steps take. Otherwise it leaves time for the step limiter, which may need dozens. */
enum { NO_LIMIT = 0, LIMIT_BEFORE_CUT = 30, LIMIT_BEFORE_CONTINUATION = 100, LIMIT_IN_CONTINUATION = 60 };

typedef struct {
    const hydrogen_command *command;
    hydrogen_model *model;
    ncp_solver *solver;
    const process_group *group;
    size_t unknowns;
    double *x, *trial;                              /* the last good state, and the one that a step tries */
    double *guess;                                  /* in a continuation */
    double *initial_fields, *fields, *trial_fields; /* see model_fields() */
    ncp_side *sides;
    double *h, *row_scales; /* H's values and scales */
    double range[CELL_UNKNOWNS];
    ncp_int iteration_limit; /* of the attempt at hand */
    time_stepper stepper;
    profile_sampler sampler;
    run_record record;
    run_warnings warnings;
    result_files files;
    progress_line progress;
    failure why;
} simulation;

static int should_stop(const ncp_progress *progress, void *user) {
    const simulation *s = user;
    return signals_ask_to_stop() ||
           (s->iteration_limit != NO_LIMIT && progress->iteration >= s->iteration_limit);
}

static bool agree(simulation *s, bool ok) {
    if (!ok) {
        progress_clear(&s->progress);
    }
    return group_agrees(s->group, ok, &s->why);
}

static bool configure_solver(simulation *s) {
    const hydrogen_case *c = &s->command->c;
    ncp_status status = ncp_set_monitor(s->solver, should_stop, s);
    if (status == NCP_OK) {
        status = ncp_set_names(s->solver, model_name_unknown, model_name_row, s->model);
    }
    if (status == NCP_OK) {
        status = ncp_set_step_limiter(s->solver, model_limit_step, s->model);
    }
    if (status == NCP_OK && s->command->log && s->group->rank == 0) {
        status = ncp_set_log(s->solver, ncp_log_to_stream, stderr);
    }
    for (int i = 0; status == NCP_OK && i < c->solver.option_count; i++) {
        status = ncp_set_option(s->solver, c->solver.options[i].name, c->solver.options[i].value);
    }
    return status == NCP_OK || fail(&s->why, "%s", ncp_message(s->solver));
}

/* All the arrays of doubles share the allocation of x. */
static bool allocate_states(simulation *s) {
    double **const others[] = {&s->trial,        &s->guess, &s->initial_fields, &s->fields,
                               &s->trial_fields, &s->h,     &s->row_scales};
    enum { STATE_ARRAYS = 1 + sizeof others / sizeof *others };
    const cell_grid *grid = model_grid(s->model);
    size_t room = (size_t)(CELL_UNKNOWNS * (grid->cells + grid->ghosts)) + 1;
    s->unknowns = (size_t)(CELL_UNKNOWNS * grid->cells);
    s->x = calloc(STATE_ARRAYS * room, sizeof(double));
    s->sides = calloc((size_t)grid->cells + 1, sizeof(ncp_side));
    if (!s->x || !s->sides) {
        return fail(&s->why, "out of memory");
    }
    for (size_t i = 0; i < STATE_ARRAYS - 1; i++) {
        *others[i] = s->x + (i + 1) * room;
    }
    return true;
}

/* The largest move of any field from x to the trial state, as a share of that field's range. */
static double relative_change(simulation *s) {
    double largest[2 * CELL_UNKNOWNS] = {0};
    double *moved = largest;
    double *covered = largest + CELL_UNKNOWNS;
    model_fields(s->model, s->trial, s->trial_fields);
    for (size_t i = 0; i < s->unknowns; i++) {
        moved[i % CELL_UNKNOWNS] = fmax(moved[i % CELL_UNKNOWNS], fabs(s->trial_fields[i] - s->fields[i]));
        covered[i % CELL_UNKNOWNS] =
            fmax(covered[i % CELL_UNKNOWNS], fabs(s->fields[i] - s->initial_fields[i]));
    }
    group_reduce(s->group, largest, 0, 2 * CELL_UNKNOWNS);
    double change = 0;
    for (int field = 0; field < CELL_UNKNOWNS; field++) {
        s->range[field] = fmax(s->range[field], fmax(covered[field], LEAST_RANGE[field]));
        change = fmax(change, moved[field] / s->range[field]);
    }
    return change;
}

/* While all the hydrogen would not saturate a cell, its balance there is judged against what there is.
 * Otherwise a weak source or a short step would inject less than the tolerance, and that would be lost. */
static ncp_status scale_hydrogen_rows(simulation *s) {
    double supply = model_hydrogen_supply(s->model);
    group_reduce(s->group, &supply, 1, 0);
    bool changed = false;
    for (ncp_int cell = 0; cell < model_grid(s->model)->cells; cell++) {
        const double scale = fmin(1, fmax(supply / model_pore_volume(s->model, cell), LEAST_HYDROGEN_SCALE));
        changed = changed || scale != s->row_scales[COMPONENTS * cell + HYDROGEN];
        s->row_scales[COMPONENTS * cell + WATER] = 1;
        s->row_scales[COMPONENTS * cell + HYDROGEN] = scale;
    }
    double any_changed = changed;
    group_reduce(s->group, &any_changed, 0, 1);
    return any_changed > 0 ? ncp_set_scales(s->solver, NULL, s->row_scales, NULL, NULL) : NCP_OK;
}

/* Solves the step from x to the time `target`, into the trial state. NCP_ROUNDOFF counts as solved: no solver
 * could do better, and the history and the summary say that it happened. */
static ncp_status attempt_step(simulation *s, double target, const double *guess, ncp_int iteration_limit,
                               step_work *work) {
    s->iteration_limit = iteration_limit;
    if (s->command->log && s->group->rank == 0) {
        (void)fprintf(stderr, "Step from %.10g to %.10g years\n", s->stepper.now, target);
    }
    model_begin_step(s->model, s->x, s->stepper.now, target);
    memcpy(s->trial, guess, s->unknowns * sizeof(double));
    ncp_status status = scale_hydrogen_rows(s);
    if (status == NCP_OK) {
        status = ncp_solve(s->solver, s->trial);
    }
    const ncp_stats *stats = ncp_get_stats(s->solver);
    work_add(work, &(step_work){.iterations = stats->iterations,
                                .factorizations = stats->factorizations,
                                .jacobians = stats->jacobians,
                                .difference_evaluations = stats->difference_evaluations,
                                .seconds = stats->seconds});
    work->residual = stats->residual;
    work->at_roundoff = status == NCP_ROUNDOFF;
    if (status == NCP_OK || status == NCP_ROUNDOFF) {
        status = ncp_get_active_set(s->solver, s->sides);
    }
    if (status == NCP_OK) {
        status = ncp_get_values(s->solver, NCP_H, s->h);
    }
    return status;
}

static bool keep_going(simulation *s) {
    const bool interrupted = signals_ask_to_stop();
    if (interrupted) {
        fail(&s->why, "interrupted at %.10g years", s->stepper.now);
    }
    return agree(s, !interrupted);
}

/* Whether a shorter step would help, and the run is to go on. */
static bool is_too_hard(simulation *s, ncp_status status) {
    return (status == NCP_STOPPED || status == NCP_STALLED || status == NCP_SINGULAR ||
            status == NCP_DOMAIN) &&
           keep_going(s);
}

/* If continuation fails too, the solver gets all the iterations that it wants. */
static ncp_status solve_by_continuation(simulation *s, double target, step_work *work) {
    const double now = s->stepper.now;
    continuation path = continuation_start();
    ncp_status status = NCP_OK;
    memcpy(s->guess, s->x, s->unknowns * sizeof(double));
    do {
        const double end = path.length < 1 ? now + path.length * (target - now) : target;
        status = attempt_step(s, end, s->guess, LIMIT_IN_CONTINUATION, work);
        if (status == NCP_OK ? path.length == 1 : !is_too_hard(s, status)) {
            return status;
        }
        if (status == NCP_OK) {
            memcpy(s->guess, s->trial, s->unknowns * sizeof(double));
        }
    } while (continuation_update(&path, status == NCP_OK));
    return attempt_step(s, target, s->guess, NO_LIMIT, work);
}

/* A method that the case asks for by name runs as it is. */
static bool forces_method(const hydrogen_case *c) {
    bool forces = false;
    for (int i = 0; i < c->solver.option_count; i++) {
        if (strcasecmp(c->solver.options[i].name, "method") == 0) {
            forces = strcasecmp(c->solver.options[i].value, "auto") != 0;
        }
    }
    return forces;
}

static ncp_status solve_step(simulation *s, step_work *work) {
    const double target = stepper_target(&s->stepper);
    if (stepper_can_cut(&s->stepper)) {
        return attempt_step(s, target, s->x, LIMIT_BEFORE_CUT, work);
    }
    if (forces_method(&s->command->c)) {
        return attempt_step(s, target, s->x, NO_LIMIT, work);
    }
    const ncp_status status = attempt_step(s, target, s->x, LIMIT_BEFORE_CONTINUATION, work);
    return is_too_hard(s, status) ? solve_by_continuation(s, target, work) : status;
}

/* Moves x on by one accepted step. Returns an exit status. */
static int take_step(simulation *s) {
    step_work work = {0};
    for (;; work.rejected++) {
        const ncp_status status = solve_step(s, &work);
        const bool solved = status == NCP_OK;
        if (!keep_going(s)) {
            return EXIT_INTERRUPTED;
        }
        if (solved && stepper_accept(&s->stepper, relative_change(s), ncp_get_stats(s->solver)->iterations)) {
            break;
        }
        if (!solved && !stepper_cut(&s->stepper)) {
            progress_clear(&s->progress);
            explain_failed_step(&s->stepper, s->solver, status, s->group);
            return EXIT_STEP_FAILED;
        }
    }
    memcpy(s->x, s->trial, s->unknowns * sizeof(double));
    memcpy(s->fields, s->trial_fields, s->unknowns * sizeof(double));
    record_step(&s->record, s->x, s->sides, s->stepper.now, &work);
    warnings_update(&s->warnings, &s->record, s->x, s->h);
    return EXIT_SUCCESS;
}

static bool write_profile(simulation *s) {
    return agree(s, results_add_profile(&s->files, &s->record, s->x, &s->why)) &&
           agree(s, results_update_series(&s->files, &s->why));
}

static int take_steps(simulation *s) {
    const double end = s->command->c.time.end;
    bool profiled = true;
    int status = EXIT_SUCCESS;
    while (status == EXIT_SUCCESS && s->stepper.now < end) {
        double before = s->stepper.now;
        status = take_step(s);
        if (status == EXIT_SUCCESS) {
            profiled = sampler_wants_profile(&s->sampler, &s->record.latest,
                                             stepper_passed_output(&s->stepper, before));
            if (!agree(s, results_add_row(&s->files, &s->record.latest, &s->why)) ||
                (profiled && !write_profile(s))) {
                return EXIT_CANNOT_WRITE;
            }
            progress_show(&s->progress, &s->record.latest, end);
        }
    }
    progress_clear(&s->progress);
    bool written = (profiled || write_profile(s)) &&
                   (status == EXIT_INTERRUPTED || agree(s, results_draw(&s->files, &s->record, &s->why)));
    return status == EXIT_SUCCESS && !written ? EXIT_CANNOT_WRITE : status;
}

/* The warnings end the summary. Without one they go to standard error. */
static void report(const simulation *s, bool with_summary) {
    const hydrogen_command *command = s->command;
    FILE *file = with_summary ? stdout : stderr;
    const char *prefix = with_summary ? "warning: " : PROGRAM_NAME ": warning: ";
    if (with_summary) {
        print_summary(&command->c, &s->record, &s->progress, command->output);
    }
    if (command->warning.text[0]) {
        (void)fprintf(file, "%s%s\n", prefix, command->warning.text);
    }
    warnings_print(file, prefix, &s->warnings, &command->c, &s->record);
}

static int simulate(simulation *s) {
    const hydrogen_command *command = s->command;
    const bool speaks = s->group->rank == 0 && !command->quiet;
    s->progress = progress_start(speaks && !command->log);
    if (!agree(s, allocate_states(s) && configure_solver(s))) {
        return EXIT_STEP_FAILED;
    }
    model_initial_state(s->model, s->x);
    model_fields(s->model, s->x, s->initial_fields);
    model_fields(s->model, s->x, s->fields);
    stepper_start(&s->stepper, &command->c);
    record_start(&s->record, &command->c, s->model, s->x, s->group);
    s->sampler = sampler_start(&command->c, &s->record.initial);
    signals_catch();
    if (!agree(s, results_open(&s->files, command->output, &command->c, s->group, &s->why)) ||
        !write_profile(s)) {
        return EXIT_CANNOT_WRITE;
    }
    int status = take_steps(s);
    if (s->group->rank == 0) {
        report(s, speaks && status != EXIT_CANNOT_WRITE && s->record.steps > 0);
    }
    return command_flush(status);
}

int simulation_run(const hydrogen_command *command, hydrogen_model *model, ncp_solver *solver,
                   const process_group *group) {
    simulation s = {
        .command = command, .model = model, .solver = solver, .group = group, .files = results_closed()};
    int status = simulate(&s);
    results_close(&s.files);
    free(s.x);
    free(s.sides);
    return status;
}
