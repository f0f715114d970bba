#include "base/context.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void ncp_clear_stats(ncp_context *context) {
    context->stats =
        (ncp_stats){.residual = INFINITY, .worst_row = -1, .method = "none", .linear_solver = "none"};
}

ncp_status ncp_fail(ncp_context *context, ncp_status status, const char *format, ...) {
    char message[NCP_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    memcpy(context->message, message, strlen(message) + 1);
    return status;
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
