/* What a case must satisfy beyond each key's own range. */
#ifndef HYDROGEN_CHECK_H
#define HYDROGEN_CHECK_H

#include "input/settings.h"

enum { MAX_CELLS_PER_PROCESS = 1000000, MAX_STEPS = 10000000 };

/* The failure names the line or argument that completed the contradiction. */
bool check_case(const case_settings *settings, int processes);

bool zone_has_bounds(const zone *where);

#endif
