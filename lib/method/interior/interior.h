/* One step of Mehrotra's predictor-corrector method, in parts, so that front.c can step in between. */
#ifndef NCP_METHOD_INTERIOR_INTERIOR_H
#define NCP_METHOD_INTERIOR_INTERIOR_H

#include "method/interior/barrier.h"
#include "method/stagnation.h"

/* Starts zeroed, apart from `forcing`. Release barriers.arena at the end. */
typedef struct {
    ncp_barriers barriers;
    double forcing; /* the relative tolerance of the linear solves */
    double longest; /* the share of the latest direction that reaches the boundary */
    double length;  /* of the latest step */
    ncp_stagnation stagnation;
} ncp_path;

/* Goes on in a scaling that suits the central path. */
ncp_status ncp_path_rescale(ncp_run *run);

/* Begins at the current point, whose active set may be nearly right, and takes the first step. Slacks and
 * multipliers are raised by the margins, or by more if that step would be short. */
ncp_status ncp_path_start_warm(ncp_path *path, ncp_run *run, ncp_margins margins);

/* The predictor aims at s z = 0. How far it gets sets the corrector's aim. */
ncp_status ncp_path_predict(ncp_path *path);
ncp_status ncp_path_correct(ncp_path *path);

/* Ends an iteration along the latest direction. NCP_STALLED once the steps make no progress. */
ncp_status ncp_path_advance(ncp_path *path);

/* A step of at least this share shows that the iterate is well inside. */
#define NCP_LONG_STEP 0.5

#endif
