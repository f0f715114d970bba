/* Which steps get a profile. The case's own output times are kept as they are. Automatic ones cannot know how
 * fast the gas will leave once injection has ended, so from then on the gas's volume decides too. */
#ifndef HYDROGEN_SAMPLING_H
#define HYDROGEN_SAMPLING_H

#include "run/record.h"

typedef struct {
    double injection_end; /* infinite if the case has output times of its own */
    double most_gas;      /* m³: the largest volume since then */
    int shares_gone;      /* of that volume, at the latest profile */
} profile_sampler;

profile_sampler sampler_start(const hydrogen_case *c, const step_record *initial);

/* Call it after every step. */
bool sampler_wants_profile(profile_sampler *sampler, const step_record *row, bool at_output_time);

#endif
