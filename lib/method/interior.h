/* One step of Mehrotra's predictor-corrector method, in three parts so that a leap can step in between. */
#ifndef NCP_METHOD_INTERIOR_H
#define NCP_METHOD_INTERIOR_H

#include "method/barrier.h"

/* Starts zeroed, apart from the first two. */
typedef struct {
    ncp_barriers barriers;
    double forcing; /* of the linear solves */
    double shift;   /* on the diagonal, if the matrix is singular without it */
    double longest; /* the share of the latest direction that reaches the boundary */
    double length;  /* of the latest step */
    double record;  /* of the error */
    int steps, idle;
} ncp_path;

/* The predictor aims at s z = 0. How far it gets sets the corrector's aim. */
ncp_status ncp_path_predict(ncp_path *path);
ncp_status ncp_path_correct(ncp_path *path);

/* Ends an iteration along the latest direction. NCP_STALLED once the steps make no progress. */
ncp_status ncp_path_advance(ncp_path *path);

#endif
