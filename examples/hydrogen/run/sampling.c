#include "run/sampling.h"

#include "physics/injection.h"

#include <math.h>

enum { SHARES = 5 }; /* with the automatic times, about as many curves as a figure can show */

profile_sampler sampler_start(const hydrogen_case *c, const step_record *initial) {
    const double end = c->output.times.count > 0 ? INFINITY : case_injection_end(c);
    return (profile_sampler){.injection_end = end, .most_gas = initial->gas_volume};
}

bool sampler_wants_profile(profile_sampler *sampler, const step_record *row, bool at_output_time) {
    const double gas = row->gas_cells > 0 ? row->gas_volume : 0;
    if (row->time <= sampler->injection_end) {
        sampler->most_gas = gas;
        return at_output_time;
    }
    sampler->most_gas = fmax(sampler->most_gas, gas);
    const int gone = sampler->most_gas > 0 ? (int)(SHARES * (1 - gas / sampler->most_gas)) : 0;
    if (gone > sampler->shares_gone) {
        sampler->shares_gone = gone;
        return true;
    }
    return at_output_time && gone < SHARES;
}
