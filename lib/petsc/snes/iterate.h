/* The core's points as a SNES's iterates, and the decision to end on one.
 *
 * A point becomes an iterate when the core accepts it or asks for the Jacobian there, whichever comes first.
 * So the monitors, the test and the update come before the Jacobian, as in PETSc's own types, and a solve
 * that the test ends evaluates no Jacobian at its answer.
 *
 * The function norm is the 2-norm of median(x - lower, x - upper, F), which is zero at solutions only. It
 * mixes the units of x and F, so a fall of the norm proves little, and a short step proves less. Those two
 * reasons stay pending until the core, whose test does not depend on units, agrees. Any other ends the solve
 * at once. */
#ifndef NCP_PETSC_SNES_ITERATE_H
#define NCP_PETSC_SNES_ITERATE_H

#include "petsc/snes/state.h"

/* All are collective. This evaluates F at x, in the SNES's own vectors, where differenced Jacobians read it.
 */
PetscErrorCode ncp_snes_evaluate(SNES snes, const double *x);

/* Likewise, unless those vectors hold x and F(x) already. */
PetscErrorCode ncp_snes_go_to(SNES snes, const double *x);

/* Unless x is the latest iterate, makes it the next: calls the monitors and the test, and sets the SNES's
 * reason if it should end there. A point at which F is not finite is no iterate. */
PetscErrorCode ncp_snes_visit(SNES snes, const double *x);

/* Leaves x, F(x) and the norms in the SNES, without counting an iteration. */
PetscErrorCode ncp_snes_end_at(SNES snes, const double *x);

#endif
