/* Equal weights hang one below another on equal springs, and the lowest comes to rest on a scale. Which
 * diameter of the springs' wire explains the scale's reading? The unknowns are the displacements and the
 * reading:
 *
 *     H = the force on each weight = 0,    0 <= reading  complementary to  G = gap above the scale >= 0.
 *
 * Shows sensitivities: Newton's method on the diameter gets its derivative from ncp_sensitivity(). */
#include <math.h>
#include <ncp/ncp.h>
#include <stdio.h>

enum { WEIGHTS = 10, READING = WEIGHTS, MOST_ROUNDS = 20 };
static const double WEIGHT = 2, GAP = 0.1, MEASURED = 6; /* N, m, N */
static const double STIFFNESS_PER_MM4 = 40;              /* N/m; a coil's stiffness goes with diameter^4 */

/* The stretch of the spring below weight i, less that of the spring above it. */
static double net_stretch(const double *x, int i) {
    return (i < WEIGHTS - 1 ? x[i + 1] - x[i] : 0) - (x[i] - (i > 0 ? x[i - 1] : 0));
}

static int net_force(const double *x, double *h, void *diameter) {
    const double stiffness = STIFFNESS_PER_MM4 * pow(*(const double *)diameter, 4);
    for (int i = 0; i < WEIGHTS; i++)
        h[i] = WEIGHT + stiffness * net_stretch(x, i);
    h[WEIGHTS - 1] -= x[READING];
    return 0;
}

/* Leaves in *diameter the value at which the model reads MEASURED. */
static ncp_status calibrate(ncp_solver *solver, double *diameter) {
    double x[WEIGHTS + 1] = {0}, dh[WEIGHTS], dx[WEIGHTS + 1];
    for (int round = 0; round < MOST_ROUNDS; round++) {
        ncp_status status = ncp_solve(solver, x);
        printf("diameter %.8f mm, reading %.8f N\n", *diameter, x[READING]);
        if (status != NCP_OK || fabs(x[READING] - MEASURED) < 1e-7)
            return status;
        for (int i = 0; i < WEIGHTS; i++)
            dh[i] = 4 * STIFFNESS_PER_MM4 * pow(*diameter, 3) * net_stretch(x, i);
        status = ncp_sensitivity(solver, dh, NULL, NULL, dx);
        if (status != NCP_OK)
            return status;
        *diameter -= (x[READING] - MEASURED) / dx[READING];
    }
    return NCP_OK;
}

int main(void) {
    double diameter = 2.2;
    const double gap_slopes[WEIGHTS + 1] = {[WEIGHTS - 1] = -1}; /* G = GAP - the lowest displacement */
    ncp_solver *solver;
    const int failed = ncp_create(&solver, WEIGHTS + 1, 1) ||
                       ncp_set_function(solver, NCP_H, net_force, NULL, &diameter) ||
                       ncp_set_affine(solver, NCP_G, gap_slopes, &GAP) || calibrate(solver, &diameter);
    if (failed)
        fprintf(stderr, "%s\n", ncp_message(solver));
    ncp_destroy(solver);

    /* In contact, the stretches of all the springs add up to the gap. */
    const double stiffness = WEIGHTS * (WEIGHT * (WEIGHTS + 1) / 2 - MEASURED) / GAP;
    const double exact = pow(stiffness / STIFFNESS_PER_MM4, 0.25);
    printf("closed form: %.8f mm\n", exact);
    return !failed && fabs(diameter - exact) < 1e-6 ? 0 : 1;
}
