/* Three slabs are stacked on a table that is slowly tilted about an oblique axis. Each rests on its four
 * corners, with Coulomb friction, and the middle one is slippery underneath. In a time step the impulses r at
 * the contacts give the relative velocities u = W r + q, and Alart and Curnier's equations hold at each
 * contact:
 *
 *     r = P(r - rho u),    P(z) = (z_t cut to the length mu n, n),    n = max(z_n, 0),    for any rho > 0.
 *
 * Shows semi-smooth equations without pairs. Four corners are redundant, so the impulses are not unique,
 * though the velocities are. The slabs move too little for the contacts to change places. */
#include <math.h>
#include <ncp/ncp.h>
#include <stdio.h>

enum { X, Y, Z, SLABS = 3, CONTACTS = 4 * SLABS, N = 3 * CONTACTS, STEPS = 30 };
static const double MASS = 2, WIDTH = 0.4, HEIGHT = 0.05, GRAVITY = 9.81, DT = 1e-3; /* SI units */
static const double FRICTION[SLABS] = {0.9, 0.3, 0.8};                               /* under each slab */
static const double DOWNHILL[2] = {0.6, 0.8}, LAST_TILT = 0.5;                       /* radians */

typedef struct {
    double linear[3], angular[3];
} motion;

typedef struct {
    double w[N][N], q[N], rho;
} contact_problem;

/* Impulse k acts on `slab` along axis k % 3. Gives its force and torque there: 0 if the slab has no part in
 * it. */
static motion wrench(int k, int slab) {
    const int contact = k / 3, axis = k % 3, upper = contact / 4;
    const double sign = slab == upper ? 1 : slab == upper - 1 ? -1 : 0;
    const double arm[3] = {(contact % 2 - 0.5) * WIDTH, (contact % 4 < 2 ? -0.5 : 0.5) * WIDTH,
                           -sign * HEIGHT / 2};
    motion it = {{0}, {0}};
    it.linear[axis] = sign;
    it.angular[(axis + 1) % 3] = sign * arm[(axis + 2) % 3];
    it.angular[(axis + 2) % 3] = -sign * arm[(axis + 1) % 3];
    return it;
}

static void apply_impulse(motion *slabs, int k, double impulse) {
    const double flat = MASS * (WIDTH * WIDTH + HEIGHT * HEIGHT) / 12;
    const double inertia[3] = {flat, flat, MASS * WIDTH * WIDTH / 6};
    for (int slab = 0; slab < SLABS; slab++) {
        const motion push = wrench(k, slab);
        for (int a = X; a <= Z; a++) {
            slabs[slab].linear[a] += impulse * push.linear[a] / MASS;
            slabs[slab].angular[a] += impulse * push.angular[a] / inertia[a];
        }
    }
}

static double relative_velocity(const motion *slabs, int k) {
    double u = 0;
    for (int slab = 0; slab < SLABS; slab++) {
        const motion push = wrench(k, slab);
        for (int a = X; a <= Z; a++)
            u += push.linear[a] * slabs[slab].linear[a] + push.angular[a] * slabs[slab].angular[a];
    }
    return u;
}

/* Writes P(r - rho u) for one contact, and the derivative of P. */
static void project(const contact_problem *it, const double *r, int contact, double p[3],
                    double slope[3][3]) {
    const double mu = FRICTION[contact / 4];
    double z[3];
    for (int a = X, i = 3 * contact; a <= Z; a++, i++) {
        z[a] = r[i] - it->rho * it->q[i];
        for (int j = 0; j < N; j++)
            z[a] -= it->rho * it->w[i][j] * r[j];
    }
    const double length = hypot(z[X], z[Y]);
    const int presses = z[Z] > 0, slides = presses && length > mu * z[Z];
    const double cut = slides ? mu * z[Z] / length : presses;
    for (int a = X; a <= Y; a++) {
        p[a] = cut * z[a];
        for (int b = X; b <= Y; b++)
            slope[a][b] = cut * ((a == b) - (slides ? z[a] * z[b] / (length * length) : 0));
        slope[a][Z] = slides ? mu * z[a] / length : 0;
        slope[Z][a] = 0;
    }
    p[Z] = presses * z[Z];
    slope[Z][Z] = presses;
}

static int alart_curnier(const double *r, double *h, void *user) {
    for (int contact = 0; contact < CONTACTS; contact++) {
        double p[3], slope[3][3];
        project(user, r, contact, p, slope);
        for (int a = X, i = 3 * contact; a <= Z; a++, i++)
            h[i] = r[i] - p[a];
    }
    return 0;
}

/* I - P' (I - rho W), dense and row by row. */
static int alart_curnier_jacobian(const double *r, double *entry, void *user) {
    const contact_problem *it = user;
    for (int contact = 0; contact < CONTACTS; contact++) {
        double p[3], slope[3][3];
        project(it, r, contact, p, slope);
        for (int a = X; a <= Z; a++)
            for (int j = 0; j < N; j++, entry++) {
                *entry = 3 * contact + a == j;
                for (int b = X, i = 3 * contact; b <= Z; b++, i++)
                    *entry -= slope[a][b] * ((i == j) - it->rho * it->w[i][j]);
            }
    }
    return 0;
}

/* The impulses of the step before are the start. */
static ncp_status advance(ncp_solver *solver, contact_problem *it, double tilt, motion *slabs, double *r) {
    for (int slab = 0; slab < SLABS; slab++) {
        slabs[slab].linear[X] += DT * GRAVITY * sin(tilt) * DOWNHILL[X];
        slabs[slab].linear[Y] += DT * GRAVITY * sin(tilt) * DOWNHILL[Y];
        slabs[slab].linear[Z] -= DT * GRAVITY * cos(tilt);
    }
    for (int k = 0; k < N; k++)
        it->q[k] = relative_velocity(slabs, k);
    const ncp_status status = ncp_solve(solver, r);
    for (int k = 0; k < N; k++)
        apply_impulse(slabs, k, r[k]);
    return status;
}

/* The lowest slab rests, the others slide downhill together, and none turns. */
static double distance_from_mechanics(const motion *slabs, double speed) {
    double error = 0;
    for (int slab = 0; slab < SLABS; slab++)
        for (int a = X; a <= Z; a++) {
            const double expected = slab > 0 && a != Z ? speed * DOWNHILL[a] : 0;
            error =
                fmax(error, fabs(slabs[slab].linear[a] - expected) + WIDTH * fabs(slabs[slab].angular[a]));
        }
    return error;
}

int main(void) {
    static contact_problem it;
    for (int j = 0; j < N; j++) {
        motion response[SLABS] = {{{0}, {0}}};
        apply_impulse(response, j, 1);
        for (int i = 0; i < N; i++)
            it.w[i][j] = relative_velocity(response, i);
    }
    it.rho = 1 / it.w[Z][Z]; /* a contact's effective mass, so that r and rho u are alike in size */

    ncp_solver *solver;
    int failed = ncp_create(&solver, N, 0) ||
                 ncp_set_function(solver, NCP_H, alart_curnier, alart_curnier_jacobian, &it);
    motion slabs[SLABS] = {{{0}, {0}}};
    double r[N] = {0}, speed = 0, error = 0;
    ncp_int iterations = 0;
    for (int step = 1; step <= STEPS && !failed; step++) {
        const double tilt = LAST_TILT * step / STEPS;
        failed = advance(solver, &it, tilt, slabs, r) != NCP_OK;
        iterations += ncp_get_stats(solver)->iterations;
        speed += DT * GRAVITY * fmax(sin(tilt) - FRICTION[1] * cos(tilt), 0); /* from tan(tilt) = mu on */
        error = fmax(error, distance_from_mechanics(slabs, speed));
    }
    if (failed)
        fprintf(stderr, "%s\n", ncp_message(solver));
    ncp_destroy(solver);
    printf("the top slab slides at (%.3f, %.3f) mm/s\n", 1e3 * slabs[SLABS - 1].linear[X],
           1e3 * slabs[SLABS - 1].linear[Y]);
    printf("%d steps, %d iterations; largest error %.1e m/s\n", STEPS, (int)iterations, error);
    return !failed && error < 1e-6 ? 0 : 1;
}
