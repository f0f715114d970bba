/* The one rule by which a method gives up: too many steps without a new low of its measure of error. */
#ifndef NCP_METHOD_STAGNATION_H
#define NCP_METHOD_STAGNATION_H

/* Starts zeroed. */
typedef struct {
    double record; /* 0 before the first step: a start's error can be small although x has far to go */
    double idle;   /* steps since the record was set */
} ncp_stagnation;

/* After a step to this `error`. Unless that is a new low, the step counts as `idleness` idle ones. */
static inline void ncp_stagnation_add(ncp_stagnation *stagnation, double error, double idleness) {
    const double progress = 0.85; /* at a slower rate, eight digits take over a hundred steps */
    if (stagnation->record == 0 || error < progress * stagnation->record)
        *stagnation = (ncp_stagnation){.record = error};
    else
        stagnation->idle += idleness;
}

#endif
