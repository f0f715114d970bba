#include "injection.h"

#include <math.h>

/* A span of time with one rate. Period 0 is the one before the schedule starts. */
typedef struct {
    double start, stop, rate;
} rate_period;

static rate_period period_at(const injection *rates, int index) {
    const time_list *schedule = &rates->schedule;
    return (rate_period){.start = index == 0 ? 0 : schedule->time[index - 1],
                         .stop =
                             fmin(index < schedule->count ? schedule->time[index] : INFINITY, rates->until),
                         .rate = index == 0 ? rates->hydrogen_rate : schedule->value[index - 1]};
}

const injection *case_injection(const hydrogen_case *c, int region) {
    if (region < 0) {
        return c->inlet.patch.side == SIDE_NONE ? NULL : &c->inlet.rates;
    }
    return c->regions[region].kind == REGION_SOURCE ? &c->regions[region].source : NULL;
}

double injection_between(const injection *rates, double from, double to) {
    double mass = 0;
    for (int i = 0; i <= rates->schedule.count; i++) {
        const rate_period period = period_at(rates, i);
        mass += period.rate * fmax(0, fmin(period.stop, to) - fmax(period.start, from));
    }
    return mass;
}

double case_injection_end(const hydrogen_case *c) {
    double end = 0;
    for (int region = -1; region < c->region_count; region++) {
        const injection *rates = case_injection(c, region);
        for (int i = 0; rates && i <= rates->schedule.count; i++) {
            const rate_period period = period_at(rates, i);
            if (period.rate > 0 && period.stop > period.start) {
                end = fmax(end, period.stop);
            }
        }
    }
    return end;
}
