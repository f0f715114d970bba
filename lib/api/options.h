/* The table of options, which gives their defaults, parsing, checks and help. */
#ifndef NCP_API_OPTIONS_H
#define NCP_API_OPTIONS_H

#include "base/context.h"

void ncp_options_set_defaults(ncp_context *context);

/* Changes nothing but the message if it fails. */
ncp_status ncp_options_set(ncp_context *context, const char *name, const char *value);

#endif
