#include "base/context.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void ncp_clear_stats(ncp_context *context) {
    context->stats = (ncp_stats){.residual = INFINITY,
                                 .worst_row = -1,
                                 .method = "none",
                                 .linear_solver = "none",
                                 .error_estimate = INFINITY};
}

ncp_status ncp_fail(ncp_context *context, ncp_status status, const char *format, ...) {
    char message[NCP_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    const bool quotes_previous = context->message[0] && strstr(message, context->message);
    context->stats.cause_is_local = context->stats.cause_is_local || !quotes_previous;
    memcpy(context->message, message, strlen(message) + 1);
    return status;
}

ncp_status ncp_check_deadline(ncp_context *context) {
    if (context->deadline == 0 || ncp_now() < context->deadline)
        return NCP_OK;
    return ncp_fail(context, NCP_TIME_LIMIT, "The limit time_limit = %g s was reached.",
                    context->settings.time_limit);
}

void ncp_say(const ncp_context *context, const char *format, ...) {
    if (!context->log)
        return;
    char line[2 * NCP_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    context->log(line, context->log_user);
}
