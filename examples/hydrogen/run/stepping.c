#include "run/stepping.h"

#include "physics/injection.h"

#include <math.h>

/* Implicit Euler's error follows the step only if neighbouring steps are alike. */
static const double MAX_GROWTH = 2;
/* A failure says nothing of how much shorter the step must be, and each further try is dear. */
static const double FAILURE_CUT = 0.25;
/* A step is done again if its change is this many times the target. */
static const double EXCESS_CHANGE = 2.5;
enum {
    /* In water without gas the pressure jumps at once, however short the step, so cutting must end. */
    MAX_CUTS_FOR_CHANGE = 3,
    /* Twice what a usual step takes. A step that took more is not followed by a longer one. */
    HARD_ITERATIONS = 12
};

static void add_outputs(time_list *outputs, double from, double to, const double *shares) {
    for (; to > from && *shares > 0; shares++) {
        outputs->time[outputs->count++] = *shares < 1 ? from + *shares * (to - from) : to;
    }
}

static double last_until(const hydrogen_case *c) {
    double until = 0;
    for (int region = -1; region < c->region_count; region++) {
        const injection *rates = case_injection(c, region);
        until = rates ? fmax(until, rates->until) : until;
    }
    return until;
}

void stepper_start(time_stepper *stepper, const hydrogen_case *c) {
    /* Most happens soon after injection starts, and soon after it stops. */
    static const double during[] = {0.01, 0.02, 0.04, 0.1, 0.2, 0.3, 0.4, 0.6, 1, 0};
    static const double after[] = {0.04, 0.1, 0.2, 0.3, 0.34, 0.5, 1, 0};
    *stepper = (time_stepper){.c = c, .outputs = c->output.times, .step = c->time.step};
    if (stepper->outputs.count == 0) {
        const double stop = fmin(last_until(c), c->time.end);
        add_outputs(&stepper->outputs, 0, stop, during);
        add_outputs(&stepper->outputs, stop, c->time.end, after);
    }
}

static bool is_after(double time, double other) {
    return time > other * (1 + SAME_TIME);
}

static double first_after(const time_list *list, double time) {
    for (int i = 0; i < list->count; i++) {
        if (is_after(list->time[i], time)) {
            return list->time[i];
        }
    }
    return INFINITY;
}

static double next_source_change(const hydrogen_case *c, double time) {
    double next = INFINITY;
    for (int region = -1; region < c->region_count; region++) {
        const injection *rates = case_injection(c, region);
        if (rates && is_after(rates->until, time)) {
            next = fmin(next, fmin(rates->until, first_after(&rates->schedule, time)));
        }
    }
    return next;
}

/* The planned step within its limits, and long enough to move the clock. */
static double allowed_step(const time_stepper *stepper, double step) {
    const hydrogen_case *c = stepper->c;
    return fmax(fmin(step, c->time.max_step), fmax(c->time.min_step, 4 * SAME_TIME * stepper->now));
}

double stepper_target(const time_stepper *stepper) {
    const hydrogen_case *c = stepper->c;
    double target = (double)(stepper->steps + 1) * c->time.step;
    if (c->time.adaptive) {
        /* Equal steps up to the next event leave no sliver before it. */
        double event =
            fmin(next_source_change(c, stepper->now), first_after(&stepper->outputs, stepper->now));
        event = fmin(event, c->time.end);
        double steps = ceil((event - stepper->now) / allowed_step(stepper, stepper->step) * (1 - SAME_TIME));
        target = steps > 1 ? stepper->now + (event - stepper->now) / steps : event;
    }
    return is_after(c->time.end, target) ? target : c->time.end;
}

static double tried_step(const time_stepper *stepper) {
    return fmin(stepper_target(stepper) - stepper->now, allowed_step(stepper, stepper->step));
}

bool stepper_can_cut(const time_stepper *stepper) {
    return stepper->c->time.adaptive && is_after(tried_step(stepper), allowed_step(stepper, 0));
}

static bool cut_by(time_stepper *stepper, double factor) {
    if (!stepper_can_cut(stepper)) {
        return false;
    }
    stepper->step = allowed_step(stepper, factor * tried_step(stepper));
    stepper->rejected++;
    return true;
}

bool stepper_cut(time_stepper *stepper) {
    return cut_by(stepper, FAILURE_CUT);
}

bool stepper_accept(time_stepper *stepper, double change, ncp_int iterations) {
    const hydrogen_case *c = stepper->c;
    double fitting = change > 0 ? c->time.target_change / change : INFINITY;
    if (fitting * EXCESS_CHANGE < 1 && stepper->rejected < MAX_CUTS_FOR_CHANGE && cut_by(stepper, fitting)) {
        return false;
    }
    double target = stepper_target(stepper);
    double growth = stepper->rejected > 0 || iterations > HARD_ITERATIONS ? 1 : MAX_GROWTH;
    double step = fmin(growth * allowed_step(stepper, stepper->step),
                       fmax(fitting, 1 / MAX_GROWTH) * (target - stepper->now));
    /* A change of the source starts a new transient, of which the steps before it know nothing. */
    stepper->step = is_after(next_source_change(c, stepper->now), target) ? step : fmin(step, c->time.step);
    stepper->now = target;
    stepper->steps++;
    stepper->rejected = 0;
    return true;
}

bool stepper_passed_output(const time_stepper *stepper, double before) {
    return !is_after(first_after(&stepper->outputs, before), stepper->now);
}
