/* Settings from a case file and from arguments. The path and the argument must outlive the settings. */
#ifndef HYDROGEN_READER_H
#define HYDROGEN_READER_H

#include "input/settings.h"

bool read_case_file(case_settings *settings, const char *path);

/* An argument of the form section.key=value. */
bool read_argument(case_settings *settings, const char *argument);

#endif
