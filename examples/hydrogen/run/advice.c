#include "run/advice.h"

#include <string.h>

/* A sentence of the library's that names one of its functions is advice for programmers. */
static void drop_programming_advice(char *text) {
    for (char *call = strstr(text, "ncp_"); call; call = strstr(text, "ncp_")) {
        char *start = call;
        while (start > text && strncmp(start - 1, ". ", 2) != 0) {
            start--;
        }
        const char *end = strstr(call, ". ");
        const char *rest = end ? end + 1 : "";
        memmove(start, rest, strlen(rest) + 1);
    }
}

static const char *remedy(const hydrogen_case *c, ncp_status status) {
    switch (status) {
    case NCP_NO_MEMORY:
        return "Try fewer cells, or solver.linear_solver=auto.";
    case NCP_ITERATION_LIMIT:
        return c->time.adaptive ? "Raise solver.max_iterations, or lower time.min_step."
                                : "Raise solver.max_iterations, or try time.adaptive=true.";
    case NCP_TIME_LIMIT:
        return "Raise solver.time_limit.";
    default:
        return c->time.adaptive
                   ? "The step is as short as time.min_step allows. Lower that, or check the rock and the "
                     "rate of injection at that cell."
                   : "Try time.adaptive=true, or a shorter time.step.";
    }
}

void explain_failed_step(const time_stepper *stepper, const ncp_solver *solver, ncp_status status,
                         const process_group *group) {
    const ncp_stats *stats = ncp_get_stats(solver);
    const double knowledge = 2 * (stats->cause_is_local != 0) + (stats->worst_row >= 0);
    const bool speaks = group_label_of_largest(group, knowledge, group->rank) == group->rank;
    message cause;
    failure why;
    message_set(&cause, "%s", ncp_message(solver));
    drop_programming_advice(cause.text);
    fail(&why, "the step from %.10g to %.10g years failed (%s): %s\n%s", stepper->now,
         stepper_target(stepper), ncp_status_name(status), cause.text, remedy(stepper->c, status));
    group_agrees(group, !speaks, &why);
}
