/* Billups's proximal perturbation: solves roughly the problems with g + strength (f - centre) in place of g,
 * each centred on the last one's answer. They are nearer to monotone, and lead out of minima of the merit. */
#include "method/budget.h"
#include "method/methods.h"

/* In equilibrated units, where the Jacobian's entries are near 1 too. */
static const double FIRST_STRENGTH = 1;
/* A problem that fails even so has steps too short to lead anywhere. */
static const double LARGEST_STRENGTH = 1e8;
/* Factors on the strength after a problem that was solved, and after one that was not. A failure wastes its
 * steps, so it is answered more strongly. */
static const double WEAKER = 0.5;
static const double STRONGER = 10;

/* A problem counts as solved when its merit falls by FALL within STEPS steps: a digit of the residual, since
 * only the last problem needs more. */
static const double FALL = 1e-2;
static const int STEPS = 10;
/* Twenty halvings remove the perturbation. A small problem gets time to cross some failures as well. */
static const int LEAST_PROBLEMS = 20;
static const int MOST_PROBLEMS = 150;

ncp_status ncp_proximal_point(ncp_run *run) {
    ncp_perturbation perturbation = {.strength = FIRST_STRENGTH, .centre = run->saved};
    for (int k = 0; k < MOST_PROBLEMS && perturbation.strength < LARGEST_STRENGTH && !ncp_run_solved(run);
         k++) {
        if (k >= LEAST_PROBLEMS && !ncp_run_is_cheap(run))
            break;
        ncp_copy(run->saved, run->current->f, run->problem->size);

        const ncp_status status = ncp_descend(run, &perturbation, FALL, STEPS);
        if (status != NCP_OK && !ncp_gave_up(status))
            return status;
        perturbation.strength *= status == NCP_OK ? WEAKER : STRONGER;
    }
    return ncp_run_solved(run) ? NCP_OK : ncp_line_search(run);
}
