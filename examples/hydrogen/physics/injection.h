/* When hydrogen is injected, and how much. Times are in years. */
#ifndef HYDROGEN_INJECTION_H
#define HYDROGEN_INJECTION_H

#include "case.h"

/* The rates of a source region, or with -1 those of the inlet. NULL for other regions and an absent inlet. */
const injection *case_injection(const hydrogen_case *c, int region);

/* The integral of the rate between two times. */
double injection_between(const injection *rates, double from, double to);

/* The time from which nothing more is injected anywhere: 0 if nothing ever is, and perhaps infinite. */
double case_injection_end(const hydrogen_case *c);

#endif
