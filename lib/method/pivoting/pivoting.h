/* The pivoting methods. They are serial, and exact on a linear problem.
 *
 * Each linearises at the current point, pivots to a solution of that linear problem and takes it as one
 * iteration, and does so again a few times while that refines the answer. It returns NCP_OK once the problem
 * is solved, and NCP_STALLED if the pivots found nothing or did not suffice. Any other status comes from the
 * run, as a limit or a lack of memory does. */
#ifndef NCP_METHOD_PIVOTING_H
#define NCP_METHOD_PIVOTING_H

#include "method/run.h"

/* Lemke's method, for any bounds, equations and F. It applies where a dense basis is affordable. */
bool ncp_lemke_applies(const ncp_run *run);
ncp_status ncp_lemke(ncp_run *run);

/* Only linearises, and fills run->step with the solution of the linear problem: a Josephy-Newton step. It
 * prefers a solution near the current point. */
ncp_status ncp_lemke_step(ncp_run *run);

/* Lemke's method on one small neighbourhood after another, for a sparse box problem of any size. It suits
 * those that are not monotone but loosely coupled, and gives up after a few passes on the others. */
bool ncp_local_lemke_applies(const ncp_run *run);
ncp_status ncp_local_lemke(ncp_run *run);

/* For a small box problem with a full, symmetric, positive semidefinite Jacobian, which may be singular. It
 * starts from the current point's free set. The test reads O(n) entries of the Jacobian as it stands. */
bool ncp_principal_pivoting_applies(const ncp_run *run);
ncp_status ncp_principal_pivoting(ncp_run *run);

#endif
