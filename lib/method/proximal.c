/* Billups's proximal perturbation: solves roughly the problems with g + strength (f - centre) in place of g,
 * each centred on the last one's answer. They are nearer to monotone, and lead out of minima of the merit. */
#include "method/methods.h"

static const double FIRST_STRENGTH = 1;
static const double LARGEST_STRENGTH = 1e8;
/* Factors on the strength after a problem that was solved, and after one that was not. */
static const double WEAKER = 0.5;
static const double STRONGER = 10;

/* A problem counts as solved when its merit falls by FALL within STEPS steps. */
static const double FALL = 1e-2;
static const int STEPS = 10;
static const int PROBLEMS = 40;
static const int RESCALE = 1000;
static const double FASTER = 0.5;

ncp_status ncp_proximal(ncp_run *run) {
    run->context->stats.method = "proximal";
    ncp_perturbation perturbation = {.strength = FIRST_STRENGTH, .centre = run->saved};
    for (int k = 0; k < PROBLEMS && perturbation.strength < LARGEST_STRENGTH && !ncp_run_solved(run); k++) {
        if (k % RESCALE == RESCALE - 1)
            NCP_TRY(ncp_run_rescale(run));
        ncp_copy(run->saved, run->current->f, run->problem->size);
        ncp_int before = run->context->stats.iterations;
        const ncp_status status = ncp_descend(run, &perturbation, FALL, STEPS);
        if (status != NCP_OK && !ncp_is_setback(status))
            return status;
        perturbation.strength *=
            status == NCP_OK ? (run->context->stats.iterations - before <= 2 ? FASTER : WEAKER) : STRONGER;
    }
    return ncp_run_solved(run) ? NCP_OK : ncp_line_search(run);
}
